/**
 * Linear predictors: their terms, their state, and the kernels that update their fields. The joint
 * Hamiltonian step on coefficients and fields is here too, with its sparse mass matrix. A model
 * takes part by supplying a {@link FieldLikelihood}.
 */
package spatlatent.latent;
