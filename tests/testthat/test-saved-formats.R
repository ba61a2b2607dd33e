# The files in saved/ were written by released versions and are never regenerated.

# Those versions gave a partition's decay per unit of its scaled coordinates.
saved_fit <- function(model, format) {
  saved <- readRDS(test_path("saved", paste0(model, "-fit-", format, ".rds")))
  rows <- model == "partition" & startsWith(saved$summary$variable, "decay")
  columns <- c("mean", "sd", "lower", "upper")
  if (any(rows)) saved$summary[rows, columns] <- saved$summary[rows, columns] / saved$fit$sites$scale
  saved
}

test_that("a spatial mixture of format 1 opens whole", {
  saved <- readRDS(test_path("saved", "mixture-fit-1.rds"))
  fit <- saved$fit
  expect_equal(summary(fit), saved$summary)
  expect_equal(predict(fit, fit$data[1:3, ]), saved$predictions)
  expect_equal(criteria(fit)$waic, saved$waic)
  expect_output(print(fit), "Spatial mixture")
  expect_s3_class(plot(fit, "effects"), "ggplot")
  longer <- posterior::as_draws(quietly(extend(fit, 5)))
  expect_equal(longer[1:10, , ], posterior::as_draws(fit))
  expect_equal(posterior::niterations(longer), 15)
})

test_that("a checkpoint of format 1 resumes", {
  saved <- readRDS(test_path("saved", "mixture-fit-1.rds"))
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "mixture-checkpoint-1.rds"), path)
  expect_equal(summary(short_fit(saved$fit$data, iter = 40, warmup = 30, checkpoint = path)), saved$summary)
})

test_that("a spatial factor model and its checkpoint of format 1 open whole", {
  saved <- readRDS(test_path("saved", "factor-fit-1.rds"))
  expect_equal(area_index(saved$fit, standardise = FALSE), saved$index)
  expect_equal(criteria(saved$fit)$waic, saved$waic)
  expect_equal(posterior::niterations(posterior::as_draws(quietly(extend(saved$fit, 5)))), 15)
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "factor-checkpoint-1.rds"), path)
  resumed <- census_fit(saved$fit$data, iter = 40, warmup = 30, checkpoint = path)
  expect_equal(area_index(resumed, standardise = FALSE), saved$index)
})

test_that("a fit from a newer version is refused", {
  expect_refusal(summary(replace(gappy_fit(), "format_version", 99L)), "newer version")
})

test_that("a fit holds no Java reference, and works in a new process", {
  fit <- short_fit()
  elsewhere <- in_new_process(function(fit) {
    list(suppressWarnings(spatlatent::extend(fit, 5))$draws, stats::fitted(fit))
  }, fit)
  expect_identical(elsewhere, list(unconverged(extend(fit, 5))$draws, fitted(fit)))
  expect_length(grepRaw("jobjRef", serialize(fit[names(fit) != "call"], NULL)), 0)
})

for (model in c("partition", "survey", "skewed")) {
  test_that(paste("a fit and a checkpoint of format 1 open whole:", model), {
    saved <- saved_fit(model, 1)
    fit <- despite(check_fit(saved$fit), "unsound")
    expect_equal(summary(fit), saved$summary)
    expect_equal(predict(fit, fit$data[1:3, ]), saved$predictions, tolerance = 1e-6)
    expect_equal(despite(criteria(fit), "unreliable_criteria")$waic, saved$waic, tolerance = 1e-6)
    expect_equal(cluster_labels(fit), saved$labels)
    expect_output(print(fit), "Chains")
    expect_s3_class(plot(fit, if (model == "skewed") "coefficients" else "uncertainty"), "ggplot")
    expect_equal(posterior::niterations(posterior::as_draws(quietly(extend(fit, 5)))), 10)
    path <- withr::local_tempfile()
    file.copy(test_path("saved", paste0(model, "-checkpoint-1.rds")), path)
    expect_equal(summary(saved_example(model, fit$data, path)), saved$summary)
  })
}

