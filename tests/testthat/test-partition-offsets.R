# Eighths add and subtract exactly, so a fit with an offset can have the very draws of one without.
known_part <- function() {
  data <- cbind(gappy_schools(), a = rep_len(c(0, 10, 30), 40), b = rep_len(c(5, -20), 40))
  data[c("score", "education")] <- round(8 * data[c("score", "education")]) / 8
  data[6, c("a", "b")] <- data[5, c("a", "b")]
  cbind(data, raised = data$score + data$a, lowered = data$education + data$b)
}

offset_fits <- function(...) {
  fit <- function(formula) suppressMessages(tiny_partition(known_part(), formula, prior = "published", ...))
  list(
    plain = fit(cbind(raised = score, lowered = education) ~ 1),
    offset = fit(cbind(raised, lowered) ~ offset(cbind(a, b)))
  )
}

test_that("an offset gives the posterior of the outcomes less it, and comes back in results by row", {
  fits <- offset_fits()
  known <- as.matrix(known_part()[c("a", "b")])
  expect_equal(fits$offset$draws, fits$plain$draws)
  expect_equal(fitted(fits$offset), fitted(fits$plain) + known, ignore_attr = TRUE)
  expect_equal(residuals(fits$offset), residuals(fits$plain))
  expect_equal(suppressWarnings(criteria(fits$offset)[-1]), suppressWarnings(criteria(fits$plain)[-1]))
  replicates <- lapply(fits, function(fit) as.matrix(simulate(fit, seed = 1)))
  expect_equal(replicates$offset, replicates$plain + known, ignore_attr = TRUE)
  held_out <- lapply(fits, function(fit) {
    quietly(cross_validate(fit, folds = rep_len(1:2, 40), iter = 60, seed = 1))$pointwise
  })
  expect_equal(held_out$offset, held_out$plain)
})

test_that("every kind of prediction at new sites takes the new rows' offsets", {
  fits <- offset_fits(field = field_gp())
  new <- transform(schools[41:42, ], a = 100, b = -7)
  ends <- c("mean", "lower", "upper")
  plain <- predict(fits$plain, new)
  expect_equal(predict(fits$offset, new)[ends], plain[ends] + ifelse(plain$outcome == "raised", 100, -7))
  expect_equal(
    predict(fits$offset, new, given = c(lowered = 5))[ends],
    predict(fits$plain, new, given = c(lowered = 12))[ends] + 100
  )
  level <- mean(schools$score)
  expect_equal(
    predict_probability(fits$offset, new, lower = c(raised = level + 100))[ends],
    predict_probability(fits$plain, new, lower = c(raised = level))[ends]
  )
  expect_refusal(predict(fits$offset, schools[41, ]), "lacks the columns `a`, `b`")
  surface <- function(fit, ...) plot(fit, "prediction", points = 5, ...)$data$value
  expect_equal(surface(fits$offset, newdata = data.frame(a = 100, b = 0)), surface(fits$plain) + 100)
})

test_that("the default priors are scaled to what the offset leaves", {
  fit <- function(formula) suppressMessages(tiny_partition(known_part(), formula, iter = 20))
  expect_equal(fit(raised ~ offset(a))$prior[c("mu0", "T")], fit(score ~ 1)$prior[c("mu0", "T")])
})

test_that("simulated outcomes have their offsets", {
  data <- known_part()[-4, ]
  draw <- function(formula) {
    parameters <- list(mu0 = cbind(u = 1, v = 2), T = 1, Sigma = 1)
    as.matrix(simulate_spatial_partition(formula, data, parameters = parameters, seed = 1)[c("u", "v")])
  }
  expect_equal(draw(~ offset(cbind(a, b))), draw(~1) + as.matrix(data[c("a", "b")]))
  expect_equal(draw(~ offset(a)), draw(~1) + data$a)
  expect_refusal(draw(~ offset(cbind(a, b, a))), "3 columns, for 2 outcomes")
})

test_that("a bad offset is refused", {
  refused <- function(pattern, ...) {
    expect_refusal(suppressMessages(tiny_partition(known_part(), ...)), pattern)
  }
  refused("`local` has an offset.*belongs in `formula`", score ~ 1, local = ~ offset(a))
  refused("has 2 columns, for 1 outcome", score ~ offset(cbind(a, b)))
  refused("`a - offset` is constant", a ~ offset(a))
})
