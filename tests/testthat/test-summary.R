test_that("summary() agrees with posterior", {
  fit <- gappy_fit()
  expected <- suppressWarnings(posterior::summarise_draws(
    posterior::as_draws(fit), "mean", "sd", ~ quantile(.x, c(0.1, 0.9)), "rhat", "ess_bulk", "ess_tail"
  ))
  table <- summary(fit, prob = 0.8)
  expect_identical(table$variable, expected$variable)
  expect_equal(unname(as.matrix(table[-1])), unname(sapply(expected[-1], as.double)))
  expect_identical(tidy(fit, conf.level = 0.8)$conf.low, table$lower)
  expect_equal(coef(fit), setNames(table$mean, table$variable)[grepl("^beta|^gamma", table$variable)])
})

test_that("variables picks by base name or full name, alike for coda and posterior", {
  fit <- gappy_fit()
  chains <- coda::as.mcmc.list(fit, variables = c("tau2", "psi"))
  expect_identical(coda::varnames(chains), c("tau2[2]", paste0("psi[2,", letters[1:9], "]")))
  expect_equal(posterior::as_draws_array(chains), posterior::as_draws(fit, c("tau2", "psi")))
  expect_identical(posterior::variables(posterior::as_draws_df(fit, "psi[2,c]")), "psi[2,c]")
  expect_refusal(posterior::as_draws(fit, "size"), "`variables` must be among")
})

test_that("area effects and component summaries come from the draws", {
  fit <- gappy_fit()
  data <- gappy_data()[-5, ]
  draws <- named_draws(fit, c("phi", "psi", "gamma", "Lambda"))
  effect <- subset(area_effects(fit), area == "f" & component == 2 & outcome == "v")
  expect_equal(effect$upper, unname(quantile(draws[, "phi[2,v,f]"], 0.975)))
  log_odds <- draws[, c("gamma[2,(Intercept)]", "gamma[2,x]")] %*% rbind(1, data$x) +
    draws[, paste0("psi[2,", data$place, "]")]
  correlation <- draws[, "Lambda[2,u,v]"] / sqrt(draws[, "Lambda[2,u,u]"] * draws[, "Lambda[2,v,v]"])
  second <- subset(component_summary(fit), component == 2)
  expect_identical(second$quantity, c("share", "correlation", "field_correlation"))
  expect_equal(second$mean[-2], c(mean(plogis(log_odds)), mean(correlation)))
  expect_refusal(area_effects(short_fit(field = NULL)), "no spatial field")
})

test_that("glance(), augment() and update() work as usual", {
  fit <- gappy_fit()
  expected <- data.frame(nobs = 239, draws = 60, criteria(fit)["waic"])
  expect_equal(glance(fit)[names(expected)], expected)
  augmented <- augment(fit)
  expect_equal(augmented$.fitted_v + augmented$.resid_v, replace(gappy_data()$v, 5, NA))
  expect_identical(augmented$.cluster, cluster_labels(fit))
  data <- small_data()
  full <- unconverged(spatial_mixture(u ~ x, data, field = NULL, iter = 20, seed = 1))
  reduced <- unconverged(update(full, . ~ . - x, components = 1))
  expect_named(coef(reduced), "beta[1,u,(Intercept)]")
})

test_that("a fit prints on one screen", {
  lines <- capture.output(print(gappy_fit()))
  expect_lte(length(lines), 30)
  expect_match(lines[1], "Spatial mixture of 2 components")
})
