test_that("a seed fixes the draws for any number of cores, and leaves R's generator alone", {
  data <- small_data()
  withr::local_seed(5)
  before <- .Random.seed
  fit <- short_fit(data, cores = 1, chains = 3)
  expect_identical(.Random.seed, before)
  expect_identical(short_fit(data, cores = 2, chains = 3)$draws, fit$draws)
  expect_false(identical(short_fit(data, chains = 3, seed = 2)$draws, fit$draws))
  under <- function(seed) withr::with_seed(seed, short_fit(data, seed = NULL)$draws)
  expect_identical(under(3), under(3))
  expect_false(identical(under(3), under(4)))
})

test_that("iter, warmup and thin set the draws that are kept", {
  all <- posterior::as_draws(short_fit(iter = 50, warmup = 20))
  thinned <- short_fit(iter = 50, warmup = 20, thin = 3)
  expect_equal(dim(all)[1:2], c(30, 2))
  expect_equal(unname(unclass(posterior::as_draws(thinned))), unname(unclass(all)[seq(3, 30, 3), , ]))
  expect_equal(coda::mcpar(coda::as.mcmc.list(thinned)[[2]]), c(23, 50, 3))
})

test_that("a fit that has not converged says which parameters and what to do", {
  expect_warning(
    spatial_mixture(u ~ x, small_data(), "place", small_weights(), iter = 40, seed = 1),
    "not converged.*\\[.*extend\\(fit", class = "spatlatent_warning"
  )
})

test_that("running until converged stops at a cap", {
  control <- list(thin = 1, chains = 4)
  with_variables <- function(count) list(variables = data.frame(name = seq_len(count)))
  expect_equal(iteration_cap(with_variables(500), control), 20000)
  expect_equal(iteration_cap(with_variables(15000), control), 4166)
  fit <- gappy_fit()
  expect_gt(next_target(fit, 1000), 1000)
  expect_equal(next_target(fit, 20000), 20000)
})

test_that("a run that thins itself has the draws of one that was thinned from the start", {
  thinned <- local({
    local_internal("needs_thinning", function(judged, run) judged$control$thin < 4)
    local_internal("is_converged", function(fit) fit$run$sampled > 600)
    spatial_mixture(u ~ x, small_data(), "place", small_weights(), 1, warmup = 20, seed = 1)
  })
  expect_equal(thinned$control$thin, 4)
  plain <- unconverged(spatial_mixture(
    u ~ x, small_data(), "place", small_weights(), 1, warmup = 20, iter = 20 + thinned$run$sampled, thin = 4,
    seed = 1
  ))
  expect_identical(thinned$draws, plain$draws)
  expect_equal(iteration_cap(thinned, thinned$control), most_iterations)
  expect_equal(draw_count(unconverged(extend(thinned, 8))), draw_count(thinned) + 8)
})

test_that("only large draws that are much alike are thinned", {
  judged <- function(ess) {
    list(
      control = list(thin = 1, chains = 4), run = list(sampled = 1000), draws = matrix(0, 1, 4000),
      diagnostics = list(ess_bulk = ess)
    )
  }
  run <- function(target) list(draws = numeric(1e5), sampled = 1000, target = target)
  expect_true(needs_thinning(judged(100), run(1e6)))
  expect_false(needs_thinning(judged(1000), run(1e6)))
  expect_false(needs_thinning(judged(100), run(2000)))
})

test_that("extend() gives the draws of one longer run", {
  for (field in list(field_icar(), field_car(), NULL)) {
    first <- short_fit(iter = 41, warmup = 30, thin = 2, field = field)
    longer <- short_fit(iter = 60, warmup = 30, thin = 2, field = field)
    expect_identical(unconverged(extend(first, 19))$draws, longer$draws)
  }
})

test_that("init starts the chains from values or from a fit", {
  starts <- starting_values(list(tau2 = 2, "beta[2,v,x]" = -1), gappy_fit(), chains = 1)
  names(starts) <- gappy_fit()$variables$name
  expect_equal(starts[!is.nan(starts)], c("beta[2,v,x]" = -1, "tau2[2]" = 2))
  continued <- short_fit(init = gappy_fit(), iter = 5, warmup = 0)
  expect_equal(coef(continued), coef(gappy_fit()), tolerance = 0.2)
  without_coefficients <- short_fit(init = list(tau2 = 2), iter = 5, warmup = 0)
  expect_equal(coef(without_coefficients), coef(gappy_fit()), tolerance = 0.2)
  expect_refusal(short_fit(init = list(tau = 1)), "`tau`, which is not a parameter")
  expect_refusal(short_fit(init = list(tau2 = -1)), "`tau2\\[2\\]` the impossible value -1")
  expect_refusal(short_fit(init = list(beta = 1:3)), "`init\\$beta` must be 8 finite numbers")
})

test_that("an engine failure is an ordinary error", {
  error <- expect_refusal(short_fit(init = list("Sigma[1,u,v]" = 1e6)), "not positive definite")
  expect_no_match(conditionMessage(error), "Exception|spatlatent\\.")
})

