# `simulate_one` gives the outcomes of the fitted rows under the draw with a given number.
simulate_from_draws <- function(fit, nsim, seed, simulate_one) {
  nsim <- check_whole(nsim, "nsim")
  available <- ncol(fit$draws)
  simulations <- with_seed(seed, lapply(sample.int(available, nsim, nsim > available), function(i) {
    outcomes <- structure(simulate_one(i), dimnames = dimnames(fit$outcomes))
    in_data_order(fit, outcomes)[, , drop = TRUE]
  }))
  names(simulations) <- paste0("sim_", seq_len(nsim))
  structure(simulations, class = "data.frame", row.names = c(NA, -nrow(fit$data)))
}

check_coefficients <- function(value, name, terms, responses) {
  if (!all_finite(value) || NROW(value) != terms || NCOL(value) != responses) {
    wanted <- paste("finite, with", count_of(terms, "row"), "and", count_of(responses, "column"))
    stop_argument(name, wanted, value)
  }
  as.matrix(value)
}

normal_rows <- function(count, covariance) {
  matrix(stats::rnorm(count * ncol(covariance)), count) %*% chol(covariance)
}
