waves_map <- lattice(9)

# Simulated indicators, of which `sharp` is much the most precise.
simulated_waves <- function(years = c(2015, 2020), ..., seed = 1) {
  parameters <- list(
    lambda = c(sharp = 1, b = 0.9, c = -0.7, d = 0.8), sigma2 = c(0.15, 0.35, 0.3, 0.45), omega = 0.8,
    rho = 0.9, kappa = 0.5, ...
  )
  simulate_spatial_factor(
    expand.grid(id = waves_map$ids, year = years), "id", waves_map, time = "year", parameters = parameters,
    seed = seed
  )
}

waves_fit <- function(data, formula = ~ sharp + b + c + d, ..., iter = 500) {
  tolerantly(
    spatial_factor(formula, data, "id", waves_map, time = "year", chains = 2, iter = iter, seed = 1, ...)
  )
}

true_change <- function(data) {
  index <- matrix(attr(data, "truth")$index, length(waves_map$ids))
  (index[, ncol(index)] - index[, 1]) / sd(index)
}

expect_true_change <- function(fit, data) {
  change <- index_change(fit)
  truth <- true_change(data)
  testthat::expect_gt(mean(change$lower < truth & truth < change$upper), 0.87)
  testthat::expect_lt(abs(mean(change$mean - truth)), 0.15)
}

test_that("the change follows most indicators, and the one that drifts is named", {
  for (drift in c(-0.7, 6)) {
    data <- simulated_waves(shift = c(drift, 0, 0, 0))
    expect_warning(
      fit <- waves_fit(data),
      paste("together: `sharp` is", if (drift > 0) "[4-7][.].*higher" else "0[.].*lower", "at 2020 than"),
      class = "spatlatent_drifting_indicator"
    )
    expect_true_change(fit, data)
    expect_equal(coef(fit)[["shift[sharp,2020]"]], drift, tolerance = 0.25)
  }
  expect_output(print(fit), "Not all indicators moved together")
  errors <- residuals(fit)[data$year == 2020, "sharp"]
  expect_lt(abs(mean(errors)), 0.1)
  expect_equal(subset(predict(fit), outcome == "sharp")$mean, unname(fitted(fit)[, "sharp"]))
})

test_that("a change that the indicators share is found, with or without a drift", {
  data <- simulated_waves(level = 0.8, seed = 2)
  fit <- expect_silent(waves_fit(data))
  expect_true_change(fit, data)
  expect_gt(mean(index_change(fit)$rose > 0.95), 0.7)
  data <- simulated_waves(c(1, 2, 4), level = c(0.3, 0.8), shift = rbind(c(0, -0.8), 0, 0, 0), seed = 3)
  expect_warning(fit <- waves_fit(data), "`sharp` is .* lower at 4", class = "spatlatent_drifting_indicator")
  expect_true_change(fit, data)
})

test_that("an indicator's shifts are measured from its first time with data", {
  data <- simulated_waves(1:3)
  data$b[data$year == 1] <- NA
  data$c[data$year == 2] <- NA
  shifts <- function(...) {
    summary(suppressMessages(waves_fit(data, ..., iter = 4)), variables = "shift")$variable
  }
  expect_identical(shifts(), sprintf("shift[%s]", c("sharp,2", "sharp,3", "b,3", "c,3", "d,2", "d,3")))
  expect_identical(shifts(index = ~ factor(year)), shifts())
  expect_identical(shifts(cbind(sharp, b, c, d) ~ year), shifts())
  national <- transform(simulated_waves(1:3), d = year^2)
  expect_refusal(waves_fit(national), "At each time, all areas have the same `d`")
})

test_that("the prior of a shift is Cauchy in its scale", {
  fit <- waves_fit(simulated_waves(), prior_only = TRUE, iter = 1000, warmup = 0)
  draws <- named_draws(fit, c("shift[b,2020]", "shift_scale"))
  expect_gt(ks.test(draws[, 1] / draws[, 2] / sd(fit$data$b), "pcauchy")$p.value, 1e-4)
  expect_gt(ks.test(draws[, 2], "pexp", 10)$p.value, 1e-4)
})

test_that("a repeated indicator counts once", {
  data <- simulated_waves(c(2015, 2018, 2020), seed = 4)
  later <- data$year > 2015
  once <- transform(data, d = replace(d, later, NA))
  data$d[later] <- round(data$d[!later], 2)
  expect_message(fit <- waves_fit(data), "`d` at 2018, 2020 repeat those at 2015. They count once, so 162")
  expect_identical(fit$draws, waves_fit(once)$draws)
  expect_true_change(fit, data)
  expect_equal(townsend_index(fit), townsend_index(~ sharp + b + c + d, data), tolerance = 0.01)
  expect_false(anyNA(plot(fit, "correlogram")$data$correlation))
})

test_that("a repeated count is found beside new totals and a few revisions", {
  data <- published_areas(years = 1:2)
  later <- which(data$year == 2)
  data$jobless[later] <- data$jobless[-later] + (seq_along(later) <= 2)
  data$people[later] <- data$people[-later] + 5
  expect_message(published_call(data, time = "year", iter = 4), "`jobless` at 2 repeat those at 1.* 50 later")
})

test_that("ties that come by chance, or from slow change, are no repeat", {
  withr::local_seed(1)
  expect_false(any(replicate(200, is_copied(rpois(40, 0.03), rpois(40, 0.03)))))
  lasting <- rnorm(300, 20, 6)
  expect_false(any(is_copied(round(lasting), round(lasting + rnorm(300, 0, 0.4)))))
  expect_false(any(is_copied(lasting, lasting + rnorm(300, 0, 0.02))))
})

test_that("a covariate that copies the time acts as the time does", {
  data <- transform(simulated_waves(level = 0.5), wave = ifelse(year == 2015, "early", "late"))
  data$half <- 1:81 %% 2
  short <- function(...) waves_fit(data, ..., iter = 40)
  expect_message(copied <- short(cbind(sharp, b, c, d) ~ wave), "covariates copy `year`, so the index has no")
  expect_message(named <- short(cbind(sharp, b, c, d) ~ factor(year)), "covariates include `year`")
  expect_identical(index_change(copied), index_change(named))
  expect_false(any(c("level", "shift") %in% copied$variables$base))
  expect_equal(mean(index_change(copied)$mean), 0)
  expect_equal(index_change(copied)$mean, with(area_index(copied), mean[time == 2020] - mean[time == 2015]))
  expect_message(short(cbind(sharp, b, c, d) ~ paste(wave, half)), "covariates copy `year`")
  expect_identical(index_change(short(index = ~wave)), index_change(short(index = ~ factor(year))))
  expect_true("level" %in% expect_silent(short(cbind(sharp, b, c, d) ~ half))$variables$base)
})