test_that("the progress bar shows the stage and the time left", {
  skip_unless_long_tests()
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  shown <- capture_messages(short_fit(progress = TRUE, iter = 4000, warmup = 100))
  expect_match(paste(shown, collapse = ""), "Sampling.*time left")
})

test_that("the progress bar shows the diagnostics once a check has failed", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  local_internal("least_ess", 4000)
  shown <- capture_messages(short_fit(progress = TRUE, iter = NULL, warmup = 100))
  expect_match(paste(shown, collapse = ""), "R-hat [01]\\.\\d{3}, ESS \\d+[^\n]*time left")
})

test_that("the expected length follows the worse diagnostic, up to the cap", {
  fit <- short_fit()
  fit$agreement <- NULL
  fit$run$sampled <- 500
  length_at <- function(rhat, ess_bulk) {
    expected_length(replace(fit, "diagnostics", list(data.frame(rhat, ess_bulk))), 1000)
  }
  expect_equal(length_at(1.005, 50), 4000)
  expect_equal(length_at(1.0625, 399), 3125, tolerance = 1e-3)
  expect_equal(length_at(1.005, 390), 1000)
  expect_equal(length_at(2, 5), 20000)
})

test_that("the next check follows the ESS, and discounts the largest R-hat", {
  fit <- short_fit()
  fit$agreement <- NULL
  target_at <- function(rhat, ess_bulk) {
    next_target(replace(fit, "diagnostics", list(data.frame(rhat, ess_bulk))), 1000)
  }
  expect_equal(target_at(1.005, 250), 1600)
  expect_equal(target_at(1.0225, 500), 1500, tolerance = 1e-3)
  expect_equal(target_at(1.011, 500), 1250)
  expect_equal(target_at(1.09, 500), 2000)
})

# A fit whose two chains have this many draws each, and lie apart in one parameter in some of the draws.
apart_fit <- function(each, gap, draws = seq_len(each), fit = short_fit()) {
  fit$run$sampled <- each
  fit$draws <- withr::with_seed(1, matrix(rnorm(nrow(fit$variables) * 2 * each), ncol = 2 * each))
  row <- select_variables(fit)[1]
  fit$draws[row, draws] <- fit$draws[row, draws] + gap
  replace(fit, "diagnostics", list(diagnose(fit)))
}

test_that("a run is given up only if its chains are far apart in many draws, also in their later half", {
  expect_true(is_stuck(apart_fit(2000, 3)))
  expect_false(is_stuck(apart_fit(1500, 3)))
  expect_false(is_stuck(apart_fit(2000, 1.1)))
  expect_false(is_stuck(apart_fit(2000, 100, 1:1000)))
})

test_that("the maps are judged only once the parameters pass, and then decide the end", {
  local_internal("least_costly_numbers", 0)
  local_internal("least_ess", 1500)
  local_internal("may_shed_warmup", function(...) FALSE)
  judged <- 0
  judge_maps <- map_agreement
  local_internal("map_agreement", function(fit) {
    judged <<- judged + 1
    replace(judge_maps(fit), "max_rhat", if (judged == 1) 1.15 else 1)
  })
  fit <- census_fit(iter = NULL)
  expect_equal(judged, 2)
  expect_gte(fit$run$sampled, 1.25^2 * 500)
  expect_true(is_converged(fit))
  expect_equal(nrow(area_index(fit)), length(fit$ids))
})

test_that("the advice on a stuck survey names its rare nominal levels", {
  conditions <- survey_conditions
  local_internal("survey_conditions", function(fit) replace(conditions(fit), "large", TRUE))
  survey <- mixed_survey(150)
  survey$fuel <- factor(replace(as.character(survey$fuel), 1:3, "dung"), c(levels(survey$fuel), "dung"))
  expect_match(
    convergence_concern(apart_fit(2000, 3, fit = survey_fit(survey)))[2],
    "More iterations will not help.*the rare levels of `fuel` merged or `components = 1`"
  )
})

test_that("shedding warm-up keeps each chain's later draws", {
  run <- list(warmup = 10, sampled = 15, draws = matrix(1:20, 2))
  expect_equal(
    shed_warmup(run, thin = 3, chains = 2),
    list(warmup = 16, sampled = 9, draws = matrix(c(5:10, 15:20), 2))
  )
})

test_that("the engine's diagnostics are those of posterior", {
  fit <- short_fit()
  rows <- select_variables(fit)
  set.seed(1)
  for (each in c(1, 4, 7, 12, 101, 600)) {
    count <- each * fit$control$chains
    series <- function(correlation) as.vector(stats::filter(rnorm(count), correlation, "recursive"))
    fit$draws <- matrix(rnorm(nrow(fit$variables) * count), ncol = count)
    fit$draws[rows[1:6], ] <- rbind(
      series(0.98), series(-0.9), round(series(0.5)), 1e-30 * series(0), rep(3, count), seq_len(count)
    )
    expect_equal(diagnose(fit), diagnose_in_r(fit, rows), tolerance = 1e-10)
  }
})
