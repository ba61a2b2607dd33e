test_that("Ctrl-C stops the chains, leaves no thread, and keeps the draws so far", {
  skip_on_cran()
  skip_on_os("windows")
  session <- callr::r_session$new()
  withr::defer(session$close())
  fit_schools <- function(iter) {
    fit <- function() {
      spatlatent::spatial_partition(
        score ~ 1, spatlatent::schools, iter = iter, warmup = 20, thin = 50, seed = 1
      )
    }
    tryCatch(suppressWarnings(fit()), interrupt = function(condition) "interrupted")
  }
  threads <- function() rJava::.jcall("java/lang/Thread", "I", "activeCount")
  first_fit <- system.time(session$run(fit_schools, list(500)))[["elapsed"]]
  idle <- session$run(threads)
  session$call(fit_schools, list(2e5))
  # On a busy machine, warm-up takes longer too.
  Sys.sleep(max(2, first_fit / 2))
  session$interrupt()
  expect_identical(session$poll_process(60000), "ready")
  expect_identical(session$read()$result, "interrupted")
  expect_identical(session$run(threads), idle)
  partial <- session$run(function() suppressWarnings(spatlatent::interrupted_fit()))
  unbroken <- session$run(fit_schools, list(20 + partial$run$sampled + 100))
  expect_identical(despite(extend(partial, 100), "unconverged", "cluster_count")$draws, unbroken$draws)
})

test_that("every model resumes from a checkpoint, and works from saveRDS() in a new process", {
  skip_unless_long_tests()
  data <- hard_table()
  fits <- lapply(every_model(), function(fit_to) {
    path <- withr::local_tempfile()
    early <- fit_to(data, iter = 5, checkpoint = path)
    # The checkpoint of a longer run, as it stood when that run was killed.
    contents <- readRDS(path)
    contents$identity[["sampling arguments"]][[1]]$iter <- 9L
    contents$run$target <- 6
    saveRDS(contents, path)
    expect_identical(fit_to(data, iter = 9, checkpoint = path)$draws, fit_to(data, iter = 9)$draws)
    early
  })
  use <- function(fits) {
    lapply(fits, function(fit) {
      longer <- suppressWarnings(spatlatent::extend(fit, 2))
      list(longer$draws, stats::predict(fit), nrow(ggplot2::layer_data(plot(fit, "residuals"))))
    })
  }
  expect_identical(in_new_process(use, fits), use(fits))
})

test_that("a checkpoint with any byte changed is refused", {
  path <- withr::local_tempfile()
  short_fit(checkpoint = path, iter = 4)
  bytes <- readBin(path, "raw", file.size(path))
  for (at in c(round(length(bytes) * c(0.01, 0.3, 0.6, 0.99)), length(bytes) - c(5, 1))) {
    writeBin(replace(bytes, at, xor(bytes[at], as.raw(4))), path)
    expect_refusal(short_fit(checkpoint = path, iter = 4), "is damaged")
  }
})

test_that("a checkpoint leaves the other files of its folder alone", {
  folder <- withr::local_tempdir()
  others <- file.path(folder, c("run[1].partial", "run1.partial", "run1"))
  for (other in others) writeLines("notes", other)
  short_fit(checkpoint = file.path(folder, "run[1]"))
  expect_setequal(dir(folder, all.files = TRUE, no.. = TRUE), c(basename(others), "run[1]"))
  for (other in others) expect_identical(readLines(other), "notes")
})

test_that("a file that takes a checkpoint's name during the run is kept", {
  fit <- short_fit()
  for (saves_before in 0:1) {
    path <- withr::local_tempfile()
    checkpoint <- open_checkpoint(path, fit, fit$control, NULL)
    if (saves_before > 0) checkpoint$save(fit$run, force = TRUE)
    saveRDS(letters, path)
    expect_warning(checkpoint$save(fit$run, force = TRUE), "another file has taken its name")
    expect_identical(readRDS(path), letters)
  }
})

test_that("a link to a checkpoint stays a link", {
  skip_on_os("windows")
  path <- withr::local_tempfile()
  link <- withr::local_tempfile()
  file.symlink(path, link)
  expect_warning(short_fit(checkpoint = link), "another file has taken its name")
  short_fit(checkpoint = path)
  expect_no_warning(short_fit(checkpoint = link))
  expect_identical(Sys.readlink(link), path)
})

