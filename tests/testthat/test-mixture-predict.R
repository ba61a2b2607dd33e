# The mean and 95% interval, over the draws, of a function of a row's law.
by_hand <- function(x, place, feature) {
  values <- apply(named_draws(gappy_fit()), 1, function(draw) feature(row_law(draw, x, place)))
  c(mean(values), quantile(values, c(0.025, 0.975), names = FALSE))
}

summary_of <- function(table, line = 1) {
  unlist(table[line, c("mean", "lower", "upper")], use.names = FALSE)
}

mix <- function(law, feature) {
  sum(vapply(law, function(part) part$weight * feature(part), 0))
}

new <- data.frame(x = c(0.5, -1, NA, 0.5), place = c("i", "f", "a", "i"))

test_that("means follow the rows of newdata", {
  table <- predict(gappy_fit(), new)
  expect_named(table, c("row", "outcome", "mean", "lower", "upper"))
  expect_identical(table$row, rep(1:4, each = 2))
  expect_equal(summary_of(table, 4), by_hand(-1, "f", function(law) mix(law, function(p) p$mean[["v"]])))
  expect_identical(summary_of(table, 1), summary_of(table, 7))
  expect_true(all(is.na(table$mean[5:6])))
  expect_equal(matrix(predict(gappy_fit())$mean, ncol = 2, byrow = TRUE), unname(fitted(gappy_fit())))
})

test_that("a row without an area is in the average area", {
  expected <- by_hand(2, NA, function(law) mix(law, function(p) p$mean[["u"]]))
  expect_message(table <- predict(gappy_fit(), data.frame(x = 2)), "average area")
  expect_equal(summary_of(table), expected)
  expect_message(table <- predict(gappy_fit(), data.frame(x = 2, place = c("a", NA))), "1 row")
  expect_equal(summary_of(table, 3), expected)
})

test_that("probabilities match mvtnorm", {
  skip_if_not_installed("mvtnorm")
  table <- predict_probability(gappy_fit(), new, lower = c(v = 0.5, u = -1), upper = c(u = 6))
  expect_named(table, c("row", "mean", "lower", "upper"))
  expect_equal(summary_of(table), by_hand(0.5, "i", function(law) {
    mix(law, function(p) mvtnorm::pmvnorm(c(-1, 0.5), c(6, Inf), p$mean, sigma = p$sigma))
  }))
  margin <- predict_probability(gappy_fit(), new, upper = c(v = 2))
  expect_equal(summary_of(margin), by_hand(0.5, "i", function(law) {
    mix(law, function(p) pnorm(2, p$mean[2], sqrt(p$sigma[2, 2])))
  }))
})

test_that("joint, marginal and conditional densities match mvtnorm", {
  skip_if_not_installed("mvtnorm")
  density_at <- function(u, v) function(law) sum(weighted_densities(law, c(u, v)))
  joint <- predict_density(gappy_fit(), new[1:2, ], grid = list(v = c(1, 4), u = 3))
  expect_named(joint, c("row", "v", "u", "mean", "lower", "upper"))
  expect_equal(summary_of(joint, 4), by_hand(-1, "f", density_at(3, 4)))
  marginal <- predict_density(gappy_fit(), new[1, ], grid = list(v = 1))
  expect_equal(summary_of(marginal), by_hand(0.5, "i", density_at(NA, 1)))
  conditional <- predict_density(gappy_fit(), new[1, ], given = c(u = 3), grid = list(v = 1))
  expect_equal(
    summary_of(conditional),
    by_hand(0.5, "i", function(law) density_at(3, 1)(law) / density_at(3, NA)(law))
  )
})

test_that("conditional means and probabilities are integrals of the conditional density", {
  grid <- seq(-9.995, 20, by = 0.01)
  density <- predict_density(gappy_fit(), new[1, ], given = c(u = 3), grid = list(v = grid))$mean
  expect_equal(predict(gappy_fit(), new[1, ], given = c(u = 3))$mean, sum(grid * density) / 100)
  expect_equal(
    predict_probability(gappy_fit(), new[1, ], lower = c(v = 2), given = c(u = 3))$mean,
    sum(density[grid > 2]) / 100,
    tolerance = 1e-5
  )
})

test_that("a rectangle in three outcomes matches mvtnorm", {
  skip_if_not_installed("mvtnorm")
  data <- transform(small_data(), w = u - v + withr::with_seed(1, rnorm(240)))
  fit <- short_fit(data, formula = cbind(u, v, w) ~ 1, components = 1, field = NULL, chains = 1, iter = 2)
  draw <- summary(fit)$mean
  expected <- mvtnorm::pmvnorm(
    c(1, -Inf, -1), c(Inf, 5, 2), draw[1:3], sigma = matrix(draw[3 + c(1, 2, 3, 2, 4, 5, 3, 5, 6)], 3),
    algorithm = mvtnorm::GenzBretz(1e6, 1e-5)
  )
  actual <- predict_probability(fit, data[1, ], c(u = 1, w = -1), c(v = 5, w = 2))$mean
  expect_lt(abs(actual - expected), 1e-3)
})

test_that("newdata gets the fit's own transformations and levels", {
  data <- transform(small_data(), kind = c("p", "q", "r"), grade = ordered(1:4), flag = 1:5 > 2)
  fit <- short_fit(data, formula = u ~ poly(x, 2) + kind + grade + flag, mixing = ~ scale(x))
  expect_equal(predict(fit, data[7, ])$mean, fitted(fit)[7])
  expect_refusal(predict(fit, transform(data[7, ], kind = "z")), "`kind` of `newdata` has levels .* \"z\"")
  expect_refusal(predict(fit, data["x"]), "lacks the columns `kind`")
})

test_that("bad questions are refused", {
  fit <- gappy_fit()
  expect_refusal(predict_probability(fit, new), "must bound at least one")
  expect_refusal(predict_probability(fit, new, lower = 1), "named by outcome")
  expect_refusal(predict_probability(fit, new, lower = c(w = 1)), "not \"w\"")
  expect_refusal(predict_probability(fit, new, c(u = 2), c(u = 1)), "`lower` \\(2\\) is above `upper`")
  expect_refusal(predict_probability(fit, new, c(u = 2), given = c(u = 1)), "both bounded and `given`")
  expect_refusal(predict(fit, transform(new, x = "1")), "holds numbers as text")
  expect_refusal(predict(fit, transform(new, x = "high")), "does not match the fitted data")
  expect_refusal(predict(fit, new, prob = 95), "`prob` must be a number between 0 and 1")
  expect_refusal(predict_density(fit, new, points = 2000), "4,000,000 points")
})
