brief_fit <- function(fit_to, data, ...) {
  quietly(fit_to(data, ..., iter = 6, chains = 1, seed = 1))
}

for (name in names(column_models)) {
  data <- hard_table()
  with_w <- function(values) replace(data, "w", list(values))
  results <- function(fit, newdata) {
    if (name == "survey") cluster_probabilities(fit, newdata) else predict(fit, newdata)
  }

  test_that(paste("new data are converted to the fitted units:", name), {
    skip_if_not_installed("units")
    km <- units::set_units(data$w, "km")
    fit <- brief_fit(column_models[[name]], with_w(km))
    expected <- results(brief_fit(column_models[[name]], data), data)
    expect_equal(results(fit, with_w(units::set_units(km, "m"))), expected)
    expect_equal(results(fit, data), expected)
    expect_refusal(results(fit, with_w(units::set_units(data$w, "kg"))), "`w` of `newdata`.*kg.*km")
  })

  test_that(paste("time differences are converted, and dates are not mixed with times:", name), {
    days <- with_w(as.difftime(data$w, units = "days"))
    fit <- brief_fit(column_models[[name]], days)
    expect_equal(results(fit, with_w(as.difftime(24 * data$w, units = "hours"))), results(fit, days))
    dates <- as.Date("2020-01-01") + 1:48
    fit <- brief_fit(column_models[[name]], with_w(dates))
    expect_refusal(
      results(fit, with_w(as.POSIXct(dates))), "`w` of `newdata` holds dates with times, but .* dates"
    )
  })
}

test_that("times with many values are numbers, as covariates, outcomes and items", {
  plain <- hard_table(rows = 600)
  timed <- transform(plain, w = as.difftime(w, units = "days"), a = as.difftime(a, units = "mins"))
  dated <- transform(plain, w = as.Date("1970-01-01") + w)
  for (fit_to in column_models) {
    expected <- data_arrays(checked(fit_to(plain)))
    expect_equal(data_arrays(checked(fit_to(timed))), expected)
    expect_equal(data_arrays(checked(fit_to(dated))), expected)
  }
})

test_that("a difference of times keeps the fitted unit, whichever R would choose for the new rows", {
  data <- transform(hard_table(), start = as.POSIXct("2020-01-01", tz = "UTC"))
  data$end <- data$start + c(30, 3600 * 2:48)
  fit <- brief_fit(function(...) spatial_mixture(a ~ I(end - start), ..., field = NULL), data)
  expect_equal(predict(fit, data[40:41, ])$mean, predict(fit)$mean[40:41])
  fit <- checked(spatial_partition(end - start ~ 1, data))
  expect_equal(as.vector(new_outcomes(fit, new_table(fit, data[40:41, ]))), 3600 * 40:41)
  fit <- survey_fit(data, ~ I(end - start) + a + flag + item, iter = 6)
  expect_equal(cluster_probabilities(fit, data[40:41, ]), cluster_probabilities(fit)[40:41, ])
})

test_that("new coordinates and outcomes are converted too", {
  skip_if_not_installed("units")
  data <- hard_table()
  km <- replace(data, c("x", "y", "a"), lapply(data[c("x", "y", "a")], units::set_units, "km"))
  new <- transform(km[1:5, ], x = x / 2)
  metres <- replace(new, c("x", "y", "a"), lapply(new[c("x", "y", "a")], units::set_units, "m"))
  fit <- brief_fit(column_models$partition, km)
  expect_equal(predict(fit, metres, given = "a"), predict(fit, new, given = "a"))
  expect_equal(held_out_errors(fit, metres), held_out_errors(fit, new))
})
