regression_grid <- function(vary, ..., data = regression_data()) {
  fit_grid(spatial_mixture, data = data, components = 1, field = NULL, vary = vary, ..., seed = 1)
}

formulas <- list(formula = list(flat = y ~ 1, line = y ~ x, curve = y ~ poly(x, 3)))

test_that("a grid ranks the fits that single calls give, with loo's errors of the differences", {
  grid <- regression_grid(formulas)
  expect_equal(grid$formula[3], "flat")
  expect_false(is.unsorted(grid$score))
  single <- spatial_mixture(y ~ x, regression_data(), components = 1, field = NULL, seed = 1)
  expect_identical(grid$fit[[match("line", grid$formula)]]$draws, single$draws)
  expect_equal(grid$score, do.call(criteria, unclass(grid$fit))$waic)
  compared <- loo::loo_compare(
    suppressWarnings(lapply(grid$fit, function(fit) loo::waic(pointwise_log_lik(fit))))
  )
  expect_equal(grid$difference, -2 * unname(compared[, "elpd_diff"]))
  expect_equal(grid$se_difference, 2 * unname(compared[, "se_diff"]))
  expect_true(all(grid$converged))
  expect_output(print(grid), "ranked by WAIC.*line")
  expect_output(print(grid[c("formula", "fit")]), "<fit>")
  expect_labelled_plot(ggplot2::autoplot(grid))
  expect_equal(regression_grid(formulas, criterion = "lpml")$score, -2 * grid$lpml)
})

test_that("a cell's fit can be updated, and settings replace the common arguments", {
  data <- regression_data()
  grid <- quietly(fit_grid(
    spatial_mixture, y ~ x, data, field = NULL, components = 3, iter = 20, vary = list(components = 1:2),
    seed = 1
  ))
  fit <- grid$fit[[which(grid$components == 2)]]
  expect_identical(quietly(update(fit))$draws, fit$draws)
  expect_equal(fit$spec$components, 2)
})

test_that("cohesions and masses are crossed", {
  vary <- list(partition = list(C3 = cohesion_auxiliary(), C4 = cohesion_double_dipper()), mass = c(0.1, 2))
  grid <- quietly(fit_grid(spatial_partition, score ~ 1, schools[1:30, ], iter = 20, vary = vary, seed = 1))
  expect_equal(vapply(grid$fit, function(fit) fit$partition$constants$mass, 0), grid$mass)
  expect_equal(vapply(grid$fit, function(fit) fit$partition$kind == "AUXILIARY", NA), grid$partition == "C3")
  expect_setequal(paste(grid$partition, grid$mass), c("C3 0.1", "C3 2", "C4 0.1", "C4 2"))
})

test_that("a cell that cannot be fitted is reported, and the others are kept", {
  call <- function(...) {
    fit_grid(spatial_factor, ~ crowded + unemployed + no_car, census, "district", districts, seed = 1, ...)
  }
  expect_warning(grid <- suppressMessages(call(vary = list(factors = 2:1))), class = "spatlatent_failed")
  expect_equal(grid$factors, 1:2)
  expect_match(grid$problem[2], "at least 5 indicators")
  expect_equal(lengths(grid$fit) > 0, c(TRUE, FALSE))
  expect_labelled_plot(plot(grid))
  expect_refusal(call(vary = list(factor_count = 1)), "factor_count")
  expect_refusal(call(vary = list(1:2)), "named by argument")
  expect_refusal(suppressMessages(call(vary = list(factors = 1), criterion = "bic")), "criterion")
  expect_refusal(fit_grid(function(...) NULL, vary = list(a = 1)), "fitting function")
})

test_that("cells with different rows are refused before any is sampled", {
  data <- transform(regression_data(), x = replace(x, 1, NA))
  folder <- withr::local_tempdir()
  expect_refusal(
    suppressMessages(regression_grid(formulas, data = data, checkpoint = folder)), "different rows"
  )
  expect_length(list.files(folder), 0)
})

test_that("folds rank a grid as cross_validate() scores each fit", {
  grid <- regression_grid(list(formula = formulas$formula[1:2]), folds = 3)
  expect_equal(grid$score[1], cross_validate(grid$fit[[1]], 3, seed = 1)$estimates["kfoldic", "Estimate"])
  expect_output(print(grid), "cross-validated")
})

test_that("a grid resumes from its checkpoints, even without a seed, and can grow", {
  folder <- withr::local_tempdir()
  run <- function(count) {
    fit_grid(
      spatial_mixture, data = regression_data(), components = 1, field = NULL,
      vary = list(formula = formulas$formula[count]), checkpoint = folder
    )
  }
  first <- run(2)
  path <- file.path(folder, "formula-line.rds")
  saved <- readRDS(path)
  saved$run$draws[1, ] <- saved$run$draws[1, ] * 1.01
  write_checkpoint(saved, path)
  expect_equal(run(1:2)$fit[[1]]$draws[1, ], first$fit[[1]]$draws[1, ] * 1.01)
})

test_that("a user's own function around a fitting function makes the same grid", {
  own <- function(formula, seed) {
    spatial_mixture(formula, regression_data(), components = 1, field = NULL, iter = 40, seed = seed)
  }
  wrapped <- quietly(fit_grid(own, vary = formulas, folds = 2, seed = 1))
  expect_equal(wrapped$score, quietly(regression_grid(formulas, iter = 40, folds = 2))$score)
})

test_that("a partition's label, which names its checkpoint, keeps the article's number", {
  cells <- grid_cells(list(partition = list(cohesion_centroid(2))))
  expect_equal(cells$labels, "partition = centroid cohesion (C1), mass 2, alpha 1")
  expect_output(print(cohesion_centroid(2)), "centroid cohesion, mass 2, alpha 1")
})
