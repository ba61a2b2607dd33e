rvar_draws <- function(table) {
  unname(posterior::draws_of(table$draws))
}

test_that("every model's averages are its rows' draws, averaged within each draw", {
  for (model in names(model_calls)) {
    fit <- model_fit(model)
    rows <- transform(model_calls[[model]][[3]][1:12, ], side = c("b", "a", "a"), people = 1:12)
    by_row <- quietly(predict(fit, rows, summary = FALSE))
    outcomes <- ncol(fit$outcomes)
    shares <- outer(rows$side, c("a", "b"), `==`) * rows$people
    expected <- rvar_draws(by_row) %*% kronecker(proportions(shares, 2), diag(outcomes))
    averaged <- function(...) quietly(predict(fit, rows, by = "side", weights = "people", ...))
    expect_equal(rvar_draws(averaged(summary = FALSE)), expected, info = model)
    table <- averaged(prob = 0.8, above = mean(expected[, 1]))
    expect_named(table, c("side", "outcome", "mean", "lower", "upper", "probability"))
    expect_equal(table$side, rep(c("a", "b"), each = outcomes))
    expect_equal(table$lower, apply(expected, 2, quantile, 0.1, names = FALSE))
    expect_equal(table$probability, colMeans(expected > mean(expected[, 1])))
    expect_equal(colMeans(rvar_draws(by_row)), quietly(predict(fit, rows))$mean, info = model)
  }
})

test_that("a prevalence, a share and a gap follow from the parameters of each draw", {
  fit <- gappy_fit()
  rows <- data.frame(place = c("a", "a", "g"), x = c(0, 1, 2))
  draws <- named_draws(fit)
  exact <- t(apply(draws, 1, function(draw) {
    rowMeans(mapply(rows$x, rows$place, FUN = function(x, place) {
      law <- row_law(draw, x, place)
      below <- vapply(law, function(part) part$weight * pnorm(3, part$mean[["u"]], sqrt(part$sigma[1])), 0)
      c(sum(below), law[[2]]$weight)
    }))
  }))
  prevalence <- predict_probability(fit, rows, upper = c(u = 3), by = character(), summary = FALSE)
  expect_equal(rvar_draws(prevalence)[, 1], unname(exact[, 1]))
  expect_equal(rvar_draws(component_shares(fit, rows, summary = FALSE))[, 2], unname(exact[, 2]))
  line <- regression_fit()
  mean_at <- function(value) predict(line, data.frame(x = value), summary = FALSE)
  expect_equal(
    rvar_draws(mean_at(1)) - rvar_draws(mean_at(0)), unname(as.matrix(line, "beta[1,y,x]")[, , drop = FALSE])
  )
})

test_that("a fit's own rows take its sampling weights, and other columns from its data", {
  data <- transform(small_data(), w = rep_len(c(1, 5, 0, 2), 240), half = x > 0)
  fit <- quietly(spatial_mixture(u ~ x, data, field = NULL, weights = "w", chains = 1, iter = 40, seed = 1))
  by_row <- predict(fit)$mean
  expect_message(table <- predict(fit, by = ~half), "not in the model")
  expect_equal(table$mean, unname(sapply(split(seq_len(240), data$half), function(own) {
    weighted.mean(by_row[own], data$w[own])
  })))
  expect_equal(
    component_shares(fit)$mean, subset(component_summary(fit), quantity == "share")$mean, tolerance = 1e-6
  )
  expect_equal(quietly(predict(fit, data, by = "half")), table, tolerance = 1e-6)
  data <- data[-1, ]
  expect_refusal(predict(fit, by = "half"), "does not keep the column `half`")
})

test_that("shares by area agree, and a survey's need no answers", {
  fit <- model_fit("survey")
  by_area <- component_shares(fit, by = "district")
  expect_equal(by_area$mean, subset(area_shares(fit), area %in% by_area$district)$mean)
  expect_equal(component_shares(fit, by_area["district"], by = "district"), by_area)
  expect_message(predict(fit, by = "district"), "own answers as given")
  expect_no_message(prevalence <- predict(fit, households[1:50, "district", drop = FALSE], by = character()))
  expect_equal(prevalence$mean[1], mean(households$stove == "yes"), tolerance = 0.15)
})

test_that("new areas have effects of their own, which every call agrees on", {
  fit <- quietly(spatial_mixture(u ~ x, small_data(), "place", components = 1, field = field_iid(), seed = 1))
  draws_in <- function(places) {
    rvar_draws(quietly(predict(fit, data.frame(place = places, x = 0), summary = FALSE)))
  }
  both <- draws_in(c("new", "other"))
  expect_equal(both[, 2], draws_in("other")[, 1])
  expect_equal(var(both[, 1] - both[, 2]), 2 * mean(as.matrix(fit, "Lambda")), tolerance = 0.4)
})

