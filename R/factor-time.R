# The times of a spatial factor model. A cell is an area at a time, and the engine runs through the areas
# time after time.

check_no_size_over_time <- function(given) {
  if (is.null(given$time)) return(invisible())
  refuse_size_with("time", given$size, paste(
    "`size` takes all of an area's error for sampling error, which is new at each time. But over time the",
    "errors are lasting quirks, which no sample size removes. Give the sampling error apart, with `se`,",
    "`moe`, `totals` or `exposures`."
  ))
}

time_count <- function(fit) {
  max(1L, length(fit$time$values))
}

# The cells of some areas at some times, which are counted from 1. Without times, these are the areas.
cell_numbers <- function(fit, areas, times) {
  if (is.null(times)) areas else areas + length(fit$ids) * (times - 1L)
}

fitted_cells <- function(fit) {
  cell_numbers(fit, fit$areas, fit$time$of_row[fit$rows])
}

check_one_row_each_time <- function(map, data) {
  repeated <- which(duplicated(map$cell, incomparables = NA))
  if (length(repeated) == 0) return(invisible())
  first <- repeated[1]
  stop_spatlatent(
    "The columns `", map$area_column, "` and `", map$time$column, "` have more than one row for ",
    list_values(map$ids[map$area[first]]), " at ", map$time$labels[map$time$of_row[first]], ": ",
    describe_rows(which(map$cell == map$cell[first])), ".",
    if (length(repeated) > 1) paste0(" In all, ", count_of(length(repeated), "row"), " repeat earlier ones."),
    advice = pivot_advice(data) %||%
      "This model takes one row for each area and time; combine the rows first."
  )
}

note_partial_areas <- function(fit) {
  counts <- tabulate(fit$areas, length(fit$ids))
  partial <- fit$ids[counts > 0 & counts < time_count(fit)]
  if (length(partial) == 0) return(invisible())
  inform_spatlatent(
    "There are rows at only some of the ", time_count(fit), " times for ", count_of(length(partial), "area"),
    ": ", list_values(partial), ". The index at the other times comes from these rows and any neighbours."
  )
}

# A covariate that depends on the time already says how the whole map moves, under whatever name.
is_relative <- function(fit) {
  named <- fit$time$column %in% fit$regressors$means$columns
  if (!named && time_dimensions(fit$regressors$means$matrix, fit$time$of_row[fit$rows]) == 0) return(FALSE)
  inform_spatlatent(
    "The covariates ", if (named) "include" else "copy", " `", fit$time$column, "`, so the index has no ",
    "`level`, and its change is relative to theirs."
  )
  TRUE
}

index_includes_time <- function(fit, columns) {
  fit$time$column %in% columns ||
    time_dimensions(fit$index_regressors[fitted_cells(fit), , drop = FALSE], fit$time$of_row[fit$rows]) > 0
}

# How many independent combinations of the regressors vary between the times, and not within any.
time_dimensions <- function(regressors, times) {
  decomposition <- qr(cbind(1, regressors))
  basis <- qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
  between <- rowsum(basis, times) / sqrt(as.vector(table(times)))
  sum(svd(between, 0, 0)$d > 1 - 1e-9) - 1
}

# The indicators' variances between areas, given the covariates. Moves over time are no part of them.
map_variances <- function(fit) {
  if (is.null(fit$time)) return(fit$least_squares$variances)
  times <- fit$time$of_row[fit$rows]
  unname(apply(linear_outcomes(fit), 2, function(values) {
    own <- !is.na(values)
    centred <- within_times(cbind(values, fit$regressors$means$matrix)[own, , drop = FALSE], times[own])
    within <- stats::lm.fit(centred[, -1, drop = FALSE], centred[, 1])
    sum(within$residuals^2) / max(1, within$df.residual - length(unique(times[own])))
  }))
}

# Its shifts would take up all that such an indicator says.
check_varies_between_areas <- function(fit) {
  flat <- colnames(fit$outcomes)[map_variances(fit) <= 1e-12 * fit$least_squares$variances]
  if (length(flat) == 0) return(invisible())
  stop_spatlatent(
    "At each time, all areas have the same ", list_names(flat), ", which cannot then measure their index.",
    advice = "Leave it out of `formula`."
  )
}

level_count <- function(fit) {
  if (isTRUE(fit$time$has_levels)) time_count(fit) - 1L else 0L
}

# The position of the time that an argument names.
check_time <- function(value, name, fit, default = time_count(fit)) {
  if (is.null(value)) return(default)
  check_has_time(fit)
  position <- if (is.atomic(value) && length(value) == 1) match_times(value, fit) else NA
  if (is.na(position)) {
    times <- list_values(fit$time$labels, quote = "", most = 12)
    stop_argument(name, paste("one of the times", times), if (is.object(value)) format(value) else value)
  }
  position
}

check_has_time <- function(fit) {
  fit$time %||% stop_spatlatent("The fit has no times.", advice = "Fit it with `time`.")
}

# The time of each new row, or NULL if the fit has none.
required_times <- function(fit, table) {
  column <- fit$time$column
  if (is.null(column)) return(NULL)
  if (!column %in% names(table)) stop_spatlatent("`newdata` lacks the column `", column, "`.")
  times <- match_times(table[[column]], fit)
  refuse_values(
    time_labels(table[[column]]), is.na(times) & !is.na(table[[column]]),
    paste0("The column `", column, "` of `newdata`"),
    "has times that were not fitted",
    paste0(
      "The fitted times are ", list_values(fit$time$labels, quote = ""), ". To get the index at another, ",
      "fit the model with rows for it whose indicators are NA."
    )
  )
  times
}

describe_time <- function(fit) {
  if (is.null(fit$time)) return(NULL)
  labels <- fit$time$labels
  paste0(length(labels), " of `", fit$time$column, "`, from ", labels[1], " to ", labels[length(labels)])
}
