for (name in names(column_models)) {
  test_that(paste("any repeated value far from the rest warns once:", name), {
    warns <- function(pattern, ...) {
      expect_no_warning(expect_warning(
        checked(column_models[[name]](transform(hard_table(), ...))), pattern,
        class = "spatlatent_missing_code"
      ))
    }
    warns("`a` is 4321 in 4 rows", a = replace(a, 5:8, 4321))
    warns("`w` is 0 in 2 rows", w = c(0, 0, 1961:2006))
    expect_no_warning(checked(column_models[[name]](hard_table())))
  })

  test_that(paste("a code that cannot be meant is an error, unless its column is in I():", name), {
    fit_to <- function(...) checked(column_models[[name]](transform(hard_table(), ...)))
    refused <- function(pattern, ...) expect_error(fit_to(...), pattern, class = "spatlatent_missing_code")
    refused("`a` is -555555555 in 4 rows", a = replace(a, 5:8, -555555555))
    refused("`b` is -99.9 in 1 row", b = replace(b, 2, -99.9))
    refused("`w` is 99 in 2 rows", w = c(99, 99, rep_len(1:5, 46)))
    expect_no_warning(fit_to(a = I(replace(a, 1:9, -999)), w = I(replace(w, 9:12, -999))))
  })

  test_that(paste("print() repeats a warning about the input, after saving and extend():", name), {
    data <- transform(hard_table(), w = c(0, 0, 1961:2006))
    path <- withr::local_tempfile()
    saveRDS(quietly(column_models[[name]](data, iter = 10, chains = 1, seed = 1)), path)
    expect_output(print(quietly(extend(readRDS(path), 5))), "`w` is 0 in 2 rows, far from its other values")
  })
}

test_that("I() in a formula vouches for a column only where it stands alone", {
  data <- transform(hard_table(), w = replace(w, 1:3, -999))
  mixture <- function(formula) checked(spatial_mixture(formula, data, field = NULL))
  for (formula in c(I(w) ~ a, a ~ I(w), cbind(a, named = I(w)) ~ 1)) expect_no_warning(mixture(formula))
  expect_warning(mixture(a ~ I(w / 10)), class = "spatlatent_missing_code")
  expect_refusal(mixture(a ~ w + I(w^2)), "`w` is -999")
  expect_no_warning(checked(spatial_factor(~ a + b + I(w), data, field = NULL)))
  expect_no_warning(checked(spatial_partition(a ~ 1, data, local = ~ I(w))))
  expect_no_warning(checked(factor_mixture(~ a + b + I(w), data)))
  expect_no_warning(checked(factor_mixture(~ a + b, data, mixing = ~ I(w))))
})

test_that("a value that a long tail could reach is only doubted", {
  meant <- function(code, rest, times = 3) !cannot_be_meant(code, c(rest, rep(code, times)))
  expect_true(meant(98, 10:45))
  expect_true(meant(99, 0:20, times = 1))
  expect_true(meant(-1, 20:60))
  expect_true(meant(999, 1:700))
  expect_false(meant(-999, 1e4 * 0:90))
  expect_false(meant(-3.4e38, 1:50))
})

test_that("codes are refused in new covariates, and where a label says that they are no answer", {
  fit <- gappy_fit()
  expect_refusal(predict(fit, data.frame(x = c(0, -999))), "`x` of `newdata`.*-999 in row 2")
  expect_equal(nrow(quietly(predict(fit, data.frame(x = I(-999))))), 2)
  expect_equal(nrow(quietly(predict(fit, data.frame(x = c(99, 1000))))), 4)
  skip_if_not_installed("haven")
  data <- hard_table()
  data$w <- haven::labelled(rep_len(c(1:7, 8), 48), c(`Don't know` = 8))
  for (model in column_models) expect_refusal(model(data), "`w` is 8 in 6 rows, labelled as no answer")
})

test_that("codes are found at both ends, and behind one another", {
  years <- rep(1950:2020, 3)
  expect_equal(missing_codes(c(years, 0, 0, 12345, 12345, NA)), c(0, 12345))
  expect_equal(missing_codes(c(years, -5e8, rep(c(-2e8, 0), 2))), c(-2e8, 0))
  expect_equal(missing_codes(c(years, rep(0, 500))), 0)
  expect_equal(missing_codes(c(years, 0, 0, 20100)), 0)
  expect_equal(missing_codes(c(rep(0:1, 20), 255, 255)), 255)
  expect_equal(missing_codes(c(rep(1:5, 20), rep(98:99, 3))), c(98, 99))
  incomes <- round(stats::qlnorm(stats::ppoints(500), 10))
  expect_equal(missing_codes(c(incomes, rep(-999, 3))), -999)
})

test_that("ordinary columns are not suspected", {
  quantiles <- stats::ppoints(400)
  ordinary <- list(
    binary = rep(0:1, c(390, 10)), doses = rep(c(0, 1, 10, 100), 20), scale = rep(-3:3, 20),
    sign = rep(-1:1, c(10, 300, 10)), one_outlier = c(stats::qnorm(quantiles), 1234), constant = rep(3, 9),
    many_zeros = c(rep(0, 300), stats::qpois(quantiles, 200)), none = NA,
    skewed_counts = c(stats::qnbinom(quantiles, 0.2, mu = 5), 98),
    capped = c(10 * quantiles, 30, 63, 79, rep(100, 20)), top = c(stats::qlnorm(quantiles, 3), 6000, 9999),
    by_area = rep(c(stats::qlnorm(quantiles, 10, 1.5), 1e7), 5),
    two_groups = round(c(stats::qnorm(quantiles), stats::qnorm(quantiles, 100)), 1)
  )
  for (name in names(ordinary)) expect_equal(missing_codes(ordinary[[name]]), numeric(), label = name)
})

test_that("a code is named as it is in the data, unless the formula deals with it", {
  data <- transform(hard_table(), z = c(rep(54321, 3), 1:45), k = rep(c(1:3, -999), 12))
  mixture <- function(formula) checked(spatial_mixture(formula, data, field = NULL))
  for (formula in c(a ~ poly(z, 2), a ~ z:flag, log(z) ~ 1, cbind(named = z, a) ~ 1)) {
    expect_warning(mixture(formula), "`z` is 54321 in 3 rows")
  }
  expect_no_warning(mixture(a ~ factor(k) + ifelse(z > 100, 20, z)))
})

test_that("codes are found in dates, sizes, coordinates and covariates of an index", {
  data <- transform(
    hard_table(), day = as.Date("2020-01-01") + c(-43829, -43829, 1:46), n = c(9999, 11:57),
    east = c(0, 0, 5e5 + 1:46)
  )
  factor_of <- function(...) checked(spatial_factor(~ a + b + c, data, field = NULL, ...))
  expect_warning(factor_of(index = ~day), "`day` is 1900-01-01 in 2 rows")
  expect_refusal(factor_of(size = "n"), "`n` is 9999 in 1 row")
  expect_warning(checked(spatial_partition(a ~ 1, data, c("east", "y"))), "`east` is 0 in 2 rows")
  expect_refusal(townsend_index(~ a + b + n, data), "`n` is 9999")
})