for (model in c("mixture", "factor", "partition", "survey", "skewed")) {
  test_that(paste("a fit and a checkpoint of format 3 open whole:", model), {
    saved <- saved_fit(model, 3)
    fit <- saved$fit
    expect_equal(summary(fit), saved$summary)
    expect_equal(fitted(fit), saved$fitted, tolerance = 1e-6)
    expect_equal(suppressWarnings(glance(fit))[names(saved$glance)], saved$glance, tolerance = 1e-6)
    expect_output(print(fit), "Chains")
    expect_equal(posterior::niterations(posterior::as_draws(quietly(extend(fit, 5)))), 10)
    path <- withr::local_tempfile()
    file.copy(test_path("saved", paste0(model, "-checkpoint-3.rds")), path)
    resumed <- saved_example(model, fit$data, path)
    expect_equal(summary(resumed), saved$summary)
    # The migration and the engine must agree on what each value of a draw is.
    columns <- c("name", "base", "role", "component", "area", "lowest", "highest")
    expect_equal(check_fit(fit)$variables[columns], resumed$variables[columns])
    expect_identical(check_fit(fit)$draws, resumed$draws)
  })
}

test_that("a run of format 1 keeps its priors, also once it has been saved again", {
  saved <- readRDS(test_path("saved", "survey-fit-1.rds"))
  expect_identical(quietly(extend(saved$fit, 5))$prior, saved$fit$prior)
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "survey-checkpoint-1.rds"), path)
  for (resumption in 1:2) {
    expect_equal(quietly(saved_example("survey", saved$fit$data, path))$prior, saved$fit$prior)
  }
  expect_equal(readRDS(path)$format_version, checkpoint_version)
  expect_equal(readRDS(path)$identity$fit$prior, saved$fit$prior)
})

test_that("a survey of format 1 with traits and components warns of its wrong step, and starts afresh", {
  saved <- readRDS(test_path("saved", "survey-fit-1.rds"))
  expect_warning(fit <- check_fit(saved$fit), "wrong step", class = "spatlatent_unsound")
  expect_output(print(fit), "wrong step")
  expect_message(again <- suppressWarnings(extend(fit, 5)), "new chains replace them")
  expect_false(any(as.matrix(again)[, "mu[1,a]"] %in% as.matrix(fit)[, "mu[1,a]"]))
  expect_null(unsound_concern(again))
  expect_no_warning(check_fit(readRDS(test_path("saved", "answers-fit-1.rds"))$fit))

  contents <- readRDS(test_path("saved", "survey-checkpoint-1.rds"))
  path <- withr::local_tempfile()
  write_checkpoint(contents, path)
  expect_output(print(quietly(saved_example("survey", fit$data, path))), "wrong step")
  contents$run$target <- contents$run$sampled + 1
  write_checkpoint(contents, path)
  expect_match(capture_messages(again <- saved_example("survey", fit$data, path)), "afresh", all = FALSE)
  expect_null(unsound_concern(again))
})

test_that("a design of format 3 opens whole, and goes on without effects of its units", {
  saved <- readRDS(test_path("saved", "design-fit-3.rds"))
  expect_warning(fit <- check_fit(saved$fit), "design's spread", class = "spatlatent_unsound")
  expect_equal(summary(fit), saved$summary)
  expect_equal(area_shares(fit), saved$shares)
  expect_true(is.finite(quietly(criteria(fit))$waic))
  expect_equal(quietly(extend(fit, 1))[c("prior", "variables")], fit[c("prior", "variables")])
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "design-checkpoint-3.rds"), path)
  for (resumption in 1:2) {
    resumed <- quietly(factor_mixture(
      ~ tv + fridge + electricity + cattle, fit$data, 2, 0, area = "district", mixing_field = field_iid(),
      weights = "weight", psu = "village", chains = 2, iter = 25, warmup = 20, seed = 1, checkpoint = path
    ))
    expect_identical(original_draws(resumed), original_draws(fit))
    expect_equal(resumed$prior, fit$prior)
  }
})

test_that("a format that was never released is refused", {
  expect_refusal(summary(replace(gappy_fit(), "format_version", 2L)), "which no release wrote")
})

test_that("a study's checkpoints of format 1 resume", {
  folder <- withr::local_tempdir()
  file.copy(list.files(test_path("saved", "study-1"), full.names = TRUE), folder)
  value <- "new"
  study <- simulation_study(2, function(i) data.frame(value), checkpoint = folder)
  expect_equal(study$value, c("saved", "new"))
})

