test_that("the default call converges and finds the simulated neighbourhoods", {
  expect_no_warning(fit <- spatial_partition(cbind(score, education) ~ 1, schools, seed = 1))
  expect_s3_class(fit, c("spatlatent_partition", "spatlatent_fit"), exact = TRUE)
  expect_gt(rand_index(cluster_labels(fit, method = "vi"), schools$neighbourhood), 0.8)
  expect_output(print(fit), "n_clusters.*Converged")
  expect_lt(max(coda::gelman.diag(coda::as.mcmc.list(fit))$psrf[, 1]), 1.1)
  expect_named(coef(fit), c("mu0[score,(Intercept)]", "mu0[education,(Intercept)]"))
})

test_that("`local` decides which terms are global", {
  data <- transform(schools[1:30, ], side = factor(x > 9))
  coefficients <- function(formula, ...) names(coef(tiny_partition(data, formula, iter = 4, ...)))
  named <- function(beta, mu0) c(sprintf("beta[score,%s]", beta), sprintf("mu0[score,%s]", mu0))
  expect_equal(coefficients(score ~ education), named("education", "(Intercept)"))
  expect_equal(
    coefficients(score ~ side, local = ~education), named("sideTRUE", c("(Intercept)", "education"))
  )
  expect_equal(coefficients(score ~ education, local = ~ 0 + education), named("(Intercept)", "education"))
  expect_equal(
    coefficients(score ~ education, partition = NULL), named(c("(Intercept)", "education"), character())
  )
  expect_equal(coefficients(score ~ . - side - neighbourhood), named("education", "(Intercept)"))
})

variants <- list(
  plain = list(), sticks = list(partition = stick_breaking(), cluster_variance = TRUE),
  global = list(field = field_gp(neighbours = 5), partition = cohesion_centroid(0.01)),
  local = list(
    field = field_gp(per_cluster = TRUE), cluster_variance = TRUE, partition = cohesion_boundary()
  ),
  regression = list(field = field_gp(), partition = NULL)
)

for (name in names(variants)) {
  test_that(paste("a seed fixes the draws, and extending continues them:", name), {
    fit_with <- function(...) do.call(joint_fit, c(variants[[name]], list(warmup = 20, sweeps = 2, ...)))
    fit <- fit_with(iter = 40)
    expect_identical(unconverged(extend(fit_with(iter = 30, cores = 1), 10))$draws, fit$draws)
    expect_equal(summary(fit_with(iter = 40, data = gappy_schools()[40:1, ])), summary(fit))
    labels <- cluster_labels(fit)
    expect_true(is.na(labels[4]) && labels[5] == labels[6])
    expect_equal(is.na(pointwise_log_lik(fit)[1, ]), 1:40 == 4)
    expect_true(all(is.finite(unlist(despite(glance(fit), "unreliable_criteria")))))
    expect_equal(dim(simulate(fit, seed = 1)$sim_1), c(40, 2))
    expect_false(anyNA(predict(fit, schools[41:43, ], given = "education")))
  })
}

test_that("a change of units changes nothing but the units", {
  fit <- joint_fit(field = field_gp(), iter = 10)
  other <- transform(
    gappy_schools(), score = 2^30 * score, education = education / 2^20, x = 1024 * x, y = 1024 * y
  )
  rescaled <- joint_fit(other, field = field_gp(), iter = 10)
  expect_equal(partition_draws(rescaled), partition_draws(fit))
  expect_equal(fitted(rescaled), sweep(fitted(fit), 2, c(2^30, 2^-20), "*"), tolerance = 1e-6)
})

