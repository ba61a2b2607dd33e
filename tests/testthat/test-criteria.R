test_that("row results match the model's formula", {
  skip_if_not_installed("mvtnorm")
  fit <- gappy_fit()
  data <- gappy_data()
  draws <- named_draws(fit)
  rows <- c(1, 3, 240)
  by_row <- lapply(rows, function(row) {
    t(apply(draws, 1, function(draw) {
      weighted_densities(row_law(draw, data$x[row], data$place[row]), c(data$u[row], data$v[row]))
    }))
  })
  memberships <- lapply(by_row, proportions, 1)
  expect_equal(pointwise_log_lik(fit)[, rows], log(unname(sapply(by_row, rowSums))))
  expect_true(all(is.na(pointwise_log_lik(fit)[, 5])))
  expect_equal(unname(cluster_probabilities(fit)[rows, ]), t(sapply(memberships, colMeans)))
  expect_identical(cluster_labels(fit)[rows], sapply(memberships, function(p) which.max(colMeans(p))))
  similarity <- cluster_similarity(fit)
  expect_equal(similarity[1, 3], mean(rowSums(memberships[[1]] * memberships[[2]])))
  expect_equal(diag(similarity), replace(rep(1, 240), 5, NA))
  expect_equal(cluster_similarity(fit, c(3, 5, 1)), similarity[c(3, 5, 1), c(3, 5, 1)])
})

test_that("criteria match their definitions and loo", {
  skip_if_not_installed("loo")
  fit <- gappy_fit()
  log_lik <- pointwise_log_lik(fit)[, -5]
  table <- criteria(fit)
  expect_equal(table$dic3, -4 * mean(rowSums(log_lik)) + 2 * sum(log(colMeans(exp(log_lik)))))
  expect_equal(table$mean_deviance, -2 * mean(rowSums(log_lik)))
  expect_equal(table$mean_deviance + table$p_dic3, table$dic3)
  expect_equal(table$lpml, -sum(log(colMeans(exp(-log_lik)))))
  waic <- suppressWarnings(loo::waic(log_lik))$estimates
  expect_equal(c(table$waic, table$p_waic), unname(waic[c("waic", "p_waic"), 1]))
  expect_equal(suppressWarnings(loo::loo(fit))$estimates["looic", 1], table$waic, tolerance = 0.01)
})

test_that("criteria label the fits, prefer the true model, and refuse other rows", {
  two <- short_fit()
  table <- criteria(two, single = short_fit(components = 1))
  expect_identical(table$model, c("two", "single"))
  expect_lt(table$dic3[1], table$dic3[2] - 100)
  expect_identical(criteria(a = two, b = two)$model, c("a", "b"))
  expect_refusal(criteria(two, gappy_fit()), "different rows")
  expect_refusal(criteria(two, 3), "must be a spatlatent fit")
})

test_that("Moran's test matches spdep", {
  skip_if_not_installed("spdep")
  fit <- gappy_fit()
  means <- tapply(residuals(fit)[, "u"], gappy_data()$place, mean, na.rm = TRUE)
  linked <- setdiff(names(means), "i")
  expected <- spdep::moran.test(as.vector(means[linked]), spdep::mat2listw(small_weights()[linked, linked]))
  test <- moran_test(fit)[1, ]
  expect_equal(c(test$statistic, test$expected, test$sd^2), unname(expected$estimate))
  expect_equal(test$p_value, as.vector(expected$p.value))
  expect_refusal(moran_test(short_fit(field = NULL, graph = NULL)), "no graph")
})
