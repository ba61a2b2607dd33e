for (model in names(model_calls)) {
  test_that(paste("coda, posterior, bayesplot and broom take the fit:", model), {
    fit <- model_fit(model)
    table <- summary(fit)
    expect_true(all(is.finite(coda::gelman.diag(coda::as.mcmc.list(fit))$psrf)))
    # Draws leave out a count that is certain.
    means <- table$mean[table$sd > 0]
    expect_equal(as.double(posterior::summarise_draws(fit, "mean")$mean), means)
    expect_equal(bayesplot::mcmc_intervals_data(fit, point_est = "mean")$m, means)
    expect_s3_class(bayesplot::mcmc_trace(fit, pars = table$variable[1]), "ggplot")
    expect_equal(bayesplot::rhat(fit), setNames(table$rhat, table$variable))
    expect_equal(unname(bayesplot::neff_ratio(fit)), table$ess_bulk / 200)
    overlay <- bayesplot::pp_check(fit, nsim = 5)$data
    expect_equal(overlay$value[overlay$is_y], unname(fit$outcomes[order(fit$rows), 1]))
    expect_s3_class(bayesplot::pp_check(fit, bayesplot::ppc_stat_grouped, nsim = 5), "ggplot")
    expect_equal(broom::tidy(fit)$estimate, table$mean)
    expect_equal(quietly(broom::glance(fit))$waic, quietly(criteria(fit))$waic)
    augmented <- broom::augment(fit)
    expect_equal(
      unname(as.matrix(augmented[startsWith(names(augmented), ".fitted")])), unname(as.matrix(fitted(fit)))
    )
  })

  test_that(paste("loo takes the fit, whole or in batches of rows:", model), {
    fit <- model_fit(model)
    whole <- suppressWarnings(loo::loo(fit))
    expect_equal(suppressWarnings(loo::waic(fit))$estimates["waic", "Estimate"], quietly(criteria(fit))$waic)
    other <- fit_model(model, seed = 2)
    compared <- suppressWarnings(loo::loo_compare(fit, other))
    expect_equal(compared["fit", "elpd_loo"], whole$estimates["elpd_loo", "Estimate"])
    source <- log_lik_source(fit, most = 200 * 20)
    expect_gt(length(source$batches), 2)
    expect_equal(suppressWarnings(loo_of(fit, source))$pointwise, whole$pointwise)
  })
}

test_that("fits to different rows are not compared, even if their values are the same set", {
  data <- small_data(60)
  fit <- short_fit(data)
  swapped <- short_fit(transform(data, v = rev(v)))
  expect_refusal(criteria(fit, swapped), "different rows")
  reordered <- short_fit(data[60:1, ], formula = cbind(v, u) ~ x)
  expect_equal(nrow(despite(criteria(fit, reordered), "unreliable_criteria")), 2)
  expect_refusal(loo::loo_compare(fit, short_fit(data[60:1, ])), "different rows")
  loos <- suppressWarnings(lapply(list(fit, swapped), loo::loo))
  expect_warning(loo::loo_compare(loos), "same y variable")
})

test_that("the digest that loo compares is the same in every session", {
  digest <- function(...) outcome_hash(list(outcomes = cbind(y = c(...)), rows = 1:3))
  # The MD5 sum of 3, 1, 2, 0 and 1.5, as little-endian doubles.
  expect_equal(digest(0, NA, 1.5), "d6e6bc7213551cfe50473fa0979ffa37")
  expect_equal(digest(-0, NaN, 1.5), digest(0, NA, 1.5))
  expect_false(digest(NA, 0, 1.5) == digest(0, NA, 1.5))
})

test_that("the advice to run further works when another extend() hides ours", {
  fit <- short_fit()
  warnings <- capture_warnings(extend(fit, 1))
  advice <- regmatches(warnings, regexpr("\\S*extend\\(.*?\\)", warnings, perl = TRUE))
  longer <- suppressWarnings(eval(str2lang(advice), list(extend = function(x, y, ...) stop("not a raster"))))
  expect_gt(ncol(longer$draws), ncol(fit$draws))
})

test_that("a raster given to extend() is sent to its own package", {
  of_class <- function(class) structure(list(), class = class)
  expect_refusal(extend(of_class("SpatRaster"), 2, fill = 0), "hides terra's.*terra::extend\\(\\)")
  expect_refusal(extend(x = of_class("RasterLayer"), y = 2), "raster::extend\\(\\)")
  expect_refusal(extend(1, 2), "a spatlatent fit")
})

test_that("results join back to an sf map, by id or by position", {
  map <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)[40:1, ]
  formula <- ~ log(BIR74) + log(NWBIR74) + log(SID74 + 1)
  for (area in list("FIPSNO", NULL)) {
    fit <- quietly(spatial_factor(formula, map, area, iter = 40, seed = 1))
    joined <- join_map(map, area_index(fit)[40:1, ], fit)
    expect_s3_class(joined, "sf")
    expect_equal(joined$NAME, map$NAME)
    expect_equal(joined$mean, area_index(fit)$mean)
    expect_s3_class(augment(fit, map), "sf")
  }
  expect_equal(join_map(map, predict(fit), fit)$NAME, rep(map$NAME, each = 3))
  expect_refusal(join_map(map[1:3, ], area_index(fit), fit), "data that were fitted")
  sites <- sf::st_as_sf(schools[c(40:11, 11), ], coords = c("x", "y"))
  fit <- quietly(spatial_partition(score ~ 1, sites, iter = 20, seed = 1))
  expect_equal(join_map(sites, area_effects(fit), fit)$mean, fitted(fit))
})
