# A row of weight 3 must count as three rows wherever rows are pooled. Each weighted fit is therefore set
# against the same draws on data whose rows are repeated.

# The exports that take a fit and pool its rows. Their tests are here, or in the other files on designs.
pooling <- c(
  "area_shares", "cluster_weights", "component_summary", "criteria", "cross_validate", "index_probabilities",
  "latent_residuals", "moran_test", "pattern_fit", "pca_index", "predictive_check", "component_shares",
  "outcome_regression", "predict_probability", "area_index", "bivariate_residuals", "response_probabilities"
)

# These describe single rows or the stretched parameters, or belong to a model that takes no design.
not_pooling <- c(
  "area_coefficients", "area_effects", "asset_index", "cluster_labels", "cluster_probabilities",
  "cluster_similarity", "cluster_uncertainty", "component_count", "extend", "hellinger_distances",
  "implied_correlations", "index_change", "index_correlations", "index_disagreements", "index_imputations",
  "modal_responses", "partition_draws", "partition_summary", "pointwise_log_lik", "predict_density",
  "prior_posterior", "prior_table", "prediction_grid",
  "posterior_modes", "trait_scores"
)

test_that("every export that takes a fit is known to pool its rows or not", {
  exports <- mget(getNamespaceExports("spatlatent"), asNamespace("spatlatent"), inherits = TRUE)
  takes_fit <- function(f) is.function(f) && identical(names(formals(f))[1], "fit")
  expect_setequal(names(Filter(takes_fit, exports)), c(pooling, not_pooling))
})

weighted_and_repeated <- function(data, fitter, ...) {
  fit_to <- function(data, ...) {
    quietly(fitter(..., data = data, chains = 1, iter = 30, warmup = 20, seed = 1))
  }
  weighted <- fit_to(data, ..., weights = "w")
  rows <- rep(seq_len(nrow(data)), data$w)
  list(
    weighted = weighted, first = match(seq_len(nrow(data)), rows),
    repeated = replace_draws(fit_to(data[rows, ], ...), draws_at(weighted))
  )
}

expect_same_result <- function(fits, result, tolerance = 1e-5) {
  expect_equal(quietly(result(fits$weighted)), quietly(result(fits$repeated)), tolerance = tolerance)
}

expect_same_rows <- function(fits, result, tolerance = 1e-5) {
  expect_equal(
    as.matrix(result(fits$weighted)), as.matrix(result(fits$repeated))[fits$first, , drop = FALSE],
    tolerance = tolerance, ignore_attr = TRUE
  )
}

test_that("a spatial mixture's pooled results count each row by its weight", {
  data <- transform(small_data(), w = 1 + 2 * (u > 3 | x > 1))
  fits <- weighted_and_repeated(
    data, spatial_mixture, cbind(u, v) ~ x, area = "place", graph = small_weights()
  )
  expect_same_result(fits, function(fit) subset(area_shares(fit), area != "f"))
  # This area has no rows, and borrows a sample of the others.
  expect_same_result(fits, function(fit) subset(area_shares(fit), area == "f"), tolerance = 0.02)
  expect_same_result(fits, moran_test)
  expect_same_result(fits, function(fit) glance(fit)$entropy)
  expect_same_result(fits, function(fit) predictive_check(fit, nsim = 2)$observed, tolerance = 1e-3)
  expect_same_result(fits, function(fit) plot(fit, "residuals")$data$mean, tolerance = 0.02)
  expect_same_result(fits, function(fit) ecdf(data$x)(area_profile(fit, NULL, NULL)$rows$x), tolerance = 0.03)
  expect_same_rows(fits, cluster_weights)
  by_area <- area_shares(fits$weighted)
  by_area <- by_area[by_area$component == 1 & by_area$area != "f", ]
  expect_equal(
    component_summary(fits$weighted)$mean[1], weighted.mean(by_area$mean, rowsum(data$w, data$place)),
    tolerance = 1e-5
  )
})

test_that("a survey's pooled results count each row by its weight", {
  data <- transform(households[seq(1, 2000, by = 5), ], w = 1 + 2 * (tv == "no"))
  # Evenly spaced rows then give the share of each answer to within one row.
  data <- data[order(data$tv), ]
  items <- ~ stove + fridge + tv + video
  fits <- weighted_and_repeated(data, factor_mixture, items, components = 2, factors = 0)
  pattern_shares <- function(fit) pattern_fit(fit, 4)$patterns[c(".observed", ".expected")] / nobs(fit)
  expect_same_result(fits, pattern_shares)
  expect_same_result(fits, function(fit) mean(plot(fit, "uncertainty")$data$value), tolerance = 0.02)
  expect_same_rows(fits, function(fit) pca_index(fit)$score, tolerance = 1e-3)
  expect_same_rows(fits, cluster_weights)
  expect_same_result(fits, function(fit) mean(fit$data$tv[typical_rows(fit, 100)] == "no"), tolerance = 0.02)
  fits <- weighted_and_repeated(data, factor_mixture, items, components = 1)
  expect_same_rows(fits, function(fit) index_probabilities(fit, top = 0.2)$probability)
  fits <- weighted_and_repeated(
    data, factor_mixture, items, components = 1, trait = ~car, area = "district", trait_field = field_iid()
  )
  expect_same_result(fits, response_probabilities)
  expect_same_result(fits, function(fit) area_index(fit, newdata = fit$data)$mean)
})
