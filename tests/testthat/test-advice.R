test_that("a census code beside a missing indicator is let in, as its refusal advises", {
  data <- transform(hard_table(), margin = replace(rep(0.2, 48), 31, -222222222))
  fit_to <- function(data) checked(spatial_factor(~ a + b + c, data, field = NULL, moe = c(a = "margin")))
  expect_refusal(fit_to(data), "-222222222 in row 31")
  expect_no_error(fit_to(transform(data, a = replace(a, 31, NA))))
  expect_message(fit_to(transform(data, margin = replace(margin, 31, NA))), "median of 0.2, in row 31")
})

test_that("an item's refusal shows its stray answers, and advises only a type that it can have", {
  data <- transform(hard_table(), owns = replace(rep(c("no", "yes"), 24), 44, "yse"), id = 1:48)
  expect_refusal(factor_mixture(~ a + owns, data, types = c(owns = "binary")), "rarest are \"yse\"\\.")
  expect_refusal(factor_mixture(~ a + b + id, data), "types = c\\(id = \"numeric\"\\)")
  expect_no_error(checked(factor_mixture(~ a + b + id, data, types = c(id = "numeric"))))
  expect_refusal(factor_mixture(~ a + id, transform(data, id = paste0("h", id))), "at most 40 levels")
})

test_that("a redundant level is traced to a term that can be removed", {
  data <- transform(hard_table(), town = rep(c("p", "q", "r"), 16))
  data$coast <- ifelse(data$town == "r", "yes", "no")
  expect_refusal(
    spatial_mixture(a ~ town + coast, data, field = NULL), "`coastyes` is .*Remove its term, `coast`"
  )
})

test_that("the rows that block a comparison, a fold or a prediction are named", {
  data <- transform(hard_table(), w = replace(w, c(20, 33), NA))
  fit_to <- function(formula, data) {
    suppressMessages(
      unconverged(spatial_mixture(formula, data, components = 1, field = NULL, iter = 20, seed = 1))
    )
  }
  fit <- fit_to(a ~ w, data)
  expect_refusal(criteria(fit, fit_to(a ~ 1, data)), "Remove rows 20, 33,")
  expect_no_error(suppressWarnings(criteria(fit, fit_to(a ~ 1, data[-c(20, 33), ]))))
  expect_refusal(cross_validate(fit, folds = replace(rep(1:2, 24), c(20, 41), NA)), "NA in row 41\\.")
  expect_refusal(predict(fit, data.frame(w = c(NA, NA))), "lacks a covariate: 2 with no `w`")
})
