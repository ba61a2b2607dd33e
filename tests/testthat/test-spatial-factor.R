test_that("parameters have their documented names", {
  fit <- census_fit(formula = ~ crowded + sqrt(no_car) + renting)
  expect_identical(summary(fit)$variable, c(
    sprintf(rep(c("beta[%s,(Intercept)]", "lambda[%s,1]", "sigma2[%s]"), each = 3), colnames(fit$outcomes)),
    "omega[1]"
  ))
  expect_identical(colnames(fit$outcomes), c("crowded", "sqrt(no_car)", "renting"))
  expect_s3_class(fit, c("spatlatent_factor", "spatlatent_fit"), exact = TRUE)
  process <- census_fit(formula = ~., coords = c("x", "y"), field = field_gp(neighbours = 4))
  expect_identical(colnames(process$outcomes), all.vars(indicators))
  expect_identical(tail(summary(process)$variable, 1), "decay[1]")
})

test_that("rows meet the map by id, and units change nothing else", {
  moved <- transform(census[52:1, ], crowded = 1e9 * crowded, renting = 1e-6 * renting)
  expect_equal(area_index(census_fit(moved, iter = 10)), area_index(census_fit(iter = 10)), tolerance = 1e-3)
})

test_that("an area with no row, no indicator or no size gets an index from its neighbours", {
  data <- transform(census, households = replace(households, 22, 0))[-30, ]
  expect_message(
    fit <- tolerantly(
      spatial_factor(indicators, data, "district", districts, size = "households", iter = 400, seed = 1)
    ),
    "1 with no indicator, 1 with no positive size"
  )
  index <- area_index(fit)
  expect_identical(index$area, districts$ids)
  expect_true(all(is.finite(index$mean)))
  expect_gt(min(index$sd[c(20, 22, 30)]), median(index$sd))
  expect_identical(which(is.na(fitted(fit)[, 1])), c(20L, 22L))
  expect_false(anyNA(predict(fit)))
})

test_that("a negative first loading is turned, and extend() and checkpoints stay exact", {
  start <- list(lambda = -c(20, 25, 80, 120))
  path <- withr::local_tempfile()
  first <- census_fit(init = start, iter = 40, warmup = 30, checkpoint = path)
  expect_gt(min(named_draws(first, "lambda")[, 1]), 0)
  expect_gt(cor(area_index(first)$mean, census$no_car, use = "complete.obs"), 0.5)
  unbroken <- census_fit(init = start, iter = 60, warmup = 30)
  expect_identical(tolerantly(extend(first, 20))$draws, unbroken$draws)
  expect_identical(census_fit(init = start, iter = 40, warmup = 30, checkpoint = path)$draws, first$draws)
  wide <- transform(census, e = x, f = y)
  two <- function(...) census_fit(wide, formula = ~ . - x - y, factors = 2, warmup = 30, ...)
  expect_identical(tolerantly(extend(two(iter = 40), 20))$draws, two(iter = 60, cores = 1)$draws)
})

test_that("polygons supply the graph and projected coordinates", {
  skip_if_not_installed("spdep")
  counties <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)
  expect_message(
    fit <- tolerantly(spatial_factor(
      ~ I(SID74 / BIR74) + I(SID79 / BIR79) + I(NWBIR74 / BIR74), counties, "NAME",
      field = field_gp(), iter = 10, seed = 1
    )),
    "projected"
  )
  centroids <- sf::st_set_crs(sf::st_centroid(sf::st_set_crs(sf::st_geometry(counties), NA)), 4326)
  kilometres <- as.double(sf::st_distance(centroids[c(1, 4)], centroids[81])) / 1000
  expect_equal(unname(as.matrix(dist(fit$sites))[c(1, 4), 81]), kilometres, tolerance = 0.005)
  expect_s3_class(plot(fit, "index")$layers[[1]]$geom, "GeomPolygon")
})

test_that("bad input is refused with its cause", {
  refused <- function(pattern, ...) expect_refusal(census_fit(transform(census, ...)), pattern)
  refused("`renting` is constant", renting = 4)
  refused("`renting` is collinear with", renting = 100 - crowded - no_car)
  refused("`renting` must be numeric", renting = letters[1:4])
  refused("`size` column `households` is negative: -2 in row 5", households = replace(households, 5, -2))
  refused("`district` has more than one row for \"D01\"", district = replace(district, 2, "D01"))
  refused("more than one row for \"D01\"", district = replace(district, 2, "d01"))
  expect_refusal(census_fit(formula = ~ crowded + no_car), "needs at least 3 indicators, but `formula` has 2")
  expect_refusal(census_fit(factors = 2), "`factors` is 2, which needs at least 5 indicators")
  expect_refusal(census_fit(formula = ~ crowded * no_car + renting), "cannot have `crowded:no_car`")
  expect_refusal(census_fit(field = field_icar()), "`field` must be field_car")
  expect_refusal(census_fit(formula = cbind(crowded, no_car, renting) ~ x, index = ~x), "In `index`, `x`")
  expect_refusal(census_fit(prior = list(omega = c(upper = 2))), "upper` must be a number from -1 to 1")
})

test_that("distance structures need usable coordinates and state their limit", {
  for (field in list(field_gp(), field_car("distance"), field_car(decay = 1))) {
    expect_refusal(census_fit(field = field), "no coordinates")
  }
  placed <- function(data, field = field_gp()) census_fit(data, coords = c("x", "y"), field = field)
  expect_refusal(placed(census[-3, ]), "have no coordinates: \"D03\"")
  expect_refusal(placed(transform(census, x = replace(x, 2, x[1]))), "same coordinates: \"D01\", \"D02\"")
  expect_refusal(placed(census, field_car(decay = 40)), "`decay` is 40")
  many <- data.frame(withr::with_seed(1, matrix(rnorm(5005), 1001)))
  for (field in list(field_car("distance"), field_gp(neighbours = Inf))) {
    expect_refusal(spatial_factor(~., many, coords = c("X1", "X2"), field = field), "at most 1,000 areas")
  }
})
