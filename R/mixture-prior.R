mixture_prior <- function(prior, fit) {
  spec <- fit$spec
  in_model <- c(
    beta = TRUE, Sigma = TRUE, Lambda = spec$field != "NONE", xi = spec$field == "PROPER",
    gamma = spec$components > 1, tau2 = spec$mixingField != "NONE",
    zeta = spec$mixingField == "PROPER"
  )
  names <- names(in_model)[in_model]
  resolve_prior(prior, default_mixture_prior(fit)[names], published_mixture_prior(fit)[names])
}

default_mixture_prior <- function(fit) {
  outcomes <- ncol(fit$outcomes)
  residual <- diag(fit$least_squares$variances, outcomes)
  edge_weight <- mean(fit$graph$edges$weight %||% 1)
  list(
    beta = outcome_coefficient_prior(fit$designs$means$matrix, fit$outcomes),
    Sigma = inverse_wishart_prior(outcomes + 2, residual / 4),
    Lambda = inverse_wishart_prior(outcomes + 1, edge_weight * residual / 50),
    gamma = scaled_coefficient_prior(fit$designs$mixing$matrix, 0, 2.5),
    tau2 = inverse_gamma_prior(1, 0.1 * edge_weight),
    xi = uniform_prior(-1, 1),
    zeta = uniform_prior(-1, 1)
  )
}

published_mixture_prior <- function(fit) {
  outcomes <- ncol(fit$outcomes)
  list(
    beta = independent_coefficient_prior(ncol(fit$designs$means$matrix), outcomes, 1000),
    Sigma = inverse_wishart_prior(outcomes + 1, diag(outcomes)),
    Lambda = inverse_wishart_prior(outcomes + 1, diag(outcomes)),
    gamma = independent_coefficient_prior(ncol(fit$designs$mixing$matrix), 1, 1000),
    tau2 = inverse_gamma_prior(0.01, 0.01),
    xi = uniform_prior(-1, 1),
    zeta = uniform_prior(-1, 1)
  )
}

mixture_prior_arrays <- function(fit) {
  prior <- fit$prior
  # One component has no mixing coefficients, but the engine still sizes its design by their prior.
  gamma <- prior$gamma %||% independent_coefficient_prior(1, 1, 1)
  list(
    means = c(
      outcome_coefficient_arrays(prior$beta),
      list(errorDf = prior$Sigma$df, errorScale = prior$Sigma$scale),
      field_arrays(prior$Lambda, prior$xi)
    ),
    mixing = c(coefficient_arrays(gamma, 1), field_arrays(prior$tau2, prior$zeta)),
    pooledCoefficients = fit$least_squares$coefficients,
    pooledVariances = fit$least_squares$variances
  )
}
