draw_of <- function(fit, base, draw = 1) {
  unname(as.matrix(fit, variables = base)[draw, ])
}

test_that("bad counts and margins are refused by column and row", {
  refuses <- function(pattern, ..., arguments = list()) {
    data <- published_areas()
    changes <- list(...)
    for (name in names(changes)) data[[name]][c(4, 7)] <- changes[[name]]
    expect_error(do.call(published_fit, c(list(data), arguments)), pattern, class = "spatlatent_error")
  }
  refuses("`jobless` is above its total in the `totals` column `people`: 9 in rows 4, 7", jobless = 9)
  refuses("`deaths` is negative: -1 in rows 4, 7", deaths = -1)
  refuses("`jobless` is not a whole number: 2.5 in rows 4, 7.*percentage", jobless = 2.5)
  refuses("`deaths` is positive where the `exposures` column `expected` is 0", deaths = 1, expected = 0)
  refuses("`people` is not a whole number: 4.5 in rows 4, 7", people = 4.5)
  refuses("`se` column `error` is negative: -0.1 in rows 4, 7", error = -0.1)
  refuses("`error` holds codes of the US census.*-555555555 in rows 4, 7", error = -555555555)
  refuses("`error` to `por`, which is not an indicator", arguments = list(se = c(por = "error")))
  refuses("`poor` is named more than once in `se`, `moe`", arguments = list(moe = c(poor = "error")))
  refuses("`se` must be names of columns", arguments = list(se = "error"))
  refuses("`se` names the column `eror`", arguments = list(se = c(poor = "eror")))
  refuses("`size` .the column `people`. cannot be given with `se`", arguments = list(size = "people"))
  expect_error(spatial_factor(~., census, se = c(poor = error)), "se = c(poor = \"error\")", fixed = TRUE)
})

test_that("a margin is 1.645 standard errors, and a missing one is the median", {
  data <- transform(published_areas(), margin = replace(1.645 * error, c(1, 5), NA))
  expect_message(
    margins <- published_call(data, se = NULL, moe = c(poor = "margin"), iter = 4),
    "`margin` is missing, and is taken to be its median of 0.987, in rows 1, 5"
  )
  data$error[c(1, 5)] <- 0.6
  expect_equal(as.matrix(margins), as.matrix(published_fit(data, iter = 4)), tolerance = 1e-6)
  mostly_exact <- published_fit(transform(data, error = c(NA, 0.4, rep(0, 50))), iter = 20)
  widths <- with(subset(predict(mostly_exact), outcome == "poor"), upper - lower)
  expect_identical(which(widths > 1e-9), 1:2)
  expect_refusal(published_fit(transform(data, error = NA)), "missing in rows 1, 2.*no positive value")
})

test_that("errors that dwarf their indicator's spread are refused", {
  data <- transform(published_areas(), pay = 3e4 * exp(poor / 10), pay_margin = 2500)
  expect_refusal(
    published_fit(data, ~ log(pay) + jobless + deaths, se = NULL, moe = c(`log(pay)` = "pay_margin")),
    "`pay_margin` gives errors of over 10 times the standard deviation of `log.pay.`.*2500 in rows 1, 2"
  )
  expect_refusal(published_fit(transform(data, poor = poor / 100)), "in the indicator's own units")
  expect_refusal(published_fit(transform(data, error = replace(error, 6, 99999))), "99999 in row 6")
  expect_s3_class(published_fit(transform(data, error = replace(error, 6, 40)), iter = 4), "spatlatent_fit")
})

test_that("a total of 0 is a missing indicator, and `.` leaves the totals out", {
  data <- published_areas()[-2]
  data[3, c("jobless", "people")] <- 0
  expect_message(zero <- published_call(data, ~., iter = 4), "`jobless` counts as missing, in row 3")
  data$jobless[3] <- NA
  expect_identical(as.matrix(zero), as.matrix(published_fit(data, iter = 4)))
})

test_that("results by row are on the scale of the data", {
  data <- published_areas()
  fit <- published_fit(data, iter = 200)
  predicted <- split(predict(fit), ~outcome)
  exact <- data$error == 0
  expect_equal(predicted$poor$upper[exact], data$poor[exact])
  crude <- data$jobless / data$people
  expect_true(all((predicted$jobless$lower < crude & crude < predicted$jobless$upper)[data$people == 200]))
  expect_true(all(predicted$jobless$lower > 0 & predicted$jobless$upper < 1 & predicted$deaths$lower > 0))
  rates <- exp(attr(data, "truth")$eta[, "deaths"])
  expect_gt(mean(predicted$deaths$lower < rates & rates < predicted$deaths$upper), 0.85)
  expect_equal(predict(fit, data[9:8, ])$upper, predict(fit)$upper[c(33:36, 29:32)], tolerance = 1e-3)
  replicates <- simulate(fit, 400, seed = 1)
  counts <- sapply(replicates, function(replicate) replicate[, "jobless"])
  expect_true(all(counts == round(counts) & counts <= data$people))
  expect_lt(max(abs(rowMeans(counts) - fitted(fit)[, "jobless"]) / apply(counts, 1, sd)), 0.25)
  spread <- sum(apply(simplify2array(replicates), 1:2, var))
  expect_equal(criteria(fit)$gg_penalty, spread, tolerance = 0.15)
  shares <- with(data, cbind(poor, jobless / people, deaths / expected, rent))
  expect_equal(townsend_index(fit), rowSums(scale(shares)))
  expect_match(capture.output(fit), "1 counted out of totals", all = FALSE)
  expect_error(area_index(fit, ranks = "expected"), "plain indicators", class = "spatlatent_error")
})

