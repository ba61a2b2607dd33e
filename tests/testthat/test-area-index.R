test_that("the index, its ranks and its classes come from the draws", {
  fit <- gappy_census_fit()
  draws <- unname(named_draws(fit, "index"))
  ranks <- t(apply(draws, 1, rank))
  index <- area_index(fit, prob = 0.8, standardise = FALSE)
  expect_named(index, c("area", "factor", "mean", "sd", "lower", "upper", "rank", "rank_lower", "rank_upper"))
  expect_equal(index$upper, apply(draws, 2, quantile, 0.9, names = FALSE))
  expect_equal(index$rank, colMeans(ranks))
  expect_equal(index$rank_lower, floor(apply(ranks, 2, quantile, 0.1, names = FALSE)))
  second <- subset(index_probabilities(fit, 4), class == 2)
  expect_equal(second$probability, colMeans(ranks > 13 & ranks <= 26))
  expect_equal(index_probabilities(fit, top = 0.25)$probability, colMeans(ranks > 39))
  expect_equal(subset(index_imputations(fit, 3), imputation == 3)$index, draws[60, ])
  expected <- area_index(fit, prob = 0.8, ranks = "expected")
  expect_lt(mean(expected$rank_upper - expected$rank_lower), mean(index$rank_upper - index$rank_lower))
  expect_refusal(area_index(gappy_fit()), "must come from spatial_factor")
})

test_that("correlations, predictions and the Gelfand-Ghosh criterion match their definitions", {
  fit <- gappy_census_fit()
  part <- function(base) unname(named_draws(fit, base))
  sizes <- census$households[-20]
  spread <- apply(part("index")[, -20], 1, function(index) sigma(lm(index ~ 1, weights = sizes)))
  explained <- (spread * part("lambda"))^2
  expect_equal(index_correlations(fit)$mean, colMeans(explained / (explained + part("sigma2"))))
  loadings <- colMeans(spread * part("lambda")) / sqrt(fit$least_squares$variances)
  expect_equal(plot(fit, "loadings")$data$mean, loadings)
  means <- lapply(1:4, function(j) part("beta")[, j] + part("lambda")[, j] * part("index"))
  y <- as.matrix(gappy_census()[5:8])
  variances <- sapply(means, apply, 2, var) + outer(1 / census$households, colMeans(part("sigma2")))
  table <- criteria(fit, k = 3)
  expect_equal(table$gg_fit, sum((sapply(means, colMeans) - y)^2, na.rm = TRUE))
  expect_equal(table$gg_penalty, sum(variances[!is.na(y)]))
  expect_equal(table$gg, table$gg_fit + 0.75 * table$gg_penalty)
  expect_equal(predict(fit, data.frame(district = "D20"))$lower[2], quantile(means[[2]][, 20], 0.025)[[1]])
  expect_equal(unname(fitted(fit)[3, ]), sapply(means, colMeans)[3, ])
  replicates <- simplify2array(unclass(simulate(fit, 600, seed = 1)))
  expect_equal(unname(apply(replicates[7, , ], 1, var)), variances[7, ], tolerance = 0.2)
})

test_that("the Townsend index sums standard scores, and the largest disagreements come first", {
  fit <- gappy_census_fit()
  expected <- rowSums(scale(gappy_census()[5:8]))
  expect_equal(townsend_index(fit), unname(expected))
  expect_equal(townsend_index(indicators, gappy_census()), unname(expected))
  own <- replace(area_index(fit)$rank, which.min(area_index(fit)$rank), 100)
  table <- index_disagreements(fit, own, n = 2)
  expect_identical(table$area[1], districts$ids[own == 100])
  expect_equal(table$townsend_rank[1], 52)
  expect_equal(table$neighbours, unname(rowSums(as.matrix(districts))[table$area]))
})

test_that("every plot of a factor model draws", {
  withr::local_pdf(NULL)
  bare <- census_fit(graph = NULL, coords = c("x", "y"), field = field_gp())
  for (fit in list(gappy_census_fit(), bare)) {
    for (type in c("trace", "loadings", "correlogram", "ranks", "townsend", "index", "classes")) {
      expect_silent(print(plot(fit, type)))
    }
  }
  z <- scale(census$crowded)[, 1]
  first_step <- plot(gappy_census_fit(), "correlogram")$data$correlation[1]
  expect_equal(first_step, mean(z[districts$edges$from] * z[districts$edges$to], na.rm = TRUE))
})

test_that("a standardised index centres and scales each draw, keeps the ranks, and is what is plotted", {
  fit <- gappy_census_fit()
  draws <- unname(apply(named_draws(fit, "index"), 1, scale))
  index <- area_index(fit, prob = 0.8)
  expect_equal(index$mean, rowMeans(draws))
  expect_equal(index$sd, apply(draws, 1, sd))
  expect_equal(index$lower, apply(draws, 1, quantile, 0.1, names = FALSE))
  expect_identical(index[-(3:6)], area_index(fit, prob = 0.8, standardise = FALSE)[-(3:6)])
  plot <- plot(fit, "index")
  expect_equal(plot$data$value, index$mean[plot$data$area])
  expect_match(plot$labels$title, "standardised")
  expect_refusal(area_index(fit, standardise = "yes"), "`standardise` must be")
})
