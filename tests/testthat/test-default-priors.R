test_that("multiplying all edge weights by a constant changes no model's draws", {
  fitters <- list(
    mixture = function(graph) short_fit(graph = graph, iter = 6, warmup = 4),
    factor = function(graph) {
      areas <- data.frame(place = letters[1:9], census[1:9, c("crowded", "unemployed", "no_car")])
      spatial_factor(
        ~., areas, "place", graph, field = field_car("adjacency"), chains = 1, iter = 6, warmup = 4, seed = 1
      )
    },
    survey = function(graph) {
      survey <- transform(mixed_survey(), place = rep_len(letters[1:9], 80))
      survey_fit(survey, area = "place", graph = graph, iter = 6, warmup = 4)
    }
  )
  for (fit_to in fitters) {
    draws <- lapply(c(1, 1e-4), function(unit) suppressWarnings(fit_to(unit * small_weights()))$draws)
    expect_equal(draws[[2]], draws[[1]], tolerance = 1e-6)
  }
})

test_that("a published or given prior of a field takes the weights as they are", {
  for (prior in list("published", list(Lambda = list(df = 4, scale = 1)))) {
    fit <- short_fit(graph = 10 * small_weights(), prior = prior, iter = 2)
    expect_equal(field_graph(fit)$edges$weight, fit$graph$edges$weight)
  }
})

test_that("a tight group keeps its own variance however far away the other is", {
  skip_unless_long_tests()
  noise <- withr::with_seed(1, matrix(rnorm(200), 100))
  own <- apply(noise, 2, var)
  for (distance in c(100, 1e5)) {
    data <- data.frame(z = as.vector(noise) + rep(c(0, distance), each = 100), x = 1:200, y = c(0, 1))
    mixture <- spatial_mixture(z ~ 1, data, field = NULL, seed = 1)
    expect_equal(summary(mixture, variables = "Sigma")$mean, own, tolerance = 0.06)
    partition <- tiny_partition(data, partition = cohesion_auxiliary(0.01), iter = NULL, chains = 4)
    expect_equal(summary(partition, variables = "Sigma")$mean, mean(own), tolerance = 0.1)
  }
})

test_that("so does a numeric item", {
  noise <- withr::with_seed(1, matrix(rnorm(400), 200))
  data <- data.frame(noise + rep(c(0, 100), each = 100))
  fit <- survey_fit(data, factors = 0, iter = 300)
  expect_equal(summary(fit, variables = "sigma2")$mean, apply(noise, 2, var), tolerance = 0.06)
})

test_that("loadings near 3 are not shrunk", {
  items <- setNames(rep(list(factor(c("no", "yes"))), 8), letters[1:8])
  parameters <- list(mu = cbind(seq(-3, 3, length.out = 8)), lambda = list(rep(3, 8)))
  survey <- simulate_factor_mixture(items, 1000, parameters, seed = 1)
  loadings <- function(...) summary(survey_fit(survey, components = 1, iter = 600, ...), variables = "lambda")
  default <- mean(loadings()$mean)
  expect_equal(default, 3, tolerance = 0.1)
  narrow <- loadings(prior = list(mu = list(variance = 4), lambda = list(variance = 1)))
  expect_lt(mean(narrow$mean), 0.95 * default)
})

test_that("a given prior is a mixture only if it says so", {
  sigma_prior <- function(...) short_fit(prior = list(Sigma = list(...)), iter = 2)$prior$Sigma
  expect_named(sigma_prior(df = 5), c("family", "df", "scale"))
  expect_equal(sigma_prior(df = 5, floor = 0.5)$floor, c(0.5, 0.5))
  expect_refusal(sigma_prior(floor = -1), "prior\\$Sigma\\$floor")
  expect_refusal(sigma_prior(floor = 0, scale = matrix(c(2, 1, 1, 2), 2)), "diagonal")
})
