# The spread that a design gives the draws, and what criteria and checks make of it.

class_answers <- function(rows, chances, shares) {
  class <- sample(length(shares), rows, TRUE, shares)
  data.frame(matrix(runif(rows * ncol(chances)) < chances[class, ], rows))
}

two_classes <- rbind(c(0.15, 0.2, 0.1, 0.25, 0.2, 0.003), c(0.8, 0.9, 0.7, 0.85, 0.75, 0.02))

short_classes <- function(data, components, ..., iter = 400) {
  suppressWarnings(
    factor_mixture(~., data, components, 0, ..., chains = 2, iter = iter, warmup = 150, seed = 1)
  )
}

test_that("rows that are their own units keep their intervals, also for rare answers and a spare class", {
  data <- withr::with_seed(1, class_answers(500, two_classes, c(0.6, 0.4)))
  plain <- summary(short_classes(data, 3))
  designed <- summary(short_classes(cbind(data, id = 1:500), 3, psu = "id"))
  expect_lt(max(abs(designed[c("lower", "upper")] - plain[c("lower", "upper")]) / plain$sd), 0.05)
})

# Copying each row three times adds nothing, so the right answer is that of the rows themselves.
copied_fits <- local({
  fits <- NULL
  function() {
    data <- withr::with_seed(2, class_answers(600, two_classes, c(0.6, 0.4)))
    copies <- cbind(data[rep(1:600, 3), ], id = 1:600)
    fits <<- fits %||% list(
      plain = short_classes(data, 2), copied = short_classes(copies, 2, psu = "id"),
      # A spare class mixes slowly.
      spare = short_classes(copies, 3, psu = "id", iter = 6000)
    )
  }
})

test_that("copies of the rows have the intervals and the penalties of the rows themselves", {
  fits <- copied_fits()
  common <- !grepl("X6", summary(fits$plain)$variable)
  expect_lt(max(abs(summary(fits$copied)$sd / summary(fits$plain)$sd - 1)[common]), 0.2)
  expect_equal(mean_design_effect(fits$copied), 3, tolerance = 0.02)
  tables <- suppressWarnings(lapply(fits, criteria))
  expect_equal(tables$copied$p_waic / 3, tables$plain$p_waic, tolerance = 0.15)
  for (name in c("waic", "dic3", "lpml", "bic")) {
    expect_equal(tables$copied[[name]] / 3, tables$plain[[name]], tolerance = 0.002)
  }
  expect_gt(tables$spare$bic, tables$copied$bic)
  # A spare class can cost no more than the penalty of its seven parameters.
  expect_lt(abs(tables$spare$waic - tables$copied$waic) / 3, 2 * 7)
})

test_that("the stretched draws of a spare class still fit the data", {
  spare <- copied_fits()$spare
  deviance <- function(fit) -2 * mean(colSums(row_draws(fit, "logLikelihood", 1)))
  # Tripling the variance of 20 normal parameters would add 40.
  expect_lt(deviance(spare) - deviance(unstretched(spare)), 80)
})

test_that("the errors of differences in loo allow for the units", {
  fits <- copied_fits()[c("copied", "spare")]
  scores <- suppressWarnings(lapply(fits, loo::loo))
  differences <- scores$copied$pointwise[, "elpd_loo"] - scores$spare$pointwise[, "elpd_loo"]
  expected <- sqrt(600) * sd(rowsum(differences, rep(1:600, 3)))
  expect_equal(loo::loo_compare(scores$copied, scores$spare)[2, "se_diff"], expected)
  expect_equal(suppressWarnings(loo::loo_compare(fits$copied, fits$spare))[2, "se_diff"], expected)
  of_other_rows <- suppressWarnings(loo::loo(copied_fits()$plain))
  expect_refusal(loo::loo_compare(scores$copied, of_other_rows), "different rows")
})

test_that("a check's replicates vary as clustered data do", {
  data <- withr::with_seed(1, data.frame(y = rnorm(400), id = 1:400))
  spread <- function(data, ...) {
    fit <- spatial_mixture(y ~ 1, data, components = 1, field = NULL, ..., seed = 1)
    predictive_check(fit, c("mean", "skewness"), nsim = 300, seed = 1)$sd
  }
  expect_lt(max(abs(spread(data[rep(1:400, 6), ], psu = "id") / spread(data) - 1)), 0.2)
})

test_that("residuals by area, statistics of the user's and held-out errors are weighted", {
  withr::local_seed(1)
  data <- data.frame(place = rep(letters[c(1:5, 7:9)], each = 200))
  chance <- ifelse(data$place %in% c("a", "b", "c"), 0.9, 0.5)
  high <- runif(1600) < chance
  data <- transform(data, y = rnorm(1600, 3 * high), w = 1 / ifelse(high, chance, 1 - chance))
  fit <- short_fit(data, formula = y ~ 1, components = 1, field = NULL, weights = "w", iter = 300)
  means <- tapply(residuals(fit) * data$w, data$place, sum) / tapply(data$w, data$place, sum)
  expect_equal(area_means(fit, comparable_residuals(fit))[-6, 1], means, tolerance = 1e-6, ignore_attr = TRUE)
  check <- predictive_check(fit, list(own = function(y) mean(y)), nsim = 100, seed = 1)
  expect_equal(check$observed, weighted.mean(data$y, data$w), tolerance = 0.01)
  expect_true(check$p_value > 0.2 && check$p_value < 0.8)
  errors <- (data$y - predict(fit, data)$mean)^2
  expect_equal(quietly(criteria(fit, newdata = data))$mspe, weighted.mean(errors, data$w))
  said <- capture_messages(table <- criteria(fit, newdata = data[c("place", "y")]))
  expect_match(said, "lacks the fit's `weights`", all = FALSE)
  expect_equal(table$mspe, mean(errors))
})

test_that("a whole-numbered outcome has whole replicates", {
  data <- withr::with_seed(1, data.frame(y = round(rnorm(300, 10, 1.2))))
  fit <- spatial_mixture(y ~ 1, data, components = 1, field = NULL, seed = 1)
  replicates <- unlist(simulate(fit, 40, seed = 1))
  expect_equal(replicates, round(replicates))
  chance <- predict_probability(fit, data[1, , drop = FALSE], 10, 10)$mean
  expect_lt(abs(mean(replicates == 10) - chance), 0.02)
})
