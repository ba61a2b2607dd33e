# Seven sites, written out so that the enumerations below rest on no code of the package.
seven_sites <- data.frame(
  x = c(-1.3, -1, -0.7, 0.2, 0.6, 1, 1.2), y = c(0.4, -0.3, 0.2, 1.4, -0.9, 0.5, -1.1),
  z = c(-1.1, -0.8, -1.3, 0.1, 1.2, 0.4, 1.5)
)

# A row of labels for each partition of some sites.
all_partitions <- function(sites) {
  labels <- matrix(1L)
  while (ncol(labels) < sites) {
    options <- apply(labels, 1, max) + 1
    labels <- cbind(labels[rep(seq_along(options), options), ], sequence(options))
  }
  labels
}

# The log marginal density of points under the normal-inverse-Wishart prior that models start from.
log_marginal <- function(points, centre) {
  n <- nrow(points)
  scale <- diag(2) + crossprod(sweep(points, 2, centre))
  lgamma(1 + n / 2) + lgamma((1 + n) / 2) - lgamma(0.5) - n * log(pi) - log(1 + n) - (1 + n / 2) *
    log(det(scale))
}

log_cohesions <- list(
  centroid = function(points) {
    total <- sum(sqrt(rowSums(scale(points, scale = FALSE)^2)))
    if (nrow(points) == 1) 0 else if (total < 1) -log(total) else -lgamma(total)
  },
  boundary = function(points) log(all(stats::dist(points) <= 1.8)),
  auxiliary = function(points) log_marginal(points, colMeans(points)),
  double_dipper = function(points) {
    log_marginal(rbind(points, points), colMeans(points)) - log_marginal(points, colMeans(points))
  }
)

test_cohesions <- function(mass) {
  list(
    centroid = cohesion_centroid(mass), boundary = cohesion_boundary(mass, radius = 1.8),
    auxiliary = cohesion_auxiliary(mass), double_dipper = cohesion_double_dipper(mass)
  )
}

log_cluster_prior <- function(points, cohesion, mass) {
  log(mass) + lgamma(nrow(points)) + log_cohesions[[cohesion]](points)
}

log_partition_priors <- function(partitions, points, cohesion, mass) {
  apply(partitions, 1, function(labels) {
    sum(vapply(split(seq_along(labels), labels), function(sites) {
      log_cluster_prior(points[sites, , drop = FALSE], cohesion, mass)
    }, 0))
  })
}

# Midpoints in the logs of the two standard deviations, whose published priors are uniform to 10.
deviation_grid <- local({
  deviations <- exp(log(10) - (seq_len(70) - 0.5) / 8)
  expand.grid(error = deviations, spread = deviations)
})

# Under the published priors and on that grid: the log density of z times the cell's prior mass, and
# the posterior means of the overall mean and of each cluster's.
partition_evidence <- function(z, labels) {
  sizes <- tabulate(labels)
  means <- tapply(z, labels, mean)
  error <- deviation_grid$error^2
  spread <- deviation_grid$spread^2
  precisions <- 1 / (spread + outer(error, 1 / sizes))
  pooled <- 0.01 + rowSums(precisions)
  overall <- drop(precisions %*% means) / pooled
  log_density <- -0.5 * (
    (length(z) - length(sizes)) * log(error) + sum((z - means[labels])^2) / error + sum(log(sizes)) -
      rowSums(log(precisions)) + log(pooled) + drop(precisions %*% means^2) - pooled * overall^2 +
      length(z) * log(2 * pi)
  )
  list(
    log_weight = log_density + 0.5 * log(error * spread), overall = overall,
    clusters = overall + spread * precisions * outer(-overall, means, "+")
  )
}

tiny_partition <- function(data = seven_sites, formula = z ~ 1, ..., iter = 60, chains = 2, seed = 1) {
  despite(
    spatial_partition(formula, data, ..., iter = iter, chains = chains, seed = seed), "unconverged",
    "cluster_count"
  )
}

# Row 2 lacks one outcome, row 4 is left out, and rows 5 and 6 are at one site.
gappy_schools <- function() {
  data <- spatlatent::schools[1:40, ]
  data$score[2] <- NA
  data$x[4] <- NA
  data[6, c("x", "y")] <- data[5, c("x", "y")]
  data
}

joint_fit <- function(data = gappy_schools(), ...) {
  suppressMessages(tiny_partition(data, cbind(score, education) ~ 1, ...))
}

# Allows 4.5 Monte Carlo errors for the mean of each column of draws.
expect_means <- function(draws, exact, chains = 2) {
  errors <- apply(as.matrix(draws), 2, function(values) {
    if (stats::var(values) == 0) 1 / length(values) else posterior::mcse_mean(matrix(values, ncol = chains))
  })
  testthat::expect_lt(max(abs(colMeans(as.matrix(draws)) - exact) / errors), 4.5)
}