test_that("items of format 1 keep their non-answers and the level that they modelled", {
  saved <- readRDS(test_path("saved", "answers-fit-1.rds"))
  data <- saved$fit$data
  expect_equal(trait_scores(saved$fit, data), saved$scores, tolerance = 1e-6)
  expect_output(print(saved$fit), "Models: +\"No\"")
  resume <- function(fitter, ...) {
    suppressWarnings(fitter(..., ~ radio + tv + car, data, 1, chains = 1, iter = 25, warmup = 20, seed = 1))
  }
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "answers-checkpoint-1.rds"), path)
  expect_refusal(quietly(resume(factor_mixture, checkpoint = path, non_answers = "Missing")), "differs")
  for (said in c("every level of `radio`, `tv`, `car`", "the reading of the data, that it began with")) {
    expect_match(capture_messages(fit <- resume(factor_mixture, checkpoint = path)), said, all = FALSE)
    expect_equal(summary(fit), saved$summary)
  }

  folder <- withr::local_tempdir()
  file.copy(test_path("saved", "answers-checkpoint-1.rds"), file.path(folder, "factors-1.rds"))
  grid <- quietly(resume(fit_grid, factor_mixture, vary = list(factors = 0:1), checkpoint = folder))
  expect_equal(summary(grid$fit[[which(grid$factors == 1)]]), saved$summary)
  expect_equal(grid$fit[[which(grid$factors == 0)]]$items, saved$fit$items)
  expect_equal(item_values(quietly(resume(factor_mixture))$items, "type"), rep("binary", 3))
})

test_that("chains of format 1 warm up again once, with a message, and then go on exactly", {
  fit <- readRDS(test_path("saved", "partition-fit-1.rds"))$fit
  expect_message(longer <- suppressWarnings(extend(fit, 2)), "earlier version")
  expect_equal(longer$format_version, fit_version)
  expect_no_message(longest <- suppressWarnings(extend(longer, 3)))
  expect_identical(longest$draws, quietly(extend(fit, 5))$draws)
})

test_that("an unfinished checkpoint of format 1 runs on to its end", {
  saved <- readRDS(test_path("saved", "factor-fit-1.rds"))
  contents <- readRDS(test_path("saved", "factor-checkpoint-1.rds"))
  # Its chains have run 10 iterations; this makes them the first of 15.
  contents$run$target <- 15
  contents$identity$`sampling arguments`[[1]]$iter <- 45L
  path <- withr::local_tempfile()
  write_checkpoint(contents, path)
  fit <- quietly(census_fit(saved$fit$data, iter = 45, warmup = 30, checkpoint = path))
  expect_equal(posterior::as_draws(fit), posterior::as_draws(quietly(extend(saved$fit, 5))))
})

test_that("every export that takes a fit gives for an old one what it gives for its migration", {
  takes_fit <- function(f) is.function(f) && identical(names(formals(f))[1], "fit")
  exports <- mget(getNamespaceExports("spatlatent"), asNamespace("spatlatent"), inherits = TRUE)
  exports <- Filter(takes_fit, exports)
  # These sample anew, and take long.
  exports[c("cross_validate", "prior_posterior")] <- NULL
  methods <- list(
    summary = summary, coef = coef, predict = predict, fitted = fitted, residuals = residuals, tidy = tidy,
    glance = glance, augment = augment, confint = confint, vcov = vcov, sigma = stats::sigma,
    simulate = simulate, as.matrix = as.matrix, rvars = posterior::as_draws_rvars,
    print = function(fit) utils::capture.output(print(fit))
  )
  result_of <- function(f, fit) {
    withr::with_seed(1, tryCatch(quietly(f(fit)), spatlatent_error = conditionMessage))
  }
  for (model in c("mixture", "factor", "partition", "survey")) {
    fit <- readRDS(test_path("saved", paste0(model, "-fit-1.rds")))$fit
    expect_equal(
      lapply(c(exports, methods), result_of, fit),
      lapply(c(exports, methods), result_of, quietly(check_fit(fit)))
    )
  }
})
