# The exact posterior of y = intercept + an area's effect + an error, by quadrature over the field's parameter
# and both variances.

# Both variances are inverse gamma(2, 1), and the intercept is N(0, 4).
quadrature_prior <- list(
  beta = list(mean = 0, variance = 4), Sigma = list(df = 4, scale = 2), Lambda = list(df = 4, scale = 2)
)

# `covariance(value)` is that of a field of unit scale, and the `values` are equally likely. The result has
# the posterior means of the parameter and the variances, and the means and standard deviations of the
# effects.
exact_field_posterior <- function(y, areas, covariance, values) {
  grid <- expand.grid(Lambda = exp(seq(-3.5, 4, 0.2)), Sigma = exp(seq(-3, 2, 0.1)))
  log_prior <- -2 * log(grid$Lambda * grid$Sigma) - 1 / grid$Lambda - 1 / grid$Sigma
  nodes <- do.call(rbind, lapply(values, function(value) {
    unit <- covariance(value)
    axes <- eigen(unit[areas, areas], symmetric = TRUE)
    cross <- t(unit[, areas] %*% axes$vectors)
    z <- drop(y %*% axes$vectors)
    ones <- colSums(axes$vectors)
    precisions <- 1 / (outer(grid$Lambda, axes$values) + grid$Sigma)
    information <- drop(1 / 4 + precisions %*% ones^2)
    intercept <- drop(precisions %*% (ones * z)) / information
    twice <- rowSums(log(precisions)) - log(information) - precisions %*% z^2 + intercept^2 * information
    along <- grid$Lambda * precisions %*% (ones * cross)
    means <- grid$Lambda * precisions %*% (z * cross) - intercept * along
    variances <- outer(grid$Lambda, diag(unit)) - grid$Lambda^2 * precisions %*% cross^2 +
      along^2 / information
    cbind(log_prior + twice / 2, value, grid$Lambda, grid$Sigma, means, means^2 + variances)
  }))
  mass <- exp(nodes[, 1] - max(nodes[, 1]))
  moments <- unname(drop(mass %*% nodes[, -1]) / sum(mass))
  effects <- matrix(moments[-(1:3)], ncol = 2)
  list(parameters = moments[1:3], mean = effects[, 1], sd = sqrt(effects[, 2] - effects[, 1]^2))
}

# Means must be within four Monte Carlo errors, and standard deviations within 8%.
expect_exact_field_posterior <- function(fit, parameter, y, areas, covariance, values) {
  exact <- exact_field_posterior(y, areas, covariance, values)
  names <- c(parameter, "Lambda[1,y,y]", "Sigma[1,y,y]", paste0("phi[1,y,", fit$ids, "]"))
  draws <- posterior::subset_draws(posterior::as_draws_array(fit, variables = names), names)
  drawn <- posterior::summarise_draws(draws, "mean", "sd", "mcse_mean")
  expect_lt(max(drawn$mcse_mean / drawn$sd), 0.05)
  expect_lt(max(abs(drawn$mean - c(exact$parameters, exact$mean)) / drawn$mcse_mean), 4)
  expect_lt(max(abs(drawn$sd[-(1:3)] / exact$sd - 1)), 0.08)
}
