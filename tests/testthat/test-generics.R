for (model in names(model_calls)) {
  test_that(paste("diagnostics, intervals and covariances are by parameter:", model), {
    fit <- model_fit(model)
    table <- summary(fit)
    for (measure in c("rhat", "ess_bulk", "ess_tail")) {
      expect_equal(getExportedValue("posterior", measure)(fit), setNames(table[[measure]], table$variable))
    }
    chains <- as.array(fit, table$variable)
    expect_equal(posterior::mcse_mean(fit), apply(chains, 3, posterior::mcse_mean))
    expect_equal(posterior::ess_median(fit), apply(chains, 3, posterior::ess_median))
    draws <- as.matrix(as.data.frame(fit, variables = names(coef(fit))))
    expect_equal(vcov(fit), cov(draws))
    expect_equal(confint(fit, level = 0.8), t(apply(draws, 2, quantile, c(0.1, 0.9))), ignore_attr = TRUE)
    expect_equal(dimnames(confint(fit, 1)), list(names(coef(fit))[1], c("2.5 %", "97.5 %")))
    expect_equal(nrow(model.frame(fit)), nobs(fit))
    expect_equal(model.matrix(fit), model.matrix(terms(fit), model.frame(fit)), ignore_attr = TRUE)
    for (f in c(logLik, AIC, BIC, deviance, df.residual, anova)) expect_refusal(f(fit), "criteria")
    expect_refusal(coda::effectiveSize(fit), "as.mcmc.list")
  })
}

test_that("a regression's generics are near lm()'s", {
  fit <- regression_fit()
  line <- lm(y ~ x, regression_data())
  expect_equal(confint(fit), confint(line), tolerance = 0.03, ignore_attr = TRUE)
  expect_equal(sqrt(diag(vcov(fit)) / diag(vcov(line))), c(1, 1), tolerance = 0.1, ignore_attr = TRUE)
  expect_equal(sigma(fit), c(`sqrt(Sigma[1,y,y])` = sigma(line)), tolerance = 0.03)
  expect_refusal(confint(fit, "slope"), "parm")
  expect_refusal(sigma(model_fit("survey")), "no numeric item")
})

test_that("commas and brackets in labels stay within one index of an rvar", {
  ids <- paste0("County ", 1:9, ", [A]")
  data <- transform(small_data(), place = ids[match(place, letters)], band = cut(x, c(-Inf, 0, Inf)))
  fit <- short_fit(
    data, formula = cbind(u, pmax(v, -9)) ~ poly(x, 2) + band, graph = area_graph(small_weights(), ids),
    iter = 6
  )
  rvars <- posterior::as_draws_rvars(fit, c("beta", "phi", "gamma", "tau2"))
  terms <- c("(Intercept)", "poly(x, 2)1", "poly(x, 2)2", "band(0, Inf]")
  expect_equal(dimnames(rvars$beta), list(NULL, c("u", "pmax(v, -9)"), terms))
  expect_equal(posterior::nchains(rvars), 2)
  same <- function(rvar, name) expect_equal(c(posterior::draws_of(rvar)), c(as.matrix(fit, name)))
  same(rvars$beta[2, "pmax(v, -9)", "band(0, Inf]"], "beta[2,pmax(v, -9),band(0, Inf]]")
  same(rvars$phi[1, "u", ids[3]], "phi[1,u,County 3, [A]]")
  same(rvars$gamma[2, "poly(x, 2)1"], "gamma[2,poly(x, 2)1]")
})

test_that("plain labels give posterior's own rvars", {
  for (model in c("mixture", "factor", "partition")) {
    ours <- posterior::as_draws_rvars(model_fit(model))
    theirs <- posterior::as_draws_rvars(posterior::as_draws(model_fit(model)))
    expect_equal(lapply(ours, mean), lapply(theirs, mean), ignore_attr = TRUE)
  }
})

test_that("a fit keeps what its formulas name, and none of its caller's other variables", {
  fit_within <- function(fitter, ..., big = rnorm(2e5)) {
    shift <- 2 + 0 * length(big)
    halved <- function(x, times = 1) if (times == 0) x + shift else halved(x / 2, times - 1)
    formula <- if (identical(fitter, factor_mixture)) ~ halved(a) + b + flag else cbind(a, b, c) ~ halved(w)
    quietly(do.call(fitter, list(formula, hard_table(), ..., chains = 1, iter = 4, seed = 1)))
  }
  environment(fit_within) <- list2env(list(hard_table = hard_table, quietly = quietly), parent = globalenv())
  fits <- list(
    fit_within(spatial_mixture, field = NULL), fit_within(spatial_factor, field = NULL),
    fit_within(spatial_partition), fit_within(factor_mixture, components = 1)
  )
  for (fit in fits) {
    bytes <- serialize(fit, NULL)
    expect_lt(length(bytes), 5e5)
    expect_equal(predict(unserialize(bytes), fit$data)$mean, predict(fit)$mean)
  }
  extra <- hard_table()$x
  expect_true("beta[1,a,extra]" %in% names(coef(quietly(update(fits[[1]], . ~ . + extra)))))
})
