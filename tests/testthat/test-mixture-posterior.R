# A root of the intrinsic field's covariance, from its definition.
intrinsic_root <- function(weights) {
  spectrum <- eigen(diag(rowSums(weights)) - weights, symmetric = TRUE)
  contrasts <- sweep(spectrum$vectors[, 1:6], 2, sqrt(spectrum$values[1:6]), "/")
  cbind(contrasts, rownames(weights) %in% c("g", "h"), rownames(weights) == "i")
}

# Each inverse Wishart(8, s I) is written as a variance, a slope and a conditional variance.
jags_mixture <- "model {
  for (r in 1:rows) {
    z[r] ~ dbern(ilogit(gamma[1] + gamma[2] * x[r] + psi[area[r]]))
    for (j in 1:2) {
      mu[r, j] <- beta[1, j, z[r] + 1] + beta[2, j, z[r] + 1] * x[r] + phi[area[r], j, z[r] + 1]
    }
    u[r] ~ dnorm(mu[r, 1], first[z[r] + 1, 1])
    v[r] ~ dnorm(mu[r, 2] + slope[z[r] + 1, 1] * (u[r] - mu[r, 1]), second[z[r] + 1, 1])
  }
  for (k in 1:2) {
    for (m in 1:2) {
      first[k, m] ~ dgamma(3.5, s[m] / 2)
      second[k, m] ~ dgamma(4, s[m] / 2)
      slope[k, m] ~ dnorm(0, s[m] * second[k, m])
      cov[1, k, m] <- 1 / first[k, m]
      cov[2, k, m] <- slope[k, m] / first[k, m]
      cov[3, k, m] <- 1 / second[k, m] + slope[k, m]^2 / first[k, m]
    }
    for (i in 1:8) {
      e[i, 1, k] ~ dnorm(0, first[k, 2])
      e[i, 2, k] ~ dnorm(slope[k, 2] * e[i, 1, k], second[k, 2])
    }
    for (j in 1:2) {
      phi[1:9, j, k] <- root %*% e[, j, k]
      for (t in 1:2) { beta[t, j, k] ~ dnorm(1, 1 / 9) }
    }
    gamma[k] ~ dnorm(0, 1 / 2)
  }
  for (i in 1:8) { f[i] ~ dnorm(0, 1 / tau2) }
  psi <- root %*% f
  precision ~ dgamma(4, 2)
  tau2 <- 1 / precision
}"

# Picks each of the JAGS model's nodes by its indices, and gives it the package's name.
with_public_names <- function(draws) {
  terms <- c("(Intercept)", "x")
  outcomes <- c("u", "v")
  matrices <- c("Sigma", "Lambda")
  pairs <- c("u,u", "u,v", "v,v")
  by_grid <- function(first, nodes, names) {
    cells <- expand.grid(first, 1:2, 1:2)
    setNames(do.call(sprintf, c(nodes, unname(cells))), do.call(names, unname(cells)))
  }
  nodes <- c(
    by_grid(1:2, "beta[%d,%d,%d]", function(t, j, k) sprintf("beta[%d,%s,%s]", k, outcomes[j], terms[t])),
    by_grid(1:3, "cov[%d,%d,%d]", function(i, k, m) sprintf("%s[%d,%s]", matrices[m], k, pairs[i])),
    by_grid(1:9, "phi[%d,%d,%d]", function(a, j, k) sprintf("phi[%d,%s,%s]", k, outcomes[j], letters[a])),
    setNames(sprintf("gamma[%d]", 1:2), sprintf("gamma[2,%s]", terms)),
    setNames(sprintf("psi[%d]", 1:9), sprintf("psi[2,%s]", letters[1:9])),
    `tau2[2]` = "tau2"
  )
  `colnames<-`(draws[, nodes], names(nodes))
}

test_that("the posterior matches JAGS on a map with a detached piece, an island and an empty area", {
  skip_on_cran()
  data <- small_data(rows = 100)
  component <- attr(data, "truth")$component
  data$u[1:6] <- NA
  data$v[7:12] <- NA
  prior <- list(
    beta = list(mean = 1, variance = 9), gamma = list(mean = 0, variance = 2),
    Sigma = list(df = 8, scale = 5), Lambda = list(df = 8, scale = 2), tau2 = list(shape = 4, rate = 2)
  )
  fit <- short_fit(data, prior = prior, chains = 4, iter = 3200, warmup = 200)
  known <- c(data[c("x", "u", "v")], list(rows = 100, area = match(data$place, letters), s = c(5, 2)))
  inputs <- list(
    model = jags_mixture, known = known, weights = small_weights(),
    inits = list(z = component - 1, beta = simplify2array(small_parameters$beta)),
    jags_draws = jags_draws, intrinsic_root = intrinsic_root, with_public_names = with_public_names
  )
  theirs <- reference_moments("mixture", inputs, with_public_names(jags_draws(
    model, c(known, list(root = intrinsic_root(weights))), inits,
    c("beta", "cov", "gamma", "phi", "psi", "tau2"), 30000
  )))
  ours <- posterior::as_draws(fit, c("beta", "Sigma", "Lambda", "gamma", "phi", "psi", "tau2"))
  expect_same_posterior(ours, theirs)
})

