#' Expected indicators from a spatial factor model
#'
#' The posterior mean and interval of each indicator, given the covariates and the area's index. It fills in
#' indicators that are missing.
#'
#' An ordinary indicator gets its expected value. One with `se`, `moe`, `totals` or `exposures` gets the
#' area's true value, proportion or rate. That is its own observation, smoothed towards what the index
#' predicts: a little in a large area, and a lot in a small one. With counts, 1,000 evenly spaced draws are
#' used.
#'
#' Each area's index comes from the fitted data. So `newdata` may change only the covariates of the
#' indicators; a changed indicator, margin, total, size or covariate of the index is an error. To score new
#' values, use [area_index()].
#'
#' @param object A fit from [spatial_factor()].
#' @param newdata A data frame with the areas' ids, in a column named as in the fit or else `area`,
#'   any of the fitted times, and any covariates of the indicators. `NULL` means the fitted data.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams predictions
#' @return A data frame with the columns `row`, `outcome`, `mean`, `lower` and `upper`; `NA` for a
#'   row without an area or a covariate.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' predict(fit, data.frame(district = "D20"))
#' @export
predict.spatlatent_factor <- function(object, newdata = NULL, prob = 0.95, ..., above = NULL,
                                      by = NULL, weights = NULL, summary = TRUE) {
  check_no_dots(...)
  object <- check_fit(object, "object")
  predict_means(object, newdata, NULL, prob, above, new_averaging(object, environment(), parent.frame()))
}

#' @export
prediction_plan.spatlatent_factor <- function(fit, newdata, query) {
  table <- if (is.null(newdata)) fit$data else new_table(fit, newdata)
  areas <- if (is.null(newdata)) fit$row_areas else required_areas(fit, table, fit$ids, fit$row_areas)
  times <- required_times(fit, table)
  check_new_columns(fit$regressors$means, table)
  of_new_rows <- query$feature == "REPLICATE" || isTRUE(query$new_errors)
  own_columns <- if (of_new_rows) fit$observation$column
  if (!is.null(newdata)) {
    check_unchanged(fit, table[setdiff(names(table), own_columns)], cell_numbers(fit, areas, times))
  }
  query$scales <- query_scales(fit, table, query)
  complete <- is_complete(table[fit$regressors$means$columns]) & has_scales(query$scales)
  usable <- which(!is.na(cell_numbers(fit, areas, times)) & complete)
  if (length(usable) == 0) {
    needed <- c(fit$area %||% "area", fit$time$column, fit$regressors$means$columns)
    refuse_incomplete_rows(table[intersect(needed, names(table))], "an area or a covariate")
  }
  regressors <- regressor_matrix(fit$regressors$means, table[usable, , drop = FALSE], usable)
  query$scales <- query$scales[usable, , drop = FALSE]
  plan <- if (has_true_values(fit) || query$feature == "REPLICATE") {
    true_value_plan(fit, regressors, areas[usable], times[usable], query)
  } else {
    factor_plan(fit, regressors, areas[usable], query)
  }
  c(plan, list(of_row = match(seq_along(areas), usable)))
}

# The indices are those of the fitted data, so a new value of anything but a covariate could have no effect.
check_unchanged <- function(fit, table, cells) {
  fitted <- match(cells, cell_numbers(fit, fit$row_areas, fit$time$of_row))
  free <- c(fit$area, fit$time$column, fit$regressors$means$columns)
  for (column in setdiff(intersect(names(fit$data), names(table)), free)) {
    new <- as.matrix(table[[column]])
    changed <- rowSums(differs(new, as.matrix(fit$data[[column]])[fitted, , drop = FALSE])) > 0
    refuse_values(
      new[, 1], changed & !is.na(cells), paste0("The column `", column, "` of `newdata`"),
      "differs from the fitted data",
      paste(
        "Predictions use each area's fitted index, which new values cannot change. Leave the column out, or",
        "score the new values with area_index(fit, newdata = ), or fit them with update(fit, data = )."
      )
    )
  }
}

# Numbers that were written to a file and read back may differ in their last digits.
differs <- function(new, old) {
  apart <- if (is.numeric(new) && is.numeric(old)) abs(new - old) > 1e-6 * abs(old) else new != old
  is.na(new) != is.na(old) | (apart & !is.na(apart))
}

# Given the indices, an area's true values depend on its own data alone. So the engine gets a model of a few
# areas at a time, with no field.
true_value_plan <- function(fit, regressors, areas, times, query) {
  draws <- summary_draws(fit)
  fit$spec$field <- field_spec(field_iid())
  fit$prior[c("omega", "decay")] <- NULL
  fit$withheld <- if (fit$spec$priorOnly) seq_along(fit$rows)
  shared <- fit$variables$role != "area" & !fit$variables$base %in% c("omega", "decay")
  with_errors <- (fit$observation$argument %||% rep("plain", ncol(fit$outcomes))) != "plain"
  with_errors <- with_errors & !isTRUE(query$new_errors)
  by_area <- order(areas)
  groups <- lapply(case_batches(length(areas), query, draws), function(own) by_area[own])
  list(draws = draws, groups = groups, inputs = function(cases) {
    own <- unique(areas[cases])
    rows <- which(shared | fit$variables$area %in% own)
    cells <- cell_numbers(list(ids = own), match(areas[cases], own), times[cases])
    list(
      model = model_inputs(fit, c(cell_arrays(fit, own), list(structure.areas = length(own)))),
      rows = list(
        cells = cells - 1, regressors = regressors[cases, ], withErrors = as.double(with_errors),
        width = length(rows), scales = query$scales[cases, ], newErrors = query$new_errors
      ),
      width = length(rows), batch = function(draws) list(draws = draws_at(fit, rows, draws))
    )
  })
}

# The engine gets the indices of only a few areas at a time.
factor_plan <- function(fit, regressors, areas, query, draws = seq_len(draw_count(fit))) {
  rows <- sapply(c("beta", "lambda", "index"), variable_rows, fit = fit, simplify = FALSE)
  index <- matrix(rows$index, length(fit$ids))
  list(
    draws = draws, groups = case_batches(length(areas), query, draws),
    inputs = function(cases) {
      own <- unique(areas[cases])
      rows$index <- as.vector(index[own, ])
      list(
        model = new_inputs(list(), fit$model, fit$spec), width = sum(lengths(rows)),
        rows = list(area = match(areas[cases], own) - 1, regressors = regressors[cases, ]),
        batch = function(draws) lapply(rows, draws_at, fit = fit, draws = draws)
      )
    }
  )
}
