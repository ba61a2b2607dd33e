test_that("two components with schools in districts match JAGS", {
  skip_on_cran()
  data <- school_data(5)
  variance <- list(df = 8, scale = 2)
  prior <- list(
    beta = c(mean = 0, variance = 25), gamma = c(mean = 0, variance = 1), Sigma = variance, Lambda = variance,
    group_Lambda = variance, tau2 = c(shape = 4, rate = 1), group_tau2 = c(shape = 4, rate = 1)
  )
  fit <- spatial_mixture(
    y ~ x, data, "district", mixing = ~1, field = field_iid(), groups = "school", prior = prior, chains = 2,
    iter = 1300, warmup = 200, seed = 1
  )
  variables <- c(summary(fit)$variable, "group[1,y,3]", "group_psi[2,3]")
  data <- data[c("y", "x", "school", "district")]
  inputs <- list(data = data, variables = variables, jags_draws = jags_draws)
  theirs <- reference_moments("groups", inputs, {
    model <- "model {
      for (v in 1:8) { precision[v] ~ dgamma(4, 1) }
      gamma ~ dnorm(0, 1)
      for (d in 1:8) { psi[d] ~ dnorm(0, precision[7]) }
      for (s in 1:24) { odds[s] ~ dnorm(0, precision[8]) }
      for (k in 1:2) {
        for (p in 1:2) { beta[p, k] ~ dnorm(0, 0.04) }
        for (d in 1:8) { phi[d, k] ~ dnorm(0, precision[2 + k]) }
        for (s in 1:24) { own[s, k] ~ dnorm(0, precision[4 + k]) }
      }
      for (r in 1:length(y)) {
        z[r] ~ dbern(ilogit(gamma + psi[district[r]] + odds[school[r]]))
        label[r] <- z[r] + 1
        mu[r] <- beta[1, label[r]] + beta[2, label[r]] * x[r] +
          phi[district[r], label[r]] + own[school[r], label[r]]
        y[r] ~ dnorm(mu[r], precision[label[r]])
      }
    }"
    inits <- list(z = 1 * (data$y - data$x > 2.5), beta = cbind(0:1, c(5, 1)))
    monitors <- c("beta", "precision", "gamma", "own[3,1]", "odds[3]")
    draws <- jags_draws(model, as.list(data), inits, monitors, 40000)[-(1:1000), ]
    of <- function(base) draws[, startsWith(colnames(draws), base), drop = FALSE]
    logs <- -log(of("precision"))
    `colnames<-`(cbind(of("beta"), logs[, 1:6], of("gamma"), logs[, 7:8], of("own"), of("odds")), variables)
  })
  ours <- posterior::as_draws(fit, variables)
  variances <- grepl("Sigma|Lambda|tau2", variables)
  ours[, , variances] <- log(ours[, , variances])
  expect_same_posterior(ours, theirs)
})
