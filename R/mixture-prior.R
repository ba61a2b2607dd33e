mixture_prior <- function(prior, fit) {
  spec <- fit$spec
  in_means <- c("beta", if (has_row_errors(fit)) "Sigma", if (is_field(spec$field)) "Lambda")
  in_weights <- c(if (spec$components > 1) "gamma", if (is_field(spec$mixingField)) "tau2")
  complete <- function(all, covariance_prior, mixing_prior, skew_prior) {
    all$Lambda <- covariance_prior(fit, spec$field)
    c(
      all[in_means], dependence_prior(fit, "field"), all[in_weights], dependence_prior(fit, "mixingField"),
      shape_prior(fit, skew_prior), varying_prior(fit, covariance_prior), sparse_prior(fit),
      group_priors(fit, mixing_prior, covariance_prior)
    )
  }
  default <- complete(
    default_mixture_prior(fit), default_field_covariance, default_mixing_prior, default_skew_covariance
  )
  published <- complete(
    published_mixture_prior(fit), published_field_covariance, published_mixing_prior, fixed_skew_covariance
  )
  resolve_prior(prior, default, published)
}

default_mixture_prior <- function(fit) {
  outcomes <- ncol(fit$outcomes)
  variances <- fit$least_squares$variances
  c(default_mixing_prior(fit), list(
    beta = outcome_coefficient_prior(
      fit$regressors$means$matrix, outcomes_less_offsets(fit), is_discrete(fit)
    ),
    Sigma = if (is_measured(fit)) {
      measured_error_prior(fit)
    } else {
      error_covariance_prior(outcomes + 2, variances / 4, fit$outcomes)
    }
  ))
}

published_mixture_prior <- function(fit) {
  outcomes <- ncol(fit$outcomes)
  c(published_mixing_prior(fit), list(
    beta = independent_coefficient_prior(ncol(fit$regressors$means$matrix), outcomes, 1000),
    Sigma = inverse_wishart_prior(outcomes + 1, diag(outcomes))
  ))
}

default_field_covariance <- function(fit, field) {
  unit <- field_variance_unit(fit, field)
  variances <- unit * fit$least_squares$variances
  size <- length(variances)
  of_ties <- replace(unname(apply(fit$outcomes, 2, least_variance)), is_discrete(fit), Inf)
  least <- pmin(least_relative_deviation^2 * variances, unit * of_ties)
  conjugate <- inverse_wishart_prior(size + 1, diag(variances / 50, size), floor = numeric(size))
  half_t_prior(sqrt(variances), conjugate, least)
}

published_field_covariance <- function(fit, field) {
  inverse_wishart_prior(ncol(fit$outcomes) + 1, diag(ncol(fit$outcomes)))
}

#' @export
prior_arrays.spatlatent_mixture <- function(fit) {
  prior <- fit$prior
  list(
    means = c(
      outcome_coefficient_arrays(prior$beta), error_arrays(fit),
      regression_field_arrays(fit, "field", prior$Lambda),
      list(group = field_arrays(prior$group_Lambda, NULL))
    ),
    mixing = mixing_arrays(fit),
    shape = shape_arrays(fit), varying = varying_arrays(fit),
    pooledCoefficients = fit$least_squares$coefficients,
    pooledVariances = fit$least_squares$variances
  )
}

#' @export
own_prior_words.spatlatent_mixture <- function(fit) {
  nu <- fit$prior$nu
  c(sparse_prior_words(fit), decay_words(fit), list(
    nu = if (!is.null(nu)) paste("1 +", prior_words(nu)),
    slope_Lambda = unlist(lapply(slope_priors(fit), covariance_words, fit$spec$diagonalField))
  ))
}
