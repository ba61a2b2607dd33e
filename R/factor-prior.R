factor_prior <- function(prior, fit) {
  regressors <- fit$regressors$means$matrix
  indicators <- ncol(fit$outcomes)
  variances <- fit$least_squares$variances
  index_variances <- unname(colMeans(fit$sizes * fit$index_regressors^2))
  # Logits and log rates have a scale of their own, which rare events would understate.
  least_spread <- if (is.null(fit$observation)) 0 else 1 * is_count(fit$observation)
  default <- list(
    beta = outcome_coefficient_prior(regressors, linear_outcomes(fit), least_spread),
    lambda = centred_normal_prior(2.5^2 * pmax(variances, least_spread^2)),
    # A larger shape would draw the variances down to the floor that the rate sets.
    sigma2 = inverse_gamma_prior(0.1, variances / 100),
    alpha = centred_normal_prior(2.5^2 / index_variances)
  )
  published <- list(
    beta = independent_coefficient_prior(ncol(regressors), indicators, 1000),
    lambda = centred_normal_prior(rep(10000, indicators)),
    sigma2 = inverse_gamma_prior(0.0005, rep(0.0005, indicators)),
    alpha = centred_normal_prior(rep(1000, length(index_variances)))
  )
  in_model <- c("beta", "lambda", "sigma2", if (length(index_variances) > 0) "alpha")
  spatial <- if (!is.null(fit$structure$parameter)) {
    stats::setNames(list(fit$structure$prior), fit$structure$parameter)
  }
  resolve_prior(
    prior, c(default[in_model], spatial, time_priors(fit, 2.5^2)),
    c(published[in_model], spatial, time_priors(fit, 1000))
  )
}

time_priors <- function(fit, level_variance) {
  if (is.null(fit$time)) return(NULL)
  priors <- list(rho = uniform_prior(0, 1), kappa = uniform_prior(0, 1))
  priors$level <- if (level_count(fit) > 0) centred_normal_prior(rep(level_variance, level_count(fit)))
  # A typical indicator drifts by a tenth of its standard deviation, or less.
  priors$shift_scale <- if (!is.null(fit$time$shifts)) gamma_prior(1, 10)
  priors
}

spatial_range <- function(fit) {
  fit$prior$omega %||% fit$prior$decay
}

#' @export
prior_arrays.spatlatent_factor <- function(fit) {
  prior <- fit$prior
  of_index <- as.double(c(prior$alpha$variance, prior$level$variance))
  c(
    outcome_coefficient_arrays(prior$beta),
    list(
      loadingVariances = prior$lambda$variance,
      errorShape = prior$sigma2$shape,
      errorRates = prior$sigma2$rate,
      index = list(
        coefficientMean = 0 * of_index, coefficientPrecision = diag(1 / of_index, length(of_index))
      ),
      rho = range_arrays(prior$rho), kappa = range_arrays(prior$kappa), shift = shift_arrays(fit),
      structure = range_arrays(spatial_range(fit), !is.null(prior$decay)),
      pooledCoefficients = fit$least_squares$coefficients,
      pooledVariances = fit$least_squares$variances
    )
  )
}