test_that("an average over close new points keeps their shared kriging error", {
  sites <- schools[1:60, ]
  close <- transform(sites[rep(1, 30), ], x = max(sites$x) * 3 + seq_len(30) * 1e-6 * sd(sites$x))
  fits <- quietly(list(
    spatial_mixture(
      score ~ 1, sites, field = field_gp(), coords = c("x", "y"), chains = 2, iter = 400, seed = 1
    ),
    spatial_partition(
      score ~ 1, sites, partition = NULL, field = field_gp(), chains = 2, iter = 400, seed = 1
    )
  ))
  for (fit in fits) {
    one <- if (fit$model == "spatial_partition") {
      predict(fit, close[1, ], interval = "mean")
    } else {
      predict(fit, close[1, ])
    }
    all <- predict(fit, close, by = character())
    expect_equal(all$upper - all$lower, one$upper - one$lower, tolerance = 0.25)
  }
})

test_that("bad groups and weights are refused by name", {
  fit <- gappy_fit()
  rows <- data.frame(place = "a", x = 1:4, side = c("l", "l", "r", "r"), n = c(1, 2, 0, 0))
  averaged <- function(rows, ...) quietly(predict(fit, rows, by = "side", ...))
  expect_refusal(predict(fit, rows, by = "sid"), "`by` names the column `sid`")
  expect_refusal(averaged(rows, weights = "m"), "`weights` names the column `m`")
  expect_refusal(averaged(rows, weights = "n"), "`n` in `weights` is 0 in every row of \"r\"")
  expect_refusal(averaged(transform(rows, n = 1:-2), weights = "n"), "is negative: -1, -2 in rows 3, 4")
  expect_refusal(averaged(transform(rows, n = c(1, NA)), weights = "n"), "is missing or infinite")
  expect_refusal(averaged(transform(rows, side = c("l", NA))), "`side` in `by` is missing in rows 2, 4")
  expect_refusal(predict(fit, rows, weights = "n"), "no effect without `by`")
  expect_refusal(predict(fit, rows, summary = FALSE, prob = 0.5), "`prob` has no effect")
  expect_refusal(quietly(predict(fit, transform(rows, mean = 1), by = "mean")), "a column of the result")
  expect_message(predict(fit, transform(rows, x = c(NA, 1:3)), by = character()), "leave out .* row 1")
})

test_that("every model simulates new rows about their expectations", {
  skip_if_not_installed("rstantools")
  for (model in names(model_calls)) {
    fit <- model_fit(model)
    rows <- model_calls[[model]][[3]][c(1:4, 4), ]
    if (model == "survey") rows <- rows["district"]
    expected <- rstantools::posterior_epred(fit, rows)
    drawn <- rstantools::posterior_predict(fit, rows, seed = 1)
    expect_equal(dim(drawn)[1:2], c(200, 5))
    errors <- matrix(drawn - expected, 200)
    # A rare level may never be drawn.
    common <- colMeans(abs(matrix(expected, 200))) > 0.05
    expect_lt(max((abs(colMeans(errors)) / apply(errors, 2, sd))[common]), 4.5 / sqrt(200))
    expect_lt(abs(cor(errors[, 4], errors[, 5])), 0.3)
    own <- rstantools::posterior_epred(fit)
    expect_equal(as.vector(colMeans(own)), as.vector(fitted(fit)), info = model)
    spread <- function(values) sd(matrix(values, 200)[, 1])
    expect_equal(spread(drawn), spread(rstantools::posterior_predict(fit, seed = 2)), tolerance = 0.25)
    expect_equal(rstantools::log_lik(fit), pointwise_log_lik(fit))
    expect_identical(simulate(fit, 2, seed = 1, newdata = rows), simulate(fit, 2, seed = 1, newdata = rows))
  }
  expect_equal(dim(simulate(model_fit("mixture"), newdata = pupils[1, ])$sim_1), 1:2)
})

test_that("new counts are simulated and expected out of their own totals", {
  skip_if_not_installed("rstantools")
  data <- transform(census, cases = round(households * crowded / 100))
  settings <- list(totals = c(cases = "households"), chains = 1, iter = 300, seed = 1)
  fits <- quietly(list(
    do.call(spatial_mixture, c(list(cases ~ 1, data, "district", districts), settings)),
    do.call(spatial_partition, c(list(cases ~ 1, data, c("x", "y")), settings)),
    do.call(spatial_factor, c(list(~ cases + unemployed + no_car, data, "district", districts), settings))
  ))
  rows <- transform(data[1:2, c("district", "x", "y")], households = c(1e4, 1e5))
  for (fit in fits) {
    first <- function(values) matrix(values, 150)[, 1:2]
    drawn <- first(rstantools::posterior_predict(fit, rows, seed = 1))
    expect_equal(drawn, round(drawn))
    expect_equal(colMeans(drawn), colMeans(first(rstantools::posterior_epred(fit, rows))), tolerance = 0.08)
    expect_equal(colMeans(drawn) / rows$households, c(0.065, 0.065), tolerance = 0.25)
    expect_refusal(simulate(fit, newdata = rows[1:3]), "lacks the column `households`")
  }
})
