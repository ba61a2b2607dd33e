#' K-fold cross-validation
#'
#' Fits the model again without each fold of its rows, and scores each row by how probable it is under the
#' fit that did not see it: its log predictive density. Higher is better. Unlike [criteria()], this can ask
#' how well whole areas or regions are predicted, and it stays reliable when single rows are influential.
#'
#' | `by` | a fold is | asks about |
#' | --- | --- | --- |
#' | `"row"` | random rows | new rows in known areas |
#' | `"area"` | all rows of random areas or sites | new areas among known ones |
#' | `"block"` | a compact region, with about as many rows as the others | regions without data |
#'
#' Blocks come from the coordinates or polygons, or else from steps on the graph. Every fold's fit
#' keeps the whole fit's priors, graph and coding of terms, and starts afresh. In [spatial_partition()]
#' a held-out site is new, as in `predict()`. Folds run on any [workers].
#'
#' @param fit,x A fit.
#' @param folds,K The number of folds, or a label for each row of the data.
#' @param by `"row"`, `"area"` or `"block"`.
#' @param ... Must be empty; for `kfold()`, the other arguments.
#' @param iter,warmup As in [sampling]. By default each fold runs until it has converged.
#' @param seed A whole number, or `NULL` to take one from R's generator. Fits to the same rows get the
#'   same folds from the same seed.
#' @param cores The number of threads in each fit; by default the option `mc.cores` where it runs, or 2.
#' @param progress Whether to show a progress bar.
#' @param checkpoint A folder, from which the same call resumes.
#' @return A list of class `"kfold"`, which [loo::loo_compare()] takes:
#'   * `estimates`: the summed log density `elpd_kfold`, and `kfoldic`, which is -2 times that, with
#'     their standard errors. These take each area, block or sampling unit for one observation.
#'   * `pointwise`: the same for each fitted row, and `rows`, a data frame of each data row's `fold`
#'     and `log_density`.
#'   * `folds`: each fold's `rows`, `elpd`, whether it `converged`, and any `problem`. The rows of a
#'     fold that failed are `NA`, as are the estimates.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' cross_validate(fit, folds = 3, by = "area", seed = 1)
#' }
#' @export
cross_validate <- function(fit, folds = 5, by = "row", ..., iter = NULL, warmup = NULL, seed = NULL,
                           cores = NULL, progress = interactive(), checkpoint = NULL) {
  fit <- check_fit(fit)
  check_no_dots(...)
  if (!missing(by) && length(folds) > 1) refuse_unused("by", "when `folds` gives each row's fold")
  control <- fit$control
  folder <- open_checkpoint_folder(checkpoint)
  seed <- lasting_seed(seed, folder)
  control <- new_control(control$chains, iter, warmup, control$thin, seed, cores %||% 1, FALSE, NULL)
  folds <- assign_folds(fit, folds, by, seed)
  job <- list(fit = without_draws(fit), control = control, cores = if (!is.null(cores)) control$cores)
  tasks <- fold_tasks(job, folds, checkpoint_files(folder, paste("fold", levels(folds))))
  result <- fold_summary(
    fit, folds, attempt_tasks(tasks, run_fold, stage = progress_stage(progress, "Folds"))
  )
  table <- result$folds
  warn_of_tasks(
    is.na(table$elpd), table$converged %in% FALSE, table$fold, "fold", "Print the result for more."
  )
  result
}

#' @rdname cross_validate
#' @exportS3Method loo::kfold
kfold.spatlatent_fit <- function(x, K = 5, ...) { # nolint: object_name_linter.
  cross_validate(x, K, ...)
}

# A job is a fit without draws, its `control` and `init`, and `cores` if the user chose them.
run_job <- function(job) {
  job$control$cores <- job$cores %||% check_whole(getOption("mc.cores", 2), "mc.cores")
  run_chains(job$fit, job$control, job$init)
}

fold_tasks <- function(job, folds, files) {
  job$init <- NULL
  lapply(seq_len(nlevels(folds)), function(fold) {
    job$control["checkpoint"] <- list(files[fold])
    c(job, list(held = which(as.integer(folds)[job$fit$rows] == fold)))
  })
}

run_fold <- function(task) {
  whole <- task$fit
  task$fit <- with_fewer_rows(whole, seq_along(whole$rows)[-task$held])
  trained <- run_job(task)
  log_density <- held_out_density(trained, whole, task$held)
  list(rows = whole$rows[task$held], log_density = log_density, converged = is_complete_answer(trained))
}

#' @export
held_out_density.spatlatent_fit <- function(trained, whole, held) {
  pointwise_criteria(with_rows_of(whole, held, trained))[, "log_mean"]
}

fold_summary <- function(fit, folds, results) {
  fit <- with_fold_units(fit, folds)
  attr(folds, "units") <- NULL
  log_density <- rep(NA_real_, length(folds))
  for (result in results) log_density[result$value$rows] <- result$value$log_density %||% numeric()
  weighted <- log_density * in_data_order(fit, cbind(row_weights(fit)))[, 1]
  pointwise <- outer(weighted[sort(fit$rows)], c(elpd_kfold = 1, kfoldic = -2))
  score <- structure(
    list(
      estimates = totals_with_errors(pointwise, fit),
      pointwise = pointwise, rows = data.frame(fold = folds, log_density = log_density),
      folds = data.frame(
        fold = levels(folds), rows = tabulate(folds), elpd = as.vector(tapply(weighted, folds, sum)),
        converged = vapply(results, function(result) result$value$converged %||% NA, NA),
        problem = vapply(results, task_problem, "")
      )
    ),
    class = c("spatlatent_kfold", "kfold", "loo"), K = nlevels(folds),
    weighted = if (has_unequal_weights(fit)) TRUE
  )
  as_score(score, fit)
}

totals_with_errors <- function(pointwise, fit) {
  cbind(Estimate = colSums(pointwise), SE = apply(pointwise, 2, standard_error_of_sum, fit))
}

#' @export
print.spatlatent_kfold <- function(x, ...) {
  check_print_dots(...)
  rows <- count_of(nrow(x$pointwise), if (isTRUE(attr(x, "weighted"))) "weighted row" else "row")
  cat(nrow(x$folds), "-fold cross-validation of ", rows, "\n\n", sep = "")
  print(round(x$estimates, 1))
  cat("\n")
  print(x$folds[names(x$folds) != "problem"], row.names = FALSE, digits = 5)
  print_problems(paste("Fold", x$folds$fold), x$folds$problem)
  invisible(x)
}
