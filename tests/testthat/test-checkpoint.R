test_that("a killed run resumes to the draws of an unbroken one", {
  skip_on_cran()
  path <- withr::local_tempfile()
  run <- function(data, graph, path) {
    spatlatent::spatial_mixture(
      u ~ x, data, "place", graph,
      iter = 8000, warmup = 50, thin = 10, chains = 2, seed = 1, checkpoint = path
    )
  }
  arguments <- list(small_data(), small_weights())
  process <- callr::r_bg(run, c(arguments, path))
  sampled <- function() if (file.exists(path)) readRDS(path)$run$sampled else 0
  while (process$is_alive() && sampled() == 0) Sys.sleep(0.01)
  process$kill()
  expect_true(sampled() > 0 && sampled() < 7950)
  resumed <- unconverged(do.call(run, c(arguments, path)))
  expect_identical(resumed$draws, unconverged(do.call(run, c(arguments, list(NULL))))$draws)
})

test_that("a finished checkpoint gives its fit again, even without a seed", {
  path <- withr::local_tempfile()
  first <- short_fit(checkpoint = path, seed = NULL)
  expect_identical(short_fit(checkpoint = path, seed = NULL)$draws, first$draws)
})

test_that("a checkpoint that is damaged or from another run is refused and left alone", {
  path <- withr::local_tempfile()
  short_fit(checkpoint = path)
  bytes <- readBin(path, "raw", file.size(path))
  expect_refusal(short_fit(small_data(seed = 2), checkpoint = path), "differs in its data or map")
  expect_refusal(short_fit(components = 3, checkpoint = path), "differs in its model")
  expect_refusal(short_fit(prior = "published", checkpoint = path), "differs in its prior")
  expect_refusal(short_fit(seed = 2, checkpoint = path), "differs in its sampling arguments")
  expect_identical(readBin(path, "raw", file.size(path)), bytes)
  writeBin(bytes[1:500], path)
  expect_refusal(short_fit(checkpoint = path), "is damaged")
  expect_equal(file.size(path), 500)
  expect_refusal(short_fit(checkpoint = file.path(path, "x", "y")), "cannot be written to")
})
