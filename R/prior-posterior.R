#' The priors of a fit, and how far the data moved them
#'
#' A *prior* says which values of a parameter are plausible before the data are seen, and the *posterior*
#' which are plausible after. `prior_table()` states the priors that were used, on the data's scale.
#' `prior_posterior()` samples them, 2,000 times, and sets each parameter's prior beside its posterior; so
#' does `plot(fit, "prior")`.
#'
#' The components of a mixture have the same prior, but are sorted in the posterior. A flat prior
#' cannot be sampled, and gives `NA`.
#'
#' @param fit A fit.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams simulate_spatial_mixture
#' @return `prior_table()` gives a data frame of each `parameter` and its `prior` in words. One row
#'   stands for a whole family of parameters, such as `beta`, if they have the same prior. Coefficients'
#'   priors are marginal; the correlations that make the defaults independent of the terms' coding are in
#'   `fit$prior`.
#'
#'   `prior_posterior()` gives a row for each `variable` of `summary()`, with its `prior_median`,
#'   `prior_lower` and `prior_upper`, the posterior's `median`, `lower` and `upper`, and:
#'   * `width_ratio`: the posterior interval's width over the prior's. Near 1, the data said little.
#'   * `prior_quantile`: the share of the prior below the posterior median. Near 0 or 1, they conflict.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' prior_table(fit)
#' prior_posterior(fit, seed = 1)
#' @export
prior_posterior <- function(fit, prob = 0.95, seed = NULL) {
  levels <- c(0.5, (1 + c(-1, 1) * check_probability(prob)) / 2)
  fit <- check_fit(fit)
  compare_with_prior(fit, prior_draws(fit, seed), levels)
}

compare_with_prior <- function(fit, prior, levels) {
  rows <- select_variables(fit)
  quantiles <- function(draws) t(apply(draws, 1, stats::quantile, levels, names = FALSE, na.rm = TRUE))
  before <- quantiles(prior)
  after <- quantiles(draws_at(fit, rows))
  data.frame(
    variable = fit$variables$name[rows],
    prior_median = before[, 1], prior_lower = before[, 2], prior_upper = before[, 3],
    median = after[, 1], lower = after[, 2], upper = after[, 3],
    width_ratio = (after[, 3] - after[, 2]) / (before[, 3] - before[, 2]),
    prior_quantile = rowMeans((prior < after[, 1]) + (prior == after[, 1]) / 2)
  )
}

# The variables of summary() by draws.
prior_draws <- function(fit, seed) {
  if (!is.null(fit$latent)) {
    stop_spatlatent("An outcome's regression cannot be drawn from its prior.", advice = "Use prior_table().")
  }
  bare <- without_draws(fit)
  bare$spec$priorOnly <- TRUE
  flat <- identical(bare$prior$threshold$rate, 0)
  if (flat) bare$prior$threshold$rate <- 1
  rows <- select_variables(fit)
  draws <- draws_at(sample_quietly(bare, chains = 2, iter = 1000, warmup = 100, seed), rows)
  draws[flat & fit$variables$base[rows] == "threshold", ] <- NA
  draws
}
