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
  queue <- list(waiting = seq_len(count), running = list(), relaunched = integer(), broken = FALSE)
  while (length(queue$waiting) + length(queue$running) > 0) {
    ready <- length(queue$waiting) > 0 && !queue$broken && length(queue$running) < future::nbrOfWorkers()
    queue <- if (ready) launch_next(queue, launch) else collect_finished(queue, collect)
  }
}

launch_next <- function(queue, launch) {
  task <- queue$waiting[1]
  future <- tryCatch(launch(task), error = identity)
  # A worker that died while idle shows only now, and has lost no work.
  if (inherits(future, "error") && !task %in% queue$relaunched) {
    return(replace(queue, c("relaunched", "broken"), list(c(queue$relaunched, task), TRUE)))
  }
  queue$running[[as.character(task)]] <- future
  replace(queue, "waiting", list(queue$waiting[-1]))
}

collect_finished <- function(queue, collect) {
  results <- Filter(Negate(is.null), lapply(queue$running, task_result))
  if (length(results) == 0) Sys.sleep(0.05)
  Map(collect, as.integer(names(results)), results)
  queue$running[names(results)] <- NULL
  queue$broken <- queue$broken || "spatlatent_worker" %in% unlist(lapply(results, `[[`, "classes"))
  if (!queue$broken || length(queue$running) > 0) return(queue)
  restart_workers()
  replace(queue, "broken", FALSE)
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
}
