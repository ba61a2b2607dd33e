#' Fit and rank a grid of settings
#'
#' Fits every combination of some settings to the same rows, and ranks the fits. Each combination is a
#' *cell* of the grid. All the cells are checked before any is sampled. A cell that fails is reported and
#' the others are kept. Cells and folds run on any [workers].
#'
#' A difference of less than about two standard errors is no reason to prefer the more complex model.
#' The errors treat rows as independent. Trust only cells that have converged.
#'
#' @param fitter A fitting function, such as [spatial_mixture()]. A function of your own that calls one is
#'   run cell by cell in this session, without workers.
#' @param ... Its arguments that are the same in every cell.
#' @param vary A list named by argument, of a vector or a list of the values to try. Names within such
#'   a list label its values. For [spatial_partition()], `mass` sets that of each `partition`.
#' @param criterion What to rank by: `"waic"`, `"lpml"`, `"dic3"` or, for [factor_mixture()] without
#'   a field, `"bic"`; see [criteria()]. With `folds`, the default is `"kfoldic"`.
#' @param folds,by If `folds` is given, every cell is also [cross-validated][cross_validate] on the same
#'   folds.
#' @param seed The seed of every cell, so that each equals the fit that its own call would give.
#' @inheritParams cross_validate
#' @param x,object A grid.
#' @return A data frame with a row for each cell, the best first, and the columns:
#'   * `model`, a label, and one for each setting in `vary`.
#'   * `score`: the criterion on the scale of deviance, where lower is better; its `difference` from
#'     the best; and `se_difference`, from the rows' own differences.
#'   * `converged`, `max_rhat`, `min_ess_bulk` and `seconds`.
#'   * those of [criteria()], and with `folds`, `kfoldic`.
#'   * `problem`: the cell's error or warnings, if any.
#'   * `fit`: the fits, so that `grid$fit[[1]]` is the best.
#'
#'   `plot()` shows each difference with its standard error.
#' @examples
#' \donttest{
#' grid <- fit_grid(
#'   spatial_factor, ~ crowded + unemployed + no_car, census, "district", districts,
#'   vary = list(field = list(none = NULL, car = field_car())), seed = 1
#' )
#' grid
#' plot(grid)
#' }
#' @export
fit_grid <- function(fitter, ..., vary, criterion = NULL, folds = NULL, by = "row", seed = NULL, cores = NULL,
                     progress = interactive(), checkpoint = NULL) {
  if (!rlang::is_closure(fitter)) stop_argument("fitter", "a fitting function", fitter)
  if (missing(vary)) stop_spatlatent("`vary` must list the settings to try, as in list(components = 1:3).")
  if (!missing(by) && length(folds) != 1) refuse_unused("by", "unless `folds` is a number")
  folder <- open_checkpoint_folder(checkpoint)
  seed <- lasting_seed(seed, folder)
  written <- as.call(c(substitute(fitter), as.list(substitute(list(...)))[-1], seed = seed))
  cells <- grid_cells(vary)
  arguments <- with_quoting_advice(as.list(with_settings(fitter, written, cells$settings[[1]])), list(...))
  files <- checkpoint_files(folder, cells$labels)
  jobs <- prepare_cells(fitter, arguments, written, cells, cores, files)
  ready <- which(!vapply(jobs, function(job) is.null(job$value), NA))
  fits <- lapply(jobs[ready], function(job) job$value$fit)
  criterion <- check_criterion(criterion, folds, fits)
  check_same_rows(fits, cells$labels[ready], in_order = TRUE)
  if (!is.null(folds)) folds <- common_folds(fits, folds, by, seed)
  remote <- has_workers()
  results <- jobs
  results[ready] <- run_cells(jobs[ready], progress_stage(progress, "Cells"), remote)
  if (!is.null(folds)) {
    results <- with_folds(
      results, jobs, folds, cells$labels, folder, progress_stage(progress, "Folds"), remote
    )
  }
  grid_table(cells, results, criterion)
}

check_criterion <- function(criterion, folds, fits) {
  all_have_bic <- all(vapply(fits, has_bic, NA))
  choices <- c(if (!is.null(folds)) "kfoldic", "waic", "lpml", "dic3", if (all_have_bic) "bic")
  check_choice(criterion %||% choices[1], "criterion", choices)
}

# The folds of the first fit that can have them: blocks need coordinates that not every cell keeps.
common_folds <- function(fits, folds, by, seed) {
  assign <- function(fit) assign_folds(fit, folds, by, seed)
  for (fit in fits) {
    assigned <- tryCatch(assign(fit), spatlatent_error = function(error) NULL)
    if (!is.null(assigned)) return(assigned)
  }
  assign(fits[[1]])
}

# The largest go first, so that no worker is left with a long one at the end.
run_cells <- function(prepared, stage, remote) {
  jobs <- lapply(prepared, `[[`, "value")
  order <- order(-vapply(jobs, function(job) nrow(job$fit$variables), 0))
  results <- attempt_tasks(jobs[order], run_cell, stage = stage, remote = remote)[order(order)]
  Map(
    function(result, job) replace(result, "warnings", list(c(job$warnings, result$warnings))), results,
    prepared
  )
}

run_cell <- function(job) {
  fit <- job$finished %||% run_job(job)
  pointwise <- pointwise_criteria(fit)
  criteria <- fit_criteria(fit, pointwise = pointwise)
  fit$control$cores <- job$control$cores
  deviances <- row_deviances(fit, pointwise)[order(fit$rows), , drop = FALSE]
  list(fit = fit, criteria = criteria, deviances = deviances, entropy = entropy_row(fit))
}

# Adds the cross-validated deviances to the results of the cells that were fitted.
with_folds <- function(results, jobs, folds, labels, folder, stage, remote) {
  fitted <- which(!vapply(results, function(result) is.null(result$value), NA))
  owner <- rep(fitted, each = nlevels(folds))
  files <- checkpoint_files(folder, paste("fold", levels(folds), labels[owner]))
  tasks <- do.call(c, lapply(fitted, function(i) fold_tasks(jobs[[i]]$value, folds, files[owner == i])))
  outcomes <- attempt_tasks(tasks, run_fold, stage = stage, remote = remote)
  for (i in fitted) {
    cell <- results[[i]]$value
    validated <- fold_summary(cell$fit, folds, outcomes[owner == i])
    cell$deviances <- cbind(cell$deviances, validated$pointwise[, "kfoldic", drop = FALSE])
    cell$fold_design <- attr(validated, "design")
    cell$criteria$kfoldic <- validated$estimates["kfoldic", "Estimate"]
    cell$folds_converged <- all(validated$folds$converged, na.rm = TRUE)
    troubled <- stats::na.omit(validated$folds[c("fold", "problem")])
    results[[i]]$value <- cell
    results[[i]]$warnings <- c(results[[i]]$warnings, sprintf("Fold %s: %s", troubled$fold, troubled$problem))
  }
  results
}
