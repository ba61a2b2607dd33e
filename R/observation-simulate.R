# What the simulate_*() generators record of their true values.

draw_observations <- function(eta, observation, j) {
  if (is.null(observation)) return(eta)
  if (is_probit(observation)[j]) return(as.double(eta > 0))
  scales <- observation$scales[, j]
  if (!is_count(observation)[j]) return(eta + scales * stats::rnorm(length(eta)))
  known <- which(!is.na(eta + scales))
  counts <- if (observation$argument[j] == "totals") {
    stats::rbinom(length(known), scales[known], stats::plogis(eta[known]))
  } else {
    stats::rpois(length(known), scales[known] * exp(eta[known]))
  }
  replace(rep(NA_real_, length(eta)), known, counts)
}

# How a regression's outcomes of these names would be recorded, by the call's `family` and
# observation_arguments; or NULL.
simulated_observation <- function(names, given, data) {
  outcomes <- matrix(0, nrow(data), length(names), dimnames = list(NULL, names))
  family <- check_family(given$family, shapes = FALSE)
  observation <- outcome_observation(outcomes, family, given, plain_table(data))
  with_probits(with_median_margins(observation, outcomes == 0), outcomes)
}

# `data` with a column for each outcome. The `truth` gains their true values, unless they are exact.
with_recorded_outcomes <- function(data, eta, names, observation, truth) {
  for (j in seq_along(names)) data[[names[j]]] <- draw_observations(eta[, j], observation, j)
  truth$eta <- if (!is.null(observation)) `dimnames<-`(eta, list(NULL, names))
  structure(data, truth = truth)
}

# Counts and estimates need no errors of their own.
check_simulated_errors <- function(errors, name, count, observation) {
  is_optional <- !is.null(observation) && !any(is_plain(observation))
  if (is.null(errors) && is_optional) return(matrix(0, count, count))
  check_covariance(errors, name, count)
}
