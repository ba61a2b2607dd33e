# Every partition of some rows into at most `most` blocks, as labels.
partitions_of <- function(rows, most) {
  labels <- as.matrix(expand.grid(rep(list(seq_len(most)), rows)))
  labels[apply(labels, 1, function(own) all(own == match(own, unique(own)))), ]
}

# The posterior of the number of blocks under Dirichlet weights, given each block's marginal likelihood.
exact_counts <- function(rows, most, concentration, evidence) {
  labels <- partitions_of(rows, most)
  known <- list()
  weights <- apply(labels, 1, function(own) {
    blocks <- split(seq_len(rows), own)
    likelihoods <- vapply(
      blocks, function(block) known[[toString(block)]] <<- known[[toString(block)]] %||% evidence(block), 0
    )
    prod(likelihoods, gamma(lengths(blocks) + concentration) / gamma(concentration)) /
      factorial(most - length(blocks))
  })
  as.vector(proportions(tapply(weights, apply(labels, 1, max), sum)))
}

expect_counts <- function(fit, exact) {
  drawn <- matrix(base_draws(fit, "n_components"), ncol = fit$control$chains)
  errors <- vapply(seq_along(exact), function(count) posterior::mcse_mean(1 * (drawn == count)), 0)
  testthat::expect_lt(max(abs(component_count(fit)$probability - exact) / errors), 4.5)
}

# Equal rows whose weights add up to their number have the unweighted posterior.
paired_weights <- c(0.3, 1.7, 1.4, 0.6, 1, 1)

expect_normal_counts <- function(y, ...) {
  prior <- list(beta = list(mean = 0, variance = 4), Sigma = list(df = 5, scale = 1.5))
  fit <- quietly(spatial_mixture(
    y ~ 1, data.frame(y, paired_weights), components = sparse_components(3, 0.1), field = NULL, prior = prior,
    ..., iter = 6000, warmup = 200, seed = 1
  ))
  expect_counts(fit, exact_counts(6, 3, 0.1, function(block) {
    given_precision <- function(precision) {
      mvtnorm::dmvnorm(y[block], sigma = 4 + diag(1 / precision, length(block)))
    }
    integrate(
      function(precisions) vapply(precisions, given_precision, 0) * dgamma(precisions, 2.5, 0.75), 0, Inf
    )$value
  }))
}

test_that("the number of normal components matches enumeration, also under weights", {
  skip_unless_long_tests()
  expect_normal_counts(c(-2.1, -1.7, -0.2, 0.1, 1.9, 2.4))
  expect_normal_counts(c(-2.1, -2.1, 0.1, 0.1, 1.9, 2.4), weights = "paired_weights")
})

expect_class_counts <- function(answers, iter, ...) {
  fit <- quietly(factor_mixture(
    ~ a + b + c, cbind(answers, paired_weights), sparse_components(3, 0.1), factors = 0, ..., iter = iter,
    warmup = 200, seed = 1
  ))
  expect_counts(fit, exact_counts(6, 3, 0.1, function(block) {
    prod(vapply(colSums(answers[block, ]), function(yes) {
      integrate(
        function(mu) pnorm(mu)^yes * pnorm(-mu)^(length(block) - yes) * dnorm(mu, 0, 2), -Inf, Inf
      )$value
    }, 0))
  }))
}

test_that("the number of latent classes matches enumeration, also under weights", {
  skip_unless_long_tests()
  answers <- data.frame(a = c(1, 1, 1, 0, 0, 0), b = c(1, 1, 0, 0, 0, 0), c = c(1, 1, 1, 0, 0, 1))
  expect_class_counts(answers, 6000)
  expect_class_counts(answers[c(1, 1, 4, 4, 3, 6), ], 1500, weights = "paired_weights")
})

test_that("under a design, the components in use are those of a fit of that many, and only they widen", {
  skip_unless_long_tests()
  withr::local_seed(1)
  data <- data.frame(village = rep(1:60, each = 10))
  data$y <- rnorm(600, 5 * (runif(600) < plogis(rnorm(60))[data$village]))
  data$w <- ifelse(data$y > 2.5, 3, 1)
  run <- function(components) {
    unconverged(spatial_mixture(
      y ~ 1, data, components = components, field = NULL, weights = "w", psu = "village", chains = 2,
      iter = 1200, warmup = 200, seed = 1
    ))
  }
  fit <- run(sparse_components(4))
  expect_gt(component_count(fit)$probability[2], 0.9)
  fixed <- summary(run(2))
  found <- summary(fit)[seq_len(nrow(fixed)), ]
  expect_lt(max(abs(found$mean - fixed$mean) / fixed$sd), 0.25)
  expect_lt(max(abs(found$sd / fixed$sd - 1)), 0.15)
  expect_gt(fit$sampling$effects[["gamma[2,(Intercept)]"]], 1.5)
  expect_equal(rowSums(base_draws(fit, "share")), rep(1, 2000))
  expect_identical(component_count(fit), component_count(unstretched(fit)))
})

