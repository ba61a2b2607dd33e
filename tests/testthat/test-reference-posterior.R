# Four chains whose margins are exactly normal, with unit variance, however slowly they mix.
autoregressive_draws <- function(means, correlation = 0, iterations = 1000) {
  chain <- function(mean) {
    shocks <- rnorm(iterations, sd = sqrt(1 - correlation^2))
    mean + as.vector(stats::filter(shocks, correlation, "recursive", init = rnorm(1)))
  }
  values <- vapply(rep(means, each = 4), chain, numeric(iterations))
  posterior::as_draws_array(array(values, c(iterations, 4, length(means)), list(NULL, NULL, names(means))))
}

test_that("a sampler that mixes poorly cannot hide a bias in its own Monte Carlo error", {
  withr::local_seed(1)
  theirs <- posterior_moments(autoregressive_draws(c(a = 0, b = 2)))
  expect_success(expect_same_posterior(autoregressive_draws(c(a = 0, b = 2), 0.5), theirs))
  expect_failure(expect_same_posterior(autoregressive_draws(c(a = 0.3, b = 2)), theirs), "Means differ: a")
  expect_failure(expect_same_posterior(1.2 * autoregressive_draws(c(a = 0, b = 2 / 1.2)), theirs), "Standard")
  slow <- autoregressive_draws(c(a = 0.3, b = 2), 0.99)
  expect_failure(expect_same_posterior(slow, theirs), "Our Monte Carlo error")
  expect_failure(
    expect_same_posterior(autoregressive_draws(c(a = 0, b = 2)), posterior_moments(slow)), "reference's Monte"
  )
  expect_failure(expect_same_posterior(0 * slow, theirs), "Our Monte Carlo error")
})

test_that("variables are matched by name", {
  withr::local_seed(1)
  theirs <- posterior_moments(autoregressive_draws(c(a = 0, b = 2)))
  compare <- function(...) expect_same_posterior(autoregressive_draws(c(...)), theirs)
  expect_success(compare(b = 2, a = 0))
  expect_failure(compare(b = 0, a = 2), "Means differ")
  expect_failure(compare(a = 0, c = 2), "Not once on each side: b, c")
  expect_failure(compare(a = 0), "Not once on each side: b")
})

test_that("a reference is made only on request, and any change to its recipe makes it missing", {
  folder <- withr::local_tempdir()
  inputs <- list(start = 1, walk = function(start, count) cbind(a = start + rnorm(count)))
  stored <- function(inputs) reference_moments("toy", inputs, walk(start, 1000), folder)
  on_request <- function(code) withr::with_envvar(c(SPATLATENT_MAKE_REFERENCES = "true"), code)
  withr::local_envvar(SPATLATENT_MAKE_REFERENCES = NA)
  expect_error(stored(inputs), "make references")
  expect_length(list.files(folder), 0)
  made <- on_request(stored(inputs))
  expect_identical(stored(inputs), made)
  expect_error(reference_moments("toy", inputs, walk(start, 1001), folder), "is missing")
  expect_error(reference_moments("toy", inputs, abs(walk(start, 1000)), folder), "is missing")
  expect_error(stored(replace(inputs, "start", 2)), "is missing")
  expect_error(stored(list(start = 1, walk = function(start, count) cbind(a = rnorm(count)))), "is missing")
  expect_equal(on_request(stored(replace(inputs, "start", 2)))$mean, made$mean + 1, tolerance = 1e-4)
  expect_length(list.files(folder), 1)
  undeclared <- 5
  expect_error(on_request(stored(list(walk = function(...) undeclared))), "undeclared")
})

test_that("a digest depends on neither layout, source references nor the version of R", {
  parsed <- function(text, keep) eval(parse(text = text, keep.source = keep)[[1]])
  plain <- parsed("function(x, n = 1e5) { lapply(x[, 1], function(y) y + 0.5) }", FALSE)
  spaced <- parsed("function(x, n = 100000) {\n  # Why.\n  lapply(x[,1], function(y)\n y + .5)\n}", TRUE)
  expect_identical(digest_of(plain), digest_of(spaced))
  expect_identical(digest_of(plain), "96f77821")
  expect_false(digest_of(matrix(1:6, 2)) == digest_of(matrix(1:6, 3)))
})
