test_that("under a strong field, intervals and correlations describe the fitted map", {
  graph <- lattice(14)
  data <- simulate_spatial_factor(
    data.frame(id = graph$ids), "id", graph, seed = 1,
    parameters = list(lambda = c(a = 4, b = 3, c = 2), sigma2 = 0.5, omega = 0.9999)
  )
  fit <- tolerantly(spatial_factor(~., data, "id", graph, iter = 600, seed = 1))
  truth <- drop(scale(attr(data, "truth")$index))
  index <- area_index(fit)
  expect_gt(mean(index$lower < truth & truth < index$upper), 0.88)
  expect_lt(mean(index$sd), 1.2 * sqrt(mean((index$mean - truth)^2)))
  expect_lt(max(abs(index_correlations(fit)$mean - cor(data[-1], truth)^2)), 0.1)
})

test_that("correlations with several factors are those of the draws, given the covariates", {
  data <- simulate_spatial_factor(
    data.frame(x = sin(1:400)), field = NULL, seed = 1,
    parameters = list(lambda = cbind(c(1, 1, 0.8, 0.4, 0, 0), c(0, 0, 0.4, 0.8, 1, 1)), sigma2 = 0.4)
  )
  plain <- as.matrix(data[-1])
  data[-1] <- plain + 2 * data$x
  fit <- tolerantly(
    spatial_factor(cbind(y1, y2, y3, y4, y5, y6) ~ x, data, factors = 2, field = NULL, iter = 200, seed = 1)
  )
  maps <- index_imputations(fit, 100)
  squares <- sapply(split(maps$index, maps$imputation), function(index) cor(plain, matrix(index, ncol = 2))^2)
  expect_lt(max(abs(index_correlations(fit)$mean - rowMeans(squares))), 0.02)
})

test_that("decay is per unit of the coordinates", {
  decay <- function(data, field) {
    summary(census_fit(data, coords = c("x", "y"), field = field, iter = 10), variables = "decay")$mean
  }
  for (field in list(field_gp(), field_car("distance"))) {
    in_metres <- decay(transform(census, x = 1000 * x, y = 1000 * y), field)
    expect_equal(1000 * in_metres, decay(census, field), tolerance = 1e-2)
  }
})

test_that("a regression on the posterior mean recovers the slope, also beside a covariate of the index", {
  skip_unless_long_tests()
  withr::local_seed(1)
  graph <- lattice(16)
  parameters <- list(lambda = c(a = 0.7, b = 0.6, c = 0.6, d = 0.5), sigma2 = 0.6, omega = 0.9)
  estimates <- replicate(20, {
    data <- simulate_spatial_factor(data.frame(id = graph$ids), "id", graph, parameters = parameters)
    urban <- rnorm(nrow(data))
    data[-1] <- data[-1] + outer(0.6 * urban, parameters$lambda)
    truth <- drop(scale(attr(data, "truth")$index + 0.6 * urban))
    slope <- function(index, formula, effect) {
      fit <- tolerantly(
        spatial_factor(~ a + b + c + d, cbind(data, urban), "id", graph, index = index, iter = 250)
      )
      deprivation <- area_index(fit)$mean
      cases <- rpois(nrow(data), 30 * exp(0.4 * truth + effect * urban))
      coef(summary(glm(formula, quasipoisson, data.frame(cases, deprivation, urban))))["deprivation", 1:2]
    }
    cbind(slope(NULL, cases ~ deprivation, 0), slope(~urban, cases ~ deprivation + urban, -0.2))
  })
  expect_lt(max(abs(rowMeans(estimates[1, , ]) - 0.4)), 0.025)
  expect_gte(min(rowMeans(abs(estimates[1, , ] - 0.4) < 1.96 * estimates[2, , ])), 0.75)
})

test_that("new rows may change only the covariates of the indicators", {
  fit <- gappy_census_fit()
  data <- gappy_census()
  expect_equal(predict(fit, data[52:1, ])$mean[1:4], tail(predict(fit)$mean, 4))
  refused <- function(fit, newdata, pattern) expect_refusal(predict(fit, newdata), pattern)
  refused(fit, transform(data, renting = renting + 1)[5:6, ], "`renting` of `newdata` differs.* in rows 1, 2")
  refused(fit, census, "`no_car` of `newdata` differs.* in row 3")
  refused(fit, transform(data, households = 9), "`households` of `newdata` differs")
  refused(census_fit(index = ~x, iter = 4), transform(census, x = x + 1), "`x` of `newdata` differs")
  years <- uneven_years()
  expect_identical(nrow(predict(uneven_years_fit(), years[1:2, ])), 8L)
  refused(uneven_years_fit(), transform(years[1, ], year = 2011), "`poor` of `newdata` differs")
  refused(uneven_years_fit(), transform(years, people = people + 1), "`people` of `newdata` differs")
})

test_that("an argument that would have no effect is refused", {
  fit <- gappy_census_fit()
  expect_refusal(index_probabilities(fit, classes = 4, top = 0.1), "`classes` has no effect with `top`")
  expect_refusal(plot(fit, "classes", classes = 4, top = 0.1), "`classes` has no effect")
  expect_s3_class(plot(fit, "classes", top = 0.1), "ggplot")
  expect_refusal(plot(fit, "correlogram", bins = 8), "`bins` has no effect without coordinates")
  expect_refusal(townsend_index(fit, census), "`data` has no effect with a fit")
  expect_refusal(census_fit(formula = ~ -crowded + unemployed + no_car + renting), "I\\(-")
  for (type in c("correlogram", "ranks", "townsend", "index", "classes")) {
    expect_refusal(plot(fit, type, time = 2011), "no times")
  }
})
