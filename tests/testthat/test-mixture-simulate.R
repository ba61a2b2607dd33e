test_that("simulated rows follow their parameters", {
  data <- small_data(rows = 40000)
  truth <- attr(data, "truth")
  weights <- glm(truth$component == 2 ~ x, binomial, data, offset = truth$psi[[1]][data$place])
  expect_lt(max(abs(coef(weights) - small_parameters$gamma[[1]]) / sqrt(diag(vcov(weights)))), 4.5)
  for (k in 1:2) {
    own <- data[truth$component == k, ]
    means <- cbind(1, own$x) %*% small_parameters$beta[[k]] + truth$phi[[k]][own$place, ]
    errors <- cbind(own$u, own$v) - means
    expect_lt(max(abs(crossprod(errors) / nrow(own) - small_parameters$Sigma[[k]])), 0.08)
  }
})

test_that("simulated fields have their covariance and constraint", {
  graph <- area_graph(small_weights())
  covariance <- small_parameters$Lambda[[1]]
  draw <- field_generator(field_spec(field_icar()), "field", list(), list(ids = graph$ids, graph = graph))
  fields <- withr::with_seed(1, replicate(1000, draw(covariance)))
  expect_lt(max(abs(colSums(fields[1:6, , ]))), 1e-10)
  expect_lt(max(abs(tcrossprod(fields["i", , ]) / 1000 - covariance)), 0.1)
})

test_that("simulate() replicates the fitted rows", {
  fit <- gappy_fit()
  replicates <- simulate(fit, 200, seed = 1)
  expect_identical(dim(replicates), c(240L, 200L))
  expect_identical(replicates, simulate(fit, 200, seed = 1))
  average <- Reduce(`+`, replicates) / 200
  expect_identical(is.na(average), is.na(fitted(fit)))
  expect_lt(max(abs(average - fitted(fit)), na.rm = TRUE), 4.5 * 3.5 / sqrt(200))
})

test_that("parameters of the wrong shape are refused", {
  with_change <- function(...) small_data(parameters = replace(small_parameters, ...))
  expect_refusal(with_change("Sigma", list(list(1))), "`parameters\\$Sigma` must have 2 elements, not 1")
  expect_refusal(with_change("gamma", list(list(1:3))), "`parameters\\$gamma` must be finite, with 2 rows")
  expect_refusal(with_change("rho", 1), "not \"rho\"")
})
