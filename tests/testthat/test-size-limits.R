test_that("an argument past its limit is refused with that limit", {
  fit <- short_fit()
  expect_refusal(simulate(fit, 2e5), "`nsim` must be a whole number from 1 to 100000")
  expect_refusal(predictive_check(fit, nsim = 2e5), "`nsim`")
  expect_refusal(predict_density(fit, small_data()[1, ], points = 2e9), "`points`")
  expect_refusal(extend(fit, 2e9), "`iter`")
  expect_refusal(short_fit(thin = 1e6, iter = NULL), "`thin`")
  expect_refusal(short_fit(cores = 1e5), "`cores`")
  expect_refusal(simulation_study(1e9, identity), "`replicates`")
  expect_refusal(
    fit_grid(spatial_mixture, u ~ x, small_data(), vary = list(seed = 1:1e4, warmup = 1:1e4)),
    "100,000,000 combinations, and the limit is 1,000"
  )
})

test_that("a result that the memory cannot hold is refused before it is made", {
  fit <- short_fit()
  withr::local_options(spatlatent.memory = 1e8)
  expect_refusal(simulate(fit, 5e4), "The replicates would need 366 MB")
  expect_refusal(check_table_size(c(1e5L, 1e5L), "It", NULL), "10,000,000,000 numbers")
})

test_that("a model matrix's columns are counted without making it", {
  data <- withr::with_seed(1, data.frame(
    a = sample(letters[1:4], 60, TRUE), b = factor(sample(3, 60, TRUE)), c = c(TRUE, FALSE),
    x = stats::runif(60)
  ))
  for (formula in c(~ a * b, ~ a / x + c, ~ poly(x, 3) * b, ~ a:b, ~ (a + b + c)^2, ~ a:x - 1, ~ 0 + a * b)) {
    frame <- stats::model.frame(formula, data)
    expect_equal(unname(term_widths(frame)), tabulate(attr(stats::model.matrix(formula, frame), "assign")))
  }
})

test_that("an interaction with too many coefficients is named", {
  data <- transform(small_data(), a = factor(1:240 %% 80), b = factor(1:240 %/% 4))
  expect_refusal(short_fit(data, formula = u ~ a * b), "The largest term is `a:b`, with 4,740")
})

test_that("a formula's terms are counted without expanding it", {
  data <- data.frame(a = 1, b = 1, c = 1, d = 1)
  for (formula in c(~ a * b * c, ~ .^3, ~ (a + b):(c + d), ~ a / b + log(c + d), ~ (a + b + c)^2 * d)) {
    expect_equal(term_count(formula[[2]], 4), length(labels(stats::terms(formula, data = data))))
  }
  wide <- cbind(small_data(), matrix(0, 240, 40))
  expect_refusal(short_fit(wide, formula = u ~ .^20), "terms, and the limit is 5,000")
})

test_that("the coefficients of all outcomes and components count together", {
  data <- withr::with_seed(1, data.frame(matrix(stats::rnorm(4e4), 200)))
  expect_refusal(
    spatial_mixture(cbind(X1, X2, X3) ~ ., data, components = 20, field = NULL), "coefficients in all"
  )
})

test_that("too many times are refused", {
  values <- withr::with_seed(1, matrix(stats::rnorm(6309), 2103))
  data <- data.frame(values, id = 1:3, day = rep(1:701, each = 3))
  expect_refusal(
    spatial_factor(~ X1 + X2 + X3, data, "id", field = NULL, time = "day"),
    "`day` has 701 times, and the limit is 600"
  )
})

test_that("centring within times equals a regression on them", {
  values <- withr::with_seed(1, matrix(stats::rnorm(60), 30))
  times <- rep(c(5, 2, 9), 10)
  weights <- 1:30
  expected <- stats::residuals(stats::lm(values ~ factor(times), weights = weights))
  expect_equal(within_times(values, times, weights), expected, ignore_attr = TRUE)
  expect_true(all(within_times(cbind(sqrt(times)), times, weights) == 0))
})
