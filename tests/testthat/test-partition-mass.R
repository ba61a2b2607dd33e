two_zones <- function(sites, step = 3) {
  withr::local_seed(sites)
  data <- data.frame(x = stats::runif(sites, 0, 40), y = stats::runif(sites, 0, 40))
  data.frame(data, north = data$y > 20, z = 10 + step * (data$y > 20) + stats::rnorm(sites))
}

for (sites in c(200, 2000)) {
  test_that(paste("two plain zones give two clusters at", sites, "sites"), {
    if (sites > 200) skip_unless_long_tests()
    data <- two_zones(sites)
    expect_no_warning(fit <- spatial_partition(z ~ 1, data, seed = 1))
    expect_true(glance(fit)$converged)
    expect_lt(partition_summary(fit)$mean[1], 2.2)
    expect_gt(rand_index(cluster_labels(fit), data$north), 0.9)
  })
}

test_that("noise gives one cluster, and a rough surface as many as it needs", {
  data <- two_zones(150, step = 0)
  expect_equal(max(cluster_labels(tiny_partition(data, iter = 200, sweeps = 5))), 1)
  data$z <- data$z + 4 * sin(data$x / 4) * cos(data$y / 4)
  expect_gt(partition_summary(tiny_partition(data, iter = 200, sweeps = 5))$lower[1], 8)
})

test_that("a learned mass is reported, and a number fixes it", {
  fit <- tiny_partition()
  expect_true("log_mass" %in% summary(fit)$variable)
  expect_output(print(fit), "double dipper cohesion, learned mass")
  expect_match(with(prior_table(fit), prior[parameter == "log_mass"]), "falls by 10.2")
  expect_false("log_mass" %in% summary(tiny_partition(partition = cohesion_double_dipper(1)))$variable)
  expect_output(print(cohesion_boundary(NULL)), "boundary cohesion, learned mass$")
})

test_that("every cohesion can learn its mass, also where a boundary keeps clusters apart", {
  data <- two_zones(40, step = 8)
  for (partition in list(cohesion_centroid(NULL), cohesion_auxiliary(NULL), cohesion_boundary(NULL, 2))) {
    fit <- tiny_partition(data, partition = partition, iter = 200, sweeps = 3)
    expect_true(all(tapply(data$north, cluster_labels(fit), function(zone) all(zone == zone[1]))))
    expect_gt(summary(fit, variables = "log_mass")$sd, 0)
  }
  areas <- data.frame(area = letters[1:9], z = c(1, 2, 1, 8, 9, 8, 1, 2, 9))
  by_neighbours <- cohesion_boundary(NULL, graph = 1 * (small_weights() > 0))
  on_graph <- tiny_partition(areas, partition = by_neighbours, area = "area")
  expect_gte(min(base_draws(on_graph, "n_clusters")), 5)
})

test_that("a seed fixes the draws of a learned mass, however the run is cut up", {
  run <- function(...) tiny_partition(two_zones(50), warmup = 20, ...)
  whole <- run(iter = 50, cores = 2)
  expect_identical(run(iter = 50, cores = 1)$draws, whole$draws)
  expect_false(identical(run(iter = 50, seed = 2)$draws, whole$draws))
  path <- withr::local_tempfile()
  run(iter = 30, checkpoint = path)
  expect_identical(unconverged(extend(run(iter = 30, checkpoint = path), 20))$draws, whole$draws)
})

test_that("the prior alone gives the log mass its stated density", {
  fit <- tiny_partition(prior_only = TRUE, iter = 10200, warmup = 200, sweeps = 3)
  range <- range(fit$run$state[endsWith(names(fit$run$state), "logMasses")])
  fall <- 10 + 7 / 30
  share <- (base_draws(fit, "log_mass") - range[1]) / diff(range)
  expect_means(share, 1 / fall - 1 / expm1(fall))
})

test_that("folds, starting values, the simulator and find_mass() take a learned mass", {
  data <- two_zones(60, step = 6)
  fit <- tiny_partition(data, iter = 100, sweeps = 5)
  flat <- tiny_partition(data, partition = NULL, iter = 100)
  held_out <- function(fit) quietly(cross_validate(fit, folds = 3, seed = 1))$estimates["elpd_kfold", 1]
  expect_gt(held_out(fit), held_out(flat) + 20)
  started <- tiny_partition(data, init = list(log_mass = -5, cluster = data$north), iter = 40)
  expect_gt(rand_index(cluster_labels(started), data$north), 0.8)
  learned <- cohesion_double_dipper(NULL)
  expect_identical(find_mass(4, data, partition = learned, seed = 1), find_mass(4, data, seed = 1))
  parameters <- list(mu0 = 0, `T` = 1, Sigma = 1)
  drawn <- simulate_spatial_partition(~1, data, parameters = parameters, partition = learned, seed = 1)
  expect_lt(max(attr(drawn, "truth")$cluster), 5)
})

test_that("the default prior of `T` covers with six clusters", {
  skip_unless_long_tests()
  withr::local_seed(1)
  # Each site is far from the others, and so a cluster of its own.
  data <- data.frame(x = rep(1:6, each = 10), y = 0)
  covered <- replicate(60, {
    data$z <- stats::rnorm(6, 0, 2)[data$x] + stats::rnorm(60)
    fit <- tiny_partition(data, partition = cohesion_boundary(radius = 0.1), iter = 500, chains = 1)
    with(summary(fit, variables = "T"), lower < 4 && 4 < upper)
  })
  # A rate of 95% falls short of this once in 350 times.
  expect_gte(sum(covered), 52)
})

test_that("sticks learn their mass, whose prior is exponential", {
  fit <- tiny_partition(partition = stick_breaking(mass = NULL, sticks = 4), prior_only = TRUE, iter = 8000)
  mass <- exp(drop(base_draws(fit, "log_mass")))
  expect_means(cbind(mass, mass < 0.05, mass > 2), c(1, stats::pexp(0.05), exp(-2)))
  expect_match(with(prior_table(fit), prior[parameter == "log_mass"]), "exponential")
})
