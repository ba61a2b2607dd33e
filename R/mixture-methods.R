# This model's methods of R/model-generics.R that have no file of their own.

#' @export
align_draws.spatlatent_mixture <- function(fit, draws) {
  relabel_draws(fit, draws, function(mean_of) mean_of("first_outcome_sum") / mean_of("size"))
}

# The memberships follow from the parameters and the maps, so a sample of the rows is check enough.
compared_membership_rows <- 200

#' @export
compared_memberships.spatlatent_mixture <- function(fit, draws) {
  if (fit$spec$components == 1) return(NULL)
  rows <- evenly_spaced(length(fit$rows), compared_membership_rows)
  membership_sets(fit, rows, row_draws(fit, "membership", fit$spec$components, draws, rows), draws)
}

#' @export
chain_numbers.spatlatent_mixture <- function(fit) {
  bases <- fit$variables$base
  pairs <- if (!is.null(fit$groups)) distinct_rows(cbind(fit$areas, fitted_groups(fit)))$first
  metric_numbers(length(pairs %||% fit$ids), effect_columns(fit), sum(bases %in% c("beta", "Sigma", "gamma")))
}

# The numbers in a Hamiltonian step's metric: two sums of the information, and a factor with its indices.
metric_numbers <- function(areas, columns, globals) {
  as.double(areas) * columns * (4 * globals + 5 * columns) + 3 * globals^2
}

#' @export
coefficient_bases.spatlatent_mixture <- function(fit) {
  c("beta", "gamma")
}

#' @export
has_predictive_density.spatlatent_mixture <- function(fit) {
  TRUE
}