test_that("a pointwise density integrates over the area's own index and true values", {
  data <- published_areas()
  fit <- published_fit(data, field = field_car(rescale = FALSE), iter = 30)
  value <- function(base) draw_of(fit, base)
  adjacency <- as.matrix(districts)
  grid <- seq(-7, 7, 0.04)
  over <- function(mean, sd, density) sum(0.04 * dnorm(grid) * density(mean + sd * grid))
  sd <- sqrt(value("sigma2"))
  expected <- vapply(2:4, function(i) {
    given_index <- Vectorize(function(index) {
      means <- value("beta") + value("lambda") * index
      with(data[i, ], {
        dnorm(poor, means[1], sqrt(sd[1]^2 + error^2)) * dnorm(rent, means[4], sd[4]) *
          over(means[2], sd[2], function(eta) dbinom(jobless, people, plogis(eta))) *
          over(means[3], sd[3], function(eta) dpois(deaths, expected * exp(eta)))
      })
    })
    degree <- sum(adjacency[i, ])
    log(over(value("omega") * sum(adjacency[i, ] * value("index")) / degree, degree^-0.5, given_index))
  }, 0)
  expect_lt(max(abs(pointwise_log_lik(fit)[1, 2:4] - expected)), 0.01)
})

test_that("counts work with covariates, several factors and a process, and go on exactly", {
  data <- cbind(published_areas(), census[c("x", "y", "crowded")])
  fit_for <- function(iter) {
    published_fit(
      data, cbind(poor, jobless, deaths, rent, crowded) ~ x, coords = c("x", "y"), field = field_gp(),
      factors = 2, index = ~y, iter = iter, warmup = 20
    )
  }
  despite(kinds = "unexplained_indicators", {
    expect_identical(as.matrix(tolerantly(extend(fit_for(25), 5))), as.matrix(whole <- fit_for(30)))
  })
  moved <- predict(whole, transform(data[2, ], x = x + 1))$mean - predict(whole, data[2, ])$mean
  expect_equal(moved[1], unname(coef(whole)["beta[poor,x]"]))
})

test_that("bad times are refused, and partial areas are noted", {
  data <- uneven_years()
  refuses <- function(pattern, data, ...) {
    expect_error(published_fit(data, time = "year", ...), pattern, class = "spatlatent_error")
  }
  refuses("`id` and `year` have more than one row for \"D.*\" at 2019: rows 1, 3", data[c(1, 2, 1, 3:170), ])
  refuses("at least two times, but has only 2011", data[data$year == 2011, ])
  refuses("numbers, dates or an ordered factor", transform(data, year = paste("wave", year)))
  refuses("cannot be given with `time`", data, size = "people")
  expect_message(published_call(data, time = "year", iter = 4), "only some of the 3 times for 3 areas")
  fit <- uneven_years_fit()
  expect_error(index_change(fit, 2012), "`from` must be one of the times 2011, 2013, 2019")
  expect_error(predict(fit, data.frame(id = "D01", year = 2012)), "not fitted: 2012 in row 1")
  expect_error(index_change(gappy_census_fit()), "no times", class = "spatlatent_error")
})

test_that("results by area gain a time, with ranks within each and one scale for all", {
  fit <- uneven_years_fit()
  areas <- length(districts$ids)
  expect_identical(
    tail(summary(fit)$variable, 16)[c(1:4, 9, 16)],
    c("level[1,2013]", "level[1,2019]", "rho[1]", "kappa[poor]", "shift[poor,2019]", "shift_scale")
  )
  index <- area_index(fit, standardise = FALSE)
  expect_identical(index$time, rep(c(2011, 2013, 2019), each = areas))
  expect_identical(area_effects(fit)[c("area", "mean", "time")], index[c("area", "mean", "time")])
  draws <- function(year) as.matrix(fit, variables = sprintf("index[%s,1,%d]", districts$ids, year))
  expect_equal(index$rank[index$time == 2013], unname(rowMeans(apply(draws(2013), 1, rank))))
  change <- index_change(fit, 2013, 2011, prob = 0.8, standardise = FALSE)
  expect_named(change, c("area", "factor", "mean", "lower", "upper", "rose"))
  expect_equal(change$rose, unname(colMeans(draws(2011) > draws(2013))))
  expect_equal(change$lower, unname(apply(draws(2011) - draws(2013), 2, quantile, 0.1)))
  standard <- matrix(area_index(fit)$mean, areas)
  expect_equal(index_change(fit)$mean, standard[, 3] - standard[, 1])
  top <- index_probabilities(fit, top = 0.25)
  expect_equal(as.vector(tapply(top$probability, top$time, sum)), rep(round(areas / 4), 3))
  joined <- join_map(uneven_years(), index, fit)
  expect_equal(joined$mean, index$mean[match(paste(joined$id, joined$year), paste(index$area, index$time))])
  expect_equal(range(index_disagreements(fit, n = 500)$townsend_rank), c(1, areas), tolerance = 0.01)
  for (type in c("change", "rise", "paths", "index", "ranks", "classes", "townsend", "correlogram")) {
    expect_gt(nrow(ggplot2::layer_data(plot(fit, type))), 0)
  }
})

