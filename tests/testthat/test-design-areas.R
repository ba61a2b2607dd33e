# A sampling design beside the effects of areas and groups.

area_fit <- function(data, ..., formula = y ~ 1, area = "area", field = field_iid(), iter = 700) {
  unconverged(spatial_mixture(
    formula, data, area, components = 1, field = field, ..., chains = 2, iter = iter, warmup = 200, seed = 1
  ))
}

# Villages differ by 1, and areas by `between`.
village_data <- function(villages = 96, areas = 24, between = 0, seed = 1) {
  withr::local_seed(seed)
  data <- data.frame(village = rep(seq_len(villages), each = 12))
  data$area <- data$village %% areas + 1
  data$effect <- rnorm(villages)[data$village]
  data$truth <- rnorm(areas, 0, between)[data$area]
  data$y <- data$truth + data$effect + rnorm(nrow(data))
  data
}

area_means_of <- function(fit) {
  predict(fit, data.frame(area = fit$ids))
}

test_that("an oversampled area's effect rests on its own rows, and totals keep the weights", {
  withr::local_seed(1)
  data <- data.frame(area = rep(1:12, each = 80))
  data$w <- 1.6^data$area
  upper <- runif(960) < plogis((data$area - 6) / 3)
  data[letters[1:6]] <- matrix(runif(5760) < 0.15 + 0.7 * upper, 960)
  fit_with <- function(...) {
    unconverged(factor_mixture(
      ~ a + b + c + d + e + f, data, 2, 0, area = "area", mixing_field = field_iid(), ..., chains = 2,
      iter = 400, seed = 1
    ))
  }
  fit <- fit_with(weights = "w", strata = "area")
  shares <- area_shares(fit)
  expect_lt(max(abs(shares[3:5] - area_shares(fit_with())[3:5])), 0.01)
  expect_equal(base_means(fit, "pi")[1], weighted.mean(shares$mean[shares$component == 1], 1.6^(1:12)))
})

test_that("weights that only chance makes differ between thin areas are kept", {
  data <- withr::with_seed(1, data.frame(area = rep(1:400, each = 2), y = rnorm(800)))
  fit <- area_fit(transform(data, w = exp(y)), weights = "w", iter = 210)
  expect_gt(cor(log(balanced_weights(fit)), log(row_weights(fit))), 0.99)
})

test_that("differences between villages are not taken for differences between areas", {
  data <- village_data()
  fit <- area_fit(data, psu = "village")
  grouped <- summary(area_fit(data, groups = "village"))
  table <- summary(fit)
  expect_equal(table$variable, grouped$variable)
  expect_lt(table$lower[table$variable == "Lambda[1,y,y]"], 0.005)
  expect_lt(max(abs(table$mean - grouped$mean) / grouped$sd), 0.2)
  expect_output(print(fit), "the 96 sampling units, which results average over")
})

test_that("results by row are averaged over the units, so that fits with and without areas compare", {
  data <- village_data()
  for (family in c("normal", "t")) {
    fit <- area_fit(data, psu = "village", family = family, iter = 400)
    expect_equal(fitted(fit), area_means_of(fit)$mean[data$area], ignore_attr = TRUE)
    densities <- predict_density(unstretched(fit), data[1, ], grid = list(y = data$y[1]))$mean
    expect_equal(mean(exp(pointwise_log_lik(fit)[, 1])), densities)
    flat <- area_fit(data, psu = "village", family = family, area = NULL, field = NULL, iter = 400)
    # Knowing each row's village would gain about 700.
    expect_lt(abs(diff(suppressWarnings(criteria(fit, flat))$waic)), 60)
  }
})

test_that("with one village an area, the areas' intervals cover whether or not they differ", {
  for (between in c(0, 1)) {
    data <- village_data(60, 60, between)
    expect_warning(fit <- area_fit(data, psu = "village"), class = "spatlatent_confounded_field")
    means <- area_means_of(fit)
    truth <- data$truth[match(fit$ids, data$area)]
    expect_gte(mean(means$lower < truth & truth < means$upper), 0.9)
  }
})

test_that("villages that were sampled by their effects give the population's mean, however they enter", {
  data <- village_data(300, 6)
  data$w <- ifelse(data$effect > 0, 1, 4)
  expected <- survey::svymean(~y, survey::svydesign(~village, weights = ~w, data = data))
  ways <- list(
    list(), list(groups = "village"), list(area = "village"), list(groups = "village", field = NULL)
  )
  for (way in ways) {
    fit <- do.call(area_fit, c(list(data, weights = "w", psu = "village", iter = 4200), way))
    has_areas <- identical(fit$area, "area") && is_field(fit$spec$field)
    mean <- base_draws(fit, "beta")[, 1] + if (has_areas) rowMeans(base_draws(fit, "phi")) else 0
    expect_lt(abs(mean(mean) - coef(expected)) / survey::SE(expected), 0.3)
    expect_equal(sd(mean) / as.vector(survey::SE(expected)), 1, tolerance = 0.12)
  }
})

test_that("a group's own interval does not depend on its weight", {
  data <- transform(village_data(), w = ifelse(village %% 2 == 0, 1, 9))
  effects <- function(...) summary(area_fit(data, field = NULL, groups = "village", ...), variables = "group")
  ratios <- effects(weights = "w")$sd / effects()$sd
  expect_lt(max(abs(tapply(ratios, 1:96 %% 2, mean) - 1)), 0.15)
})

test_that("units that can have no effects are named, and those that are the areas need none", {
  data <- transform(village_data(), teacher = seq_along(y) %% 7)
  expect_warning(
    area_fit(data, psu = "village", groups = I("teacher"), iter = 204), class = "spatlatent_unit_effects"
  )
  expect_null(expect_no_warning(area_fit(data, psu = "area", iter = 204))$groups)
})

test_that("unit numbers that start again in each area are pointed out, with advice that works", {
  data <- transform(village_data(), village = (village - 1) %/% 24)
  said <- capture_messages(suppressWarnings(area_fit(data, psu = "village", iter = 204)))
  expect_match(said, "give `strata = \"area\"`", all = FALSE)
  expect_length(quietly(area_fit(data, psu = "village", strata = "area", iter = 204))$groups$ids, 96)
})

test_that("a survey with unit effects serves new rows, folds and rows of weight zero", {
  data <- utils::read.csv(system.file("extdata", "household-survey.csv", package = "spatlatent"))
  data$weight[data$village == data$village[1]] <- 0
  fit <- quietly(factor_mixture(
    ~ electricity + tv + fridge + cattle, data, 2, 0, area = "district", mixing_field = field_iid(),
    weights = "weight", psu = "village", strata = "district", chains = 2, iter = 80, seed = 1
  ))
  expect_length(fit$groups$ids, 179)
  rows <- c(1, 500, 2000)
  expect_equal(cluster_probabilities(fit, data[rows, ]), cluster_probabilities(fit)[rows, ])
  expect_equal(predict(fit, data[500, ])$mean, fitted(fit)[500, ], ignore_attr = TRUE)
  expect_equal(sum(pattern_fit(fit, 16, draws = 5)$patterns$.expected), nobs(fit), tolerance = 1e-6)
  expect_true(is.finite(quietly(cross_validate(fit, 2, iter = 20, seed = 1))$estimates[1]))
})
