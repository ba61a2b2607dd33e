/**
 * How a finite mixture shares its rows between components: the weights, their kernels, and the
 * kinds of prior that an {@link spatlatent.allocation.Allocation} gives them.
 */
package spatlatent.allocation;
