# Two simulated scores, with a floor and a ceiling in the first and a ceiling in the second.
limited_scores <- function(rows = 400) {
  withr::with_seed(1, {
    x <- rnorm(rows)
    shared <- rnorm(rows)
    data.frame(x, a = pmax(0, pmin(5, 3 + x + 1.5 * shared)), b = pmin(1, x / 2 + shared / 2 + rnorm(rows)))
  })
}

limited_fit <- function(formula = cbind(a, b) ~ x, data = limited_scores(), ..., components = 1, iter = 60,
                        limits = list(a = c(0, 5), b = c(-Inf, 1))) {
  unconverged(spatial_mixture(
    formula, data, components = components, field = NULL, limits = limits, chains = 2, iter = iter, seed = 1,
    ...
  ))
}

test_that("one component matches survreg()", {
  skip_if_not_installed("survival")
  data <- limited_scores()
  scores <- with(data, survival::Surv(ifelse(a == 0, NA, a), ifelse(a == 5, NA, a), type = "interval2"))
  theirs <- survival::survreg(scores ~ x, data, dist = "gaussian")
  fit <- limited_fit(a ~ x, limits = list(a = c(0, 5)), iter = 1100, warmup = 100)
  draws <- as.matrix(fit)
  draws[, 3] <- log(draws[, 3]) / 2
  errors <- sqrt(diag(vcov(theirs)))
  expect_lt(max(abs(colMeans(draws) - c(coef(theirs), log(theirs$scale))) / errors), 0.2)
  expect_lt(max(abs(apply(draws, 2, sd) / errors - 1)), 0.1)
  expect_lt(abs(max(rowSums(pointwise_log_lik(fit))) - as.double(logLik(theirs))), 0.1)
})

test_that("a row with two outcomes at their limits has the chance of both", {
  skip_if_not_installed("mvtnorm")
  data <- limited_scores()
  fit <- limited_fit()
  draw <- unname(as.matrix(fit)[1, ])
  rows <- c(which(data$a == 5 & data$b == 1)[1], which(data$a == 0 & data$b < 1)[1])
  means <- cbind(1, data$x[rows]) %*% matrix(draw[1:4], 2)
  covariance <- matrix(draw[c(5, 6, 6, 7)], 2)
  slope <- draw[6] / draw[7]
  gap <- data$b[rows[2]] - means[2, 2]
  expected <- c(
    mvtnorm::pmvnorm(c(5, 1), Inf, means[1, ], sigma = covariance),
    dnorm(gap, 0, sqrt(draw[7])) * pnorm(0, means[2, 1] + slope * gap, sqrt(draw[5] - slope * draw[6]))
  )
  expect_equal(pointwise_log_lik(fit)[1, rows], log(expected), tolerance = 1e-6)
})

test_that("a t component matches survreg() at the same degrees of freedom", {
  skip_if_not_installed("survival")
  data <- withr::with_seed(1, transform(limited_scores(), a = pmax(0, pmin(5, 3 + x + rt(400, 3)))))
  scores <- with(data, survival::Surv(ifelse(a == 0, NA, a), ifelse(a == 5, NA, a), type = "interval2"))
  fit <- limited_fit(a ~ x, data, family = "t", limits = list(a = c(0, 5)), iter = 1100, warmup = 100)
  draws <- as.matrix(fit)
  theirs <- survival::survreg(scores ~ x, data, dist = "t", parms = stats::median(draws[, 4]))
  errors <- sqrt(diag(vcov(theirs)))[1:2]
  expect_lt(max(abs(colMeans(draws[, 1:2]) - coef(theirs)) / errors), 0.2)
  expect_lt(max(abs(apply(draws[, 1:2], 2, sd) / errors - 1)), 0.1)
})

test_that("in every family, the mean of what is recorded is that of the replicates", {
  data <- limited_scores(150)
  for (family in c("t", "skew_normal", "skew_t")) {
    fit <- limited_fit(data = data, family = family, limits = list(a = c(0, 5)), iter = 40)
    replicates <- sapply(simulate(fit, 800, seed = 1), function(replicate) replicate[, "a"])
    expect_identical(range(replicates), c(0, 5))
    predicted <- predict(fit)
    expect_equal(predicted$mean[predicted$outcome == "a"], fitted(fit)[, "a"])
    expect_lt(max(abs(tapply(fitted(fit)[, "a"] - rowMeans(replicates), data$x > 0, mean))), 0.03)
    expect_lt(abs(mean(predict_probability(fit, lower = c(a = 5))$mean) - mean(replicates == 5)), 0.01)
  }
})

