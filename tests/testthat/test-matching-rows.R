shuffled <- function(count) withr::with_seed(4, sample(count))

for (name in names(column_models)) {
  test_that(paste("results follow their rows into any order:", name), {
    data <- transform(hard_table(), w = replace(w, 7, NA))
    fit <- quietly(column_models[[name]](data, iter = 20, chains = 1, seed = 1))
    order <- shuffled(nrow(data))
    expect_equal(augment(fit, data[order, ]), augment(fit, data)[order, ])
    results <- subset(predict(fit), outcome == "b")
    expect_equal(join_map(data[order, ], results, fit)$mean, results$mean[order])
    # The fit knows nothing of this column, so the rows can only be taken in order.
    expect_equal(join_map(data.frame(other = order), results, fit)$mean, results$mean)
  })
}

test_that("rows meet by id, also in part, in another spelling and over time", {
  data <- data.frame(hard_table()[c("a", "b", "c")], id = sprintf("%03d", 1:24), year = rep(1:2, each = 24))
  index <- function(rows, ...) {
    quietly(spatial_factor(~ a + b + c, data[rows, ], "id", field = NULL, iter = 20, seed = 1, ...))
  }
  fit <- index(1:24)
  expect_message(added <- augment(fit, data.frame(id = c(9, 99, 2))), "ids of row 2 of `data`")
  expect_equal(added$.fitted_a, fitted(fit)[c(9, NA, 2), "a"])
  results <- subset(predict(fit), outcome == "c")
  expect_equal(join_map(data.frame(id = c(9, 99, 2)), results, fit)$mean, results$mean[c(9, NA, 2)])
  fit <- index(1:48, time = "year")
  expect_equal(augment(fit, data[48:1, c("year", "id")])$.fitted_b, rev(fitted(fit)[, "b"]))
})

test_that("a table that is evidently not the fitted one is refused", {
  fit <- gappy_fit()
  data <- gappy_data()
  other <- transform(data, u = u + 1, v = -v, x = x + 1)
  expect_refusal(augment(fit, other), "must be the data that were fitted.*`u`, `v`, `x`")
  expect_refusal(join_map(other, predict(fit), fit), "must be the data that were fitted")
  expect_refusal(augment(fit, data[-1, ]), "239 rows")
  expect_refusal(augment(fit, data[order(data$place), "place", drop = FALSE]), "differs from them in `place`")
  rescaled <- transform(data, u = 100 * u, v = signif(v, 15))[240:1, ]
  expect_equal(augment(fit, rescaled)$.fitted_v, rev(fitted(fit)[, "v"]))
})

test_that("results for new data meet that table in its own order", {
  fit <- gappy_fit()
  sorted <- gappy_data()[shuffled(240), ]
  for (newdata in list(sorted, transform(sorted, x = 0), sorted[1:9, ])) {
    results <- quietly(subset(predict(fit, newdata), outcome == "v"))
    expect_equal(quietly(join_map(newdata, results, fit))$mean, results$mean)
  }
  chances <- quietly(predict_probability(fit, sorted, upper = c(u = 3)))
  expect_equal(join_map(sorted, chances, fit)$mean, chances$mean)
  expect_equal(join_map(sorted, predict_probability(fit, upper = c(u = 3)), fit)$mean, chances$mean)
  own <- data.frame(row = 1:240, note = 1:240)
  expect_message(joined <- join_map(sorted, own, fit), "taken to be for the fitted data")
  expect_equal(joined$note, shuffled(240))
  expect_equal(join_map(sorted, own)$note, 1:240)
})

test_that("areas and sites without a column of ids still find their rows", {
  data <- hard_table()[1:9, ]
  fit <- quietly(spatial_factor(~ a + b + c, data, graph = unname(small_weights()), iter = 20, seed = 1))
  expect_equal(join_map(data[9:1, ], area_index(fit), fit)$mean, rev(area_index(fit)$mean))
  skip_if_not_installed("sf")
  sites <- sf::st_as_sf(transform(hard_table(), tied = round(a)), coords = c("x", "y"))
  fit <- quietly(spatial_partition(tied ~ 1, sites, iter = 20, seed = 1))
  order <- shuffled(48)
  expect_equal(augment(fit, sites[order, ])$.fitted, fitted(fit)[order])
  expect_equal(join_map(sites[order, ], area_effects(fit), fit)$mean, fitted(fit)[order])
  expect_refusal(augment(fit, sf::st_drop_geometry(sites)[order, ]), "must be the data that were fitted")
})
