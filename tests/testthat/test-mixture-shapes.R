shaped_parameters <- c(small_parameters, list(
  alpha = list(c(3, -1), c(-2, 0.5)), nu = list(4, 8), skew_Lambda = list(diag(2), diag(2)),
  slope_Lambda = list(diag(0.2, 2), diag(0.1, 2))
))

shaped_fit <- function(family) {
  withr::local_seed(1)
  places <- data.frame(place = sample(letters[c(1:5, 7:9)], 200, replace = TRUE), x = stats::rnorm(200))
  data <- simulate_spatial_mixture(~x, places, "place", small_weights(), shaped_parameters, varying = ~x)
  data$u[3] <- NA
  quietly(short_fit(
    data, family = family, skew_field = if (family != "t") field_icar(), varying = ~x, chains = 1, iter = 43,
    warmup = 40
  ))
}

# Each component's weight and its distribution in the sn package, from the public parameter names alone.
sn_law <- function(draw, fit, x, place) {
  value <- function(..., absent = 0) if (paste0(...) %in% names(draw)) draw[[paste0(...)]] else absent
  Map(function(part, k) {
    by_outcome <- function(f) vapply(c("u", "v"), f, 0)
    slopes <- by_outcome(function(y) value("slope[", k, ",", y, ",x,", place, "]"))
    dp <- list(
      xi = part$mean + slopes * (x - mean(fit$data$x)), Omega = part$sigma,
      alpha = by_outcome(
        function(y) value("alpha[", k, ",", y, "]") + value("skew[", k, ",", y, ",", place, "]")
      ),
      nu = value("nu[", k, "]", absent = Inf)
    )
    list(weight = part$weight, dp = dp)
  }, row_law(draw, x, place), 1:2)
}

sn_mix <- function(law, f) Reduce(`+`, lapply(law, function(part) part$weight * f(part$dp)))

sn_density <- function(law, y) sn_mix(law, function(dp) sn::dmst(y, dp$xi, dp$Omega, dp$alpha, dp$nu))

integral <- function(f, lower = -Inf, upper = Inf) stats::integrate(f, lower, upper, rel.tol = 1e-8)$value

for (family in c("t", "skew_normal", "skew_t")) {
  test_that(paste("densities, means and probabilities are those of the sn package:", family), {
    fit <- shaped_fit(family)
    bases <- intersect(
      c("beta", "Sigma", "gamma", "phi", "psi", "slope", "alpha", "skew", "nu"), fit$variables$base
    )
    draws <- named_draws(fit, bases)
    over_draws <- function(row, f) {
      apply(draws, 1, function(draw) f(sn_law(draw, fit, fit$data$x[row], fit$data$place[row])))
    }
    log_lik <- pointwise_log_lik(fit)
    for (row in c(1, 2, 50)) {
      y <- unlist(fit$data[row, c("u", "v")])
      expect_equal(
        log_lik[, row], unname(log(over_draws(row, function(law) sn_density(law, y)))), tolerance = 1e-7
      )
    }
    along_u <- function(law, v) function(u) sn_density(law, cbind(u, v))
    margin <- over_draws(3, function(law) integral(along_u(law, fit$data$v[3])))
    expect_equal(log_lik[, 3], unname(log(margin)), tolerance = 1e-6)

    new <- fit$data[1, ]
    average <- function(f) mean(over_draws(1, f))
    expect_equal(
      predict_density(fit, new, grid = list(u = 1, v = 2))$mean,
      average(function(law) sn_density(law, c(1, 2))), tolerance = 1e-7
    )
    given_v <- function(f, ...) {
      average(function(law) integral(function(u) f(u) * along_u(law, 2)(u), ...) / integral(along_u(law, 2)))
    }
    expect_equal(predict(fit, new, given = c(v = 2))$mean, given_v(identity), tolerance = 1e-5)
    expect_equal(
      predict_probability(fit, new, upper = c(u = 1), given = c(v = 2))$mean,
      given_v(function(u) 1, upper = 1), tolerance = 1e-5
    )
    sn_mean <- function(dp) {
      delta <- drop(cov2cor(dp$Omega) %*% dp$alpha) /
        sqrt(1 + drop(dp$alpha %*% cov2cor(dp$Omega) %*% dp$alpha))
      dp$xi + sqrt(diag(dp$Omega)) * delta * 2 * integral(function(z) z * dt(z, dp$nu), 0)
    }
    means <- unname(rowMeans(over_draws(1, function(law) sn_mix(law, sn_mean))))
    expect_equal(predict(fit, new)$mean, means, tolerance = 1e-6)
    expect_equal(unname(fitted(fit)[1, ]), means, tolerance = 1e-6)
    withr::local_seed(1)
    corner <- average(function(law) {
      sn_mix(
        law, function(dp) mean(colSums(t(sn::rmst(1e5, dp$xi, dp$Omega, dp$alpha, dp$nu)) < c(3, 4)) == 2)
      )
    })
    expect_lt(abs(predict_probability(fit, new, upper = c(u = 3, v = 4))$mean - corner), 0.004)
  })
}

