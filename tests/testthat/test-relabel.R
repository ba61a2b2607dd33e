test_that("switched labels are undone within and across chains", {
  parameters <- list(
    beta = lapply(c(0, 6, 12), function(centre) cbind(u = c(centre, 1))), Sigma = list(1, 2, 1),
    Lambda = list(0.2, 0.2, 0.2), gamma = list(c(0, 1), c(0.5, 0)), tau2 = c(0.3, 0.3)
  )
  fit <- short_fit(small_data(400, parameters = parameters), formula = u ~ x, components = 3)
  expect_null(fit$relabelled)
  expect_false(is.unsorted(coef(fit)[paste0("beta[", 1:3, ",u,(Intercept)]")]))
  orders <- withr::with_seed(1, replicate(ncol(fit$draws), sample(3) - 1L))
  relabeller <- engine_new("Relabeller", model_inputs(fit), ncol(fit$draws))
  switched <- engine_call(relabeller, "[D", "reorder", java_doubles(fit$draws), as.vector(orders))
  switched <- matrix(switched, nrow(fit$draws))
  expect_gt(max(abs(switched - fit$draws)), 5)
  mended <- align_draws(fit, switched)
  expect_equal(mended$draws, fit$draws)
  expect_identical(original_draws(mended), switched)
  expect_match(reference_concern(mended)[1], "reference was not component 1")
})

test_that("chains that start with opposite labels agree", {
  starts <- list(list(beta = c(0, 1, 1, 0, 6, 0, 5, 1)), list(beta = c(6, 0, 5, 1, 0, 1, 1, 0)))
  intercepts <- named_draws(short_fit(init = starts, warmup = 0), "beta")
  expect_true(all(intercepts[, "beta[1,u,(Intercept)]"] < intercepts[, "beta[2,u,(Intercept)]"]))
})

test_that("a fit says when a component empties", {
  data <- small_data(parameters = list(beta = list(cbind(u = c(0, 1))), Sigma = list(1)))
  unlikely <- list(gamma = list(mean = c(-9, 0), variance = 0.1))
  expect_warning(
    short_fit(data, formula = u ~ x, field = NULL, prior = unlikely, warmup = 40, iter = 80),
    "is empty or nearly so", class = "spatlatent_empty"
  )
})
