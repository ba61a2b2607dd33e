# Tasks as futures. The plan does the scheduling; this only keeps its workers supplied.

launch_task <- function(run, task, seed) {
  # The task's data are wanted on the worker, however large.
  rlang::local_options(future.globals.maxSize = Inf)
  session <- list(generator = RNGkind(), java = getOption("java.parameters"))
  future::future(attempt_remotely(run, task, seed, session), seed = NULL)
}

attempt_remotely <- function(run, task, seed, session) {
  if (is.null(getOption("java.parameters"))) options(java.parameters = session$java)
  own <- suppressWarnings(do.call(RNGkind, as.list(session$generator)))
  on.exit(suppressWarnings(do.call(RNGkind, as.list(own))))
  attempt_task(run, task, seed)
}

poll_workers <- function(count, launch, collect) {
  waiting <- seq_len(count)
  running <- list()
  relaunched <- integer()
  broken <- FALSE
  while (length(waiting) + length(running) > 0) {
    if (!broken && length(waiting) > 0 && length(running) < future::nbrOfWorkers()) {
      future <- tryCatch(launch(waiting[1]), error = identity)
      # A worker that died while idle shows only now, and has lost no work.
      if (inherits(future, "error") && !waiting[1] %in% relaunched) {
        relaunched <- c(relaunched, waiting[1])
        broken <- TRUE
      } else {
        running[[as.character(waiting[1])]] <- future
        waiting <- waiting[-1]
      }
    } else {
      results <- finished_tasks(running)
      Map(collect, as.integer(names(results)), results)
      running[names(results)] <- NULL
      broken <- broken || "spatlatent_worker" %in% unlist(lapply(results, `[[`, "classes"))
    }
    if (broken && length(running) == 0) broken <- !restart_workers()
  }
}

finished_tasks <- function(futures) {
  results <- Filter(Negate(is.null), lapply(futures, task_result))
  if (length(results) == 0) Sys.sleep(0.05)
  results
}

# NULL while the task runs.
task_result <- function(future) {
  lost <- function(error) {
    reason <- sub("\n.*", "", conditionMessage(error))
    list(error = paste("Its worker was lost:", reason), classes = "spatlatent_worker")
  }
  if (inherits(future, "error")) return(lost(future))
  tryCatch(if (future::resolved(future)) future::value(future), error = lost)
}

# A cluster goes on offering its dead worker every later task. Setting the plan again replaces the workers
# that it started itself.
restart_workers <- function() {
  plans <- future::plan("list")
  if (inherits(plans[[1]], "cluster")) {
    on.exit(try(future::plan(plans), silent = TRUE))
    try(future::plan(future::sequential), silent = TRUE)
  }
  TRUE
}
