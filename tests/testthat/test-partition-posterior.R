pairs_together <- function(labels) {
  pairs <- utils::combn(ncol(labels), 2)
  (labels[, pairs[1, ]] == labels[, pairs[2, ]]) + 0
}

normalised <- function(logs) {
  exp(logs - max(logs)) / sum(exp(logs - max(logs)))
}

# The mean at a new site, given a partition and the means of its clusters and of a new one.
allocated_mean <- function(labels, means, points, new, cohesion, mass) {
  gains <- vapply(split(seq_along(labels), labels), function(sites) {
    own <- points[sites, , drop = FALSE]
    log_cluster_prior(rbind(own, new), cohesion, mass) - log_cluster_prior(own, cohesion, mass)
  }, 0)
  sum(normalised(c(gains, log_cluster_prior(rbind(new), cohesion, mass))) * means)
}

partitions <- all_partitions(7)
points <- as.matrix(seven_sites[c("x", "y")])
evidences <- apply(partitions, 1, function(labels) {
  evidence <- partition_evidence(seven_sites$z, labels)
  weights <- normalised(evidence$log_weight)
  list(
    log_density = log(sum(exp(evidence$log_weight))),
    means = drop(weights %*% cbind(evidence$clusters, evidence$overall))
  )
})
log_densities <- vapply(evidences, `[[`, 0, "log_density")

for (cohesion in names(log_cohesions)) {
  test_that(paste("prior, posterior and prediction match enumeration:", cohesion), {
    if (cohesion != "double_dipper") skip_unless_long_tests()
    fit_with <- function(...) {
      tiny_partition(
        partition = test_cohesions(0.6)[[cohesion]], scale_coords = "none", prior = "published",
        iter = 10200, warmup = 200, sweeps = 3, ...
      )
    }
    statistics <- function(labels) {
      cbind(
        pairs_together(labels), apply(labels, 1, function(x) length(unique(x)))
      )
    }
    log_prior <- log_partition_priors(partitions, points, cohesion, 0.6)
    expect_means(
      statistics(partition_draws(fit_with(prior_only = TRUE))),
      normalised(log_prior) %*% statistics(partitions)
    )
    fit <- fit_with()
    posterior <- normalised(log_prior + log_densities)
    expect_means(statistics(partition_draws(fit)), posterior %*% statistics(partitions))

    new <- c(x = 0.1, y = -0.4)
    exact <- sum(vapply(which(posterior > 0), function(i) {
      posterior[i] * allocated_mean(partitions[i, ], evidences[[i]]$means, points, new, cohesion, 0.6)
    }, 0))
    # A draw's prediction has a standard deviation under 1, and over 8,000 draws are effective.
    expect_lt(abs(predict(fit, data.frame(as.list(new)))$mean - exact), 4.5 / sqrt(8000))
  })
}

test_that("two sites share a cluster as often as the corrected formulas say", {
  two <- data.frame(x = c(0, 1.5), y = c(0, 0.5), z = 0)
  scatter <- crossprod(scale(two[1:2], scale = FALSE))
  a <- det(diag(2) + scatter)
  b <- det(diag(2) + 2 * scatter)
  together <- function(partition) {
    labels <- partition_draws(
      tiny_partition(two, partition = partition, scale_coords = "none", prior_only = TRUE, iter = 10000)
    )
    as.double(labels[, 1] == labels[, 2])
  }
  expect_means(together(cohesion_auxiliary(0.5)), 1 / (1 + 3 * 0.5 * a^2 / 8))
  expect_means(together(cohesion_double_dipper(0.5)), 81 * a^2 / (81 * a^2 + 20 * 0.5 * b^3))
})

test_that("the prior on a 10 by 10 grid has the known numbers of clusters", {
  skip_unless_long_tests()
  grid <- data.frame(expand.grid(x = 1:10, y = 1:10), z = 0)
  priors <- list(
    cohesion_centroid(), cohesion_centroid(alpha = 2), cohesion_boundary(radius = 1.77), cohesion_auxiliary(),
    cohesion_double_dipper()
  )
  counts <- vapply(priors, function(partition) {
    fit <- tiny_partition(
      grid, partition = partition, prior_only = TRUE, iter = 2100, warmup = 100, sweeps = 5
    )
    partition_summary(fit)$mean[1]
  }, 0)
  # The figures are good to 0.2, and ours to 0.05.
  expect_lt(max(abs(counts - c(30.2, 41.0, 22.7, 7.6, 18.7))), 0.2 + 3 * 0.05)
})

