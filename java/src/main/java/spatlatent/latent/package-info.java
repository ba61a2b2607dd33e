/**
 * Linear predictors with spatial fields: their regressors, their state, and the steps that update
 * the fields. The joint Hamiltonian step on coefficients and fields is here too, with its sparse
 * mass matrix. A model takes part by supplying a {@link FieldLikelihood}.
 */
package spatlatent.latent;
