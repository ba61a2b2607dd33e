# Twelve schools of eight pupils, whose effects have standard deviation 2 beside errors of 1.
twelve_schools <- function() {
  withr::local_seed(1)
  data <- data.frame(school = rep(c(1:11, 100), each = 8), w = stats::rnorm(96))
  data[c("x", "y")] <- matrix(stats::runif(24), 12)[rep(1:12, each = 8), ]
  data$score <- 1 + data$w + rep(stats::rnorm(12, sd = 2), each = 8) + stats::rnorm(96)
  data
}

# The posterior means of the coefficients and effects given both variances, averaged over a grid of those.
exact_school_posterior <- function(data, coefficient_variance, log_prior) {
  design <- cbind(1, data$w, outer(data$school, unique(data$school), "=="))
  grid <- expand.grid(between = exp(seq(-2, 4, by = 0.1)), within = exp(seq(-1.2, 0.8, by = 0.05)))
  results <- mapply(grid$between, grid$within, FUN = function(between, within) {
    variances <- rep(c(coefficient_variance, between), c(2, 12))
    precision <- crossprod(design) / within + diag(1 / variances)
    linear <- crossprod(design, data$score) / within
    mean <- solve(precision, linear)
    deviance <- sum(log(variances)) + 96 * log(within) + determinant(precision)$modulus +
      sum(data$score^2) / within - sum(mean * linear)
    c(log_prior(between, within) + log(between * within) - deviance / 2, mean, between, within)
  })
  drop(results[-1, ] %*% proportions(exp(results[1, ] - max(results[1, ]))))
}

expect_exact_means <- function(fit, variables, exact) {
  draws <- posterior::as_draws(fit, variables)
  table <- posterior::summarise_draws(draws, "mean", "mcse_mean")
  expect_lt(max(abs(as.double(table$mean) - exact) / as.double(table$mcse_mean)), 4)
}

test_that("one component with independent effects is the exact multilevel model, without a graph", {
  data <- twelve_schools()
  fit <- spatial_mixture(
    score ~ w, data, "school", components = 1, field = field_iid(), prior = "published", seed = 1
  )
  inverse_wishart <- function(variance) -2 * log(variance) - 0.5 / variance
  exact <- exact_school_posterior(data, 1000, function(a, b) inverse_wishart(a) + inverse_wishart(b))
  expect_exact_means(fit, c("beta", "phi", "Lambda", "Sigma"), exact)
  expect_equal(area_effects(fit)$area, as.character(c(1:11, 100)))
  expect_output(print(fit), "independent effects")
  expect_equal(predict(fit, data[c(1, 96), ])$mean, fitted(fit)[c(1, 96)], tolerance = 1e-8)
  expect_message(predict(fit, data.frame(school = 12, w = 0)), "not fitted: \"12\". Each is predicted")
  expect_labelled_plot(plot(fit, "effects"))
  expect_labelled_plot(plot(fit, "prediction"))
})

test_that("a partition model with independent effects and one cluster is that model too", {
  data <- twelve_schools()
  fit <- spatial_partition(
    score ~ w, data, partition = NULL, field = field_iid(), area = "school", prior = "published", seed = 1
  )
  exact <- exact_school_posterior(data, 100, function(between, within) -between - log(within) / 2)
  effects <- paste0("theta[score,", unique(data$school), "]")
  expect_exact_means(fit, c("beta", effects, "tau2", "Sigma"), exact)
  # A new site has no effect yet, however near an old one it lies.
  nearby <- predict(fit, transform(data[1, ], x = x + 1e-6), interval = "mean")
  expect_equal(nearby$mean, sum(coef(fit) * c(1, data$w[1])), tolerance = 1e-8)
  expect_equal(implied_correlations(fit, c(1, 9))[1, 2], 0)
})

test_that("every field of a mixture can be independent, also beside a CAR", {
  fit <- short_fit(
    field = field_iid(), mixing_field = field_icar(), family = "skew_normal", skew_field = field_iid(),
    varying = ~x, varying_field = field_iid(), chains = 1, iter = 25, warmup = 20
  )
  expect_setequal(area_effects(fit)$parameter, c("phi", "psi", "skew", "slope"))
  expect_true(all(is.finite(summary(fit)$mean)))
})

test_that("a survey's weights take independent effects without a graph", {
  data <- households[seq(1, 2000, by = 8), ]
  fit <- quietly(factor_mixture(
    ~ stove + fridge + tv + roof, data, 2, 0, area = "district", mixing_field = field_iid(), chains = 1,
    iter = 40, seed = 1
  ))
  expect_setequal(area_shares(fit)$area, as.character(data$district))
  expect_labelled_plot(plot(fit, "shares"))
  expect_equal(cluster_probabilities(fit, data), cluster_probabilities(fit))
  expect_message(cluster_probabilities(fit, data[c("stove", "fridge", "tv", "roof")]), "An average area")
})

test_that("in a factor model independent effects are the same as no field", {
  expect_identical(census_fit(field = field_iid())$draws, census_fit(field = NULL)$draws)
})

test_that("the partition's simulator takes independent effects", {
  data <- simulate_spatial_partition(
    ~1, twelve_schools(), field = field_iid(), clusters = rep(1, 96), seed = 1,
    parameters = list(mu0 = 0, `T` = 1e-8, Sigma = 1e-8, tau2 = 1)
  )
  expect_lt(max(tapply(data$outcome, data$school, stats::sd)), 1e-3)
  expect_gt(stats::sd(data$outcome), 0.3)
})

test_that("independent effects need areas, and several rows in some", {
  data <- twelve_schools()
  expect_refusal(spatial_mixture(score ~ w, data, field = field_iid()), "needs `area`")
  expect_refusal(spatial_mixture(score ~ w, data[1:8, ], "school", field = field_iid()), "at least two areas")
  expect_refusal(factor_mixture(~ stove + tv, households, mixing_field = field_iid()), "needs `area`")
  expect_refusal(
    spatial_partition(score ~ w, transform(data, school = school %% 2), field = field_iid(), area = "school"),
    "must name the sites"
  )
  single <- data[!duplicated(data$school), ]
  for (fitter in list(spatial_mixture, spatial_partition)) {
    first <- tryCatch(fitter(score ~ w, single, field = field_iid(), area = "school"), warning = identity)
    expect_s3_class(first, "spatlatent_confounded_field")
  }
})