test_that("dates give the same fit as years with their gaps, and it goes on exactly", {
  data <- transform(uneven_years(), year = as.Date("2020-01-01") + 7 * (year - 2011))
  dated <- tolerantly(extend(published_fit(data, time = "year", iter = 50, warmup = 30), 10))
  expect_identical(unname(as.matrix(dated)), unname(as.matrix(uneven_years_fit())))
  expect_identical(index_change(dated, "2020-01-15"), index_change(uneven_years_fit(), 2013))
})

test_that("time among the covariates takes the place of the levels", {
  formula <- cbind(poor, jobless, deaths, rent) ~ factor(year)
  data <- published_areas(years = 1:2)
  expect_message(fit <- published_call(data, formula, time = "year", iter = 4), "has no `level`")
  expect_false("level" %in% fit$variables$base)
})

test_that("over time, a pointwise density is that of dense algebra given the other rows", {
  skip_if_not_installed("mvtnorm")
  graph <- lattice(3)
  data <- published_areas(graph, c(1, 2, 4))
  data$third <- data$poor - data$rent + cos(1:27)^3
  fit <- published_fit(
    data, ~ poor + rent + third, graph = graph, se = NULL, totals = NULL, exposures = NULL, time = "year"
  )
  value <- function(base) draw_of(fit, base)
  lags <- as.matrix(dist(c(1, 2, 4)))
  given_rest <- function(covariance, values, row) {
    precision <- solve(covariance)
    c(-sum(precision[row, -row] * values[-row]), 1) / precision[row, row]
  }
  levels <- rep(c(0, value("level")), each = 9)
  psi <- dense_psi(field_car(), value("omega"), as.matrix(graph), 0)
  y <- as.matrix(data[c("poor", "rent", "third")])
  centres <- t(value("beta") + t(rbind(0, matrix(value("shift"), 2))))[rep(1:3, each = 9), ]
  errors <- y - centres - outer(value("index"), value("lambda"))
  expected <- vapply(c(1, 14, 27), function(row) {
    index <- given_rest(kronecker(value("rho")^lags, psi), value("index") - levels, row)
    own <- sapply(1:3, function(j) {
      given_rest(kronecker(value("sigma2")[j] * value("kappa")[j]^lags, diag(9)), errors[, j], row)
    })
    means <- centres[row, ] + value("lambda") * (levels[row] + index[1]) + own[1, ]
    mvtnorm::dmvnorm(y[row, ], means, index[2] * tcrossprod(value("lambda")) + diag(own[2, ]), log = TRUE)
  }, 0)
  expect_equal(pointwise_log_lik(fit)[1, c(1, 14, 27)], expected, tolerance = 1e-6)
})

test_that("a held-out row learns nothing from another held-out row of its area", {
  data <- published_areas(years = 1:3)
  rows <- which(data$id == data$id[1])
  whole <- published_fit(data, time = "year", iter = 10)
  held <- match(rows[1:2], whole$rows)
  changed <- whole
  changed$outcomes[held[2], "rent"] <- 50
  densities <- lapply(list(whole, changed), held_out_density, trained = whole, held = held)
  expect_equal(densities[[1]][1], densities[[2]][1])
  expect_lt(densities[[2]][2], densities[[1]][2] - 100)
  folds <- despite(cross_validate(whole, 2, iter = 10, seed = 1), "unconverged")
  expect_true(all(is.finite(folds$rows$log_density)))
})

test_that("the simulator and the prior have the stated correlations over time", {
  data <- simulate_spatial_factor(
    expand.grid(id = 1:4000, year = c(0, 2, 6)), "id", field = NULL, time = "year", seed = 1,
    parameters = list(
      lambda = c(a = 0), sigma2 = 2, rho = 0.8, kappa = 0.5, level = c(1, -1), shift = cbind(3, -2)
    )
  )
  index <- matrix(attr(data, "truth")$index, ncol = 3)
  lags <- unname(as.matrix(dist(c(0, 1, 3))))
  expect_lt(max(abs(colMeans(index) - c(0, 1, -1)), abs(cov(index) - 0.8^lags)), 0.1)
  expect_lt(max(abs(cov(matrix(data$a, ncol = 3)) - 2 * 0.5^lags)), 0.2)
  expect_lt(max(abs(colMeans(matrix(data$a, ncol = 3)) - c(0, 3, -2))), 0.1)
  priors <- prior_table(uneven_years_fit())
  expect_identical(priors$prior[priors$parameter == "rho[1]"], "uniform(0, 1)")
})