test_that("on a graph, clusters are cliques and rows meet areas by id", {
  data <- census[!is.na(census$crowded), c("district", "crowded")]
  fit_to <- function(data) {
    tiny_partition(data, crowded ~ 1, partition = cohesion_boundary(graph = districts), area = "district")
  }
  fit <- fit_to(data)
  apart <- as.matrix(districts)[data$district, data$district] == 0 & diag(nrow(data)) == 0
  expect_equal(max(cluster_similarity(fit)[apart]), 0)
  expect_gt(max(cluster_similarity(fit)[!apart & diag(nrow(data)) == 0]), 0.3)
  expect_equal(fitted(fit_to(data[51:1, ])), rev(fitted(fit)))
  expect_false(anyNA(predict(fit, data.frame(district = c("D20", "D01")))))
  expect_equal(moran_test(fit)$outcome, "crowded")
})

test_that("a certain number of clusters counts as converged, and stays out of the default draws", {
  data <- data.frame(x = c(1:6, 101:106), y = c(0, 1), z = c(sin(1:6), 50 + cos(1:6)))
  expect_no_warning(fit <- spatial_partition(z ~ 1, data, partition = cohesion_boundary(1e-30, 1), seed = 1))
  expect_equal(unlist(summary(fit)[4, c("mean", "sd", "rhat")]), c(mean = 2, sd = 0, rhat = 1))
  expect_false("n_clusters" %in% coda::varnames(coda::as.mcmc.list(fit)))
})

test_that("`init` takes labels by row, or an earlier fit", {
  data <- schools[1:60, ]
  start <- function(init) tiny_partition(data, score ~ 1, init = init, iter = 1, warmup = 0, chains = 1)
  fit <- start(list(cluster = letters[data$neighbourhood], Sigma = 60))
  expect_gt(rand_index(partition_draws(fit)[1, ], data$neighbourhood), 0.6)
  expect_gt(rand_index(partition_draws(start(fit))[1, ], data$neighbourhood), 0.5)
  expect_refusal(start(list(cluster = 1:3)), "a label for each of the 60 rows")
})

test_that("a fit warns of a binding prior", {
  expect_warning(
    tiny_partition(transform(schools, z = 100 * score), prior = "published"), class = "spatlatent_bounded"
  )
  expect_warning(
    tiny_partition(schools, score ~ 1, partition = stick_breaking(sticks = 2)), class = "spatlatent_sticks"
  )
})

test_that("bad input is refused by name", {
  expect_refusal(tiny_partition(coords = c("x", "lat")), "`coords` names the column `lat`")
  expect_refusal(tiny_partition(transform(seven_sites, x = letters[1:7])), "`x` must be numeric")
  expect_refusal(tiny_partition(transform(seven_sites, x = 1, y = 2)), "all at one site")
  expect_refusal(tiny_partition(transform(seven_sites, y = 2), scale_coords = "each"), "always 2")
  expect_refusal(tiny_partition(scale_coords = "both"), "`scale_coords`")
  expect_refusal(tiny_partition(partition = "C4"), "`partition` must be a cohesion")
  expect_refusal(tiny_partition(field = field_car()), "defined on areas.*field_gp")
  expect_refusal(tiny_partition(local = ~0), "Nothing differs")
  expect_refusal(tiny_partition(local = ~slope), "`local` uses the column `slope`")
  expect_refusal(tiny_partition(partition = NULL, cluster_variance = TRUE), "need clusters")
  expect_refusal(tiny_partition(area = "x"), "no graph")
  expect_refusal(tiny_partition(cohesion = 4), "Unknown argument: `cohesion`")
  expect_refusal(tiny_partition(prior = list(tau2 = list(shape = 1))), "tau2")
  expect_refusal(cohesion_centroid(mass = 0), "`mass`")
  expect_refusal(cohesion_boundary(radius = 1, graph = districts), "not both")
  expect_refusal(cohesion_auxiliary(nu0 = 1), "`nu0`")
  expect_refusal(cohesion_double_dipper(Lambda0 = matrix(1, 2, 2)), "`Lambda0`")
  expect_refusal(census_fit(field = field_gp(per_cluster = TRUE)), "no clusters")
})
