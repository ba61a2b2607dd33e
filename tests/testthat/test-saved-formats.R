# The files in saved/ were written by released versions and are never regenerated.

test_that("a spatial mixture of format 1 opens whole", {
  saved <- readRDS(test_path("saved", "mixture-fit-1.rds"))
  fit <- saved$fit
  expect_equal(summary(fit), saved$summary)
  expect_equal(predict(fit, fit$data[1:3, ]), saved$predictions)
  expect_equal(criteria(fit)$waic, saved$waic)
  expect_output(print(fit), "Spatial mixture")
  expect_s3_class(plot(fit, "effects"), "ggplot")
  longer <- posterior::as_draws(unconverged(extend(fit, 5)))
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
  expect_equal(area_index(saved$fit), saved$index)
  expect_equal(criteria(saved$fit)$waic, saved$waic)
  expect_equal(posterior::niterations(posterior::as_draws(unconverged(extend(saved$fit, 5)))), 15)
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "factor-checkpoint-1.rds"), path)
  expect_equal(area_index(census_fit(saved$fit$data, iter = 40, warmup = 30, checkpoint = path)), saved$index)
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
    saved <- readRDS(test_path("saved", paste0(model, "-fit-1.rds")))
    fit <- saved$fit
    expect_equal(summary(fit), saved$summary)
    expect_equal(predict(fit, fit$data[1:3, ]), saved$predictions, tolerance = 1e-6)
    expect_equal(despite(criteria(fit), "unreliable_criteria")$waic, saved$waic, tolerance = 1e-6)
    expect_equal(cluster_labels(fit), saved$labels)
    expect_output(print(fit), "Chains")
    expect_s3_class(plot(fit, if (model == "skewed") "coefficients" else "uncertainty"), "ggplot")
    expect_equal(posterior::niterations(posterior::as_draws(suppressWarnings(extend(fit, 5)))), 10)
    path <- withr::local_tempfile()
    file.copy(test_path("saved", paste0(model, "-checkpoint-1.rds")), path)
    expect_equal(summary(saved_example(model, fit$data, path)), saved$summary)
  })
}

for (model in c("mixture", "factor", "partition", "survey", "skewed")) {
  test_that(paste("a fit and a checkpoint of format 2 open whole:", model), {
    saved <- readRDS(test_path("saved", paste0(model, "-fit-2.rds")))
    fit <- saved$fit
    expect_equal(summary(fit), saved$summary)
    expect_equal(fitted(fit), saved$fitted, tolerance = 1e-6)
    expect_equal(suppressWarnings(glance(fit))[names(saved$glance)], saved$glance, tolerance = 1e-6)
    expect_output(print(fit), "Chains")
    expect_equal(posterior::niterations(posterior::as_draws(suppressWarnings(extend(fit, 5)))), 10)
    path <- withr::local_tempfile()
    file.copy(test_path("saved", paste0(model, "-checkpoint-2.rds")), path)
    expect_equal(summary(saved_example(model, fit$data, path)), saved$summary)
  })
}

test_that("a run of format 1 keeps its priors, also once it has been saved again", {
  saved <- readRDS(test_path("saved", "survey-fit-1.rds"))
  expect_identical(suppressWarnings(extend(saved$fit, 5))$prior, saved$fit$prior)
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "survey-checkpoint-1.rds"), path)
  for (resumption in 1:2) expect_equal(saved_example("survey", saved$fit$data, path)$prior, saved$fit$prior)
  expect_equal(readRDS(path)$format_version, checkpoint_version)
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
  for (resumption in 1:2) {
    expect_message(fit <- resume(factor_mixture, checkpoint = path), "every level of `radio`, `tv`, `car`")
    expect_equal(summary(fit), saved$summary)
  }
  expect_refusal(quietly(resume(factor_mixture, checkpoint = path, non_answers = "Missing")), "differs")

  folder <- withr::local_tempdir()
  file.copy(test_path("saved", "answers-checkpoint-1.rds"), file.path(folder, "factors-1.rds"))
  grid <- quietly(resume(fit_grid, factor_mixture, vary = list(factors = 0:1), checkpoint = folder))
  expect_equal(summary(grid$fit[[which(grid$factors == 1)]]), saved$summary)
  expect_equal(grid$fit[[which(grid$factors == 0)]]$items, saved$fit$items)
  expect_equal(item_values(quietly(resume(factor_mixture))$items, "type"), rep("binary", 3))
})