test_that("a full disk loses neither the run nor the earlier checkpoint", {
  skip_if_not(file.exists("/dev/full"))
  path <- withr::local_tempfile()
  first <- short_fit(checkpoint = path)
  bytes <- readBin(path, "raw", file.size(path))
  local_internal("partial_path", function(path) {
    link <- tempfile()
    file.symlink("/dev/full", link)
    link
  })
  expect_identical(write_checkpoint(list("small enough to be buffered"), path), "it was cut short")
  expect_identical(readBin(path, "raw", file.size(path) + 1), bytes)
  expect_warning(again <- short_fit(checkpoint = path), class = "spatlatent_checkpoint")
  expect_identical(again$draws, first$draws)
  expect_identical(readBin(path, "raw", file.size(path) + 1), bytes)
})

test_that("a job that cannot fit is refused at once, with the setting that would help", {
  withr::local_options(spatlatent.memory = 1e8)
  for (fit_to in every_model()) expect_refusal(fit_to(hard_table(), iter = 1e7), "Set `thin` to")
  expect_refusal(extend(short_fit(), 1e7), "Set `thin` to")
  error <- in_new_process(function() {
    options(java.parameters = "-Xmx64m")
    formula <- cbind(math, reading) ~ male + lunch
    tryCatch(
      spatlatent::spatial_mixture(formula, spatlatent::pupils, "district", spatlatent::districts, 30),
      error = identity
    )
  })
  expect_match(conditionMessage(error), "needs at least [0-9]+ MB of Java heap.*-Xmx")
})

fit_in_process <- function(before, ...) {
  in_new_process(function(before, data) {
    before()
    fit <- suppressWarnings(spatlatent::spatial_partition(a ~ w, data, iter = 6, seed = 1))
    list(utils::capture.output(fit)[1], fit$draws)
  }, `environment<-`(before, globalenv()), hard_table(), ...)
}

test_that("it works when Java was started first, and with decimal commas", {
  skip_unless_long_tests()
  expected <- fit_in_process(function() NULL)
  expect_identical(expected, fit_in_process(function() {
    options(OutDec = ",")
    suppressWarnings(Sys.setlocale("LC_NUMERIC", "de_DE.UTF-8"))
    rJava::.jinit(parameters = c("-Duser.language=de", "-Duser.country=DE"))
  }))
})

test_that("it works on the Java that SPATLATENT_OTHER_JAVA names", {
  home <- Sys.getenv("SPATLATENT_OTHER_JAVA")
  skip_if(home == "", "no other Java is named")
  there <- c(callr::rcmd_safe_env(), JAVA_HOME = home, R_JAVA_LD_LIBRARY_PATH = file.path(home, "lib/server"))
  check <- function() {
    rJava::.jinit()
    stopifnot(rJava::.jcall("java/lang/System", "S", "getProperty", "java.home") == Sys.getenv("JAVA_HOME"))
  }
  expect_equal(fit_in_process(check, env = there), fit_in_process(function() NULL))
})

test_that("a forked child stops with advice, also if another package started Java", {
  skip_on_os("windows")
  expect_match(in_new_process(function() {
    rJava::.jinit()
    job <- parallel::mcparallel(tryCatch(spatlatent::area_graph(1 - diag(2)), error = conditionMessage))
    parallel::mccollect(job)[[1]]
  }), "forked R process")
})

test_that("many small fits leak neither memory nor threads", {
  skip_unless_long_tests()
  data <- hard_table()
  usage <- function(rounds) {
    for (round in seq_len(rounds)) lapply(every_model(), function(fit_to) fitted(fit_to(data)))
    cells <- sum(gc()[, 2])
    runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
    rJava::.jcall(runtime, "V", "gc")
    heap <- rJava::.jcall(runtime, "J", "totalMemory") - rJava::.jcall(runtime, "J", "freeMemory")
    c(r_mb = cells, java_mb = heap / 2^20, threads = rJava::.jcall("java/lang/Thread", "I", "activeCount"))
  }
  before <- usage(3)
  growth <- usage(as.integer(Sys.getenv("SPATLATENT_FITS", 60)) / 4) - before
  expect_lte(growth[["threads"]], 0)
  expect_lt(max(growth[c("r_mb", "java_mb")]), 2)
})

test_that("every model gives an unbroken run's draws when it is restored at each iteration", {
  skip_unless_long_tests()
  data <- hard_table()
  for (fit_to in every_model()) {
    fit <- fit_to(data, iter = 4)
    for (i in 1:25) fit <- suppressWarnings(extend(fit, 1))
    expect_identical(fit$draws, fit_to(data, iter = 29)$draws)
  }
})
