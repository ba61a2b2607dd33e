# A posterior and a likelihood agree only as far as the data outweigh the prior.
expect_like_classical <- function(fit, classical, within = 0.25) {
  ours <- summary(fit, variables = "beta")[seq_len(nrow(classical)), ]
  expect_lt(max(abs(ours$mean - classical[, 1]) / classical[, 2]), within)
  expect_lt(max(abs(ours$sd / classical[, 2] - 1)), within)
}

test_that("one component matches glm()", {
  data <- count_table(1000)
  logit <- count_fit(died ~ x, data, iter = 600)
  expect_like_classical(logit, stats::coef(summary(stats::glm(died ~ x, stats::binomial, data))))
  probit <- count_fit(cbind(died, weight) ~ x, data, iter = 600)
  expect_like_classical(probit, stats::coef(summary(stats::glm(died ~ x, stats::binomial("probit"), data))))
  expect_output(print(probit), "probit")
  data$cases <- withr::with_seed(1, stats::rpois(1000, data$expected * exp(0.3 * data$x)))
  rates <- count_fit(cases ~ x + offset(log(expected)), data, family = stats::poisson(), iter = 600)
  classical <- stats::glm(cases ~ x + offset(log(expected)), stats::poisson, data)
  expect_like_classical(rates, stats::coef(summary(classical)))
  expect_equal(fitted(rates), fitted(classical), tolerance = 0.01, ignore_attr = TRUE)
})

test_that("groups and overdispersion match glmer()", {
  skip_if_not_installed("lme4")
  data <- count_table(600)
  data$row <- seq_len(600)
  data$failed <- withr::with_seed(1, stats::rbinom(
    600, data$total, stats::plogis(data$x + stats::rnorm(30)[data$school] + stats::rnorm(600, 0, 0.7))
  ))
  fit <- count_fit(
    cbind(failed, total - failed) ~ x, data, family = "binomial", groups = "school", iter = 800
  )
  classical <- lme4::glmer(
    cbind(failed, total - failed) ~ x + (1 | school) + (1 | row), data, stats::binomial,
    control = lme4::glmerControl("bobyqa")
  )
  expect_like_classical(fit, stats::coef(summary(classical)))
  variances <- summary(fit, variables = c("Sigma", "group_Lambda"))
  expect_lt(max(abs(variances$mean - unlist(lme4::VarCorr(classical))) / variances$sd), 0.6)
})

test_that("a BYM2 disease map matches brms", {
  skip_on_cran()
  skip_if_not_installed("sf")
  counties <- infant_deaths()
  fit <- spatial_mixture(
    SID74 ~ share + offset(log(expected)), counties, "NAME", family = "poisson", field = field_bym2(),
    components = 1, prior = list(beta = c(mean = 0, variance = 25), Lambda = list(sd = 1)), chains = 2,
    iter = 1400, warmup = 200, seed = 1
  )
  variables <- c(summary(fit)$variable, "phi[1,SID74,Anson]", "phi[1,SID74,Dare]")
  inputs <- list(
    data = data.frame(counties)[c("SID74", "share", "expected", "NAME")], variables = variables,
    neighbours = as.matrix(fit$graph)[counties$NAME, counties$NAME]
  )
  theirs <- reference_moments("bym2", inputs, {
    # Debian keeps Boost's headers outside the package BH.
    boost <- c(Sys.glob(file.path(.libPaths(), "BH", "include")), "/usr/include")[1]
    model <- brms::brm(
      SID74 ~ 0 + Intercept + share + offset(log(expected)) + car(neighbours, gr = NAME, type = "bym2"), data,
      poisson(), brms::set_prior("normal(0, 5)") + brms::set_prior("student_t(2, 0, 1)", class = "sdcar"),
      data2 = list(neighbours = neighbours), chains = 1, iter = 11000, warmup = 1000, seed = 1, refresh = 0,
      stan_model_args = list(boost_lib = boost)
    )
    draws <- as.matrix(model)
    effects <- brms::posterior_linpred(model) - draws[, 1:2] %*% rbind(1, data$share)
    effects <- sweep(effects, 2, log(data$expected))[, match(c("Anson", "Dare"), data$NAME)]
    `colnames<-`(cbind(draws[, 1:2], draws[, "sdcar"]^2, draws[, "rhocar"], effects), variables)
  })
  expect_same_posterior(posterior::as_draws(fit, variables), theirs)
})

