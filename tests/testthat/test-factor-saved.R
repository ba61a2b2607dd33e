# Written by the last release of format 3, from simulated data with a missing margin, a repeated indicator
# and a covariate that copies the time.
saved_waves <- readRDS(test_path("saved", "factor-time-3.rds"))

test_that("a fit over time of format 3 opens whole, and goes on without shifts", {
  for (saved in saved_waves[c("levels", "copied")]) {
    expect_equal(index_change(saved$fit, standardise = FALSE), saved$change)
    expect_equal(predict(saved$fit), saved$predictions)
    expect_output(print(saved$fit), "level[1,2011]", fixed = TRUE)
    longer <- quietly(extend(saved$fit, 5))
    expect_identical(summary(longer)$variable, summary(saved$fit)$variable)
    expect_equal(posterior::as_draws(longer)[1:5, , ], posterior::as_draws(saved$fit))
  }
})

test_that("its checkpoint resumes under the model that it began with", {
  for (saved in saved_waves[c("levels", "copied")]) {
    path <- withr::local_tempfile()
    saveRDS(saved$checkpoint, path)
    resumed <- quietly(spatial_factor(
      saved$fit$formula, saved_waves$data, "id", field = NULL, time = "year", se = c(a = "error"), chains = 2,
      iter = 25, warmup = 20, seed = 1, checkpoint = path
    ))
    expect_equal(index_change(resumed, standardise = FALSE), saved$change)
    expect_equal(predict(resumed), saved$predictions)
  }
})

test_that("a checkpoint of format 3 goes on with its longitudes and latitudes as planar", {
  saved <- readRDS(test_path("saved", "degrees-fit-3.rds"))
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "degrees-checkpoint-3.rds"), path)
  resumed <- quietly(spatial_factor(
    ~ a + b + c, saved$fit$data, field = field_gp(), coords = c("lon", "lat"), chains = 2, iter = 25,
    warmup = 20, seed = 1, checkpoint = path
  ))
  expect_equal(summary(resumed), saved$summary)
})
