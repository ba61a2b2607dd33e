# Indicators of two unrelated things. The first principal component follows the six weak ones.
two_things <- function(strong, rows = 500) {
  withr::local_seed(1)
  data.frame(
    A = stats::rnorm(rows) + matrix(stats::rnorm(6 * rows), rows),
    B = strong * stats::rnorm(rows) + matrix(stats::rnorm(3 * rows), rows)
  )
}

test_that("an index is the heaviest mode's, not the first principal component's", {
  fit <- despite(spatial_factor(~., two_things(3), field = NULL, seed = 1), "unexplained_indicators")
  loadings <- abs(summary(fit, variables = "lambda")$mean)
  expect_true(all(loadings[1:6] < 0.2, loadings[7:9] > 2.7))
  expect_output(print(fit), "Converged: ")
})

test_that("so is a survey's trait", {
  answers <- data.frame(two_things(4) > 0)
  fit <- despite(survey_fit(answers, components = 1, iter = 200, chains = 4), "local_dependence")
  loadings <- abs(summary(fit, variables = "lambda")$mean)
  expect_true(all(loadings[1:6] < 0.3, loadings[7:9] > 2))
})

test_that("two modes of equal mass do not pass as one, and get equal weights", {
  half <- as.matrix(two_things(2)[7:9])
  mirrored <- data.frame(A = half, B = half[c(251:500, 1:250), ])
  fit <- suppressWarnings(spatial_factor(~., mirrored, field = NULL, iter = 600, seed = 1))
  expect_false(is_converged(fit))
  fit <- despite(spatial_factor(~., mirrored, field = NULL, seed = 1), "unexplained_indicators")
  modes <- posterior_modes(fit)
  expect_equal(attr(modes, "method"), "stacking")
  expect_lt(max(abs(attr(modes, "weights") - c(0.5, 0.5))), 0.1)
  first <- vapply(modes, function(mode) abs(summary(mode, variables = "lambda")$mean[1]), 0)
  expect_equal(sort(first), c(0, 2), tolerance = 0.15)
})

test_that("a posterior with one mode has no restarts, even if a row to each area makes it slow", {
  skip_unless_long_tests()
  areas <- data.frame(place = seq_len(144), x = withr::with_seed(1, stats::rnorm(144)))
  parameters <- list(beta = list(cbind(u = 0:1, v = 1:0)), Sigma = list(diag(0.1, 2)), Lambda = list(diag(2)))
  data <- simulate_spatial_mixture(~x, areas, "place", lattice(12), parameters, seed = 1)
  for (seed in 1:3) {
    fit <- short_fit(
      data, graph = lattice(12), components = 1, chains = 4, iter = 700, warmup = 600, seed = seed
    )
    expect_equal(fit$run$restarts, 0)
  }
})

regression_with <- function(change) {
  fit <- spatial_mixture(u ~ x, small_data(), components = 1, field = NULL, seed = 1)
  change(fit, fit$variables$name == "beta[1,u,x]")
}

test_that("a discarded mode is reported by the parameters in which it differs", {
  fit <- regression_with(function(fit, slope) {
    fit$run$discarded <- cbind(replace(fit$draws[, 1], slope, 20))
    fit
  })
    expect_warning(fit <- finish_fit(fit), "beta\\[1,u,x\\] is 20 \\(here", class = "spatlatent_unconverged")
  expect_false(glance(fit)$converged)
})

test_that("a discarded draw from the kept mode gives no warning", {
  fit <- regression_with(function(fit, slope) {
    fit$run$discarded <- fit$draws[, 1:2]
    fit
  })
  expect_null(compare_discarded(fit))
})

test_that("shedding draws reports a mode that fits as well, but not one that fits far worse", {
  half <- as.matrix(two_things(2)[7:9])
  mirrored <- data.frame(A = half, B = half[c(251:500, 1:250), ])
  in_mode <- function(loadings) {
    init <- list(lambda = loadings, sigma2 = 5 - loadings^2)
    quietly(spatial_factor(~., mirrored, field = NULL, chains = 1, iter = 400, init = init, seed = 1))
  }
  fit <- in_mode(rep(c(2, 0), each = 3))
  rival <- original_draws(in_mode(rep(c(0, 2), each = 3)))
  shed_after <- function(early) {
    shed_modes(align_draws(fit, cbind(early[, 1:100], original_draws(fit))), 1:100)
  }
  expect_length(shed_after(rival), nrow(rival))
  expect_null(shed_after(original_draws(fit)))
  rival[fit$variables$base == "sigma2", ] <- 100
  expect_null(shed_after(rival))
})

test_that("chains cross between two pairings of components across a factor's levels, each by its mass", {
  negative_log_likelihood <- function(p) {
    with(pupils, {
      second <- plogis(p[7] + p[8] * lunch)
      first_density <- dnorm(math, p[1] + p[2] * lunch, exp(p[5]))
      -sum(log((1 - second) * first_density + second * dnorm(math, p[3] + p[4] * lunch, exp(p[6]))))
    })
  }
  laplace_log_mass <- function(slopes) {
    start <- c(342, slopes[1], 360, slopes[2], 1.8, 1.7, 0.5, -0.5)
    mode <- optim(start, negative_log_likelihood, method = "BFGS", hessian = TRUE)
    -mode$value - determinant(mode$hessian)$modulus[1] / 2
  }
  expected <- plogis(laplace_log_mass(c(15, -20)) - laplace_log_mass(c(-3, -3)))
  fit <- expect_silent(spatial_mixture(math ~ lunch, pupils, field = NULL, seed = 1))
  crossed <- matrix(abs(named_draws(fit, "beta")[, "beta[1,math,lunch]"] + 3) > 9, ncol = 4)
  expect_gt(min(colMeans(crossed)), 0)
  expect_lt(abs(mean(crossed) - expected), 4 * posterior::mcse_mean(crossed + 0))
})
