test_that("numbers with signs are refused in every model and role, and the advice works", {
  data <- hard_table()
  amounts <- 1000 + 7 * seq_len(nrow(data))
  writings <- list(
    paste0(amounts, "%"), paste0("$", format(amounts, big.mark = ",")), paste(amounts, "\u20ac"),
    replace(amounts, 40, "<5"), factor(replace(amounts, 40, "withheld"))
  )
  for (fit_to in column_models) for (column in c("a", "w")) for (values in writings) {
    expect_refusal(
      fit_to(replace(data, column, list(values))), paste0("`", column, "`.* holds numbers as text")
    )
  }
  signed <- transform(data, w = writings[[1]])
  expect_refusal(spatial_partition(a ~ 1, signed, c("x", "w")), "`w` holds numbers as text")
  expect_refusal(spatial_factor(~ a + b + c, signed, size = "w", field = NULL), "`w` holds numbers as text")
  expect_refusal(factor_mixture(~ w + a, signed, types = c(w = "numeric")), "holds numbers as text")
  for (formula in c(log(w) ~ 1, a ~ log(w), a ~ I(w > 1100), a ~ poly(w, 2))) {
    expect_refusal(spatial_mixture(formula, signed, field = NULL), "`w` in `formula` holds numbers as text")
  }
  fit <- unconverged(spatial_mixture(a ~ w, data, components = 1, field = NULL, iter = 20, seed = 1))
  expect_refusal(predict(fit, data.frame(w = c("1", "2", "n/a"))), "`newdata` holds .*: \"n/a\" in row 3\\.")

  doses <- transform(data, w = factor(paste0(1:12, "%")))
  expect_refusal(spatial_mixture(a ~ w, doses, field = NULL), "as.character.*write factor\\(w\\)")
  expect_equal(ncol(checked(spatial_mixture(a ~ factor(w), doses, field = NULL))$regressors$means$matrix), 12)
  expect_refusal(factor_mixture(~ w + a + b, doses), "types = c\\(w = \"nominal\"\\)")
  expect_length(checked(factor_mixture(~ w + a + b, doses, types = c(w = "nominal")))$items$w$values, 12)
})

test_that("the entries at fault come first, with their rows in the user's data", {
  data <- transform(
    hard_table(), w = replace(paste0(1:48, "%"), c(30, 45), c("<1%", "n/a")), b = c(NA, b[-1])
  )
  expect_refusal(spatial_mixture(a ~ b + w, data, field = NULL), ": \"n/a\", \"<1%\", .* in rows 45, 30, ")
  expect_refusal(
    spatial_mixture(w ~ 1, transform(data, w = c(1:47, "*")), field = NULL), ": \"\\*\" in row 48\\."
  )
})

test_that("bands and codes are still categories", {
  categories <- list(
    c("<18", "18-64", "65+"), c("<$10,000", "$10,000-$20,000", ">$20,000"), c("<5", ">=5"),
    c("0", "1", "2", "3+"),
    c(sprintf("%02d", 1:11), "2A"), factor(c("5%", "10%"))
  )
  for (values in categories) {
    fit <- checked(spatial_mixture(a ~ w, transform(hard_table(), w = values), field = NULL))
    expect_length(fit$regressors$means$levels$w, length(values))
  }
})
