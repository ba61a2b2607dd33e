unreliable <- "spatlatent_unreliable_criteria"

# Row 2 is left out, so that rows of the data and of the fit differ.
outlying_data <- function(shift = 25) {
  data <- regression_data()
  data$x[2] <- NA
  data$y[7] <- data$y[7] + shift
  data
}

outlying_fit <- local({
  fit <- NULL
  function() fit <<- fit %||% regression_fit(outlying_data())
})

test_that("each row's diagnostics are loo's, in every model", {
  skip_if_not_installed("loo")
  for (fit in c(lapply(names(model_calls), model_fit), list(outlying_fit()))) {
    log_lik <- pointwise_log_lik(fit)[, fit$rows]
    p_waic <- suppressWarnings(loo::waic(log_lik))$pointwise[, "p_waic"]
    k <- loo::pareto_k_values(suppressWarnings(loo::loo(log_lik, r_eff = rep(1, ncol(log_lik)))))
    pointwise <- pointwise_criteria(fit)
    expect_equal(pointwise[, "variance"], p_waic)
    expect_equal(pointwise[, "pareto_k"], k, tolerance = 1e-6)
    expect_equal(
      rev(quietly(criteria(fit)))[2:1],
      data.frame(n_high_p_waic = sum(p_waic > 0.4), n_high_pareto_k = sum(k > 0.7))
    )
  }
})

test_that("on large data, the rows that vary most still get their Pareto k", {
  for (fit in lapply(c("mixture", "factor"), model_fit)) {
    whole <- pointwise_criteria(fit)
    worst <- order(-whole[, "variance"])[1:2]
    whole[-worst, "pareto_k"] <- NA
    expect_equal(pointwise_criteria(fit, tails = 2), whole)
  }
})

test_that("a gross outlier is named, and does make both criteria wrong", {
  fit <- outlying_fit()
  expect_warning(
    criteria(fit), "WAIC and LPML are unreliable: .* 1 row \\(7\\).*cross_validate", class = unreliable
  )
  # Under a flat prior, a row given the others has a t distribution about their least squares line.
  flat <- list(beta = list(mean = 0, variance = 1e8), Sigma = list(df = 2, scale = 2))
  exact <- function(data) {
    line <- lm(y ~ x, data)
    free <- 1 - hatvalues(line)
    df <- line$df.residual - 1 + 2
    scale <- sqrt((2 + sum(residuals(line)^2) - residuals(line)^2 / free) / df / free)
    sum(dt(residuals(line) / free / scale, df, log = TRUE) - log(scale))
  }
  errors <- function(table, data) c(-table$waic / 2, table$lpml) - exact(data)
  expect_warning(table <- criteria(regression_fit(outlying_data(), prior = flat)), class = unreliable)
  expect_gt(min(errors(table, outlying_data())), 4)
  table <- expect_no_warning(criteria(regression_fit(outlying_data(3), prior = flat)))
  expect_gt(table$n_high_p_waic, 0)
  expect_lt(max(abs(errors(table, outlying_data(3)))), 1)
})

test_that("an outlier is named in the other three models", {
  spoil <- function(data, column, value) replace(data, column, list(replace(data[[column]], 7, value)))
  fits <- list(
    census_fit(spoil(census, "crowded", 30 * max(census$crowded, na.rm = TRUE)), iter = 400),
    survey_fit(spoil(mixed_survey(), "income", 500), components = 1, iter = 400),
    quietly(spatial_partition(
      score ~ education, spoil(schools[1:60, ], "score", 30 * max(schools$score)), partition = NULL,
      chains = 2, iter = 400, seed = 1
    ))
  )
  for (fit in fits) expect_warning(criteria(fit), "rows? \\(7[,)]", class = unreliable)
})

test_that("a row to each area of a flexible field is unreliable", {
  data <- simulate_spatial_mixture(
    ~1, census[1], "district", districts, seed = 1,
    parameters = list(beta = list(cbind(u = 0)), Sigma = list(0.1), Lambda = list(2))
  )
  fit <- quietly(spatial_mixture(u ~ 1, data, "district", districts, components = 1, iter = 600, seed = 1))
  expect_warning(criteria(fit), "WAIC and LPML", class = unreliable)
})

test_that("a partition's conditional criteria are unreliable where its default ones are not", {
  sites <- simulate_spatial_partition(
    ~1, expand.grid(x = 1:8, y = 1:8), parameters = list(mu0 = cbind(z = 0), T = 4, Sigma = 0.25), seed = 1
  )
  fit <- quietly(spatial_partition(
    z ~ 1, sites, partition = cohesion_double_dipper(), chains = 2, iter = 600, warmup = 100, seed = 1
  ))
  marginal <- expect_no_warning(criteria(fit))
  expect_warning(conditional <- criteria(fit, conditional = TRUE), "conditional = FALSE", class = unreliable)
  expect_gt(conditional$lpml, marginal$lpml + 4)
})

test_that("several fits, and glance(), give one warning", {
  fit <- outlying_fit()
  heard <- capture_warnings(criteria(a = fit, b = fit))
  expect_length(heard, 1)
  expect_match(heard, "for `a`.*for `b`")
  heard <- capture_warnings(glance(fit))
  expect_length(heard, 1)
  expect_match(heard, "1 row (7)", fixed = TRUE)
  expect_warning(glance(fit), class = "spatlatent_warning")
})

test_that("a grid's cells keep their own warnings, and it warns only of the criterion that ranks it", {
  cell <- attempt_task(function(fit) list(criteria = fit_criteria(fit)), outlying_fit(), NULL)
  sound <- attempt_task(function(fit) list(criteria = fit_criteria(fit)), regression_fit(), NULL)
  expect_match(task_problem(cell), "^WAIC and LPML are unreliable.*\\(7\\)[.]$")
  cells <- list(cell, sound, list(error = "failed"))
  expect_warning(
    warn_of_unreliable_cells(cells, c("a", "b", "c"), "lpml"), "LPML is unreliable in 1 cell \\(\"a\"\\)",
    class = unreliable
  )
  expect_no_warning(warn_of_unreliable_cells(cells, c("a", "b", "c"), "kfoldic"))
})
