# Allows 4.5 Monte Carlo standard errors: a false alarm once in 150,000 comparisons.
expect_same_posterior <- function(ours, theirs) {
  measure <- function(draws) {
    posterior::summarise_draws(draws, "mean", "mcse_mean", "sd", "mcse_sd")
  }
  ours <- measure(ours)
  theirs <- measure(theirs)
  testthat::expect_lt(max(abs(ours$mean - theirs$mean) / sqrt(ours$mcse_mean^2 + theirs$mcse_mean^2)), 4.5)
  testthat::expect_lt(max(abs(ours$sd - theirs$sd) / sqrt(ours$mcse_sd^2 + theirs$mcse_sd^2)), 4.5)
  testthat::expect_lt(max(theirs$mcse_mean / theirs$sd), 0.06)
}
