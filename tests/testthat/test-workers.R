skip_on_cran()

local_plan <- function(..., frame = parent.frame()) {
  future::plan(...)
  withr::defer(future::plan(future::sequential), frame)
}

# Windows has no SIGKILL, and there any signal kills.
kill_signal <- if (is.na(tools::SIGKILL)) tools::SIGTERM else tools::SIGKILL

skip_if_old_future <- function() skip_if_not_installed("future", "1.40.0")

small_grid <- function(...) {
  grid <- quietly(fit_grid(
    spatial_mixture, cbind(u, v) ~ x, small_data(), "place", small_weights(), iter = 40, chains = 2,
    vary = list(components = 1:3), seed = 1, ...
  ))
  list(grid$score, lapply(grid$fit, `[[`, "draws"))
}

noisy_replicate <- function(replicate) data.frame(value = stats::rnorm(2))

test_that("workers give the draws of a local run", {
  skip_unless_long_tests()
  everything <- function() {
    list(
      fits = lapply(
        names(model_calls),
        function(model) {
          fit <- fit_model(model, chains = 3, iter = 71, thin = 2)
          # A worker factorises again what a local chain has kept.
          fit$run$kernels$work <- NULL
          fit[c("draws", "run")]
        }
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
  skip_unless_long_tests()
  local <- list(short_fit(chains = 1)$draws, small_grid())
  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  expect_identical(list(short_fit(chains = 1)$draws, small_grid()), local)
  fatal <- function(i) if (i == 1) tools::pskill(Sys.getpid(), kill_signal) else data.frame(value = i)
  expect_warning(study <- simulation_study(2, fatal), class = "spatlatent_failed")
  expect_equal(study$value, c(NA, 2))
})

test_that("a worker that is killed loses one task, and the plan goes on working", {
  local_plan(future::multisession, workers = 2)
  fatal <- function(i) if (i == 2) tools::pskill(Sys.getpid(), kill_signal) else data.frame(value = i)
  expect_warning(study <- simulation_study(5, fatal), "1 replicate", class = "spatlatent_failed")
  expect_equal(study$value, c(1, NA, 3:5))
  expect_match(study$problem[2], "worker was lost")
  idle <- future::value(future::future(Sys.getpid()))
  tools::pskill(idle, kill_signal)
  expect_equal(simulation_study(3, function(i) data.frame(value = i))$value, 1:3)
})

test_that("healthy workers outlive a dead one, where future replaces it", {
  skip_if_old_future()
  local_plan(future::multisession, workers = 2)
  processes <- function() simulation_study(2, function(i) data.frame(process = Sys.getpid()))$process
  before <- processes()
  fatal <- function(i) tools::pskill(Sys.getpid(), kill_signal)
  expect_warning(
    simulation_study(2, function(i) if (i == 1) fatal() else data.frame(i)), class = "spatlatent_failed"
  )
  expect_length(intersect(processes(), before), 1)
})

test_that("a plan's limit on a task's data is not called a lost worker", {
  refusal <- simpleError("Will not launch future due to the size of the globals 2 MiB exceeds 1 MiB.")
  expect_equal(task_result(refusal)$classes, "spatlatent_task_size")
  expect_equal(task_result(simpleError("error reading from connection"))$classes, "spatlatent_worker")
  skip_if_old_future()
  local_plan(future::multisession, workers = 2, maxSizeOfObjects = 1000)
  expect_refusal(short_fit(), "larger than the future plan allows.*maxSizeOfObjects")
  future::plan(future::multisession, workers = 2, maxSizeOfObjects = Inf)
  expect_s3_class(short_fit(), "spatlatent_fit")
})

worker_settings <- function() {
  simulation_study(2, function(i) {
    data.frame(heap = get("heap_size", asNamespace("spatlatent"))(), threads = getOption("mc.cores"))
  })
}

test_that("workers divide the heap of a lone session, and have one thread each", {
  lone <- in_new_process(function() get("heap_size", asNamespace("spatlatent"))())
  # This loads rJava, whose own default must not reach the workers.
  heap_size()
  local_plan(future::multisession, workers = 2)
  settings <- worker_settings()
  expect_equal(settings$heap, rep(max(2^29, lone / 2), 2), tolerance = 0.05)
  expect_equal(settings$threads, c(1, 1))
})

test_that("workers take the session's chosen heap, and refuse a job that does not fit in it", {
  heap_size()
  withr::local_options(java.parameters = "-Xmx64m")
  local_plan(future::multisession, workers = 2)
  expect_equal(worker_settings()$heap, rep(2^26, 2), tolerance = 0.05)
  expect_error(
    spatial_mixture(cbind(math, reading) ~ male + lunch, pupils, "district", districts, 30),
    "Java heap, and a worker has 6. MB", class = "spatlatent_memory"
  )
})

test_that("only workers on one machine share its memory", {
  on_hosts <- function(workers) future::tweak(future::cluster, workers = workers)
  expect_equal(workers_per_machine(on_hosts(c("a", "b", "b", "c")), 4), 2)
  nodes <- structure(list(list(host = "a"), list(host = "b")), class = "cluster")
  expect_equal(workers_per_machine(on_hosts(nodes), 2), 1)
  expect_equal(workers_per_machine(on_hosts(3), 3), 3)
  expect_equal(workers_per_machine(future.batchtools::batchtools_slurm, 100), 1)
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
