# An object of each class that has methods.
method_objects <- function() {
  data <- hard_table()
  fits <- lapply(column_models, function(model) quietly(model(data, chains = 1, iter = 20, seed = 1)))
  grid <- quietly(fit_grid(column_models$mixture, data, chains = 1, iter = 20, vary = list(components = 1)))
  list(
    spatlatent_fit = fits$mixture, spatlatent_mixture = fits$mixture, spatlatent_factor = fits$factor,
    spatlatent_partition = fits$partition, spatlatent_factor_mixture = fits$survey,
    spatlatent_outcome = quietly(outcome_regression(model_fit("factor"), x ~ index, census, iter = 20)),
    spatlatent_grid = grid, spatlatent_fits = grid$fit, spatlatent_graph = area_graph(small_weights()),
    spatlatent_field = field_icar(), spatlatent_partition_prior = cohesion_centroid(),
    spatlatent_sparse = sparse_components(3), spatlatent_priors = prior_table(fits$mixture),
    spatlatent_modes = posterior_modes(fits$mixture),
    spatlatent_kfold = quietly(cross_validate(fits$mixture, 2, seed = 1)),
    spatlatent_score = suppressWarnings(loo::waic(fits$mixture))
  )
}

test_that("every method and export refuses an argument that it does not know", {
  for (package in c("bayesplot", "loo")) skip_if_not_installed(package)
  objects <- method_objects()
  namespace <- asNamespace("spatlatent")
  registered <- parseNamespaceFile("spatlatent", dirname(find.package("spatlatent")))$S3methods
  # Subsetting has no named arguments of its own, and these others refuse whatever they are given.
  registered <- registered[!registered[, 1] %in% c("[", "logLik", "deviance", "df.residual", "anova"), ]
  # This one passes its dots to a plot of the user's choice, which reports them itself.
  expect_condition(bayesplot::pp_check(objects$spatlatent_fit, nsim = 2, colur = 1), "colur")
  registered <- registered[registered[, 1] != "pp_check", ]
  expect_gt(nrow(registered), 55)
  names <- ifelse(is.na(registered[, 3]), paste(registered[, 1], registered[, 2], sep = "."), registered[, 3])
  expect_equal(setdiff(registered[, 2], names(objects)), character())
  refuses <- function(f, object) {
    said <- tryCatch(capture_output(quietly(f(object, colur = 1))), error = conditionMessage)
    grepl("colur", said)
  }
  expect_equal(names[!mapply(refuses, mget(names, namespace), objects[registered[, 2]])], character())
  exports <- mget(setdiff(getNamespaceExports(namespace), registered[, 1]), namespace)
  exports <- Filter(function(f) "..." %in% names(formals(f)), exports)
  exports$fit_grid <- function(x, ...) fit_grid(spatial_mixture, a ~ 1, x$data, ..., vary = list(seed = 1))
  expect_equal(names(exports)[!vapply(exports, refuses, NA, objects$spatlatent_fit)], character())
})

test_that("what R and other packages pass on their own still works", {
  fit <- gappy_fit()
  graph <- area_graph(small_weights())
  expect_output(print(list(fit, graph, field_icar()), digits = 3, quote = FALSE), "Area graph")
  expect_equal(data.frame(fit, check.names = FALSE), as.data.frame(fit))
  expect_equal(stats::nobs(fit, use.fallback = TRUE), 239)
  expect_output(print(`$<-`(data.frame(id = 1), "fit", new_fit_column(list(fit))), digits = 3), "<fit>")
  expect_equal(nchar(format(graph, width = 90)), 90)
  expect_equal(tidy(fit, conf.int = TRUE, conf.level = 0.95, exponentiate = FALSE), tidy(fit))
  expect_equal(nrow(posterior::summarise_draws(fit, "mean")), nrow(summary(fit)))
})

test_that("the arguments that methods take are used", {
  fit <- gappy_fit()
  expect_output(print(fit, digits = 9), formatC(coef(fit)[["beta[1,u,x]"]], 9, format = "g"), fixed = TRUE)
  expect_equal(rownames(as.data.frame(fit, row.names = paste0("d", 1:60)))[60], "d60")
  expect_equal(setdiff(names(tidy(fit)), names(tidy(fit, conf.int = FALSE))), c("conf.low", "conf.high"))
  expect_equal(nrow(suppressWarnings(posterior::mcse_quantile(fit, probs = 1:3 / 4))), 3)
})

