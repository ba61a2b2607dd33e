# The field is written by the eigenvectors of its graph, and the true value of a plain indicator is data.
published_model <- "model {
  omega ~ dunif(-1, 1)
  rho ~ dunif(0, 1)
  level[1] <- 0
  spread ~ dgamma(4, 20)
  for (t in 2:times) { level[t] ~ dnorm(0, 1) }
  for (i in 1:areas) {
    scaled[i, 1] ~ dnorm(0, 1 - omega * spectrum[i])
    for (t in 2:times) {
      scaled[i, t] ~ dnorm(rho^gap[t] * scaled[i, t - 1], (1 - omega * spectrum[i]) / (1 - rho^(2 * gap[t])))
    }
  }
  for (t in 1:times) { index[1:areas, t] <- level[t] + basis %*% scaled[, t] }
  lambda[1] ~ dnorm(0, 1) T(0, )
  for (j in 2:indicators) { lambda[j] ~ dnorm(0, 1) }
  for (j in 1:indicators) {
    beta[j] ~ dnorm(0, 0.25)
    precision[j] ~ dgamma(4, 1)
    kappa[j] ~ dunif(0, 1)
    shift[1, j] <- 0
    for (t in 2:times) {
      drift[t, j] ~ dt(0, 1, 1)
      shift[t, j] <- spread * unit[j] * drift[t, j]
    }
    for (i in 1:areas) {
      for (t in 1:times) { mu[i, t, j] <- beta[j] + shift[t, j] + lambda[j] * index[i, t] }
      eta[i, 1, j] ~ dnorm(mu[i, 1, j], precision[j])
      for (t in 2:times) {
        eta[i, t, j] ~ dnorm(
          mu[i, t, j] + kappa[j]^gap[t] * (eta[i, t - 1, j] - mu[i, t - 1, j]),
          precision[j] / (1 - kappa[j]^(2 * gap[t]))
        )
      }
    }
  }
  for (k in 1:normals) { y[k] ~ dnorm(eta[at[k, 1], at[k, 2], at[k, 3]], scale[k]^-2) }
  for (k in (normals + 1):binomials) { y[k] ~ dbin(ilogit(eta[at[k, 1], at[k, 2], at[k, 3]]), scale[k]) }
  for (k in (binomials + 1):length(y)) { y[k] ~ dpois(scale[k] * exp(eta[at[k, 1], at[k, 2], at[k, 3]])) }
}"

# JAGS gets the observations in one list, by family. `scales` names each indicator's column, or is NA.
published_jags_data <- function(data, graph, scales, families) {
  years <- sort(unique(data$year))
  cells <- do.call(rbind, lapply(seq_along(scales), function(j) {
    data.frame(
      area = match(data$id, graph$ids), time = match(data$year, years), j, family = families[j],
      y = data[[names(scales)[j]]], scale = if (is.na(scales[j])) 0 else data[[scales[j]]]
    )
  }))
  exact <- cells[cells$scale == 0, ]
  cells <- cells[cells$scale > 0 & !is.na(cells$y), ]
  cells <- cells[order(cells$family), ]
  adjacency <- unname(as.matrix(graph))
  eta <- array(NA_real_, c(length(graph$ids), length(years), length(scales)))
  list(
    areas = length(graph$ids), times = length(years), indicators = length(scales),
    gap = c(1, diff(years) / min(diff(years), Inf)), adjacency = adjacency,
    eta = replace(eta, as.matrix(exact[1:3]), exact$y), at = unname(as.matrix(cells[1:3])), y = cells$y,
    scale = cells$scale, normals = sum(cells$family == 1), binomials = sum(cells$family <= 2)
  )
}

five_by_five <- lattice(5)

expect_matches_jags <- function(name, data, scales, families, time = NULL, iter = 2300) {
  graph <- five_by_five
  named <- function(family) if (any(families == family & !is.na(scales))) scales[families == family]
  prior <- list(
    beta = c(mean = 0, variance = 4), lambda = c(variance = 1), sigma2 = c(shape = 4, rate = 1),
    level = c(variance = 1), shift_scale = c(shape = 4, rate = 20)
  )
  fit <- suppressMessages(despite(kinds = "drifting_indicator", spatial_factor(
    reformulate(names(scales)), data, "id", graph, field = field_car(rescale = FALSE), time = time,
    se = c(na.omit(named(1))), totals = named(2), exposures = named(3),
    prior = prior[c(1:3, if (!is.null(time)) 4:5)], chains = 2, iter = iter, warmup = 300, seed = 1
  )))
  index <- fit$variables$name[fit$variables$base == "index"]
  variables <- c(summary(fit)$variable, index[c(2, length(index))])
  inputs <- list(
    model = published_model, data = published_jags_data(data, graph, scales, families), variables = variables,
    jags_draws = jags_draws, units = signif(sqrt(fit$least_squares$variances), 6)
  )
  theirs <- reference_moments(name, inputs, {
    degrees <- rowSums(data$adjacency)
    spectrum <- eigen(data$adjacency / sqrt(tcrossprod(degrees)), symmetric = TRUE)
    data$adjacency <- NULL
    data[c("spectrum", "basis")] <- list(spectrum$values, spectrum$vectors / sqrt(degrees))
    data$unit <- if (data$times > 1) units
    monitors <- c("beta", "lambda", "precision", "omega", "level", "rho", "kappa", "shift", "spread", "index")
    draws <- jags_draws(model, data, list(lambda = rep(1, data$indicators)), monitors, 150000)[-(1:5000), ]
    of <- function(base) draws[, startsWith(colnames(draws), base), drop = FALSE]
    over_time <- if (data$times > 1) {
      later <- rep(seq_len(data$times) > 1, data$indicators)
      cbind(of("level")[, -1], of("rho"), of("kappa"), of("shift")[, later], of("spread"))
    }
    maps <- of("index")[, c(2, data$areas * data$times)]
    draws <- cbind(of("beta"), of("lambda"), log(1 / of("precision")), of("omega"), over_time, maps)
    `colnames<-`(draws, variables)
  })
  ours <- posterior::as_draws(fit, variables)
  variances <- startsWith(variables, "sigma2")
  ours[, , variances] <- log(ours[, , variances])
  expect_same_posterior(ours, theirs)
}

small_map <- function(...) {
  published_areas(five_by_five, ..., lambda = c(1.5, 1, 0.7, 1.2))
}

test_that("the posterior of counts matches JAGS, with counts of none and of all", {
  skip_on_cran()
  data <- small_map()
  data$jobless[c(1, 4, 5)] <- c(0, 4, NA)
  data$deaths[1] <- 0
  expect_matches_jags("counts", data, c(rent = NA, jobless = "people", deaths = "expected"), 1:3)
})

test_that("the posterior with known errors matches JAGS", {
  skip_unless_long_tests()
  data <- transform(small_map(), other = rev(error), third = poor / 2 + rent / 2 + cos(seq_along(id)))
  data$poor[7] <- NA
  expect_matches_jags("errors", data, c(rent = NA, poor = "error", third = "other"), c(1, 1, 1))
})

test_that("the posterior over uneven times matches JAGS, with rows missing and an indicator that drifts", {
  skip_unless_long_tests()
  data <- small_map(years = c(2011, 2013, 2018))[-c(3, 27, 75), ]
  data$rent <- data$rent + (data$year == 2018)
  scales <- c(rent = NA, poor = "error", jobless = "people", deaths = "expected")
  expect_matches_jags("time", data, scales, c(1, 1, 2, 3), time = "year", iter = 10300)
})
