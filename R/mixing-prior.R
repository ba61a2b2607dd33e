default_mixing_prior <- function(fit) {
  unit <- field_variance_unit(fit, fit$spec$mixingField)
  list(
    gamma = scaled_coefficient_prior(fit$regressors$mixing$matrix, 0, 2.5),
    tau2 = half_t_prior(sqrt(unit), inverse_gamma_prior(1, 0.1 * unit))
  )
}

published_mixing_prior <- function(fit) {
  list(
    gamma = independent_coefficient_prior(ncol(fit$regressors$mixing$matrix), 1, 1000),
    tau2 = inverse_gamma_prior(0.01, 0.01)
  )
}

mixing_arrays <- function(fit) {
  prior <- fit$prior
  # Without mixing coefficients, the engine still sizes its regressors by their prior.
  gamma <- prior$gamma %||% independent_coefficient_prior(1, 1, 1)
  c(
    coefficient_arrays(gamma, 1), regression_field_arrays(fit, "mixingField", prior$tau2),
    list(group = field_arrays(prior$group_tau2, NULL)),
    list(concentration = prior[["pi"]]$concentration, covariateMeans = fit$sparsity$covariate_means %||% 1)
  )
}

describe_mixing <- function(fit) {
  paste0("~ ", deparse1(fit$regressors$mixing$terms[[2]]), "; ", describe_field(fit$spec$mixingField))
}