test_that("tidy() exponentiates log odds and log rates, and nothing else", {
  fit <- gappy_fit()
  odds <- exp(as.matrix(fit, "gamma"))
  ratios <- tidy(fit, exponentiate = TRUE)
  expect_equal(ratios$term, colnames(odds))
  expect_equal(ratios$estimate, unname(exp(colMeans(log(odds)))))
  expect_equal(ratios$std.error, unname(apply(odds, 2, stats::sd)))
  expect_equal(ratios$conf.low, exp(tidy(fit, variables = "gamma")$conf.low))
  expect_refusal(tidy(fit, variables = c("gamma", "beta"), exponentiate = TRUE), "not for this fit's `beta`")
  data <- transform(hard_table(), cases = round(exp(b + 2)), people = 100)
  index <- function(...) quietly(spatial_factor(cbind(a, cases, c) ~ w, data, field = NULL, iter = 20, ...))
  rates <- tidy(index(exposures = c(cases = "people"), seed = 1), exponentiate = TRUE)
  expect_match(rates$term, "^(beta|lambda)\\[cases")
  expect_length(rates$term, 3)
  expect_refusal(tidy(index(seed = 1), exponentiate = TRUE), "log odds and log rates")
  partition <- quietly(column_models$partition(data, field = field_gp(), iter = 6, chains = 1, seed = 1))
  expect_refusal(tidy(partition, exponentiate = TRUE), "log odds and log rates")
})

test_that("a survey's shares take no covariates or field where those have no effect", {
  data <- transform(hard_table(), district = 1:4)
  survey <- function(...) checked(factor_mixture(~ a + b + flag, data, ...))
  expect_refusal(survey(1, mixing = ~w), "`mixing` has no effect with one component")
  expect_refusal(survey(1, area = "district", mixing_field = field_iid()), "`mixing_field`.*one component")
  expect_refusal(survey(2, mixing_field = field_icar()), "`mixing_field` has no effect without areas")
  expect_true(survey(1, mixing = ~1, mixing_field = NULL)$spec$dirichlet)
})

test_that("a grid or an update sets aside an argument that only some of its fits can use", {
  data <- transform(hard_table(), w = replace(w, 1, NA))
  grid_over <- function(...) {
    quietly(fit_grid(factor_mixture, ~ a + b + flag, data, mixing = ~w, iter = 20, seed = 1, ...))
  }
  expect_equal(vapply(grid_over(vary = list(components = 1:2))$fit, nobs, 0), c(47, 47))
  expect_refusal(grid_over(components = 1, vary = list(factors = 0:1)), "`mixing` has no effect")
  two <- quietly(factor_mixture(~ a + b + flag, data, 2, mixing = ~w, iter = 20, seed = 1))
  said <- capture_messages(one <- unconverged(update(two, components = 1)))
  expect_match(said, "`mixing` has no effect", all = FALSE)
  expect_equal(nobs(one), 47)
  expect_refusal(update(two, components = 1, mixing = ~c), "`mixing` has no effect")
})

test_that("a minus that removes nothing is refused in every formula", {
  data <- hard_table()[c("a", "b", "c", "w", "x", "y")]
  reversed <- "a minus removes `w`.*I\\(-w\\)"
  expect_refusal(spatial_factor(~ -w + a + b + c, data, field = NULL), reversed)
  expect_refusal(factor_mixture(~ a + b - w + c, data), reversed)
  expect_refusal(factor_mixture(~ a + b, data, mixing = ~ -w), reversed)
  expect_refusal(spatial_mixture(a ~ b + (c - w), data, field = NULL), reversed)
  expect_refusal(spatial_partition(a ~ b, data, local = ~ -w), reversed)
  expect_refusal(townsend_index(~ -w + ., data), reversed)
  expect_refusal(factor_mixture(~ . - W, data), "removes `W`.*\n.*Did you mean \"w\"")
  expect_refusal(factor_mixture(~ a + b + c - 1, data), "no intercept")
  expect_refusal(update(gappy_fit(), . ~ . - z), "removes `z`")
  expect_equal(update(gappy_fit(), . ~ . - x, evaluate = FALSE)$formula[[3]], 1)
  terms_of <- function(formula) labels(terms(checked(spatial_partition(formula, data))))
  expect_equal(terms_of(a ~ . - w - x), c("b", "c"))
  expect_equal(terms_of(a ~ b * c - c:b - 1), c("b", "c"))
  expect_equal(terms_of(a ~ log(w - min(w) + 1) + I(-b)), c("log(w - min(w) + 1)", "I(-b)"))
})

test_that("options for another form of map, and parameters of another survey, are refused", {
  expect_refusal(area_graph(small_weights(), contiguity = "rook"), "`contiguity` has no effect")
  expect_refusal(area_graph(area_graph(small_weights()), snap = 1), "`snap` has no effect")
  expect_refusal(area_graph(small_weights(), gwt_weights = TRUE), "`gwt_weights` has no effect")
  path <- withr::local_tempfile(lines = c("from,to", "a,b"), fileext = ".csv")
  expect_refusal(area_graph(path, gwt_weights = TRUE), "`gwt_weights` has no effect")
  simulated <- function(..., more = list()) {
    simulate_factor_mixture(mixed_items, data.frame(x = 1:9), utils::modifyList(mixed_parameters, more), ...)
  }
  expect_refusal(simulated(mixing = ~x), "`mixing` has no effect")
  expect_refusal(simulated(more = list(gamma = list(1))), "pi` has no effect")
  expect_refusal(simulated(more = list(zeta = 0.5)), "zeta` has no effect")
  expect_refusal(simulated(more = list(threshold = list(fuel = 1))), "fuel` has no effect")
})