test_that("LPML matches the enumerated density of each row given the others", {
  skip_unless_long_tests()
  five <- seven_sites[1:5, ]
  partitions <- all_partitions(5)
  log_prior <- log_partition_priors(partitions, points[1:5, ], "double_dipper", 1)
  log_density <- function(rows) {
    log(sum(exp(log_prior) * apply(partitions[, rows], 1, function(labels) {
      sum(exp(partition_evidence(five$z[rows], match(labels, unique(labels)))$log_weight))
    })))
  }
  exact <- log_density(1:5) - vapply(1:5, function(row) log_density(-row), 0)
  fit <- tiny_partition(
    five, partition = cohesion_double_dipper(), scale_coords = "none", prior = "published", iter = 20200,
    warmup = 200, sweeps = 2
  )
  log_lik <- pointwise_log_lik(fit)
  expect_means(exp(-log_lik), exp(-exact))
  expect_equal(criteria(fit)$lpml, -sum(log(colMeans(exp(-log_lik)))))
})

# The coregionalised model on five sites, by importance sampling from its prior with dense algebra.
# The last site is new: its first outcome is predicted, given its second.
coregional_reference <- function(data, count) {
  sites <- as.matrix(data[c("x", "y")])
  partitions <- all_partitions(4)
  prior <- normalised(log_partition_priors(partitions, sites, "auxiliary", 1))
  joining <- apply(partitions, 1, simplify = FALSE, function(labels) {
    normalised(
      log_partition_priors(
        cbind(t(replicate(max(labels) + 1, labels)), seq_len(max(labels) + 1)), sites, "auxiliary", 1
      )
    )
  })
  distances <- as.matrix(stats::dist(sites))
  values <- c(data$a, data$b)
  seen <- c(1:4, 6:9)
  t(replicate(count, {
    drawn <- sample(length(prior), 1, prob = prior)
    labels <- c(partitions[drawn, ], sample(length(joining[[drawn]]), 1, prob = joining[[drawn]]))
    spread <- solve(stats::rWishart(1, 6, diag(0.5, 2))[, , 1])
    errors <- solve(stats::rWishart(1, 6, diag(2))[, , 1])
    variances <- stats::rgamma(2, 2, 4)
    decays <- 0.5 * 8^stats::runif(2)
    link <- stats::runif(1, -1, 1)
    covariance <- kronecker(spread, outer(labels, labels, "==")) + kronecker(errors, diag(5)) +
      kronecker(diag(2), matrix(0.5, 5, 5)) +
      kronecker(tcrossprod(c(1, link)), variances[1] * exp(-decays[1] * distances)) +
      kronecker(tcrossprod(c(link, 1)), variances[2] * exp(-decays[2] * distances))
    density <- function(cells) {
      root <- chol(covariance[cells, cells])
      exp(-sum(backsolve(root, values[cells], transpose = TRUE)^2) / 2) / prod(diag(root))
    }
    known <- c(seen, 10)
    c(
      weight = density(seen), given_weight = density(known),
      prediction = drop(covariance[5, known] %*% solve(covariance[known, known], values[known])),
      log(c(diag(spread), diag(errors), variances, decays)), link, max(labels[1:4])
    )
  }))
}

test_that("the joint model with a field matches an independent sampler, and so does its prediction", {
  skip_unless_long_tests()
  data <- data.frame(
    seven_sites[c(1, 2, 5, 7, 3), 1:2], a = c(-1.5, -0.9, 1.6, 0.7, NA), b = c(-1.2, -1.1, 0.9, 1.3, 0.6)
  )
  reference <- withr::with_seed(1, coregional_reference(data, 30000))
  weighted <- function(columns, weights) {
    weights <- weights / sum(weights)
    means <- colSums(columns * weights)
    list(mean = means, error = sqrt(colSums((sweep(columns, 2, means) * weights)^2)))
  }
  fit <- tiny_partition(
    data[1:4, ], cbind(a, b) ~ 1, partition = cohesion_auxiliary(), field = field_gp(), scale_coords = "none",
    iter = 10500, warmup = 500, sweeps = 2,
    prior = list(
      mu0 = list(mean = 0, variance = 0.5), `T` = list(df = 6, scale = 2), Sigma = list(df = 6, scale = 1),
      tau2 = list(shape = 2, rate = 4), decay = list(lower = 0.5, upper = 4)
    )
  )
  draws <- named_draws(fit, c("T", "Sigma", "tau2", "decay", "gamma", "n_clusters"))
  ours <- cbind(log(draws[, c(1, 3, 4, 6:10)]), draws[, 11:12])
  theirs <- weighted(reference[, -(1:3)], reference[, "weight"])
  errors <- apply(ours, 2, function(values) posterior::mcse_mean(matrix(values, ncol = 2)))
  expect_lt(max(abs(colMeans(ours) - theirs$mean) / sqrt(errors^2 + theirs$error^2)), 4.5)
  expect_lt(max(theirs$error), 0.02)
  predicted <- weighted(reference[, "prediction", drop = FALSE], reference[, "given_weight"])
  ours <- predict(fit, data[5, ], given = "b")$mean
  expect_lt(abs(ours - predicted$mean), 4.5 * sqrt(predicted$error^2 + 0.01^2))
})
