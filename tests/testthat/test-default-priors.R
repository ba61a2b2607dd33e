test_that("multiplying all edge weights by a constant changes no model's draws", {
  fitters <- list(
    mixture = function(graph) short_fit(graph = graph, iter = 6, warmup = 4),
    factor = function(graph) {
      areas <- data.frame(place = letters[1:9], census[1:9, c("crowded", "unemployed", "no_car")])
      spatial_factor(
        ~., areas, "place", graph, field = field_car("adjacency"), chains = 1, iter = 6, warmup = 4, seed = 1
      )
    },
    survey = function(graph) {
      survey <- transform(mixed_survey(), place = rep_len(letters[1:9], 80))
      survey_fit(survey, area = "place", graph = graph, iter = 6, warmup = 4)
    }
  )
  for (fit_to in fitters) {
    draws <- lapply(c(1, 1e-4), function(unit) suppressWarnings(fit_to(unit * small_weights()))$draws)
    expect_equal(draws[[2]], draws[[1]], tolerance = 1e-6)
  }
})

test_that("a published or given prior of a field takes the weights as they are", {
  for (prior in list("published", list(Lambda = list(df = 4, scale = 1)))) {
    fit <- short_fit(graph = 10 * small_weights(), prior = prior, iter = 2)
    expect_equal(field_graph(fit)$edges$weight, fit$graph$edges$weight)
  }
})

test_that("a tight group keeps its own variance however far away the other is", {
  skip_unless_long_tests()
  noise <- withr::with_seed(1, matrix(rnorm(200), 100))
  own <- apply(noise, 2, var)
  for (distance in c(100, 1e5)) {
    data <- data.frame(z = as.vector(noise) + rep(c(0, distance), each = 100), x = 1:200, y = c(0, 1))
    mixture <- spatial_mixture(z ~ 1, data, field = NULL, seed = 1)
    expect_equal(summary(mixture, variables = "Sigma")$mean, own, tolerance = 0.06)
    partition <- tiny_partition(data, partition = cohesion_auxiliary(0.01), iter = NULL, chains = 4)
    expect_equal(summary(partition, variables = "Sigma")$mean, mean(own), tolerance = 0.1)
  }
})

test_that("so does a numeric item", {
  noise <- withr::with_seed(1, matrix(rnorm(400), 200))
  data <- data.frame(noise + rep(c(0, 100), each = 100))
  fit <- survey_fit(data, factors = 0, iter = 300)
  expect_equal(summary(fit, variables = "sigma2")$mean, apply(noise, 2, var), tolerance = 0.06)
})

test_that("loadings near 3 are not shrunk", {
  items <- setNames(rep(list(factor(c("no", "yes"))), 8), letters[1:8])
  parameters <- list(mu = cbind(seq(-3, 3, length.out = 8)), lambda = list(rep(3, 8)))
  survey <- simulate_factor_mixture(items, 1000, parameters, seed = 1)
  loadings <- function(...) summary(survey_fit(survey, components = 1, iter = 600, ...), variables = "lambda")
  default <- mean(loadings()$mean)
  expect_equal(default, 3, tolerance = 0.1)
  narrow <- loadings(prior = list(mu = list(variance = 4), lambda = list(variance = 1)))
  expect_lt(mean(narrow$mean), 0.95 * default)
})

test_that("a given prior is a mixture only if it says so", {
  sigma_prior <- function(...) short_fit(prior = list(Sigma = list(...)), iter = 2)$prior$Sigma
  expect_named(sigma_prior(df = 5), c("family", "df", "scale"))
  expect_equal(sigma_prior(df = 5, floor = 0.5)$floor, c(0.5, 0.5))
  expect_refusal(sigma_prior(floor = -1), "prior\\$Sigma\\$floor")
  expect_refusal(sigma_prior(floor = 0, scale = matrix(c(2, 1, 1, 2), 2)), "diagonal")
})

