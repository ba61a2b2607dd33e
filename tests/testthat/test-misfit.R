# A fifth of the rows have the top score.
capped_scores <- function(rows = 400) {
  withr::local_seed(1)
  x <- stats::runif(rows)
  y <- stats::runif(rows)
  data.frame(x, y, score = pmin(stats::rnorm(rows, 5 + 6 * x, 1), 10), other = stats::rnorm(rows))
}

test_that("a component or cluster on a ceiling is named, with the value", {
  tied <- function(fit, pattern) expect_warning(unconverged(fit), pattern, class = "spatlatent_tied_value")
  tied(
    spatial_mixture(cbind(score, other) ~ 1, capped_scores(), field = NULL, iter = 300, seed = 1),
    "of the rows of component 2 have `score` = 10, its highest value"
  )
  tied(tiny_partition(capped_scores(), score ~ 1), "one cluster's rows have `score` = 10")
  zeros <- transform(capped_scores(), score = pmax(score - 9, 0))
  tied(survey_fit(zeros, components = 1), "of the rows have `score` = 0, its lowest value")
  tied(
    despite(spatial_factor(~., zeros, field = NULL, iter = 60, seed = 1), "dominant_indicator"),
    "of the areas have `score` = 0"
  )
})

test_that("rounding alone gives no such warning", {
  expect_no_warning(short_fit(transform(small_data(), u = round(u), v = round(v)), iter = 200))
})

plain_halves <- function(step) {
  withr::local_seed(1)
  x <- stats::runif(200)
  data.frame(x, y = stats::runif(200), z = step * (x > 0.5) + stats::rnorm(200))
}

test_that("a number of clusters that is a fixed mass's doing is said to be", {
  fixed <- cohesion_double_dipper(mass = 1)
  fit_to <- function(data) {
    unconverged(spatial_partition(z ~ 1, data, partition = fixed, chains = 2, iter = 200, seed = 1))
  }
  expect_warning(fit <- fit_to(plain_halves(3)), "prior's doing.*resemble each other in `z`")
  expect_warning(fit_to(plain_halves(0)), "hardly differ", class = "spatlatent_cluster_count")
  prior <- tiny_partition(plain_halves(3), partition = fixed, prior_only = TRUE, iter = 400)
  expect_equal(fit$measurements$prior, posterior_cluster_count(prior), tolerance = 0.1)
  expect_output(print(fit), "on average; the prior alone expects about 2")
  parameters <- list(mu0 = cbind(z = 0), T = 4, Sigma = 0.25)
  from_model <- simulate_spatial_partition(~1, plain_halves(0)[1:2], parameters = parameters, seed = 1)
  expect_no_warning(fit_to(from_model))
})

test_that("the measured error of quadrature is near the true one, and a coarse rule is refined or reported", {
  survey <- mixed_survey(60)
  fit <- survey_fit(survey, components = 1, iter = 11, warmup = 10, chains = 1)
  exact <- vapply(1:60, function(row) log(over_trait(survey_draws(fit)[1, ], survey[row, ], 1)), 0)
  true_error <- function(rule) max(abs(pointwise_log_lik(with_rule(fit, rule))[1, ] - exact))
  coarse <- c(tolerance = 1e-5, spacing = 0.05, nodes = 8200)
  unrefined <- refine_rule(fit, coarse, most_refinements = 0)
  expect_gt(unrefined$row_error, 1e-4)
  expect_equal(unrefined$row_error / true_error(coarse), 1, tolerance = 0.1)
  expect_lt(true_error(refine_rule(fit, coarse, most_refinements = 3)$rule), 1e-4)
  expect_null(integration_concern(fit))
  fit$measurements$row_error <- 2e-4
  expect_match(integration_concern(fit)[1], "relative error of up to 2e-04")
})
