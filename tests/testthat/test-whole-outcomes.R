whole_fit <- function(formula, data, ...) {
  unconverged(spatial_mixture(
    formula, data, components = 1, field = NULL, chains = 2, iter = 200, seed = 1, ...
  ))
}

chances_of <- function(fit, values, row = fit$data[1, , drop = FALSE], ...) {
  vapply(values, function(value) predict_probability(fit, row, c(n = value), c(n = value), ...)$mean, 0)
}

test_that("whole numbers each have their observed chance, and bounds are inclusive", {
  data <- withr::with_seed(1, data.frame(n = round(rnorm(4000, 20, 2.5))))
  fit <- whole_fit(n ~ 1, data)
  each <- chances_of(fit, 16:24)
  expect_lt(max(abs(each - tabulate(data$n)[16:24] / 4000)), 0.015)
  chance <- function(...) predict_probability(fit, data[1, , drop = FALSE], ...)$mean
  expect_equal(chance(upper = 15) + sum(each) + chance(lower = 25), 1)
  expect_equal(chance(lower = 15.2, upper = 17.9), sum(each[1:2]))
  expect_equal(chance(lower = 0.07 * 300, upper = 0.07 * 300), each[6])
  expect_equal(chance(lower = 20.2, upper = 20.8), 0)
})

test_that("values in larger steps keep their chances, whatever their origin", {
  data <- withr::with_seed(1, data.frame(n = pmin(8, round(rnorm(1000, 5, 2)))))
  single <- whole_fit(n ~ 1, data, limits = list(n = c(-Inf, 8)))
  stepped <- whole_fit(n ~ 1, 5 * data + 2, limits = list(n = c(-Inf, 42)))
  expect_equal(chances_of(stepped, c(27, 37, 42, 30)), c(chances_of(single, c(5, 7, 8)), 0), tolerance = 0.02)
  expect_equal(recorder_of("n", stepped)(c(29, 30, 40, 41)), c(27, 32, 37, 42))
})

test_that("only the whole outcome is rounded, also when another is given", {
  withr::local_seed(2)
  data <- transform(data.frame(z = rnorm(3000)), n = round(10 + 2 * z + rnorm(3000, 0, 2)))
  fit <- whole_fit(cbind(n, z) ~ 1, data)
  expect_lt(max(abs(chances_of(fit, 10:14, given = c(z = 1)) - diff(pnorm(9.5 + 0:5, 12, 2)))), 0.015)
  expect_lt(abs(predict_probability(fit, data[1, ], upper = c(z = 0))$mean - mean(data$z <= 0)), 0.02)
})

test_that("whole numbers within limits share all the chance, as observed", {
  data <- withr::with_seed(3, data.frame(n = pmin(6, pmax(1, round(rnorm(4000, 4.2, 1.9))))))
  fit <- whole_fit(n ~ 1, data, limits = list(n = c(1, 6)))
  each <- chances_of(fit, 0:7)
  expect_equal(c(sum(each), each[c(1, 8)]), c(1, 0, 0))
  expect_lt(max(abs(each[2:7] - tabulate(data$n) / 4000)), 0.035)
  expect_equal(recorder_of("n", fit)(c(1, 1.2, 1.3, 3.4, 3.6, 5.7, 5.8, 6)), c(1, 1, 2, 3, 4, 5, 6, 6))
})

test_that("a partition answers for whole numbers too", {
  data <- withr::with_seed(4, data.frame(x = runif(300), y = runif(300), n = round(rnorm(300, 8, 1.5))))
  fit <- unconverged(spatial_partition(n ~ 1, data, partition = NULL, chains = 2, iter = 200, seed = 1))
  expect_lt(abs(chances_of(fit, 8) - mean(data$n == 8)), 0.05)
})

test_that("`points` is refused beside a full grid", {
  grid <- list(u = 1:2)
  expect_refusal(predict_density(gappy_fit(), small_data()[1, ], grid = grid, points = 9), "`points` has no")
})
