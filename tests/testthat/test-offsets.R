with_known_part <- function() {
  data <- transform(small_data(), a = rep_len(c(0, 10, 30), 240), b = rep_len(c(5, -20), 240))
  cbind(data, raised = data$u + data$a, lowered = data$v + data$b)
}

test_that("an offset gives the posterior of the outcome less it", {
  data <- with_known_part()
  fit <- function(formula) short_fit(data, formula = formula, components = 1, iter = 1200)
  plain <- summary(fit(cbind(u, v) ~ x))
  offset <- summary(fit(cbind(raised, lowered) ~ x + offset(cbind(a, b))))
  error <- sqrt(plain$sd^2 / plain$ess_bulk + offset$sd^2 / offset$ess_bulk)
  expect_lt(max(abs(offset$mean - plain$mean) / error), 4)
})

test_that("results by row include the offset, and the weights' default leaves it out", {
  data <- with_known_part()
  fit <- short_fit(data, formula = raised ~ x + offset(a))
  expect_equal(colnames(fit$regressors$mixing$matrix), c("(Intercept)", "x"))
  expect_null(fit$regressors$mixing$offset)
  expect_equal(predict(fit)$mean, unname(fitted(fit)))
  expect_equal(predict(fit, transform(data, a = a + 100))$mean, predict(fit)$mean + 100)
  expect_lt(stats::sd(simulate(fit, seed = 1)$sim_1 - data$a), 2 * stats::sd(data$u))
  expect_lt(abs(stats::cor(residuals(fit), data$a)), 0.2)
  expect_error(predict(fit, data[c("x", "place")]), "lacks the column `a`", class = "spatlatent_error")
})

test_that("folds and simulated data keep each row's offset", {
  data <- with_known_part()
  held_out <- function(formula) {
    fit <- short_fit(data, formula = formula, components = 1, iter = 300)
    unconverged(cross_validate(fit, folds = rep_len(1:2, 240), seed = 1))$pointwise
  }
  expect_equal(held_out(raised ~ x + offset(a)), held_out(u ~ x), tolerance = 0.01)
  draw <- function(formula) {
    simulate_spatial_mixture(formula, data, "place", small_weights(), small_parameters, seed = 1)$u
  }
  expect_equal(draw(~ x + offset(a)), draw(~x) + data$a)
})

test_that("a bad offset is refused", {
  data <- with_known_part()
  refused <- function(formula, pattern) expect_refusal(short_fit(data, formula = formula), pattern)
  refused(u ~ offset(log(a)), "`offset\\(log\\(a\\)\\)` is -Inf in rows 1, 4")
  refused(u ~ offset(place), "`offset\\(place\\)` must be numbers")
  refused(u ~ offset(cbind(a, b)), "has 2 columns, for 1 outcome")
  expect_refusal(short_fit(data, mixing = ~ offset(a)), "`mixing` has an offset, but an offset belongs to")
})
