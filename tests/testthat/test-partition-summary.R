test_that("similarity, Dahl's estimate and the summary follow from the draws", {
  fit <- joint_fit()
  labels <- partition_draws(fit)[, -4]
  together <- lapply(seq_len(nrow(labels)), function(i) outer(labels[i, ], labels[i, ], "=="))
  similarity <- Reduce(`+`, together) / length(together)
  expect_equal(cluster_similarity(fit)[-4, -4], similarity)
  # Rows 5 and 6 are one site, which counts once.
  loss <- function(together) sum((together - similarity)[-5, -5]^2)
  estimate <- cluster_labels(fit)[-4]
  expect_equal(loss(outer(estimate, estimate, "==")), min(vapply(together, loss, 0)))
  expect_false(is.unsorted(-table(estimate[-5])))
  expect_equal(rowSums(cluster_probabilities(fit))[-4], rep(1, 39))
  largest <- apply(labels[, -5], 1, function(draw) max(table(draw)))
  expect_equal(
    partition_summary(fit)$mean[c(1, 4)], c(summary(fit, variables = "n_clusters")$mean, mean(largest))
  )
  expect_refusal(cluster_labels(fit, method = "binder"), "`method`")
  expect_refusal(cluster_labels(gappy_fit(), method = "vi"), "spatial_partition")
})

test_that("the Rand indices match their definitions", {
  x <- c(1, 1, 1, 2, 2, 2, NA)
  y <- c("a", "a", "b", "b", "c", "c", "c")
  expect_equal(rand_index(x, y, adjusted = FALSE), 10 / 15)
  expect_equal(rand_index(x, y), (2 - 6 * 3 / 15) / (4.5 - 6 * 3 / 15))
  expect_equal(c(rand_index(1:4, 4:1), rand_index(rep(1, 4), rep(2, 4))), c(1, 1))
  expect_refusal(rand_index(1:3, 1:4), "3 labels")
})

test_that("a cluster is connected if each of its sites has a nearest neighbour in it", {
  grid <- expand.grid(x = 1:4, y = 1:4)
  expect_true(spatially_connected(grid, grid$x))
  expect_false(spatially_connected(grid, (grid$x + grid$y) %% 2))
  labels <- replace(rep("rest", 16), c(1, 16, 6), c("corners", "corners", "alone"))
  expect_equal(spatially_connected(grid, labels, TRUE), c(alone = TRUE, corners = FALSE, rest = TRUE))
  expect_true(spatially_connected(joint_fit(), rep(1, 40)))
})

test_that("implied correlations match those of outcomes simulated from the prior", {
  data <- transform(seven_sites[1:4, ], w = c(1, -1, 2, 0.5))
  covariates <- cbind(1, data$w)
  values <- list(`T` = matrix(c(1, 0.3, 0.3, 0.5), 2), Sigma = 0.2, tau2 = 0.8, decay = 0.7)
  for (per_cluster in c(FALSE, TRUE)) {
    fit <- tiny_partition(
      data, local = ~w, field = field_gp(per_cluster = per_cluster), scale_coords = "none", prior_only = TRUE,
      iter = 5000, warmup = 0
    )
    process <- 0.8 * exp(-0.7 * as.matrix(stats::dist(data[1:2])))
    outcomes <- withr::with_seed(1, apply(partition_draws(fit), 1, function(labels) {
      field <- stats::rnorm(4) %*% chol(process * (!per_cluster | outer(labels, labels, "==")))
      effects <- matrix(stats::rnorm(8), 4) %*% chol(values[["T"]])
      rowSums(covariates * effects[labels, ]) + field + stats::rnorm(4, sd = sqrt(0.2))
    }))
    expect_lt(
      max(abs(implied_correlations(fit, parameters = values) - stats::cor(t(outcomes)))), 4.5 / sqrt(10000)
    )
  }
})

test_that("find_mass() inverts the enumerated mean number of clusters", {
  partitions <- all_partitions(7)
  counts <- apply(partitions, 1, max)
  for (cohesion in c("centroid", "double_dipper")) {
    mass <- find_mass(
      4, seven_sites, partition = test_cohesions(1e-4)[[cohesion]], scale_coords = "none", seed = 1
    )
    weights <- exp(log_partition_priors(partitions, as.matrix(seven_sites[1:2]), cohesion, mass))
    expect_lt(abs(stats::weighted.mean(counts, weights) - 4), 4.5 / sqrt(600))
  }
  expect_refusal(
    find_mass(1.5, seven_sites, partition = cohesion_boundary(radius = 0.5), seed = 1), "No `mass`"
  )
  expect_refusal(find_mass(7, seven_sites), "between 1 and 7")
})

test_that("the simulator has the stated moments", {
  sites <- withr::with_seed(
    1, data.frame(x = stats::runif(3000), y = stats::runif(3000), w = stats::rnorm(3000))
  )
  spread <- matrix(c(4, 1, 1, 1), 2)
  errors <- matrix(c(1, -0.5, -0.5, 2), 2)
  parameters <- list(mu0 = cbind(a = 5, b = -5), beta = cbind(2, 0), `T` = spread, Sigma = errors)
  simulate_with <- function(parameters, ...) {
    simulate_spatial_partition(~w, sites, parameters = parameters, clusters = rep(1:1500, 2), seed = 1, ...)
  }
  data <- simulate_with(parameters)
  truth <- attr(data, "truth")
  expect_equal(truth$mean, truth$effects[truth$cluster, ] + cbind(2 * sites$w, 0))
  expect_equal(stats::cov(truth$effects), spread, tolerance = 0.1)
  expect_equal(unname(stats::cov(data[c("a", "b")] - truth$mean)), errors, tolerance = 0.1)
  parameters <- c(replace(parameters, "T", 1e-12), list(tau2 = c(1, 4), decay = 500, gamma = 0.5))
  field <- attr(simulate_with(parameters, field = field_gp()), "truth")$mean - cbind(2 * sites$w, 0)
  expect_equal(stats::cov(field), matrix(c(2, 2.5, 2.5, 4.25), 2), tolerance = 0.1)
  expect_refusal(simulate_with(parameters[-2], field = field_gp()), "parameters\\$beta")
})

test_that("every partition plot draws, with labelled axes", {
  data <- census[!is.na(census$crowded), ]
  fits <- list(
    joint_fit(),
    tiny_partition(
      data, crowded ~ no_car, partition = cohesion_boundary(graph = districts), area = "district"
    )
  )
  for (fit in fits) {
    plots <- lapply(names(model_plots(new_fit("spatial_partition"))), plot, x = fit)
    for (plot in c(plots, list(plot(fit, "similarity", row = 1)))) {
      expect_gt(nrow(ggplot2::layer_data(plot)), 0)
      expect_true(all(nzchar(c(plot$labels$x, plot$labels$y))))
    }
  }
  surface <- plot(fits[[1]], "prediction", given = c(education = 12), points = 8)
  expected <- predict(fits[[1]], prediction_grid(fits[[1]], 8), given = c(education = 12))
  expect_equal(surface$data$value, expected$mean)
})
