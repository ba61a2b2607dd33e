test_that("cluster_weights() recovers a difference that the labels understate", {
  withr::local_seed(1)
  class <- rbinom(8000, 1, 0.35)
  answers <- as.data.frame(matrix(runif(6 * 8000) < 0.3 + 0.35 * class, ncol = 6))
  later <- class + rnorm(8000, sd = 0.3)
  fit <- unconverged(factor_mixture(~., answers, 2, 0, chains = 2, iter = 200, seed = 1))
  weights <- cluster_weights(fit)
  expect_equal(rowSums(weights), rep(1, 8000))
  expect_lt(diff(tapply(later, cluster_labels(fit), mean)), 0.7)
  expect_equal(unname(diff(colSums(weights * later) / colSums(weights))), 1, tolerance = 0.1)
})

corrected_gap <- function(fit, later) {
  weights <- cluster_weights(fit)
  abs(unname(diff(colSums(weights * later) / colSums(weights))))
}

test_that("covariates and areas in the shares do not leak into the correction", {
  withr::local_seed(1)
  data <- data.frame(place = rep(1:12, 500))
  data$level <- seq(-2, 2, length.out = 12)[data$place]
  class <- runif(6000) < plogis(data$level)
  answers <- matrix(runif(5 * 6000) < 0.3 + 0.4 * class, ncol = 5, dimnames = list(NULL, letters[1:5]))
  data <- cbind(data, answers)
  for (shares in list(list(mixing = ~level), list(area = "place", mixing_field = field_iid()))) {
    fit <- unconverged(do.call(
      factor_mixture, c(list(~ a + b + c + d + e, data, 2, 0, chains = 2, iter = 200, seed = 1), shares)
    ))
    gap <- unname(diff(tapply(data$level, class, mean)))
    expect_equal(corrected_gap(fit, data$level), gap, tolerance = 0.06)
  }
})

test_that("labels that err more in some rows than in others are allowed for", {
  withr::local_seed(1)
  data <- data.frame(town = rep(0:1, 20000))
  class <- runif(40000) < 0.3
  # Their spreads differ, or nothing would say which component in town goes with which outside it.
  data$y <- class * (2 + 3 * data$town) + rnorm(40000, sd = 0.8 + 0.5 * class)
  fit <- unconverged(spatial_mixture(y ~ town, data, field = NULL, chains = 2, iter = 200, seed = 1))
  # The components differ in `later` only in town, where the labels are sure.
  later <- class * data$town
  expect_equal(corrected_gap(fit, later), mean(later[class]), tolerance = 0.04)
})
