test_that("a column is named by a formula as by text", {
  data <- transform(
    hard_table(), n = 5 + seq_along(a), unit = rep(1:12, each = 4), half = rep(1:2, each = 24)
  )
  data$`stop("run")` <- data$place
  same <- function(fitter, first, text, formulas) {
    fits <- lapply(list(text, formulas), function(columns) {
      fit <- suppressWarnings(suppressMessages(checked(do.call(fitter, c(first, columns)))))
      if (is.data.frame(fit)) fit else fit[names(fit) != "call"]
    })
    expect_equal(fits[[2]], fits[[1]])
  }
  design <- list(
    list(area = "stop(\"run\")", weights = "n", psu = "unit", strata = "half"),
    list(area = ~`stop("run")`, weights = ~n, psu = ~unit, strata = ~half)
  )
  same(
    spatial_mixture, list(a ~ w, data, field = field_iid()), c(design[[1]], groups = "unit"),
    c(design[[2]], groups = ~unit)
  )
  same(factor_mixture, list(~ a + b + flag, data, graph = small_weights()), design[[1]], design[[2]])
  same(spatial_partition, list(a ~ 1, data), list(coords = c("y", "x")), list(coords = ~ y + x))
  same(spatial_partition, list(a ~ 1, data), list(coords = I(c("y", "x"))), list(coords = I(~ y + x)))
  indexed <- list(~ a + b + c, transform(data, id = 1:24, error = 0.1), field = NULL)
  same(spatial_factor, indexed, list(size = "n"), list(size = ~n))
  same(
    spatial_factor, indexed, list(area = "id", time = "half", se = c(a = "error", b = "error")),
    list(area = ~id, time = ~half, se = c(a = ~error, b = "error"))
  )
  simulated <- list(data, parameters = list(lambda = c(1, 1, 1), sigma2 = 1), field = NULL, seed = 1)
  same(simulate_spatial_factor, simulated, list(size = "n"), list(size = ~n))
  expect_refusal(spatial_mixture(a ~ 1, data, weights = ~ 1 / n), "only names of columns, not ~1/n")
  expect_refusal(spatial_mixture(a ~ 1, data, psu = ~1), "leave `psu` out")
  expect_refusal(spatial_mixture(a ~ 1, data, ~plaec), "Did you mean \"place\"")
})

test_that("update(), fit_grid() and loo take R's usual forms", {
  skip_if_not_installed("loo")
  data <- school_data()
  plain <- unconverged(
    spatial_mixture(y ~ x, data, components = 1, field = NULL, chains = 2, iter = 100, seed = 1)
  )
  grouped <- unconverged(update(plain, groups = ~school))
  expect_identical(grouped$groups$column, "school")
  grid <- suppressWarnings(fit_grid(
    spatial_mixture, y ~ x, data, ~district, components = 1, field = NULL, chains = 2, iter = 100, seed = 1,
    vary = list(groups = list(NULL, ~school))
  ))
  expect_equal(coef(grid$fit[[1]]), coef(grouped))
  suppressWarnings({
    expect_equal(loo::loo(plain, r_eff = 1), loo::loo(plain, r_eff = rep(1, 192)))
    expect_identical(rownames(loo::loo_compare(a = plain, b = grouped)), c("b", "a"))
    expect_equal(
      loo::loo_compare(a = loo::loo(plain), b = loo::loo(grouped)), loo::loo_compare(a = plain, b = grouped)
    )
  })
})

test_that("a bar points to the arguments that replace it", {
  data <- transform(school_data(), high = x > 1, low = x < -1)
  refused <- function(formula, advice) expect_refusal(spatial_mixture(formula, data, field = NULL), advice)
  refused(y ~ x + (1 | school), "write groups = \"school\"\\.")
  refused(
    y ~ x + (1 | district / school), "area = \"district\", field = field_iid\\(\\), groups = \"school\""
  )
  refused(y ~ x + (1 + x || school), "area = \"school\", field = field_iid\\(\\), varying = ~ 1 \\+ x\\.")
  expect_no_error(checked(spatial_mixture(y ~ x, data, "school", field = field_iid(), varying = ~ 1 + x)))
  expect_refusal(
    factor_mixture(~ high + low + y, data, mixing = ~ (1 | school)), "`mixing` has the term .*`groups`"
  )
  either <- checked(spatial_mixture(y ~ (high | low), data, field = NULL))
  expect_equal(ncol(either$regressors$means$matrix), 2)
})

test_that("a long table is told to pivot, by a call that works", {
  skip_if_not_installed("tidyr")
  wide <- transform(
    hard_table()[c("a", "b", "c")], GEOID = sprintf("%03d", 1:48), NAME = paste("Tract", 1:48)
  )
  data <- tidyr::pivot_longer(wide, c("a", "b", "c"), names_to = "variable", values_to = "estimate")
  data$moe <- seq_len(nrow(data)) / 1000
  refusals <- list(
    expect_refusal(spatial_factor(~ a + b + c, data, "GEOID", field = NULL), "Pivot"),
    expect_refusal(spatial_factor(~ a + b + c, data, field = NULL), "Pivot"),
    expect_refusal(spatial_mixture(a ~ b, data, field = NULL), "Pivot"),
    expect_refusal(spatial_mixture(estimate ~ 1, data, field = NULL), "would pool"),
    expect_refusal(factor_mixture(~ a + b + c, data), "Pivot")
  )
  for (refusal in refusals) {
    advised <- regmatches(conditionMessage(refusal), regexpr("tidyr::[^.]*", conditionMessage(refusal)))
    expect_equal(as.data.frame(eval(str2lang(advised)))[names(wide)], wide, ignore_attr = TRUE)
  }
  expect_no_error(checked(spatial_mixture(estimate ~ variable, data, field = NULL)))
  years <- rbind(cbind(data, year = 2010), cbind(data, year = 2020))
  expect_refusal(
    spatial_factor(~ a + b + c, years, "GEOID", field = NULL, time = "year"), "\"NAME\", \"year\"\\)"
  )
})
