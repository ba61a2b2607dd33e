# Rearranges the draws of the first chain, and leaves every row of summary() as it was.
with_first_chain <- function(fit, rows, change) {
  own <- seq_len(draws_per_chain(fit))
  fit$draws[rows, own] <- change(fit$draws[rows, own])
  fit$agreement <- map_agreement(fit)
  fit
}

test_that("chains that disagree on a few areas of the map do not pass", {
  fit <- census_fit(iter = NULL, chains = 4)
  expect_true(is_converged(fit))
  index <- variable_rows(fit, "index")[order(area_index(fit)$mean)[c(1, 52)]]
  fit <- with_first_chain(fit, index, function(values) values[2:1, ])
  expect_false(convergence_row(fit)$converged)
  expect_output(print(fit), "disagree\\s+on\\s+the\\s+map\\s+of\\s+`index`")
  expect_gt(next_target(fit, 250), 250)
})

test_that("nor do chains that disagree on the partition", {
  fit <- tiny_partition(schools[1:40, ], score ~ 1, iter = 2200, warmup = 200)
  expect_equal(nrow(disputed_maps(fit)), 0)
  fit <- with_first_chain(fit, 1:40, function(labels) labels[c(21:40, 1:20), ][40:1, ])
  expect_equal(disputed_maps(fit)$name, "the partition")
})

test_that("nor those that disagree on a survey's memberships", {
  fit <- survey_fit(mixed_survey(300), factors = 0, iter = 1200, warmup = 200)
  expect_equal(nrow(disputed_maps(fit)), 0)
  fit <- with_first_chain(fit, fit$variables$base == "membership", function(chances) 1 - chances)
  expect_equal(disputed_maps(fit)$name, "the memberships")
})

test_that("85,000 areas that mix as well as a passing parameter raise no alarm", {
  skip_unless_long_tests()
  withr::local_seed(1)
  # An autoregression whose 1,000 draws are worth about 540.
  state <- rnorm(85000)
  values <- function(draws) {
    vapply(draws, function(i) state <<- 0.3 * state + sqrt(1 - 0.3^2) * rnorm(85000), state)
  }
  rhats <- map_rhats(list(labels = seq_along(state), values = values), matrix(1:1000, 125))
  expect_gt(max(rhats), largest_rhat)
  expect_lt(map_shortfalls(list(mean_rhat = mean(rhats), max_rhat = max(rhats))), 1)
})

test_that("divergences and restarts are reported", {
  fit <- short_fit()
  expect_equal(unlist(sampler_row(fit)), c(divergences = 0, restarts = 0, modes = 1))
  # Steps this long throw most trajectories far off.
  sizes <- grep("tuning.*(size|Size)$", names(fit$run$state))
  fit$run$state[sizes] <- lapply(fit$run$state[sizes], `*`, 1e4)
  longer <- suppressWarnings(extend(fit, 10))
  expect_gt(suppressWarnings(glance(longer))$divergences, 10)
  expect_output(print(longer), "divergences")
})

test_that("a mixture whose small component comes and goes seldom diverges", {
  skip_unless_long_tests()
  data <- withr::with_seed(5, data.frame(y = 1.5 * rbinom(300, 1, 0.4) + rnorm(300)))
  fit <- suppressWarnings(spatial_mixture(y ~ 1, data, field = NULL, iter = 2175, warmup = 175, seed = 1))
  expect_lt(count_divergences(fit), 0.002 * draw_count(fit))
})

test_that("divergences in over 1% of the iterations are warned of, and printed", {
  fit <- short_fit(iter = 230, warmup = 30)
    fit$run$state[c("chain0.divergences", "chain1.divergences")] <- list(2, 2)
  expect_no_warning(unconverged(finish_fit(fit)))
  fit$run$state$chain1.divergences <- 3
  expect_warning(fit <- unconverged(finish_fit(fit)), class = "spatlatent_divergences")
expect_output(print(fit), "The sampler diverged 5 times in 400 iterations")
})

test_that("chains whose tuning has another stamp are tuned again, from their last values", {
  fit <- short_fit(components = 1)
  expect_false(needs_retuning(fit$run$state))
  fit$run$state <- fit$run$state[!grepl(".tuning.", names(fit$run$state), fixed = TRUE)]
  fit$run$state[c("chain0.tuningVersion", "chain1.tuningVersion")] <- 0
  expect_true(needs_retuning(fit$run$state))
  longer <- suppressMessages(unconverged(extend(fit, 100)))
  expect_false(needs_retuning(longer$run$state))
  expect_equal(coef(longer), coef(fit), tolerance = 0.1)
})