test_that("two components of counts, some suppressed, match JAGS", {
  skip_on_cran()
  data <- simulate_spatial_mixture(
    ~ x + offset(log(expected)), count_table(150)[c("x", "expected")], mixing = ~1,
    family = "poisson", seed = 1,
    parameters = list(
      beta = list(cbind(y = c(-0.5, 0.3)), cbind(y = c(2, 0))), Sigma = list(0.1, 0.1), gamma = list(0)
    )
  )
  data$y <- pmax(data$y, 2)
  prior <- list(
    beta = c(mean = 0, variance = 4), gamma = c(mean = 0, variance = 1), Sigma = list(df = 8, scale = 1)
  )
  fit <- count_fit(
    y ~ x + offset(log(expected)), data, family = "poisson", mixing = ~1, components = 2,
    limits = list(y = c(2, Inf)), prior = prior, iter = 1400, warmup = 200
  )
  variables <- summary(fit)$variable
  inputs <- list(data = data[c("y", "x", "expected")], variables = variables, jags_draws = jags_draws)
  theirs <- reference_moments("poisson", inputs, {
    model <- "model {
      gamma ~ dnorm(0, 1)
      for (k in 1:2) {
        precision[k] ~ dgamma(4, 0.5)
        for (p in 1:2) { beta[p, k] ~ dnorm(0, 0.25) }
      }
      for (r in 1:length(x)) {
        z[r] ~ dbern(ilogit(gamma))
        noise[r] ~ dnorm(0, 1)
        eta[r] <- beta[1, z[r] + 1] + beta[2, z[r] + 1] * x[r] + noise[r] / sqrt(precision[z[r] + 1])
        y[r] ~ dpois(expected[r] * exp(eta[r]))
        shown[r] ~ dinterval(y[r], 2.5)
      }
    }"
    known <- list(x = data$x, expected = data$expected, y = replace(data$y, data$y == 2, NA))
    inits <- list(
      z = 1 * (data$y > 3 * data$expected), beta = cbind(c(-0.5, 0), c(2, 0)), y = ifelse(data$y == 2, 1, NA)
    )
    monitors <- c("beta", "precision", "gamma")
    draws <- jags_draws(model, c(known, list(shown = 1 * (data$y > 2))), inits, monitors, 60000)[-(1:1000), ]
    `colnames<-`(cbind(draws[, 1:4], -log(draws[, 6:7]), draws[, 5]), variables)
  })
  ours <- posterior::as_draws(fit, variables)
  ours[, , 5:6] <- log(ours[, , 5:6])
  expect_same_posterior(ours, theirs)
})

all_partitions <- function(sites) {
  extended <- function(labels) lapply(seq_len(max(labels) + 1), function(label) c(labels, label))
  Reduce(function(all, site) unlist(lapply(all, extended), recursive = FALSE), 2:sites, list(1))
}

spanning_trees <- function(links) {
  diag(links) <- 0
  round(det((diag(rowSums(links), nrow(links)) - links)[-1, -1, drop = FALSE]))
}

# With three regions expected.
region_prior <- function(labels, links) {
  cuts <- max(labels) - 1
  within <- vapply(split(seq_along(labels), labels), function(own) {
    spanning_trees(links[own, own, drop = FALSE])
  }, 0)
  prod(within) * spanning_trees(rowsum(t(rowsum(links, labels)), labels)) *
    (2 / 3)^cuts / choose(length(labels) - 1, cuts)
}

test_that("regions of counts match the enumeration of eight areas, with and without a minimum", {
  data <- expand.grid(x = 1:4, y = 1:2)
  links <- 1 * (as.matrix(stats::dist(data)) == 1)
  data <- data.frame(id = 1:8, cases = c(0, 3, 9, 30, 2, 1, 4, 7), expected = c(2, 4, 5, 12, 6, 1, 1.5, 3))
  grid <- seq(-6, 6, by = 0.05)
  by_area <- outer(grid, grid, stats::dnorm, sd = 0.2) %*%
    mapply(function(cases, expected) stats::dpois(cases, expected * exp(grid)), data$cases, data$expected)
  evidence <- function(own) {
    0.05 * sum(stats::dnorm(grid, 0, 0.7) * exp(rowSums(log(by_area[, own, drop = FALSE]))))
  }
  partitions <- Filter(function(labels) region_prior(labels, links) > 0, all_partitions(8))
  weights <- vapply(partitions, FUN.VALUE = 0, function(labels) {
    region_prior(labels, links) * prod(vapply(split(1:8, labels), evidence, 0))
  })
  fixed <- function(variance) list(df = 1e6, scale = 1e6 * variance)
  for (minimum in list(NULL, c(expected = 6))) {
    allowed <- weights * vapply(
      partitions, function(own) all(rowsum(data$expected, own) >= max(0, minimum)), NA
    )
    exact <- Reduce(`+`, Map(function(own, weight) weight * outer(own, own, "=="), partitions, allowed))
    fit <- spatial_partition(
      cases ~ offset(log(expected)), data, area = "id", family = "poisson", chains = 2,
      iter = 3000, sweeps = 4,
      partition = contiguous_regions(3, links, minimum), seed = 1,
      prior = list(mu0 = c(mean = 0, variance = 1e-8), `T` = fixed(0.49), Sigma = fixed(0.04))
    )
    # That is 4.5 standard errors of 2,000 independent draws.
    expect_lt(max(abs(cluster_similarity(fit) - exact / sum(allowed))), 0.05)
  }
})
