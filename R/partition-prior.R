partition_prior <- function(prior, fit) {
  local <- fit$regressors$means$local
  in_model <- c(beta = !all(local), mu0 = any(local), `T` = any(local), Sigma = has_row_errors(fit))
  own <- field_bases(fit)
  parts <- c(names(in_model)[in_model], names(own))
  named <- function(priors) stats::setNames(priors[parts], c(names(in_model)[in_model], unname(own)))
  resolve_prior(prior, named(default_partition_prior(fit)), named(published_partition_prior(fit)))
}

# The outcomes that scale the default priors. One that is only a placeholder gets a scale of 1.
scaling_outcomes <- function(outcomes) {
  apply(outcomes, 2, function(values) {
    if (length(unique(stats::na.omit(values))) > 1) values else rep_len(c(-1, 1), length(values))
  })
}

default_partition_prior <- function(fit) {
  regressors <- fit$regressors$means
  variances <- fit$least_squares$variances
  outcomes <- scaling_outcomes(outcomes_less_offsets(fit))
  coefficients <- outcome_coefficient_prior(regressors$matrix, outcomes, is_discrete(fit))
  # A smaller scale would draw towards zero an error variance that the data hardly fix.
  weakly_known <- fit$spec$clusterErrors || is_field(fit$spec$field)
  list(
    beta = marginal_prior(coefficients, !regressors$local),
    mu0 = marginal_prior(coefficients, regressors$local),
    `T` = if (any(regressors$local)) default_spread_prior(fit),
    Sigma = if (is_measured(fit)) {
      measured_error_prior(fit)
    } else {
      error_covariance_prior(
        length(variances) + 1, variances / if (weakly_known) 10 else 50, scaling_outcomes(fit$outcomes)
      )
    },
    variance = gamma_prior(1, 1 / variances),
    parameter = fit$structure$prior %||% if (has_parameter(fit$spec$field)) {
      ends <- c(1, 6 * sqrt(site_count(fit))) / extent_of(unscaled_sites(fit))
      uniform_prior(ends[1], ends[2], limits = c(.Machine$double.xmin, Inf))
    }
  )
}

# The covariance of a cluster's coefficients at which each term would explain all of the residual variance.
unit_spread <- function(fit) {
  regressors <- fit$regressors$means
  if (!any(regressors$local)) return(matrix(0, 0, 0))
  variances <- fit$least_squares$variances
  kronecker(
    unit_coefficient_variance(regressors$matrix[, regressors$local, drop = FALSE]),
    diag(variances, length(variances))
  )
}

# There may be only a few clusters, so the tail is long. The half-t has no place for the correlations of
# several terms, without which the prior would depend on where a covariate's zero is.
default_spread_prior <- function(fit) {
  spread <- unit_spread(fit)
  if (sum(fit$regressors$means$local) > 1) return(inverse_wishart_prior(nrow(spread), spread / 10))
  half_t_prior(2.5 * sqrt(diag(spread)), inverse_wishart_prior(nrow(spread) + 2, spread / 2))
}

# How far the log density of a learned log mass falls before it levels off. The cohesions' borders are soft,
# so spare clusters can gain by sharpening a true one, and what they gain grows with the sites.
mass_prior_fall <- function(sites) {
  10 + sites / 30
}

marginal_prior <- function(prior, terms) {
  normal_prior(
    prior$mean[terms, , drop = FALSE],
    lapply(prior$variance, function(variance) variance[terms, terms, drop = FALSE])
  )
}

published_partition_prior <- function(fit) {
  local <- fit$regressors$means$local
  outcomes <- ncol(fit$outcomes)
  covariance <- function(size) {
    if (outcomes == 1) uniform_deviation_prior(10) else inverse_wishart_prior(size, diag(size))
  }
  list(
    beta = independent_coefficient_prior(sum(!local), outcomes, 100),
    mu0 = independent_coefficient_prior(sum(local), outcomes, 100),
    `T` = covariance(sum(local) * outcomes),
    # Tied outcomes would draw a cluster's own variance to zero under a uniform prior.
    Sigma = if (fit$spec$clusterErrors) {
      unmixed_prior(default_partition_prior(fit)$Sigma)
    } else {
      covariance(outcomes)
    },
    variance = gamma_prior(1, rep(1, outcomes)),
    parameter = fit$structure$prior %||% uniform_prior(0.5 / distance_unit(fit), 30 / distance_unit(fit))
  )
}

