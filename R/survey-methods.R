# This model's methods of R/model-generics.R that have no file of their own.

# Each draw of a survey model holds the memberships of the rows that relabelling uses.
#' @export
compared_memberships.spatlatent_factor_mixture <- function(fit, draws) {
  if (fit$spec$components == 1) return(NULL)
  values <- draws_at(fit, variable_rows(fit, "membership"), draws)
  count <- nrow(values) / fit$spec$components
  rows <- floor((seq_len(count) - 0.5) * length(fit$rows) / count) + 1
  membership_sets(fit, rows, array(values, c(count, fit$spec$components, length(draws))), draws)
}

# A draw beats the posterior mean only where the posterior is far from normal, which a few draws show.
bic_draws <- 100

# The highest likelihood is taken at the posterior mean, unless a draw does better.
#' @export
own_criteria.spatlatent_factor_mixture <- function(fit, k) {
  if (!has_bic(fit)) return(data.frame(bic = NA_real_, parameters = NA_real_))
  spec <- fit$spec
  values <- cbind(rowMeans(draws_at(fit)), draws_at(unstretched(fit), draws = spaced_draws(fit, bic_draws)))
  candidates <- replace_draws(fit, values)
  highest <- max(colSums(row_weights(fit) * row_draws(candidates, "logLikelihood", 1)))
  free <- sum(fit$variables$base %in% c("mu", "lambda", "threshold", "sigma2", "gamma", "alpha")) -
    spec$components * choose(spec$factors, 2)
  effect <- mean_design_effect(fit)
  data.frame(bic = -2 * highest + effect * free * log(length(fit$rows) / effect), parameters = free)
}

#' @export
has_bic.spatlatent_factor_mixture <- function(fit) {
  !has_field(fit$spec) && !is_sparse(fit) && is.null(fit$regressors$dif)
}

#' @export
coefficient_bases.spatlatent_factor_mixture <- function(fit) {
  c("pi", "gamma", "mu", "lambda", "alpha", "dif")
}

#' @export
most_row_draws.spatlatent_factor_mixture <- function(fit) {
  400
}

# Integrating three traits out of a draw costs several times as much as making it.
#' @export
most_criteria_draws.spatlatent_factor_mixture <- function(fit) {
  if (fit$spec$factors >= 3) most_row_draws(fit) else NextMethod()
}

#' @export
decoded_outcomes.spatlatent_factor_mixture <- function(fit, replicate) {
  answer_outcomes(fit$items, named_codes(fit, replicate))
}

#' @export
usual_statistics.spatlatent_factor_mixture <- function(fit) {
  c("mean", "correlation")
}
