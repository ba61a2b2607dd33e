grid_table <- function(cells, results, criterion) {
  values <- lapply(results, `[[`, "value")
  if (all(lengths(values) == 0)) stop_spatlatent("Every cell failed. The first: ", results[[1]]$error)
  criteria <- bind_filled(lapply(values, `[[`, "criteria"))
  score <- criteria[[criterion]] * if (criterion == "lpml") -2 else 1
  table <- data.frame(
    model = cells$labels, cells$table, score = score, score_differences(values, score, criterion),
    bind_filled(lapply(values, cell_convergence)),
    seconds = vapply(results, function(result) if (is.null(result$value)) NA else result$seconds, 0),
    criteria, bind_filled(lapply(values, cell_details)),
    problem = vapply(results, task_problem, ""), check.names = FALSE
  )
  table$fit <- new_fit_column(lapply(values, `[[`, "fit"))
  warn_of_tasks(is.na(score), table$converged %in% FALSE, table$model, "cell", "Print the grid for more.")
  warn_of_unreliable_cells(results, table$model, criterion)
  structure(
    table[order(score), ],
    row.names = seq_along(score), class = c("spatlatent_grid", "data.frame"), criterion = criterion
  )
}

score_differences <- function(values, score, criterion) {
  best <- order(score)[1]
  # BIC's penalty is no sum over the rows, and has no error.
  column <- if (criterion == "bic") "mean" else criterion
  errors <- vapply(values, function(value) {
    if (is.null(value) || is.na(score[best])) return(NA_real_)
    design <- if (criterion == "kfoldic") value$fold_design else value$fit
    standard_error_of_sum(value$deviances[, column] - values[[best]]$deviances[, column], design)
  }, 0)
  data.frame(difference = score - score[best], se_difference = errors)
}

cell_details <- function(value) {
  if (!is.null(value)) c(sampler_row(value$fit), value$entropy)
}

cell_convergence <- function(value) {
  if (is.null(value)) return(NULL)
  table <- convergence_row(value$fit)
  table$converged <- table$converged && !isFALSE(value$folds_converged)
  table
}

# A list of fits that a data frame can show and subset.
new_fit_column <- function(fits) {
  structure(fits, class = c("spatlatent_fits", "list"))
}

#' @export
`[.spatlatent_fits` <- function(x, ...) {
  new_fit_column(NextMethod())
}

#' @export
format.spatlatent_fits <- function(x, ...) {
  format_text(ifelse(lengths(x) > 0, "<fit>", ""), ...)
}

#' @export
print.spatlatent_grid <- function(x, ...) {
  if (!is_whole_grid(x)) return(NextMethod())
  weighted <- any(vapply(x$fit, function(fit) !is.null(fit) && has_unequal_weights(fit), NA))
  cat("Fits ranked by ", if (weighted) "weighted ", criterion_name(x), "; lower is better\n", sep = "")
  counted <- Filter(function(name) any(x[[name]] > 0, na.rm = TRUE), c("entropy", "divergences", "restarts"))
  shown <- as.data.frame(x)[c(seq(2, match("min_ess_bulk", names(x))), match(counted, names(x)))]
  rounding <- c(score = 1, difference = 1, se_difference = 1, max_rhat = 3, min_ess_bulk = 0)
  rounding <- c(rounding, if ("entropy" %in% counted) c(entropy = 2))
  shown[names(rounding)] <- Map(round, shown[names(rounding)], rounding)
  print_frame(shown, ...)
  print_problems(x$model, x$problem)
  invisible(x)
}

# Choosing columns keeps the class, but loses the criterion.
is_whole_grid <- function(grid) {
  needed <- c(
    "model", "score", "difference", "se_difference", "converged", "max_rhat", "min_ess_bulk", "problem"
  )
  !is.null(attr(grid, "criterion")) && all(needed %in% names(grid))
}

criterion_name <- function(grid) {
  names <- c(
    waic = "WAIC", lpml = "-2 LPML", dic3 = "DIC3", bic = "BIC", kfoldic = "cross-validated deviance"
  )
  names[[attr(grid, "criterion")]]
}

#' @rdname fit_grid
#' @export
plot.spatlatent_grid <- function(x, ...) {
  check_no_dots(...)
  if (!is_whole_grid(x)) stop_spatlatent("`x` must have all the columns that fit_grid() gave it.")
  table <- as.data.frame(x)[!is.na(x$score), c("model", "difference", "se_difference", "converged")]
  table$model <- top_down(wrapped(table$model, 50))
  ggplot2::ggplot(table, ggplot2::aes(.data$difference, .data$model, shape = .data$converged)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_pointrange(
      ggplot2::aes(
        xmin = .data$difference - .data$se_difference, xmax = .data$difference + .data$se_difference
      ),
      colour = distinct_colours[1], fill = "white"
    ) +
    ggplot2::scale_shape_manual(values = c(`TRUE` = 16, `FALSE` = 21), guide = "none") +
    ggplot2::labs(
      x = paste0("Difference from the best in ", criterion_name(x), ",\nwith one standard error"),
      y = "Model",
      caption = if (!all(table$converged)) "Hollow points have not converged."
    ) +
    ggplot2::theme_minimal()
}

#' @rdname fit_grid
#' @exportS3Method ggplot2::autoplot
autoplot.spatlatent_grid <- function(object, ...) { # nolint: object_name_linter.
  plot.spatlatent_grid(object, ...)
}