# Six groups of 12 rows whose `estimates` have a known error variance of 1 / 12, about a mean that is unknown.
expect_half_t_posterior <- function(variances, estimates, scale) {
  squares <- 5 * var(estimates)
  density <- function(s) dt(s / scale, 2) * (s^2 + 1 / 12)^-2.5 * exp(-squares / (s^2 + 1 / 12) / 2)
  below <- function(s) integrate(density, 0, s)$value / integrate(density, 0, Inf)$value
  levels <- c(0.025, 0.5, 0.975)
  exact <- vapply(quantile(sqrt(variances), levels), below, 0)
  # Five standard errors, at an effective sample of 2,000.
  testthat::expect_lt(max(abs(exact - levels) / sqrt(levels * (1 - levels) / 2000)), 5)
}

test_that("the variances of six groups' means and slopes have the posterior of a half-t prior", {
  skip_unless_long_tests()
  # These priors fix the errors' variance, and let the coefficients integrate out.
  prior <- list(Sigma = list(df = 1e6, scale = 1e6), beta = list(variance = 1e6))
  fit <- function(formula, data, ...) {
    spatial_mixture(
      formula, data, "g", components = 1, ..., prior = prior, iter = 6000, warmup = 200, seed = 1
    )
  }
  for (spread in c(0, 2)) {
    data <- data.frame(g = rep(1:6, 12), x = rep(c(-1, 1), each = 36))
    data$y <- withr::with_seed(1, spread * rnorm(6)[data$g] + rnorm(72))
    estimates <- tapply(data$y, data$g, mean)
    means <- fit(y ~ 1, data, field = field_iid())
    expect_half_t_posterior(base_draws(means, "Lambda"), estimates, sd(data$y))
    slopes <- fit(I(x * y) ~ x, data, field = NULL, varying = ~x, varying_field = field_iid())
    scale <- sigma(lm(I(x * y) ~ x, data)) / sd(data$x)
    expect_half_t_posterior(base_draws(slopes, "slope_Lambda"), estimates, scale)
  }
})

test_that("every variance of effects reaches down to zero and far up, and correlations are uniform", {
  data <- transform(small_data(), school = 1:6)
  fit <- short_fit(
    data, groups = "school", varying = ~x, family = "skew_normal", skew_field = field_icar(),
    prior_only = TRUE, iter = 2020, warmup = 20
  )
  draws <- as.matrix(fit)
  u <- sqrt(fit$least_squares$variances[1])
  scales <- c(
    `Lambda[1,u,u]` = u, `group_Lambda[1,u,u]` = u, `slope_Lambda[1,x,u,u]` = u / sd(data$x),
    `skew_Lambda[1,u,u]` = 1, `tau2[2]` = 1, `group_tau2[2]` = 1
  )
  for (name in names(scales)) {
    levels <- 2 * pt(sqrt(draws[, name]) / scales[[name]], 2) - 1
    expect_lt(max(abs(ecdf(levels)(c(0.05, 0.5, 0.95)) - c(0.05, 0.5, 0.95))), 0.03)
  }
  correlations <- draws[, "Lambda[1,u,v]"] / sqrt(draws[, "Lambda[1,u,u]"] * draws[, "Lambda[1,v,v]"])
  expect_equal(var(correlations), 1 / 3, tolerance = 0.06)
  expect_match(prior_table(fit)$prior, "square root: half-t\\(df 2, scale 1\\)", all = FALSE)
})

test_that("a half-t takes a scale, and any part of the conjugate prior gives that one", {
  given <- function(...) short_fit(prior = list(...), graph = 1 * (small_weights() > 0), iter = 2)$prior
  expect_equal(given(Lambda = list(sd = 3))$Lambda$sd, c(3, 3))
  expect_equal(given(tau2 = list(shape = 2))$tau2, inverse_gamma_prior(2, 0.1))
  expect_named(given(Lambda = list(floor = 0))$Lambda, c("family", "df", "scale", "floor"))
  expect_refusal(given(tau2 = list(sd = 1, rate = 2)), "`prior.tau2.sd` belongs to the half-t.*`rate`")
  expect_refusal(given(tau2 = list(sd = -1)), "`prior.tau2.sd` must be a positive number")
  expect_refusal(given(tau2 = list(sdd = 1)), "must be among \"sd\", \"shape\", \"rate\"")
})