test_that("one component without a field matches the conjugate answer", {
  data <- small_data(rows = 30)
  prior <- list(beta = list(mean = 0, variance = 1e8), Sigma = list(df = 4, scale = 3))
  fit <- short_fit(data, formula = u ~ x, components = 1, field = NULL, prior = prior, iter = 5000)
  least_squares <- lm(u ~ x, data)
  variance <- (3 + sum(residuals(least_squares)^2)) / (4 + 28 - 2)
  table <- summary(fit)
  error <- table$sd / sqrt(table$ess_bulk)
  expect_lt(max(abs(table$mean - c(coef(least_squares), variance)) / error), 4.5)
  expected_sd <- sqrt(variance * diag(summary(least_squares)$cov.unscaled))
  expect_equal(table$sd[1:2], unname(expected_sd), tolerance = 0.06)
})

test_that("prior_only draws the published prior, unsorted", {
  fit <- short_fit(prior = "published", prior_only = TRUE, field = field_car(), iter = 2000, warmup = 0)
  draws <- named_draws(fit, c("beta", "Sigma", "gamma", "xi", "tau2"))
  p_values <- c(
    ks.test(draws[, "beta[1,u,(Intercept)]"], "pnorm", 0, sqrt(1000))$p.value,
    ks.test(draws[, "gamma[2,x]"], "pnorm", 0, sqrt(1000))$p.value,
    ks.test(1 / draws[, "Sigma[2,v,v]"], "pchisq", 2)$p.value,
    ks.test(draws[, "xi[1]"], "punif", -1, 1)$p.value,
    binom.test(sum(draws[, "tau2[2]"] < 1e10), 4000, pgamma(1e-10, 0.01, 0.01, lower.tail = FALSE))$p.value
  )
  expect_gt(min(p_values), 1e-5)
})

test_that("the default prior follows a change of units and origin", {
  data <- small_data()
  moved <- transform(data, u = 1e9 * u + 5e9, v = 1e-6 * v, x = 2000 + 1e3 * x)
  first <- short_fit(data, iter = 1, warmup = 0)
  second <- short_fit(moved, iter = 1, warmup = 0)
  expect_equal(fitted(second), cbind(u = 1e9 * fitted(first)[, 1] + 5e9, v = 1e-6 * fitted(first)[, 2]))
  expect_equal(cluster_probabilities(second), cluster_probabilities(first), tolerance = 1e-5)
})

test_that("the default call converges and finds four groups in three outcomes", {
  skip_unless_long_tests()
  centres <- list(c(0, 0, 0), c(4, 6, 0), c(8, 0, 5), c(12, 6, 5))
  data <- small_data(rows = 1200, parameters = list(
    beta = lapply(centres, function(centre) rbind(setNames(centre, c("u", "v", "w")), 1)),
    Sigma = rep(list(1), 4), Lambda = rep(list(0.2), 4), gamma = list(c(0, 1), c(-1, 0), c(0.5, 0)),
    tau2 = rep(0.3, 3)
  ))
  fit <- expect_silent(spatial_mixture(cbind(u, v, w) ~ x, data, "place", small_weights(), 4, seed = 1))
  expect_lte(max(summary(fit)$rhat), 1.01)
  expect_gte(min(summary(fit)$ess_bulk), 400)
  expect_gt(mean(cluster_labels(fit) == attr(data, "truth")$component), 0.98)
})

test_that("warm-up finds regression lines that cross", {
  data <- small_data(rows = 600, parameters = list(
    beta = list(cbind(u = c(0, 3)), cbind(u = c(1, -3))), Sigma = list(0.3, 0.3), gamma = list(c(0, 0))
  ))
  fit <- expect_silent(spatial_mixture(u ~ x, data, field = NULL, mixing = ~1, seed = 1))
  expect_equal(unname(coef(fit)[1:4]), c(0, 3, 1, -3), tolerance = 0.1)
})

test_that("the default call converges on California's school districts", {
  skip_unless_long_tests()
  for (package in c("AER", "maps", "spdep")) skip_if_not_installed(package)
  data("CASchools", package = "AER", envir = environment())
  map <- sf::st_as_sf(maps::map("county", "california", fill = TRUE, plot = FALSE))
  map$county <- sub("california,", "", map$ID)
  expect_no_warning(expect_message(
    fit <- spatial_mixture(cbind(math, read) ~ lunch, CASchools, "county", map, seed = 1),
    "Repaired the invalid polygon"
  ))
  expect_output(print(fit), "13 areas without rows.*Converged")
})
