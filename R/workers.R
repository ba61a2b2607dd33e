#' Running on several processes or machines
#'
#' Under a [future::plan()] other than `sequential`, the work below runs on the plan's workers, each
#' with its own Java engine. Results equal those of a local run with the same seed, so one script
#' serves a laptop, machines reached by ssh, and a scheduler such as Slurm through future.batchtools.
#'
#' | function | one task |
#' | --- | --- |
#' | the fitting functions, [extend()] | the warm-up of all chains, which compares them; then each chain |
#' | [fit_grid()] | a cell, and then any fold of a cell |
#' | [cross_validate()] | a fold |
#' | [simulation_study()] | a replicate |
#' | `simulate()`, [predictive_check()] | a share of the replicates, if there are 100 or more |
#'
#' A worker needs spatlatent and Java. It keeps the heap that its own `java.parameters` option gives,
#' or else this session's. Within a task, chains use the worker's `mc.cores` threads unless `cores` is
#' given. Checkpoints of cells and folds are written by the workers, which must see that folder.
#'
#' If a worker dies, its cell, fold or replicate is reported as failed and the others are kept; a
#' single fit stops, and resumes from its `checkpoint`. Once the running tasks have ended, the plan is set
#' again to replace the worker, which ends any futures of your own. Ctrl-C does not stop tasks that have
#' begun.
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