test_that("simulated errors have the sn package's distribution", {
  scale <- matrix(c(3, 1, 1, 2), 2)
  parameters <- list(
    beta = list(cbind(u = 1, v = 2)), Sigma = list(scale), alpha = list(c(4, -2)), nu = list(5)
  )
  data <- simulate_spatial_mixture(~1, data.frame(id = 1:2000), parameters = parameters, seed = 1)
  law <- sn::makeSECdistr(list(xi = 1:2, Omega = scale, alpha = c(4, -2), nu = 5), "ST")
  for (j in 1:2) {
    margin <- methods::slot(sn::marginalSECdistr(law, j), "dp")
    expect_gt(ks.test(data[[j + 1]], sn::pst, dp = margin)$p.value, 1e-3)
  }
})

test_that("a skew t's posterior matches a random walk on sn's density", {
  skip_unless_long_tests()
  withr::local_seed(1)
  data <- data.frame(y = sn::rst(80, 1, 2, 2, 5))
  prior <- list(beta = list(mean = 0, variance = 25), Sigma = list(df = 3, scale = 4))
  fit <- spatial_mixture(
    y ~ 1, data, components = 1, field = NULL, family = "skew_t", prior = prior, iter = 2500, warmup = 300,
    seed = 1
  )
  log_posterior <- function(p) {
    sum(sn::dst(data$y, p[1], exp(p[2] / 2), p[3], 1 + exp(p[4]), log = TRUE)) +
      dnorm(p[1], 0, 5, log = TRUE) -
      1.5 * p[2] - 2 * exp(-p[2]) + dnorm(p[3], 0, 4, log = TRUE) + 2 * p[4] - 0.1 * exp(p[4])
  }
  ours <- as.matrix(fit)
  ours <- cbind(ours[, 1], log(ours[, 2]), ours[, 3], log(ours[, 4] - 1))
  steps <- matrix(rnorm(4 * 40000), ncol = 4) %*% chol(cov(ours))
  walk <- matrix(c(1, 1, 2, 1), nrow(steps), 4, byrow = TRUE)
  height <- log_posterior(walk[1, ])
  for (i in seq_len(nrow(walk))[-1]) {
    proposed <- log_posterior(walk[i - 1, ] + steps[i, ])
    accepted <- log(runif(1)) < proposed - height
    walk[i, ] <- walk[i - 1, ] + accepted * steps[i, ]
    if (accepted) height <- proposed
  }
  for (statistic in list(list(mean, posterior::mcse_mean), list(sd, posterior::mcse_sd))) {
    error <- sqrt(apply(ours, 2, statistic[[2]])^2 + apply(walk, 2, statistic[[2]])^2)
    expect_lt(max(abs(apply(ours, 2, statistic[[1]]) - apply(walk, 2, statistic[[1]])) / error), 4.5)
  }
})

test_that("varying coefficients follow the areas' own, whatever the term's units and origin", {
  withr::local_seed(1)
  places <- data.frame(district = rep(districts$ids, each = 30), x = rnorm(52 * 30))
  parameters <- list(
    beta = list(cbind(y = c(0, 1))), Sigma = list(1), Lambda = list(0.5), slope_Lambda = list(1)
  )
  data <- simulate_spatial_mixture(~x, places, "district", districts, parameters, varying = ~x)
  fit_to <- function(data, ...) {
    spatial_mixture(y ~ x, data, "district", districts, 1, varying = ~x, seed = 1, ...)
  }
  table <- area_coefficients(fit_to(data))
  truth <- 1 + attr(data, "truth")$slope[[1]]$x[table$area, 1]
  expect_gt(cor(table$mean, truth), 0.9)
  expect_gt(mean(table$lower < truth & truth < table$upper), 0.85)
  rescaled <- area_coefficients(fit_to(transform(data, x = 50 + 1000 * x)))
  expect_lt(max(abs(1000 * rescaled$mean - table$mean) / table$sd), 0.25)
})

test_that("the rest of the workflow takes these options", {
  fit <- shaped_fit("skew_t")
  expect_output(print(fit), "skew t; intrinsic CAR in the skewness.*\\(skewness\\)")
  table <- area_coefficients(fit)
  shares <- base_draws(fit, "share")
  slope <- function(k) rowSums(named_draws(fit, paste0(c("beta[", "slope["), k, c(",v,x]", ",v,x,c]"))))
  expect_equal(
    table$mean[table$outcome == "v" & table$area == "c"],
    c(mean(shares[, 1] * slope(1) + shares[, 2] * slope(2)), mean(slope(1)), mean(slope(2)))
  )
  for (type in c("coefficients", "skewness", "density", "prediction", "prior")) {
    expect_labelled_plot(plot(fit, type))
  }
  expect_equal(
    prior_table(fit)$prior[prior_table(fit)$parameter == "nu[...]"], "1 + gamma(shape 2, rate 0.1)"
  )
  expect_equal(dim(simulate(fit)$sim_1), c(200, 2))
  longer <- quietly(
    short_fit(
      fit$data, family = "skew_t", skew_field = field_icar(), varying = ~x, chains = 1, iter = 47, warmup = 40
    )
  )
  expect_identical(original_draws(quietly(extend(fit, 4))), original_draws(longer))
})

test_that("options that cannot work are refused", {
  expect_refusal(short_fit(family = "laplace"), "skew_t")
  expect_refusal(short_fit(family = "t", skew_field = field_icar()), "skewed `family`")
  expect_refusal(short_fit(varying = ~ I(x^2)), "`I\\(x\\^2\\)`, which `formula`")
  expect_refusal(short_fit(varying = ~1), "no term")
  expect_refusal(area_coefficients(gappy_fit()), "no `varying`")
  expect_refusal(short_fit(prior = list(nu = list(rate = 1))), "nu")
})
