# Two overlapping classes, which go with `x`.
class_data <- function(rows = 500) {
  withr::local_seed(1)
  x <- rnorm(rows)
  second <- rbinom(rows, 1, plogis(x - 0.8))
  data.frame(
    item = matrix(1.4 * (second - 0.5) + rnorm(5 * rows), rows) > 0, x,
    y = 0.8 * second + 0.5 * x + rnorm(rows),
    w = 1 + (x > 0), unit = rep_len(1:50, rows)
  )
}

class_items <- ~ item.1 + item.2 + item.3 + item.4 + item.5

# The two-step estimates and their standard errors, given one draw of the classes' means.
two_step <- function(data, means, weights = 1) {
  chances <- matrix(pnorm(means), 5)
  evidence <- exp(as.matrix(data[1:5]) %*% log(chances) + (!as.matrix(data[1:5])) %*% log(1 - chances))
  deviance <- function(p) {
    second <- plogis(p[4] + p[5] * data$x)
    given <- function(k) evidence[, k] * dnorm(data$y, p[1] + p[2] * (k - 1) + p[3] * data$x, exp(p[6]))
    -sum(weights * log((1 - second) * given(1) + second * given(2)))
  }
  found <- optim(numeric(6), deviance, method = "BFGS", hessian = TRUE)
  cbind(estimate = found$par, se = sqrt(diag(solve(found$hessian))))[1:3, ]
}

test_that("components match Bakk and Kuha's estimator, and carry uncertainty as refits would", {
  data <- class_data()
  first <- quietly(factor_mixture(class_items, data, 2, 0, seed = 1))
  before <- first
  fit <- outcome_regression(first, y ~ component + x, data[500:1, ], seed = 1, iter = 1200, warmup = 200)
  expect_identical(first, before)
  means <- as.matrix(first, "mu")
  exact <- two_step(data, colMeans(means))
  expect_lt(max(abs(coef(fit) - exact[, "estimate"]) / exact[, "se"]), 0.25)
  sampled <- as.matrix(unstretched(fit), "beta")
  expect_equal(unname(apply(sampled, 2, sd)), exact[, "se"], tolerance = 0.08)
  used <- spaced_draws(first, carried_draws)[1:25]
  refits <- t(apply(means[used, ], 1, function(own) two_step(data, own)[, "estimate"]))
  moves <- (as.matrix(fit, "beta") - sampled)[1:25, ]
  expect_gt(min(diag(cor(refits, moves))), 0.9)
  expect_equal(unname(apply(moves, 2, sd)), apply(refits, 2, sd), tolerance = 0.25)
  table <- component_summary(fit)
  expect_equal(
    table$mean, unname(c(coef(fit)[1] + c(0, coef(fit)[2]) + coef(fit)[3] * mean(data$x), coef(fit)[2]))
  )
  expect_output(print(fit), "2 - 1")
})

test_that("the first fit's design is kept, and another can be given", {
  data <- class_data()
  first <- quietly(factor_mixture(class_items, data, 2, 0, weights = "w", psu = "unit", seed = 1))
  kept <- outcome_regression(first, y ~ component + x, data[500:1, ], seed = 1)
  exact <- two_step(data, colMeans(as.matrix(first, "mu")), data$w / mean(data$w))
  expect_lt(max(abs(coef(kept) - exact[, "estimate"]) / exact[, "se"]), 0.3)
  given <- outcome_regression(first, y ~ component + x, data[500:1, ], weights = "w", psu = "unit", seed = 1)
  expect_equal(summary(given), summary(kept), tolerance = 1e-6)
  expect_refusal(outcome_regression(first, y ~ component, data[1:100, ]), "holds other rows")
})

test_that("an index matches its marginal likelihood, and moves as refits would", {
  withr::local_seed(2)
  # With far fewer rows, the refits' second-order terms would be as large as their first-order ones.
  data <- data.frame(id = 1:3000, x = rnorm(3000))
  index <- 0.5 * data$x + rnorm(3000, 0, 0.87)
  data[letters[1:3]] <- 0.6 * index + matrix(rnorm(9000, 0, 0.8), 3000)
  data$y <- 0.8 * index + 0.5 * data$x + rnorm(3000, 0, 0.6)
  first <- quietly(spatial_factor(~ a + b + c, data, "id", field = NULL, seed = 1))
  fit <- outcome_regression(first, y ~ index + x, data, seed = 1)
  # Given a draw, this is the classical correction for a covariate of known error variance.
  corrected <- function(draw) {
    part <- function(name) draws_at(first, variable_rows(first, name), draw)[, 1]
    weights <- part("lambda") / part("sigma2")
    precision <- sum(weights * part("lambda"))
    estimates <- sweep(as.matrix(data[letters[1:3]]), 2, part("beta")) %*% weights / precision
    moments <- cov(cbind(estimates, data$x, data$y))
    solve(moments[1:2, 1:2] - diag(c(1 / precision, 0)), moments[1:2, 3]) * c(sd(part("index")), 1)
  }
  refits <- t(sapply(spaced_draws(first, carried_draws), corrected))
  expect_lt(max(abs(coef(fit)[2:3] - colMeans(refits)) / summary(fit)$sd[2:3]), 0.3)
  moves <- (as.matrix(fit, "beta") - as.matrix(unstretched(fit), "beta"))[seq_len(carried_draws), 2:3]
  expect_gt(min(diag(cor(refits, moves))), 0.85)
  expect_equal(unname(apply(moves, 2, sd)), apply(refits, 2, sd), tolerance = 0.25)
})

test_that("a trait matches a logistic regression that integrates it out on a fine grid", {
  withr::local_seed(3)
  x <- rnorm(600)
  trait <- 0.5 * x + rnorm(600, 0, 0.87)
  data <- data.frame(item = matrix(trait + rnorm(3000), 600) > 0, x, y = runif(600) < plogis(trait - 0.5 * x))
  first <- quietly(factor_mixture(class_items, data, 1, seed = 1))
  fit <- outcome_regression(first, y ~ trait + x, data, seed = 1)
  grid <- seq(-5, 5, by = 0.2)
  scores <- colMeans(as.matrix(first, "mu")) + outer(colMeans(as.matrix(first, "lambda")), grid)
  evidence <- exp(
    as.matrix(data[1:5]) %*% pnorm(scores, log.p = TRUE) + (
      !as.matrix(data[1:5])
    ) %*% pnorm(-scores, log.p = TRUE)
  )
  found <- optim(numeric(6), method = "BFGS", hessian = TRUE, function(p) {
    prior <- dnorm(outer(-p[4] - p[5] * x, grid, "+"), 0, exp(p[6]))
    -sum(log(rowSums(prior * evidence * plogis((2 * data$y - 1) * outer(p[1] + p[3] * x, p[2] * grid, "+")))))
  })
  errors <- sqrt(diag(solve(found$hessian)))[1:3]
  expect_lt(max(abs(coef(fit) - found$par[1:3]) / errors), 0.3)
  expect_equal(unname(apply(as.matrix(unstretched(fit), "beta"), 2, sd)), errors, tolerance = 0.1)
  expect_equal(tidy(fit, exponentiate = TRUE)$estimate, unname(exp(coef(fit))))
})
