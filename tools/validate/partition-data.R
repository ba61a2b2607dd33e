# The simulation behind Page and Quintana's Table 3: four clusters, a covariate and a Gaussian process.

# Four normal clouds whose pairs overlap by 5% on average and about 20% at most. The article has them from
# MixSim, whose clouds also differ in shape.
irregular_sites <- function(count) {
  repeat {
    centres <- matrix(stats::runif(8), 4)
    overlaps <- function(sd) 2 * stats::pnorm(-stats::dist(centres) / (2 * sd))
    sd <- stats::uniroot(function(sd) mean(overlaps(sd)) - 0.05, c(1e-4, 1))$root
    if (abs(max(overlaps(sd)) - 0.2) < 0.02) break
  }
  cluster <- sample(4, count, replace = TRUE)
  points <- centres[cluster, ] + stats::rnorm(2 * count, 0, sd)
  data.frame(x = points[, 1], y = points[, 2], cluster)
}

square_sites <- function(count) {
  sites <- data.frame(x = stats::runif(count), y = stats::runif(count))
  data.frame(sites, cluster = 1 + (sites$x > 0.5) + 2 * (sites$y > 0.5))
}

four_clusters <- function(shape, errors, count = 200) {
  sites <- if (shape == "square") square_sites(count) else irregular_sites(count)
  sites$w <- stats::runif(count, 0, 10)
  # The article's errors with one cluster equal the process's whole variance, so its decay is for
  # standardised sites.
  distances <- as.matrix(stats::dist(scale(sites[c("x", "y")])))
  process <- stats::rnorm(count) %*% chol(2 * exp(-6 * distances))
  noise <- stats::rnorm(count, 0, sqrt(0.1)) + (errors == "mixture") * stats::rbinom(count, 1, 0.5)
  data.frame(sites, z = c(0, 1, -1, -2)[sites$cluster] + sites$w + drop(process) + noise)
}
