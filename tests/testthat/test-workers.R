skip_on_cran()

local_plan <- function(..., frame = parent.frame()) {
  future::plan(...)
  withr::defer(future::plan(future::sequential), frame)
}

small_grid <- function(...) {
  grid <- quietly(fit_grid(
    spatial_mixture, cbind(u, v) ~ x, small_data(), "place", small_weights(), iter = 40, chains = 2,
    vary = list(components = 1:3), seed = 1, ...
  ))
  list(grid$score, lapply(grid$fit, `[[`, "draws"))
}

noisy_replicate <- function(replicate) data.frame(value = stats::rnorm(2))

test_that("workers give the draws of a local run", {
  everything <- function() {
    list(
      fits = lapply(
        names(model_calls),
        function(model) fit_model(model, chains = 3, iter = 71, thin = 2)[c("draws", "run")]
      ),
      extended = quietly(extend(model_fit("mixture"), 10))$draws,
      grid = small_grid(folds = 2),
      folds = quietly(cross_validate(model_fit("partition"), 2, iter = 20, seed = 1))$rows,
      simulated = simulate(model_fit("factor"), 100, seed = 1),
      study = simulation_study(3, noisy_replicate, seed = 1)
    )
  }
  lapply(names(model_calls), model_fit)
  local <- everything()
  local_plan(future::multisession, workers = 2)
  expect_identical(everything(), local)
  where <- simulation_study(2, function(i) {
    data.frame(
      process = Sys.getpid(), java = identical(get("jvm", asNamespace("spatlatent"))$process, Sys.getpid())
    )
  })
  expect_false(Sys.getpid() %in% where$process)
  expect_true(all(where$java))
})

test_that("so do the jobs of a batchtools plan, and one that is killed is reported", {
  local <- list(short_fit(chains = 1)$draws, small_grid())
  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  expect_identical(list(short_fit(chains = 1)$draws, small_grid()), local)
  fatal <- function(i) if (i == 1) tools::pskill(Sys.getpid(), tools::SIGKILL) else data.frame(value = i)
  expect_warning(study <- simulation_study(2, fatal), class = "spatlatent_failed")
  expect_equal(study$value, c(NA, 2))
})

test_that("a worker that is killed loses one task, and the plan goes on working", {
  local_plan(future::multisession, workers = 2)
  fatal <- function(i) if (i == 2) tools::pskill(Sys.getpid(), tools::SIGKILL) else data.frame(value = i)
  expect_warning(study <- simulation_study(5, fatal), "1 replicate", class = "spatlatent_failed")
  expect_equal(study$value, c(1, NA, 3:5))
  expect_match(study$problem[2], "worker was lost")
  idle <- future::value(future::future(Sys.getpid()))
  tools::pskill(idle, tools::SIGKILL)
  expect_equal(simulation_study(3, function(i) data.frame(value = i))$value, 1:3)
})

test_that("a multicore plan gets advice, and the local answer", {
  skip_on_os("windows")
  local <- short_fit()
  local_plan(future::multicore, workers = 2)
  expect_warning(forked <- short_fit(), "multisession", class = "spatlatent_multicore")
  expect_identical(forked$draws, local$draws)
})

test_that("a study keeps what works, and resumes", {
  folder <- withr::local_tempdir()
  ran <- integer()
  run <- function(i) {
    ran <<- c(ran, i)
    if (i == 2 && length(ran) == 2) stop("bad luck")
    if (i == 3) warning("odd")
    data.frame(value = stats::runif(1))
  }
  expect_warning(first <- simulation_study(3, run, checkpoint = folder), class = "spatlatent_failed")
  expect_equal(first$problem, c(NA, "bad luck", "odd"))
  second <- simulation_study(4, run, checkpoint = folder)
  expect_equal(ran, c(1:3, 2, 4))
  expect_equal(second$value[c(1, 3)], first$value[c(1, 3)])
  expect_refusal(simulation_study(4, noisy_replicate, checkpoint = folder), "differs in its function")
  expect_refusal(simulation_study(2, identity), "data frame")
})

test_that("progress is shown", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  expect_match(
    paste(capture_messages(simulation_study(2, noisy_replicate, progress = TRUE)), collapse = ""),
    "Replicates"
  )
})
