expect_incomparable <- function(one, other, column) {
  pattern <- paste0("some values of `", column, "` have a probability in one and a density")
  testthat::expect_error(criteria(one, other), pattern, class = "spatlatent_incomparable")
  testthat::expect_false(outcome_hash(one) == outcome_hash(other))
  testthat::skip_if_not_installed("loo")
  testthat::expect_error(loo::loo_compare(one, other), pattern, class = "spatlatent_incomparable")
}

test_that("censored values are compared only with the same censored values", {
  data <- transform(hard_table(), a = pmin(pmax(a, -1), 0.5))
  within <- function(...) quietly(spatial_mixture(a ~ w, data, field = NULL, iter = 20, seed = 1, ...))
  capped <- within(limits = list(a = c(-Inf, 0.5)))
  expect_incomparable(capped, within(), "a")
  expect_incomparable(capped, within(limits = list(a = c(-1, 0.5))), "a")
  # A limit that no value reaches leaves the likelihood as it is.
  expect_equal(nrow(quietly(criteria(capped, within(limits = list(a = c(-9, 0.5)))))), 2)
  vary <- list(limits = list(NULL, list(a = c(-1, 0.5))))
  expect_refusal(fit_grid(spatial_mixture, a ~ w, data, field = NULL, vary = vary), "have a probability")
})

test_that("a floor is not compared with a ceiling that censors as many values", {
  data <- data.frame(a = c(0, 0, 0, 1:30 / 7, 5, 5, 5))
  within <- function(ends) checked(spatial_mixture(a ~ 1, data, field = NULL, limits = list(a = ends)))
  expect_error(criteria(within(c(0, Inf)), within(c(-Inf, 5))), class = "spatlatent_incomparable")
})

test_that("counts are compared with counts, and not with plain values", {
  data <- transform(hard_table(), cases = round(exp(b + 1)), people = 500)
  index <- function(...) quietly(spatial_factor(~ a + cases + c, data, field = NULL, iter = 9, seed = 1, ...))
  poisson <- index(exposures = c(cases = "people"))
  expect_incomparable(poisson, index(), "cases")
  expect_equal(nrow(quietly(criteria(poisson, index(totals = c(cases = "people"))))), 2)
})

test_that("items are compared however their levels are ordered, but not with numbers", {
  data <- mixed_survey()[c("car", "rooms", "fuel")]
  ordinal <- survey_fit(data)
  as_text <- survey_fit(transform(data, rooms = as.character(rooms), car = car == "no"))
  expect_equal(item_values(as_text$items, "type"), c("binary", "nominal", "nominal"))
  expect_equal(nrow(quietly(criteria(ordinal, as_text))), 2)
  expect_equal(outcome_hash(ordinal), outcome_hash(as_text))
  expect_refusal(criteria(ordinal, survey_fit(transform(data, rooms = rev(rooms)))), "different rows")
  data$rooms <- as.integer(data$rooms)
  grid <- quietly(fit_grid(factor_mixture, ~., data, 2, iter = 20, seed = 1, vary = list(factors = 0:1)))
  expect_true(all(is.finite(grid$se_difference)))
  numbers <- despite(survey_fit(data, types = c(rooms = "numeric")), "tied_value")
  expect_refusal(plot(ordinal, "tsspr", others = numbers), "have a probability")
  expect_incomparable(ordinal, numbers, "rooms")
})
