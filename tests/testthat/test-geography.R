skip_if_not_installed("sf")

geography_fit <- function(data, formula = X1 ~ 1, ...) {
  quietly(tiny_partition(data, formula, ..., partition = NULL, field = field_gp(), iter = 20, chains = 1))
}

test_that("a shape's centroid is that on the sphere, also across 180 degrees", {
  halves <- list(list(rectangle_ring(177, -18, 180, -16)), list(rectangle_ring(-180, -18, -179, -16)))
  repeated <- lapply(halves, function(part) list(part[[1]][c(1, 1:5), ]))
  shapes <- sf::st_sfc(
    sf::st_multipolygon(halves), sf::st_multipolygon(repeated), rectangle(177, -18, -179, -16),
    sf::st_polygon(list(cbind(c(0, 90, 0, 0), c(0, 0, 90, 0)))), sf::st_polygon(), crs = 4326
  )
  centroids <- given_coordinates(sf::st_sf(shapes), NULL, "")
  expect_lt(max(abs(t(centroids[1:3, ]) - c(179, -17))), 0.01)
  expect_equal(centroids[4:5, ], rbind(c(45, asin(1 / sqrt(3)) * 180 / pi), NA))
})

test_that("projected points keep their distances in kilometres, in any order of rows", {
  withr::local_seed(1)
  degrees <- cbind(stats::runif(30, 178, 182), stats::runif(30, 64, 66))
  degrees[, 1] <- (degrees[, 1] + 180) %% 360 - 180
  table <- data.frame(lon = degrees[, 1], lat = degrees[, 2])
  planar <- site_coordinates(rbind(table, NA), c("lat", "lon"), FALSE)
  points <- sf::st_as_sf(table, coords = 1:2, crs = 4326)
  kilometres <- stats::as.dist(unclass(sf::st_distance(points))) / 1000
  expect_lt(max(abs(stats::dist(planar[1:30, ]) / kilometres - 1)), 1e-3)
  expect_identical(planar[31, ], c(NA_real_, NA))
  expect_identical(site_coordinates(table[30:1, ], c("lon", "lat"), FALSE), planar[30:1, ])
  grid <- prediction_grid(geography_fit(transform(table, X1 = stats::rnorm(30)), coords = c("lon", "lat")), 9)
  expect_true(all(grid$lon > 178 & grid$lon < 182))
})

test_that("a grid of cells or points is new data", {
  cells <- degree_cells()
  fit <- geography_fit(cells)
  squares <- sf::st_make_grid(sf::st_transform(cells, 3035), n = 3)
  centres <- sf::st_centroid(squares)
  expected <- predict(fit, sf::st_sf(centres), interval = "mean")
  expect_equal(nrow(expected), 9)
  expect_identical(predict(fit, centres, interval = "mean"), expected)
  expect_equal(predict(fit, squares, interval = "mean"), expected, tolerance = 1e-3)
  expect_equal(nrow(predict_probability(fit, squares, upper = 0)), 9)
  expect_identical(join_map(squares, expected, fit)$mean, expected$mean)
  expect_refusal(predict(geography_fit(cells, X1 ~ X2), squares), "`X2`")
})

test_that("a grid stands in for columns of coordinates", {
  table <- transform(sf::st_drop_geometry(degree_cells()), x = 1000 * lon, y = 1000 * lat)
  grid <- sf::st_make_grid(sf::st_sfc(rectangle(20, 60, 22, 62)), 1, what = "centers")
  at <- stats::setNames(data.frame(sf::st_coordinates(grid)), c("lon", "lat"))
  fit <- geography_fit(table, X1 ~ lat, coords = c("lat", "lon"))
  in_metres <- sf::st_transform(sf::st_set_crs(grid, 4326), 3035)
  expect_equal(predict(fit, in_metres), predict(fit, at), tolerance = 1e-6)
  planar <- geography_fit(table)
  expect_equal(predict(planar, grid * 1000), predict(planar, stats::setNames(1000 * at, c("x", "y"))))
  expect_refusal(predict(planar, grid), "may not be in the units of `x`, `y`")
})

test_that("a saved fit to degrees predicts on the coordinates that it was fitted with", {
  saved <- readRDS(test_path("saved", "degrees-3.rds"))
  fit <- quietly(check_fit(saved$fit))
  expect_identical(new_points(fit, degree_cells()), fit$sites$of_data$points)
  expect_equal(scale_points(fit$sites$points, fit$sites), saved$sites$partition, tolerance = 1e-10)
  expect_equal(predict(fit, saved$new, interval = "mean")$mean, saved$predicted$mean)
})

test_that("a saved run on degrees resumes on the coordinates that it began with", {
  saved <- readRDS(test_path("saved", "degrees-3.rds"))
  examples <- degree_examples()
  for (name in names(examples)) {
    path <- withr::local_tempfile()
    saveRDS(saved$checkpoints[[name]], path)
    fit <- examples[[name]](path)
    sites <- if (is.list(fit$sites)) fit$sites$scaled else fit$sites
    expect_equal(sites, saved$sites[[name]], tolerance = 1e-10)
    expect_equal(draw_count(quietly(extend(fit, 2))), 12)
  }
})
