# Sites in kilometres, with a process whose correlation falls by 0.1 a kilometre.
smooth_sites <- function(count = 80) {
  withr::local_seed(3)
  data <- data.frame(x = stats::runif(count, 0, 100), y = stats::runif(count, 0, 60))
  correlation <- exp(-0.1 * as.matrix(stats::dist(data)))
  data.frame(data, z = drop(stats::rnorm(count) %*% chol(correlation)) + stats::rnorm(count, 0, 0.1))
}

kriging <- function(data, ...) tiny_partition(data, partition = NULL, field = field_gp(), ...)

test_that("`decay` is per unit of the coordinates, in draws, priors and starting values", {
  data <- smooth_sites()
  fit <- kriging(data, iter = 600)
  expect_true(with(summary(fit, variables = "decay"), lower < 0.1 && 0.1 < upper && upper < 0.5))
  metres <- kriging(transform(data, x = 1024 * x, y = 1024 * y), iter = 600)
  expect_equal(base_draws(metres, "decay") * 1024, base_draws(fit, "decay"))
  expect_equal(fit$prior$decay$lower, 1 / sqrt(diff(range(data$x))^2 + diff(range(data$y))^2))
  narrow <- list(decay = list(lower = 0.05, upper = 0.06))
  bounded <- kriging(data, prior = narrow, init = list(decay = 0.055))
  expect_true(all(abs(base_draws(bounded, "decay") - 0.055) < 0.005))
  expect_refusal(kriging(data, prior = narrow, init = list(decay = 2)), "impossible value 2")
  implied <- implied_correlations(fit, 1:2, list(tau2 = 3, Sigma = 1, decay = 0.02))
  expect_equal(implied[1, 2], 0.75 * exp(-0.02 * c(stats::dist(data[1:2, 1:2]))))
})

test_that("the simulator's `decay` is per unit of the coordinates", {
  pairs <- data.frame(x = rep(1000 * 1:100, each = 2) + c(0, 7), y = 0)
  values <- vapply(1:10, FUN.VALUE = numeric(200), function(seed) {
    simulate_spatial_partition(
      ~1, pairs, partition = NULL, field = field_gp(), seed = seed,
      parameters = list(beta = 0, Sigma = 1e-6, tau2 = 1, decay = 0.1)
    )$outcome
  })
  # Four standard errors.
  expect_lt(abs(stats::cor(values[c(TRUE, FALSE)], values[c(FALSE, TRUE)]) - exp(-0.7)), 0.1)
})

test_that("`bandwidth` is in the units of the coordinates", {
  data <- smooth_sites(30)
  larger <- transform(data, x = 8 * x, y = 8 * y)
  sticks <- function(data, ...) tiny_partition(data, partition = stick_breaking(...))
  expect_equal(base_draws(sticks(larger), "bandwidth"), 8 * base_draws(sticks(data), "bandwidth"))
  fixed <- sticks(data, bandwidth = 20)
  expect_equal(partition_draws(sticks(larger, bandwidth = 160)), partition_draws(fixed))
})

test_that("axes that are scaled apart say what their distances are", {
  expect_message(kriging(smooth_sites(20), scale_coords = "each"), "`decay` are in standard deviations")
})

test_that("columns of longitude and latitude are projected as an sf object's are", {
  skip_if_not_installed("sf")
  data <- with(smooth_sites(30), data.frame(Lat = 60 + y / 100, Long = 10 + x / 50, z))
  points <- sf::st_as_sf(data, coords = c("Long", "Lat"), crs = 4326)
  expect_message(fit <- kriging(data[-1, ], coords = c("Lat", "Long")), "were projected")
  from_sf <- suppressMessages(kriging(points[-1, ]))
  expect_identical(fit$draws, from_sf$draws)
  expect_equal(predict(fit, data[1:2, ]), predict(from_sf, points[1:2, ]))
  expect_equal(range(prediction_grid(fit)$Lat), range(data$Lat[-1]), tolerance = 1e-3)
  expect_refusal(predict(fit, transform(data, Lat = 100)), "not a longitude and latitude in row 1")
  expect_no_message(planar <- kriging(data, coords = I(c("Long", "Lat"))))
  expect_identical(planar$draws, quietly(kriging(transform(data, x = Long, y = Lat)))$draws)
  data$Lat[4] <- 160.5
  expect_refusal(kriging(data, coords = c("Long", "Lat")), "not a longitude and latitude in row 4")
})

test_that("a saved fit's distances come out in the user's units, and its chains go on in them", {
  for (format in c(1, 3)) {
    saved <- readRDS(test_path("saved", paste0("partition-fit-", format, ".rds")))
    unit <- sqrt(mean(apply(saved$fit$data[c("x", "y")], 2, stats::var)))
    rows <- startsWith(saved$summary$variable, "decay")
    expect_equal(summary(saved$fit)$mean, saved$summary$mean / unit^rows)
    longer <- quietly(extend(saved$fit, 5))
    expect_equal(longer$prior$decay$upper, saved$fit$prior$decay$upper / unit)
    path <- withr::local_tempfile()
    file.copy(test_path("saved", paste0("partition-checkpoint-", format, ".rds")), path)
    resumed <- saved_example("partition", saved$fit$data, path)
    expect_equal(resumed$partition$constants$mass, 1)
    expect_equal(quietly(extend(resumed, 5))$draws, longer$draws)
  }
})
