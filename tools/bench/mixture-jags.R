# Equation (9) of Neelon, Gelfand and Miranda (2014) in JAGS, in the fastest form that we know:
# each field is a sequence of sparse conditionals and holds its own intercept, so that all but the
# weights have conjugate updates. The first county, not the mean, gets the vague prior, and
# each Lambda's inverse Wishart is written as a variance, a slope and a conditional variance.
# JAGS takes loops from the top but a loop's own lines from the bottom. In this order it compiles in
# one pass; in others it takes minutes.
equation_9_model <- "model {
  eta[1] ~ dnorm(0, 0.001)
  precision ~ dgamma(0.01, 0.01)
  for (k in 1:2) {
    error[1:2, 1:2, k] ~ dwish(unit, 3)
    slope[k] ~ dnorm(0, second[k])
    first[k] ~ dgamma(1, 0.5)
    second[k] ~ dgamma(1.5, 0.5)
    for (j in 1:2) { mu[1, j, k] ~ dnorm(0, 0.001) }
  }
  for (i in 2:n) {
    eta[i] ~ dnorm(inprod(b[i, 1:count[i]], eta[parent[i, 1:count[i]]]), d[i] * precision)
    for (k in 1:2) {
      mu[i, 2, k] ~ dnorm(e2[i, k] + slope[k] * (mu[i, 1, k] - e1[i, k]), d[i] * second[k])
      mu[i, 1, k] ~ dnorm(e1[i, k], d[i] * first[k])
      e1[i, k] <- inprod(b[i, 1:count[i]], mu[parent[i, 1:count[i]], 1, k])
      e2[i, k] <- inprod(b[i, 1:count[i]], mu[parent[i, 1:count[i]], 2, k])
    }
  }
  for (i in 1:n) { weight[i, 1:2] <- c(1, exp(eta[i])) }
  for (r in 1:rows) {
    y[r, 1:2] ~ dmnorm(mu[area[r], 1:2, z[r]], error[1:2, 1:2, z[r]])
    z[r] ~ dcat(weight[area[r], 1:2])
  }
  tau2 <- 1 / precision
  gamma <- mean(eta[1:n])
  for (k in 1:2) {
    Sigma[1:2, 1:2, k] <- inverse(error[1:2, 1:2, k])
    Lambda[1:3, k] <- c(1, slope[k], slope[k]^2 + first[k] / second[k]) / first[k]
    for (j in 1:2) { beta[j, k] <- mean(mu[1:n, j, k]) }
  }
}"

# Each area's law given the earlier ones, in an order that keeps those dependencies few.
sequential_conditionals <- function(weights) {
  laplacian <- diag(rowSums(weights)) - weights
  n <- nrow(weights)
  order <- Matrix::Cholesky(Matrix::Matrix(laplacian + diag(n), sparse = TRUE))@perm + 1
  root <- chol(laplacian[order, order] + diag(seq_len(n) == n))[n:1, n:1]
  linked <- abs(root) > 1e-12 & lower.tri(root)
  parent <- t(apply(!linked, 1, base::order))
  list(ids = rev(rownames(weights)[order]), data = list(
    n = n, count = rowSums(linked), parent = parent, d = diag(root)^2,
    b = -matrix(root[cbind(seq_len(n), as.vector(parent))], n) / diag(root)
  ))
}

# One chain, started at the true labels and intercepts. Compiling the model is not timed.
jags_equation_9 <- function(pupils, graph, warmup, iterations) {
  conditionals <- sequential_conditionals(as.matrix(graph))
  data <- c(conditionals$data, list(
    rows = nrow(pupils), area = match(pupils$county, conditionals$ids), unit = diag(2),
    y = as.matrix(pupils[c("math", "reading")])
  ))
  starts <- list(
    z = attr(pupils, "truth")$component, eta = rep(0.75, 100), precision = 1,
    mu = array(rep(c(340, 330, 360, 345), each = 100), c(100, 2, 2)),
    .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1
  )
  model <- rjags::jags.model(textConnection(equation_9_model), data, starts, n.adapt = 0, quiet = TRUE)
  seconds <- seconds_of({
    rjags::adapt(model, warmup, end.adaptation = TRUE, progress.bar = "none")
    monitors <- c("beta", "Sigma", "Lambda", "gamma", "tau2")
    chain <- rjags::coda.samples(model, monitors, iterations, progress.bar = "none")
  })
  data.frame(jags_seconds = seconds, jags_ess_per_second = smallest_ess(chain) / seconds)
}