test_that("with groups it finds two components, and the groups' variances of a fit of two", {
  skip_unless_long_tests()
  withr::local_seed(1)
  data <- data.frame(school = rep(1:40, each = 15))
  upper <- runif(600) < plogis(rnorm(40))[data$school]
  data$y <- rnorm(600, 6 * upper + rnorm(40, 0, 0.7)[data$school])
  run <- function(components) {
    unconverged(spatial_mixture(
      y ~ 1, data, components = components, field = NULL, groups = "school", chains = 2, iter = 700,
      warmup = 200, seed = 1
    ))
  }
  fit <- run(sparse_components(4))
  expect_gt(component_count(fit)$probability[2], 0.9)
  fixed <- run(2)
  expected <- summary(fixed)
  expect_lt(max(abs(summary(fit)$mean[seq_len(nrow(expected))] - expected$mean) / expected$sd), 0.3)
  average <- function(fit) predict(fit, data.frame(school = NA))$mean
  expect_equal(average(fit), average(fixed), tolerance = 0.02)
})

test_that("with covariates and fields it finds two groups, and reports just those", {
  skip_unless_long_tests()
  fit <- spatial_mixture(
    cbind(u, v) ~ x, small_data(500), "place", small_weights(), sparse_components(4), seed = 1
  )
  expect_gt(component_count(fit)$probability[2], 0.8)
  fixed <- spatial_mixture(cbind(u, v) ~ x, small_data(500), "place", small_weights(), 2, seed = 1)
  expect_equal(summary(fit)$variable, c(summary(fixed)$variable, "n_components"))
  rows <- seq_along(coef(fixed))
  expect_lt(max(abs(coef(fit) - coef(fixed)) / summary(fixed, variables = c("beta", "gamma"))$sd[rows]), 0.35)
  expect_equal(
    unique(c(area_effects(fit)$component, area_shares(fit)$component, component_summary(fit)$component)), 1:2
  )
  expect_gt(rand_index(cluster_labels(fit), cluster_labels(fixed)), 0.98)
  expect_equal(predict(fit, fit$data[1:3, ])$mean, predict(fixed, fit$data[1:3, ])$mean, tolerance = 0.02)
  expect_output(print(fit), "at most 4 components.*In use: +2, chosen by BIC in warm-up\n")
  expect_match(prior_table(fit)$prior, "at the mean covariates: Dirichlet\\(0.001\\)", all = FALSE)
  expect_true(all(is.finite(coda::gelman.diag(coda::as.mcmc.list(fit))$psrf)))
  for (type in c("n_components", "effects", "mixing", "shares", "trace", "prior")) {
    expect_labelled_plot(plot(fit, type))
  }
})

test_that("a sparse survey model finds its classes, continues exactly, and has every summary", {
  items <- stats::setNames(rep(list(factor(c("no", "yes"))), 8), letters[1:8])
  mu <- 1.3 * cbind(rep(c(1, -1), 4), rep(c(1, -1), each = 4), -1)
  data <- simulate_factor_mixture(items, 500, list(mu = mu, pi = c(5, 3, 2)), seed = 1)
  run <- function(iter) {
    quietly(
      factor_mixture(~., data, sparse_components(5), 0, chains = 2, iter = iter, warmup = 100, seed = 1)
    )
  }
  fit <- run(200)
  expect_equal(which.max(component_count(fit)$probability), 3)
  expect_identical(original_draws(quietly(extend(fit, 10))), original_draws(run(210)))
  expect_equal(unique(response_probabilities(fit)$component), 1:3)
  expect_equal(max(hellinger_distances(fit)$other), 3)
  expect_equal(ncol(modal_responses(fit)), 4)
  expect_output(print(fit), "mu\\[3\\]\n")
  expect_true(is.na(criteria(fit)$bic))
  for (type in c("n_components", "means", "responses", "hellinger", "uncertainty")) {
    expect_labelled_plot(plot(fit, type))
  }
})

test_that("too few components to spare, and weights without an intercept, are pointed out", {
  expect_warning(short_fit(components = sparse_components(2)), "Raise `most`", class = "spatlatent_empty")
  expect_refusal(short_fit(components = sparse_components(), mixing = ~ 0 + x), "intercept")
  expect_refusal(sparse_components(1), "from 2 to 30")
  expect_refusal(component_count(gappy_fit()), "sparse_components")
})

test_that("coda gets no count that changes only in the half of the chains that it drops", {
  fit <- suppressWarnings(short_fit(components = sparse_components(3), field = NULL, iter = 220, warmup = 20))
  count <- variable_rows(fit, "n_components")
  fit$draws[count, ] <- 2
  fit$draws[count, 3] <- 3
  expect_true(all(is.finite(coda::gelman.diag(coda::as.mcmc.list(fit))$psrf)))
  expect_true("n_components" %in% colnames(as.matrix(fit)))
  fit$draws[count, 190] <- 3
  expect_true("n_components" %in% coda::varnames(coda::as.mcmc.list(fit)))
})