test_that("predictions, probabilities and replicates are those of the recorded scores", {
  data <- limited_scores()
  fit <- despite(limited_fit(components = 2), "empty")
  replicates <- sapply(simulate(fit, 300, seed = 1), function(replicate) replicate[, "a"])
  expect_identical(range(replicates), c(0, 5))
  predicted <- predict(fit)
  expect_equal(predicted$mean[predicted$outcome == "a"], fitted(fit)[, "a"])
  expect_lt(max(abs(tapply(fitted(fit)[, "a"] - rowMeans(replicates), data$x > 0, mean))), 0.03)
  chance <- function(...) mean(predict_probability(fit, ...)$mean)
  expect_lt(abs(chance(lower = c(a = 5)) - mean(replicates == 5)), 0.01)
  expect_lt(abs(chance(upper = c(a = 0)) - mean(replicates == 0)), 0.01)
  expect_equal(c(chance(lower = c(a = 0), upper = c(a = 5)), chance(lower = c(a = 5.1))), 1:0)
  density <- predict_density(fit, data[1, ], "a", grid = list(a = c(-1, 2, 6)))$mean
  expect_identical(density > 0, c(FALSE, TRUE, FALSE))
  expect_match(capture.output(fit), "a from 0 to 5, with [0-9]+% censored", all = FALSE)
  expect_null(fit$measurements$tied)
})

test_that("bad limits are refused by name", {
  refuses <- function(pattern, ...) expect_error(limited_fit(...), pattern, class = "spatlatent_error")
  refuses("`a` is above its ceiling of 4.99 in `limits`: 5", limits = list(a = c(0, 4.99)))
  refuses("`names.limits.` must be among \"a\", \"b\", not \"c\"", limits = list(c = 0:1))
  refuses("`limits.a` must be a floor and a higher ceiling", limits = list(a = 5))
  refuses("`limits` must be a list named by outcome", limits = c(0, 5))
  binary <- transform(limited_scores(), b = 1 * (b > 0))
  refuses("`b` has no value between", data = binary, limits = list(b = 0:1))
  expect_error(predict(limited_fit(iter = 4), given = c(a = 5)), "between the `limits`, but `a` is 5")
})

test_that("a limit is taken for values that equal it within rounding", {
  data <- limited_scores()
  censored <- function(y, ends) {
    fit <- limited_fit(y ~ 1, data.frame(y), limits = list(y = ends), iter = 4)
    c(sum(limit_sides(fit) == -1), sum(limit_sides(fit) == 1))
  }
  expected <- c(sum(data$a == 0), sum(data$a == 5))
  logged <- log(data$a + 2)
  # These round the ends down and up, and to only two digits.
  for (ends in list(c(0.6931, 1.9459), c(0.69315, 1.946), c(0.69, 1.95))) {
    expect_equal(suppressMessages(censored(logged, ends)), expected)
  }
  expect_equal(suppressMessages(censored(round(logged, 4), log(c(2, 7)))), expected)
  expect_message(censored(logged, c(-Inf, 1.946)), "The limit 1.946 of `y` is taken for its value 1.9459101")
  # Arithmetic leaves these on both sides of each limit.
  offsets <- rep_len(c(0.1, 0.2, 0.7, 3.3), nrow(data))
  expect_silent(expect_equal(censored(data$a * 0.14 + offsets - offsets, c(0, 0.7)), expected))
  expect_equal(censored(pmin(round(data$a, 2), 4.99), c(0, 5))[2], 0)
  expect_refusal(censored(logged, c(0, 1.9)), "above its ceiling of 1.9")
})

test_that("a rounded limit stands for the limit in bounds too", {
  data <- transform(limited_scores(), y = log(a + 2))
  fit <- suppressMessages(limited_fit(y ~ 1, data, limits = list(y = c(0.69, 1.95))))
  chance <- function(...) predict_probability(fit, data[1, ], ...)$mean
  expect_lt(abs(chance(lower = 1.95) - mean(data$a == 5)), 0.05)
  expect_equal(c(chance(lower = 1.946), chance(lower = log(7))), rep(chance(lower = 1.95), 2))
  expect_equal(chance(upper = 1.9459), 1)
})
