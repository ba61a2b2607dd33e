# Equation (9) of Neelon, Gelfand and Miranda (2014) in JAGS, in the fastest form that we know:
# each field is a sequence of sparse conditionals and holds its own intercept, so that all but the
# weights have conjugate updates. The last county, not the mean, gets the vague prior.
equation_9_model <- "model {
  for (r in 1:rows) {
    z[r] ~ dbern(weight[area[r]])
    y[r, 1:2] ~ dmnorm(mu[area[r], 1:2, z[r] + 1], error[1:2, 1:2, z[r] + 1])
  }
  for (i in 1:n) { logit(weight[i]) <- eta[i] }
  for (i in 1:(n - 1)) {
    for (e in first[i]:last[i]) { pull[e] <- b[e] * eta[later[e]] }
    eta[i] ~ dnorm(sum(pull[first[i]:last[i]]), d[i] * precision)
  }
  eta[n] ~ dnorm(0, 0.001)
  precision ~ dgamma(0.01, 0.01)
  tau2 <- 1 / precision
  gamma <- mean(eta)
  for (k in 1:2) {
    for (i in 1:(n - 1)) {
      for (j in 1:2) {
        for (e in first[i]:last[i]) { pulls[e, j, k] <- b[e] * mu[later[e], j, k] }
        expected[i, j, k] <- sum(pulls[first[i]:last[i], j, k])
      }
      mu[i, 1:2, k] ~ dmnorm(expected[i, 1:2, k], d[i] * field[1:2, 1:2, k])
    }
    mu[n, 1:2, k] ~ dmnorm(c(0, 0), unit / 1000)
    error[1:2, 1:2, k] ~ dwish(unit, 3)
    field[1:2, 1:2, k] ~ dwish(unit, 3)
    Sigma[1:2, 1:2, k] <- inverse(error[1:2, 1:2, k])
    Lambda[1:2, 1:2, k] <- inverse(field[1:2, 1:2, k])
    for (j in 1:2) { beta[j, k] <- mean(mu[1:n, j, k]) }
  }
}"

# Each area's law given the later ones, in an order that keeps those dependencies few.
sequential_conditionals <- function(weights) {
  laplacian <- diag(rowSums(weights)) - weights
  n <- nrow(weights)
  order <- Matrix::Cholesky(Matrix::Matrix(laplacian + diag(n), sparse = TRUE))@perm + 1
  lower <- t(chol(laplacian[order, order] + diag(seq_len(n) == n)))
  at <- which(abs(lower) > 1e-12 & lower.tri(lower), arr.ind = TRUE, useNames = FALSE)
  last <- cumsum(tabulate(at[, 2], n - 1))
  list(ids = rownames(weights)[order], data = list(
    n = n, later = at[, 1], b = -lower[at] / diag(lower)[at[, 2]], d = diag(lower)^2,
    first = c(1, utils::head(last, -1) + 1), last = last
  ))
}

# One chain, started at the true labels and intercepts.
jags_equation_9 <- function(pupils, graph, warmup, iterations) {
  conditionals <- sequential_conditionals(as.matrix(graph))
  data <- c(conditionals$data, list(
    rows = nrow(pupils), area = match(pupils$county, conditionals$ids), unit = diag(2),
    y = as.matrix(pupils[c("math", "reading")])
  ))
  starts <- list(
    z = attr(pupils, "truth")$component - 1, eta = rep(0.75, 100), precision = 1,
    mu = array(rep(c(340, 330, 360, 345), each = 100), c(100, 2, 2)),
    .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1
  )
  model <- rjags::jags.model(textConnection(equation_9_model), data, starts, n.adapt = warmup, quiet = TRUE)
  rjags::coda.samples(model, c("beta", "Sigma", "Lambda", "gamma", "tau2"), iterations, progress.bar = "none")
}
