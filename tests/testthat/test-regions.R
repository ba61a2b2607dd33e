two_halves <- function(sites = 120) {
  withr::with_seed(1, {
    data <- data.frame(x = runif(sites), y = runif(sites), z = rnorm(sites))
    east <- data$x > 0.5
    cbind(data, value = 6 * east + rnorm(sites), other = data$z * east + rnorm(sites))
  })
}

region_fit <- function(formula = value ~ 1, data = two_halves(), ..., partition = contiguous_regions(),
                       iter = 60, sweeps = 5) {
  suppressMessages(unconverged(spatial_partition(
    formula, data, partition = partition, chains = 2, iter = iter, sweeps = sweeps, seed = 1, ...
  )))
}

expect_connected_draws <- function(fit) {
  edges <- site_edges(fit)
  labels <- site_labels(fit)
  pieces <- apply(labels, 2, function(own) {
    max(graph_pieces(list(ids = fit$ids, edges = edges[own[edges$from] == own[edges$to], ])))
  })
  expect_equal(pieces, apply(labels, 2, max))
}

test_that("two halves are found, and new sites take their neighbours' region", {
  data <- two_halves()
  fit <- region_fit()
  expect_gt(rand_index(cluster_labels(fit), data$x > 0.5), 0.95)
  expect_connected_draws(fit)
  predicted <- predict(fit, data.frame(x = c(0.1, 0.9), y = 0.5))
  expect_lt(max(abs(predicted$mean - c(0, 6))), 0.6)
  borders <- ggplot2::layer_data(plot(fit, "regions"), 2)
  expect_lt(max(abs(borders$x[borders$alpha > 0.8] - 0.5)), 0.15)
  expect_match(capture.output(fit), "the prior alone expects about 5", all = FALSE)
  expect_identical(as.matrix(unconverged(extend(region_fit(iter = 50, warmup = 30), 10))), as.matrix(fit))
})

test_that("regions take every likelihood", {
  expect_connected_draws(region_fit(cbind(value, other) ~ z, local = ~z, iter = 10))
  expect_connected_draws(region_fit(cluster_variance = TRUE, iter = 10))
  expect_connected_draws(region_fit(field = field_gp(), iter = 10))
  expect_connected_draws(region_fit(init = list(cluster = rep(1:2, 60)), iter = 4))
})

test_that("the prior's number of regions is geometric beyond the pieces of the map", {
  fit <- region_fit(
    crowded ~ 1, census, area = "district", partition = contiguous_regions(3, districts), prior_only = TRUE,
    iter = 1500
  )
  pieces <- max(graph_pieces(list(ids = fit$ids, edges = site_edges(fit))))
  cuts <- as.matrix(fit, variables = "n_clusters") - pieces
  expect_lt(max(abs(tabulate(cuts + 1, 4) / length(cuts) - dgeom(0:3, 1 / 3))), 0.04)
})

test_that("leaving a row out agrees with refitting without it", {
  skip_unless_long_tests()
  graph <- lattice(3)
  data <- data.frame(id = graph$ids, value = c(0, 0.3, 2.5, -0.4, 1.2, 3, 0.2, 2.2, 2.8))[c(1:9, 5), ]
  data$value[10] <- 0.6
  fit_to <- function(rows) {
    prior <- list(
      mu0 = c(mean = 1, variance = 2), T = list(df = 6, scale = 8), Sigma = list(df = 8, scale = 3)
    )
    region_fit(
      data = data[rows, ], area = "id", partition = contiguous_regions(3, graph), prior = prior, iter = 3000,
      sweeps = 2
    )
  }
  left_out <- -log(mean(exp(-pointwise_log_lik(fit_to(1:10))[, 10])))
  refitted <- predict_density(fit_to(1:9), data[10, ], grid = list(value = 0.6))$mean
  expect_lt(abs(left_out - log(refitted)), 0.1)
})

test_that("polygons are their own graph, and have their shared borders drawn", {
  for (package in c("sf", "spdep")) skip_if_not_installed(package)
  square <- sf::st_as_sfc(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 6, ymax = 4)))
  cells <- sf::st_sf(geometry = sf::st_make_grid(square, 1))
  cells$value <- 20 * rep(1:6 > 3, 4) + cos(1:24)
  borders <- ggplot2::layer_data(plot(region_fit(data = cells), "regions"), 2)
  sure <- borders[borders$alpha > 0.9, ]
  expect_equal(c(sure$x, sure$xend), rep(3, 8))
  expect_error(contiguous_regions(1), "`regions` must be a number above 1")
  expect_error(find_mass(3, two_halves(), partition = contiguous_regions()), "which have a `mass`")
})

test_that("intervals cover at new sites when the samples lie in tight clumps", {
  skip_unless_long_tests()
  withr::local_seed(1)
  covered <- replicate(6, {
    centres <- matrix(stats::runif(80), 40)
    clumps <- centres[rep(1:40, each = 4), ] + stats::rnorm(320, 0, 0.005)
    points <- rbind(clumps, matrix(stats::runif(200), 100))
    surface <- stats::rnorm(260) %*% chol(exp(-5 * as.matrix(stats::dist(points))))
    data <- data.frame(x = points[, 1], y = points[, 2], z = drop(surface) + stats::rnorm(260, 0, 0.3))
    fit <- tiny_partition(data[1:160, ], partition = contiguous_regions(), iter = 600)
    with(predict(fit, data[-(1:160), ]), mean(lower < data$z[-(1:160)] & data$z[-(1:160)] < upper))
  })
  expect_gt(mean(covered), 0.92)
})
