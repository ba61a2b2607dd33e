posterior_moments <- function(draws) {
  moments <- posterior::summarise_draws(draws, "mean", "mcse_mean", "sd", "mcse_sd")
  data.frame(lapply(moments, as.vector))
}

# An independent sampler takes minutes, so references/ keeps the moments of its `draws` under a digest
# of its `code` and `data`. It runs again when either changes, or when the file is deleted.
reference_moments <- function(name, code, data, draws) {
  digest <- tools::md5sum(withr::local_tempfile(lines = c(code, sprintf("%.6g", unlist(data)))))
  path <- testthat::test_path("references", paste0(name, "-", substr(digest, 1, 8), ".csv"))
  if (!file.exists(path)) {
    moments <- posterior_moments(draws)
    moments[-1] <- signif(moments[-1], 6)
    utils::write.csv(moments, path, row.names = FALSE)
  }
  utils::read.csv(path)
}

jags_draws <- function(code, data, inits, monitors, iterations) {
  testthat::skip_if_not_installed("rjags")
  inits <- c(inits, .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
  model <- rjags::jags.model(textConnection(code), data, inits, quiet = TRUE)
  unclass(rjags::coda.samples(model, monitors, iterations, progress.bar = "none")[[1]])
}

# Allows 4.5 Monte Carlo standard errors: a false alarm once in 150,000 comparisons.
expect_same_posterior <- function(draws, theirs) {
  ours <- posterior_moments(draws)
  testthat::expect_identical(nrow(ours), nrow(theirs))
  testthat::expect_lt(max(abs(ours$mean - theirs$mean) / sqrt(ours$mcse_mean^2 + theirs$mcse_mean^2)), 4.5)
  testthat::expect_lt(max(abs(ours$sd - theirs$sd) / sqrt(ours$mcse_sd^2 + theirs$mcse_sd^2)), 4.5)
  testthat::expect_lt(max(theirs$mcse_mean / theirs$sd), 0.06)
}
