/**
 * How a finite mixture shares its rows between components: the weights, their priors and their
 * kernels.
 */
package spatlatent.allocation;
