# Every kind of design that the survey package makes, against its own results.

skip_if_not_installed("survey")
api <- new.env()
utils::data("api", package = "survey", envir = api)

plain_regression <- function(design, formula = api00 ~ ell + meals) {
  quietly(spatial_mixture(
    formula, design, components = 1, field = NULL, chains = 2, iter = 1600, warmup = 100, seed = 1
  ))
}

expect_svyglm <- function(design, formula = api00 ~ ell + meals) {
  expected <- summary(suppressWarnings(survey::svyglm(formula, design)))$coefficients
  fit <- plain_regression(design, formula)
  found <- summary(fit, variables = "beta")
  # With 3,000 draws, a mean errs by about 0.02 standard errors and a standard deviation by 2%.
  spread <- pmax(expected[, 2], found$sd / sqrt(fit$sampling$effects[1]))
  expect_lt(max(abs(found$mean - expected[, 1]) / spread), 0.1)
  expect_lt(max(abs(found$sd / expected[, 2] - 1)), 0.08)
  invisible(fit)
}

expect_svymean <- function(fit, design, tolerance = 1e-5) {
  rows <- sort(fit$rows)
  terms <- design$variables$api99[rows] * row_weights(fit)[order(fit$rows)]
  expected <- survey::SE(suppressWarnings(survey::svymean(~api99, design)))
  expect_equal(standard_error_of_sum(terms, fit) / length(rows), as.vector(expected), tolerance = tolerance)
}

clustered <- survey::svydesign(~dnum, weights = ~pw, fpc = ~fpc, data = api$apiclus1)
types <- data.frame(stype = c("E", "H", "M"), Freq = c(4421, 755, 1018))

test_that("post-stratified, raked and calibrated designs have their gain in precision, also in a subset", {
  awards <- data.frame(awards = c("No", "Yes"), Freq = c(2027, 4167))
  calibrated <- survey::calibrate(clustered, ~ stype + meals, c(6194, 755, 1018, 297533))
  designs <- list(
    survey::postStratify(clustered, ~stype, types), calibrated, subset(calibrated, enroll > 300),
    survey::postStratify(calibrated, ~awards, awards)
  )
  for (design in designs) expect_svymean(expect_svyglm(design, api00 ~ 1), design)
  expect_svyglm(calibrated)
  sparse <- survey::calibrate(clustered, ~ stype + meals, c(6194, 755, 1018, 297533), sparse = TRUE)
  expect_svymean(plain_regression(sparse), calibrated)
  control <- list(epsilon = 1e-8, maxit = 100)
  raked <- survey::rake(clustered, list(~stype, ~awards), list(types, awards), control)
  expect_svymean(expect_svyglm(raked), raked, tolerance = 1e-3)
})

test_that("rows outside a subset are not checked, and have no results", {
  design <- survey::postStratify(update(clustered, pupils = ifelse(ell > 40, 0, enroll)), ~stype, types)
  fit <- plain_regression(subset(design, pupils > 0), log(pupils) ~ meals)
  # svyglm() itself cannot take the logarithms of those rows.
  harmless <- expect_svyglm(subset(design, pupils > 0), log(pmax(pupils, 1)) ~ meals)
  expect_equal(summary(fit)[-1], summary(harmless)[-1])
  expect_equal(is.na(fitted(fit)), design$variables$pupils == 0, ignore_attr = TRUE)
})

test_that("each unit of an unequal-probability sample has its own sampling fraction", {
  data <- api$apiclus1[order(api$apiclus1$dnum), ]
  data$chance <- seq(1, 0.05, length.out = 15)[match(data$dnum, unique(data$dnum))]
  design <- survey::svydesign(~dnum, fpc = ~chance, data = data, pps = "brewer")
  expect_svymean(expect_svyglm(design, api00 ~ 1), design)
})

test_that("a stratum that a subset leaves with one unit follows the survey package's options", {
  data <- transform(api$apiclus2, part = match(dnum, unique(dnum)) %% 8)
  design <- survey::svydesign(~dnum, strata = ~part, weights = ~pw, data = data)
  kept <- with(data, part > 2 | dnum %in% dnum[!duplicated(part)])
  for (rule in c("adjust", "average", "remove")) {
    withr::local_options(survey.lonely.psu = rule, survey.adjust.domain.lonely = TRUE)
    part <- suppressWarnings(subset(design, kept))
    expect_svymean(plain_regression(part), part)
  }
})

test_that("replicate weights of every kind give the errors of refitting under each", {
  withr::local_seed(1)
  stratified <- survey::svydesign(~1, strata = ~stype, weights = ~pw, data = api$apistrat)
  paired <- transform(api$apiclus2, pair = (match(dnum, unique(dnum)) - 1) %/% 2)
  paired <- survey::svydesign(~dnum, strata = ~pair, weights = ~pw, data = paired)
  jackknife <- survey::as.svrepdesign(clustered)
  published <- cbind(api$apiclus1, rep = round(weights(jackknife, "analysis"), 4))
  designs <- list(
    jackknife, survey::as.svrepdesign(stratified, mse = TRUE),
    survey::as.svrepdesign(paired, "Fay", fay.rho = 0.5),
    survey::as.svrepdesign(paired, "bootstrap"), subset(jackknife, stype == "E"),
    survey::svrepdesign(data = published, repweights = "rep[.]", weights = ~pw, type = "JK1", scale = 14 / 15)
  )
  for (design in designs) fit <- expect_svyglm(design)
  expect_output(print(fit), "15 replicates")
  expect_equal(length(unique(row_units(fit))), 15)
})

test_that("a mixture has about the same intervals from replicate weights as from the units behind them", {
  data <- utils::read.csv(system.file("extdata", "household-survey.csv", package = "spatlatent"))
  design <- survey::svydesign(~village, strata = ~district, weights = ~weight, data = data)
  fit_to <- function(design) {
    items <- ~ electricity + tv + fridge + cattle
    quietly(factor_mixture(items, design, 2, 0, chains = 2, iter = 200, seed = 1))
  }
  replicated <- fit_to(survey::as.svrepdesign(design))
  expect_equal(summary(replicated)$sd, summary(fit_to(design))$sd, tolerance = 0.01)
  expect_true(all(is.finite(predictive_check(replicated, nsim = 20, seed = 1)$p_value)))
})

test_that("a design can be `newdata`", {
  fit <- plain_regression(clustered)
  other <- survey::svydesign(~1, strata = ~stype, weights = ~pw, data = api$apistrat)
  expect_equal(predict(fit, other), predict(fit, api$apistrat))
  errors <- (api$apistrat$api00 - predict(fit, other)$mean)^2
  expect_equal(quietly(criteria(fit, newdata = other))$mspe, weighted.mean(errors, api$apistrat$pw))
})
