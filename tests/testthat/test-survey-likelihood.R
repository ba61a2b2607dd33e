test_that("the likelihood, memberships and traits match adaptive integration", {
  survey <- gappy_survey()
  fit <- survey_fit(iter = 21, warmup = 20, chains = 1)
  draw <- survey_draws(fit)[1, ]
  weights <- draw[c("pi[1]", "pi[2]")]
  scores <- trait_scores(fit)
  for (row in c(1:5, 7)) {
    parts <- weights * vapply(1:2, function(g) over_trait(draw, survey[row, ], g), 0)
    expect_equal(pointwise_log_lik(fit)[1, row], log(sum(parts)), tolerance = 1e-8)
    expect_equal(cluster_probabilities(fit)[row, ], parts / sum(parts), tolerance = 1e-7, ignore_attr = TRUE)
    best <- which.max(parts)
    moment <- function(power) {
      weights[[best]] * over_trait(draw, survey[row, ], best, function(t) t^power) / parts[[best]]
    }
    expect_equal(
      c(scores$mean[row], scores$sd[row]), c(moment(1), sqrt(moment(2) - moment(1)^2)), tolerance = 1e-6
    )
  }
  expect_true(all(is.na(c(pointwise_log_lik(fit)[1, 6], scores$mean[6], cluster_labels(fit)[6]))))
})

test_that("many sharp items get a rule that is fine enough", {
  items <- stats::setNames(rep(list(factor(0:1)), 40), paste0("q", 1:40))
  loadings <- rep(4, 40)
  survey <- simulate_factor_mixture(
    items, 400, list(mu = seq(-5, 5, length.out = 40), lambda = list(loadings)), seed = 1
  )
  fit <- survey_fit(survey, components = 1, prior = "published", iter = 21, warmup = 20, chains = 1)
  draw <- survey_draws(fit)[1, ]
  expect_gt(sum(draw[41:80]^2), 300)
  traits <- seq(-9, 9, by = 0.005)
  signs <- 2 * (as.matrix(survey[1:20, ]) == "1") - 1
  means <- outer(draw[1:40], rep(1, length(traits))) + outer(draw[41:80], traits)
  exact <- apply(signs, 1, function(sign) {
    log(0.005 * sum(stats::dnorm(traits) * exp(colSums(stats::pnorm(sign * means, log.p = TRUE)))))
  })
  expect_equal(pointwise_log_lik(fit)[1, 1:20], exact, tolerance = 1e-8, ignore_attr = TRUE)
})

for (factors in c(0:3, 5)) {
  test_that(paste("the likelihood matches simulated frequencies, with factors =", factors), {
    survey <- mixed_survey(300)[c("car", "rooms", "fuel", "tv")]
    survey$radio <- mixed_survey(300, seed = 2)$car
    fit <- suppressWarnings(
      survey_fit(survey, factors = factors, iter = 11, warmup = 10, chains = 1),
      classes = "spatlatent_integration"
    )
    simulated <- do.call(paste, do.call(rbind, simulate(fit, 100, seed = 1)))
    patterns <- do.call(paste, survey)
    expected <- 30000 * exp(pointwise_log_lik(fit)[1, ])
    observed <- as.vector(table(simulated)[patterns])
    expect_lt(max(abs(replace(observed, is.na(observed), 0) - expected) / sqrt(expected)), 4.5)
  })
}

test_that("numeric items alone have the multivariate normal likelihood, even for an outlier", {
  data <- iris[1:50, 1:4]
  data[1, 1] <- 9
  data[2, 3] <- NA
  fit <- despite(
    survey_fit(data, components = 1, factors = 2, iter = 11, warmup = 10, chains = 1), "tied_value"
  )
  draw <- survey_draws(fit)[1, ]
  covariance <- tcrossprod(matrix(draw[5:12], 4)) + diag(draw[13:16])
  exact <- apply(data, 1, function(row) {
    seen <- !is.na(row)
    mvtnorm::dmvnorm(row[seen], draw[1:4][seen], covariance[seen, seen], log = TRUE)
  })
  expect_equal(pointwise_log_lik(fit)[1, ], exact, ignore_attr = TRUE)
})

