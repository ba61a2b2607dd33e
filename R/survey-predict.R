#' @export
prediction_plan.spatlatent_factor_mixture <- function(fit, newdata, query) {
  fit <- with_new_rows(fit, newdata)
  draws <- summary_draws(fit)
  alike <- cbind(fit$areas, replace(fit$answers, is.na(fit$answers), -Inf), all_regressors(fit))
  patterns <- distinct_rows(cbind(alike, fitted_groups(fit)))
  list(
    of_row = patterns$of_row[match(seq_len(nrow(fit$data)), fit$rows)], draws = draws,
    # Each group tabulates every draw's probabilities anew, so the groups are several batches large.
    groups = case_batches(length(patterns$first), query, draws, 8 * batch_numbers),
    inputs = function(cases) {
      whole_draw_inputs(fit, c(data_arrays(fit, patterns$first[cases]), averaging_arrays(fit)), list())
    }
  )
}

# An item that `newdata` lacks counts as unanswered, and a row without an area is in an average one.
#' @export
with_rows_from.spatlatent_factor_mixture <- function(fit, table) {
  for (regressors in fit$regressors) check_new_columns(regressors, table)
  present <- vapply(
    fit$parts, function(part) all(intersect(all.vars(part), names(fit$data)) %in% names(table)), NA
  )
  check_items_present(fit, present)
  columns <- lapply(fit$items, function(item) rep(NA, nrow(table)))
  numbers <- names(Filter(function(item) !is.factor(item$values), fit$items))
  parts <- lapply(fit$parts[present], fitted_call, fit)
  if (any(present)) {
    given <- item_columns(parts, table, environment(fit$formula), names(fit$items)[present])
    columns[present] <- decoded_columns(without_non_answers(given, fit$non_answers, fit$items), numbers)
  }
  rows <- which(is_complete(table[covariate_columns(fit)]))
  if (length(rows) == 0) refuse_incomplete_rows(table[covariate_columns(fit)])
  placed <- if (is_placed_by_points(fit)) areas_by_points(fit, table)
  areas <- placed$of_row %||% if (has_field(fit$spec)) new_areas(fit, table) else rep(1L, nrow(table))
  fit <- with_kriged_areas(fit, placed$points)
  if (any(areas == average_area)) {
    areas[areas == average_area] <- length(fit$ids) + 1L
    fit <- with_average_area(fit)
  }
  fit$data <- table
  fit$sampling <- NULL
  fit <- in_first_group(fit, nrow(table))
  answers <- answer_codes(fit$items, columns)[rows, , drop = FALSE]
  fit$regressors <- lapply(fit$regressors, function(own) {
    replace(own, "matrix", list(regressor_matrix(own, table[rows, , drop = FALSE], rows)))
  })
  with_answers(fit, rows, answers, areas[rows])
}

check_items_present <- function(fit, present) {
  unasked <- !any(present) && is.null(fit$may_lack_answers)
  if (unasked && !compares_groups(fit)) {
    stop_spatlatent("`newdata` has none of the items ", list_names(names(fit$items)), ".")
  }
  if (unasked || (any(present) && !all(present))) {
    inform_spatlatent("`newdata` lacks ", list_names(names(fit$items)[!present]), ", taken as unanswered.")
  }
}

# A replicate has answers of its own, so any in `newdata` are set aside.
#' @export
new_replicates.spatlatent_factor_mixture <- function(fit, newdata, chosen) {
  table <- located_table(fit, newdata)
  table[setdiff(unlist(lapply(fit$parts, all.vars)), c(covariate_columns(fit), fit$area))] <- NULL
  fit <- with_rows_from(predicting_fit(fit, list(averaging = TRUE)), table)
  run_replicates(c(chosen, list(fit = fit, summarise = in_order_of_data, arrays = averaging_arrays(fit))))
}

# Results average over a survey's groups, so any of them serves for new rows.
in_first_group <- function(fit, rows) {
  if (!is.null(fit$groups)) fit$groups$of_row <- rep(1L, rows)
  fit
}

# Adds an island whose field is zero in every draw.
with_average_area <- function(fit) {
  last <- which(fit$variables$area == length(fit$ids))
  order <- sort(c(seq_len(nrow(fit$variables)), last))
  fit <- keep_variables(fit, order)
  fit$ids <- c(fit$ids, NA)
  if (!is.null(fit$graph)) fit$graph$ids <- fit$ids
  replace_draws(fit, draws_at(fit) * !duplicated(order))
}

# The likelihood of each row of some answers, as an array of those by components by draws. It is averaged
# over the covariates and areas `among` some fitted rows.
component_likelihoods <- function(fit, answers, draws, among = seq_along(fit$rows)) {
  asked <- replace(data_arrays(fit, rep(1L, nrow(answers))), "answers", list(answers))
  if (compares_groups(fit)) {
    kinds <- distinct_rows(cbind(fit$areas, all_regressors(fit))[among, , drop = FALSE])
    asked$among <- data_arrays(fit, among[kinds$first])
    asked$among$answers[] <- NA
    asked$among$weight <- rowsum(row_weights(fit)[among], kinds$of_row)
  }
  row_draws(fit, "componentLikelihood", fit$spec$components, draws, seq_len(nrow(answers)), arrays = asked)
}
