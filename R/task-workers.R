#' Running on several processes or machines
#'
#' Under a [future::plan()] other than `sequential`, the work below runs on the plan's workers, each
#' with its own Java engine. One script serves a laptop, machines reached by ssh, and a scheduler such as
#' Slurm through future.batchtools. On matching machines, results equal those of a local run with the same
#' seed; see [sampling].
#'
#' | function | one task |
#' | --- | --- |
#' | the fitting functions, [extend()] | the warm-up of all chains, which compares them; then each chain |
#' | [fit_grid()] | a cell, and then any fold of a cell |
#' | [cross_validate()] | a fold |
#' | [simulation_study()] | a replicate |
#' | `simulate()`, [predictive_check()] | a share of the simulated data sets, if there are 100 or more |
#'
#' A worker needs spatlatent and Java. The workers on a machine divide half of its memory among their heaps
#' (Java's memory), and each gets at least 512 MB; a scheduler's job takes half of the memory that it can
#' see. To choose a heap, set `java.parameters` on the worker, or else in this session; see [sampling]. A
#' heap is fixed once Java has started on that worker.
#'
#' The chains of a cell, fold or replicate use the worker's `mc.cores` threads unless `cores` is given.
#' That is one thread on `multisession` and `cluster` workers, so give `cores` if a machine has more
#' cores than workers. The warm-up of a single fit uses that call's `cores`.
#'
#' Checkpoints of cells and folds are written by the workers, which must see that folder. If the plan has
#' a limit on the size of objects, a task whose data exceed it fails and says so.
#'
#' If a worker dies, its cell, fold or replicate is reported as failed and the others are kept; a
#' single fit stops, and resumes from its `checkpoint`. From version 1.40, future replaces the worker.
#' With older versions the plan is set again once the running tasks have ended, which ends any futures of
#' your own. Ctrl-C does not stop tasks that have begun.
#'
#' Java cannot run in a forked process. Under `multicore` you get a warning, and the work stays in
#' this session; use `multisession` instead.
#'
#' @examplesIf interactive()
#' future::plan(future::multisession, workers = 2)
#' fit_grid(spatial_mixture, math ~ lunch, pupils, "district", districts,
#'          vary = list(components = 1:3))
#' future::plan(future::sequential)
#' @name workers
NULL

has_workers <- function() {
  if (!isNamespaceLoaded("future")) return(FALSE)
  plan <- future::plan()
  if (!inherits(plan, c("multicore", "batchtools_multicore"))) return(!inherits(plan, "sequential"))
  warn_spatlatent(
    "Java cannot run in the forked processes of a multicore plan, so this runs in the present session.",
    advice = "Use future::plan(future::multisession).", class = "spatlatent_multicore"
  )
  FALSE
}

# The most workers of the plan that share one machine's memory. A scheduler allots each job its own.
workers_per_machine <- function(plan = future::plan(), count = future::nbrOfWorkers()) {
  if (inherits(plan, "batchtools")) return(1)
  hosts <- formals(plan)$workers
  if (inherits(hosts, "cluster")) hosts <- unlist(lapply(hosts, `[[`, "host"))
  if (is.character(hosts)) max(table(hosts)) else if (is.finite(count)) count else 1
}