test_that("both samplers match JAGS on a survey with every type of item", {
  survey <- gappy_survey(100)[-6, ]
  code <- "model {
    for (r in 1:N) {
      label[r] ~ dcat(pi)
      trait[r] ~ dnorm(0, 1)
      for (d in 1:6) { m[r, d] <- mu[d, label[r]] + lambda[d, label[r]] * trait[r] }
      car[r] ~ dbern(phi(m[r, 1]))
      tv[r] ~ dbern(phi(m[r, 6]))
      rooms[r] ~ dcat(c(phi(-m[r, 2]), phi(cut - m[r, 2]) - phi(-m[r, 2]), phi(m[r, 2] - cut)))
      for (d in 1:2) { z[r, d] ~ dnorm(m[r, d + 2], 1) }
      fuel[r] ~ dcat(c(max(z[r, ]) < 0, z[r, 1] > max(0, z[r, 2]), z[r, 2] > max(0, z[r, 1])))
      income[r] ~ dnorm(m[r, 5], precision)
    }
    for (g in 1:2) { for (d in 1:6) {
      mu[d, g] ~ dnorm(centre[d], 1 / variance[d])
      lambda[d, g] ~ dnorm(0, 4 / variance[d])
    } }
    pi ~ ddirch(c(3, 3))
    cut ~ dexp(0.5)
    precision ~ dgamma(4, 20)
  }"
  centre <- c(0, 0, 0, 0, 25, 0)
  variance <- c(2, 2, 2, 2, 30, 2)
  fuel <- as.integer(survey$fuel)
  data <- list(
    N = 99, car = as.integer(survey$car) - 1, tv = as.integer(survey$tv) - 1,
    rooms = as.integer(survey$rooms),
    fuel = fuel, income = survey$income, centre = centre, variance = variance
  )
  inits <- list(
    z = outer(replace(fuel, is.na(fuel), 1), 2:3, "==") - 0.5,
    label = 1 + (survey$income < 24 & !is.na(survey$income))
  )
  dims <- c("car", "rooms", "fuel:gas", "fuel:power", "income", "tv")
  # Sums over the components, and products of loadings, depend on neither the labels nor the signs.
  # `mu` and `lambda` give the name of a component's value on one of the six dimensions.
  statistics <- function(draws, mu, lambda, cut, variance) {
    pooled <- function(values) draws[, "pi[1]"] * values(1) + draws[, "pi[2]"] * values(2)
    values <- cbind(
      pooled(function(g) draws[, mu(g, 1:6)]),
      pooled(function(g) draws[, lambda(g, 1:6)] * draws[, lambda(g, 1)]),
      abs(draws[, mu(1, 5)] - draws[, mu(2, 5)]), cut, variance
    )
    `colnames<-`(values, c(paste("mean", dims), paste("car with", dims), "income gap", "cut", "variance"))
  }
  inputs <- list(
    code = code, data = data, inits = inits, dims = dims, jags_draws = jags_draws, statistics = statistics
  )
  theirs <- reference_moments("survey", inputs, {
    draws <- jags_draws(code, data, inits, c("mu", "lambda", "pi", "cut", "precision"), 80000)
    statistics(
      draws, function(g, d) sprintf("mu[%d,%d]", d, g), function(g, d) sprintf("lambda[%d,%d]", d, g),
      draws[, "cut"], 1 / draws[, "precision"]
    )
  })
  prior <- list(
    mu = list(mean = centre, variance = variance), lambda = list(variance = variance / 4),
    threshold = list(rate = 0.5), pi = list(concentration = 3), sigma2 = list(shape = 4, rate = 20)
  )
  compare <- function(fit) {
    draws <- survey_draws(fit)
    ours <- statistics(
      draws, function(g, d) sprintf("mu[%d,%s]", g, dims[d]),
      function(g, d) sprintf("lambda[%d,%s,1]", g, dims[d]), draws[, "threshold[rooms,2]"],
      draws[, "sigma2[income]"]
    )
    by_chain <- array(ours, c(nrow(ours) / 2, 2, ncol(ours)), list(NULL, NULL, colnames(ours)))
    expect_same_posterior(by_chain, theirs)
  }
  fit <- survey_fit(survey, prior = prior, iter = 1000, warmup = 200)
  compare(fit)
  fit$spec$augmented <- TRUE
  compare(unconverged(run_chains(fit, new_control(2, 1500, 200, 1, 1, 2, FALSE, NULL), NULL)))
})

test_that("the criteria choose the true numbers of components and factors", {
  skip_unless_long_tests()
  items <- stats::setNames(rep(list(factor(0:1)), 12), paste0("q", 1:12))
  parameters <- list(
    mu = cbind(rep(c(1, -1), 6), rep(c(-1, 1), 6)), lambda = list(rep(0.9, 12), rep(0.9, 12)),
    pi = c(0.6, 0.4)
  )
  survey <- simulate_factor_mixture(items, 600, parameters, seed = 1)
  sizes <- rbind(c(2, 1), c(1, 1), c(3, 1), c(2, 0), c(3, 0), c(2, 2), c(1, 2))
  fits <- apply(sizes, 1, function(size) {
    despite(survey_fit(survey, components = size[1], factors = size[2], iter = 200), "local_dependence")
  })
  table <- do.call(criteria, fits)
  expect_equal(table$parameters[c(1, 6)], c(49, 71))
  expect_equal(which.min(table$bic), 1)
  # WAIC and LPML hardly penalise a part that the prior keeps small, but must reject too few.
  expect_true(all(table$waic[1] < table$waic[c(2, 4, 5, 7)] & table$lpml[1] > table$lpml[c(2, 4, 5, 7)]))
})
