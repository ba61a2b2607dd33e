test_that("an unquoted column gets the advice to quote it", {
  data <- hard_table()
  for (fit_to in column_models) expect_refusal(fit_to(data, area = place), "Write area = \"place\"")
  expect_refusal(spatial_factor(~ a + b + c, data, size = w, field = NULL), "Write size = \"w\"")
  expect_refusal(spatial_partition(a ~ 1, data, c(east, north)), "coords = c\\(\"east\", \"north\"\\)")
  expect_refusal(simulate_spatial_factor(data, place, parameters = list()), "area = \"place\"")
  expect_refusal(
    fit_grid(spatial_mixture, a ~ 1, data, place, vary = list(components = 1:2)), "area = \"place\""
  )
  expect_refusal(spatial_mixture(a ~ 1, data, data$place), "`area` must be the name .* in quotes")
  expect_refusal(spatial_mixture(a ~ 1, data, stop("no luck")), "`area` could not be evaluated: no luck")
  column <- "place"
  expect_equal(checked(spatial_mixture(a ~ 1, data, column, small_weights()))$area, "place")
})

test_that("only the columns that are collinear are blamed, whatever their units", {
  data <- transform(hard_table(), d = 100 - c, e = 1e9 * b, f = 1e-9 * x)
  expect_refusal(spatial_factor(~ a + c + b + d + w, data, field = NULL), "`d` is collinear with `c`\\.")
  expect_refusal(spatial_partition(cbind(e, a, f, I(b + x)) ~ 1, data), "collinear with `e`, `f`\\.")
  expect_refusal(
    spatial_mixture(cbind(b, c, d, e) ~ 1, data, field = NULL), "with `c`\\. Also redundant: `e`\\."
  )
  expect_refusal(factor_mixture(~ a + flag, data, mixing = ~ w + c + x + d), "`d` is .* with `c`\\.")
  gappy <- transform(data, a = replace(a, 1, NA), d = c(1, rep(0, 47)))
  expect_refusal(spatial_partition(cbind(a, d) ~ 1, gappy), "`d` is constant in the rows that have every")
})

test_that("columns named as degrees are projected, and others that look like them get a message", {
  data <- transform(hard_table(), lon = 10 + x, lat = 60 + y / 2, Latitude = y, Longitude = x)
  advice <- "were projected.*If `lon`, `lat` are planar"
  expect_message(checked(spatial_partition(a ~ 1, data, c("lon", "lat"))), advice)
  expect_message(checked(spatial_partition(a ~ 1, data, c("lat", "lon"))), advice)
  expect_message(checked(spatial_partition(a ~ 1, data, c("Longitude", "Latitude"))), "were projected")
  expect_message(checked(spatial_partition(a ~ 1, transform(data, x = lon, y = -lat))), "like degrees")
  factor_of <- function(data, ...) checked(spatial_factor(~ a + b + c, data, ...))
  expect_message(factor_of(data, coords = c("lon", "lat"), field = field_gp()), advice)
  expect_no_message(factor_of(data, coords = c("lon", "lat"), field = NULL))
  expect_no_message(checked(spatial_partition(a ~ 1, transform(data, x = 80 * x, y = 80 * y))))
  expect_no_message(checked(spatial_partition(a ~ 1, transform(data, lat = 1e5 * lat), c("lon", "lat"))))
  skip_if_not_installed("sf")
  points <- sf::st_as_sf(data, coords = c("lon", "lat"), crs = 4326)
  expect_message(checked(spatial_partition(a ~ 1, points)), "were projected")
  expect_message(factor_of(points, field = field_gp()), "were projected")
})