#' @export
prior_arrays.spatlatent_partition <- function(fit) {
  prior <- fit$prior
  local <- fit$regressors$means$local
  variances <- fit$least_squares$variances
  process <- field_prior(fit, "variance")
  length_unit <- if (is_area_field(fit$spec$field)) 1 else distance_unit(fit)
  range <- rescaled_range(field_prior(fit, "parameter"), length_unit)
  c(
    joint_coefficient_arrays(list(prior$mu0, prior$beta)[c(any(local), !all(local))]),
    covariance_arrays(prior[["T"]] %||% inverse_wishart_prior(1, numeric()), "spread"),
    error_arrays(fit),
    range_arrays(range, has_logarithmic_decay(fit)),
    list(
      processShape = process$shape, processRate = process$rate, outcomeUnits = outcome_units(fit),
      distanceUnit = distance_unit(fit),
      start = list(
        coefficients = t(fit$least_squares$coefficients[term_order(fit), , drop = FALSE]),
        spread = pmin(fit$least_squares$spread, (prior[["T"]]$upper %||% Inf)^2),
        errors = pmin(variances, (prior$Sigma$upper %||% Inf)^2)
      )
    )
  )
}

rescaled_range <- function(range, factor) {
  if (!is.null(range)) replace(range, c("lower", "upper"), list(range$lower * factor, range$upper * factor))
}

# The loadings of outcomes on processes are in the units that the prior of the processes' variances implies.
outcome_units <- function(fit) {
  1 / sqrt(field_prior(fit, "variance")$rate %||% numeric())
}

# Independent blocks of coefficients as one normal prior, ordered by term and then outcome.
joint_coefficient_arrays <- function(blocks) {
  precisions <- lapply(blocks, function(block) {
    outcomes <- seq_len(ncol(block$mean))
    Reduce(`+`, lapply(outcomes, function(j) {
      kronecker(coefficient_arrays(block, j)$coefficientPrecision, diag(outcomes == j, length(outcomes)))
    }))
  })
  list(
    coefficientMean = unlist(lapply(blocks, function(block) t(block$mean))),
    coefficientPrecision = Reduce(block_diagonal, precisions)
  )
}

block_diagonal <- function(first, second) {
  gap <- matrix(0, nrow(first), ncol(second))
  rbind(cbind(first, gap), cbind(t(gap), second))
}

# Coefficients run by term and then outcome.
#' @export
own_prior_words.spatlatent_partition <- function(fit) {
  prior <- fit$prior
  c(lapply(prior[intersect(c("beta", "mu0"), names(prior))], function(own) t(coefficient_words(own))), list(
    n_clusters = format(fit$partition), gamma = "uniform over the correlation matrices",
    log_mass = if (is_stick_breaking(fit$partition)) "mass: exponential(rate 1)" else sprintf(
      "log density falls by %.3g over the first five further clusters, and is then level",
      mass_prior_fall(site_count(fit))
    ),
    decay = if (fit$spec$logarithmicDecay) log_uniform_words(prior$decay),
    bandwidth = distribution_words("uniform", 0, fit$variables$highest[fit$variables$base == "bandwidth"])
  ))
}

prior_cluster_count <- function(fit) {
  bare <- without_draws(fit)
  sweeps <- max(1L, min(10L, as.integer(prior_count_visits %/% site_count(fit))))
  bare$spec[c("priorOnly", "clusterErrors", "sweeps")] <- list(TRUE, FALSE, sweeps)
  bare$spec$field <- NULL
  bare$variables <- partition_variables(bare)
  sampled <- sample_quietly(bare, 2, prior_count_iterations, prior_count_iterations, fit$run$seed)
  mean(base_draws(sampled, "n_clusters"))
}
