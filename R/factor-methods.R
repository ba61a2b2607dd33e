# This model's methods of R/model-generics.R that have no file of their own.

#' @export
own_prior_words.spatlatent_factor <- function(fit) {
  list(decay = log_uniform_words(fit$prior$decay), shift = shift_words(fit))
}

# Drawing or integrating the true values of counts is slow, and this many draws give means to 3% of an sd.
most_count_draws <- 1000

#' @export
most_row_draws.spatlatent_factor <- function(fit) {
  if (any(is_count(fit$observation))) most_count_draws else draw_count(fit)
}

# Gelfand and Ghosh's (1998) criterion, for replicates that share the data's indices.
#' @export
own_criteria.spatlatent_factor <- function(fit, k) {
  moments <- row_moments(fit, "expectation")
  observed <- !is.na(fit$outcomes)
  fit_term <- sum((moments$mean - fit$outcomes)[observed]^2)
  penalty <- sum((moments$variance + row_moments(fit, "variance")$mean)[observed])
  data.frame(gg = fit_term + penalty / (1 + 1 / k), gg_fit = fit_term, gg_penalty = penalty)
}

# A held-out row's errors are predicted from the area's other times, but not from other held-out rows.
#' @export
held_out_density.spatlatent_factor <- function(trained, whole, held) {
  if (is.null(whole$time)) return(NextMethod())
  fit <- with_rows_of(whole, seq_along(whole$rows), trained)
  fit$withheld <- held
  pointwise_criteria(fit)[held, "log_mean"]
}

# The residuals of counts and margins are large where the areas are, so their errors are compared instead.
#' @export
comparable_residuals.spatlatent_factor <- function(fit) {
  if (is.null(fit$observation)) return(residual_matrix(fit))
  errors <- row_moments(fit, "error", spaced_draws(fit, most_averaged_draws))$mean
  structure(replace(errors, is.na(fit$outcomes), NA), dimnames = dimnames(fit$outcomes))
}

# True values and their steps hold about ten numbers for each cell and indicator, and three dense matrices
# integrate the shifts out.
#' @export
chain_numbers.spatlatent_factor <- function(fit) {
  if (!has_true_values(fit)) return(0)
  10 * as.double(nrow(fit$index_regressors)) * ncol(fit$outcomes)
}

#' @export
coefficient_bases.spatlatent_factor <- function(fit) {
  c("beta", "lambda", "alpha", "level", "shift")
}

#' @export
row_places.spatlatent_factor <- function(fit) {
  list(ids = fit$ids, of_row = fit$areas, points = fit$sites)
}

#' @export
aligns_without_maps.spatlatent_factor <- function(fit) {
  TRUE
}

#' @export
has_linked_rows.spatlatent_factor <- function(fit) {
  TRUE
}

#' @export
has_clusters.spatlatent_factor <- function(fit) {
  FALSE
}
