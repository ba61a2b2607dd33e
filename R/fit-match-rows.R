# Which of a fit's rows a user's table holds, whatever its order.

# For each row of `table`, its row of the fit's data. Rows meet by id if ids tell them apart, and a row with
# another id gets NA. Otherwise they meet by their values. The result is NULL if they are not the fit's rows.
matching_rows <- function(fit, table) {
  points <- geometry_points(fit, table)
  table <- plain_table(table)
  if (!is.null(points)) {
    fit$sites$columns <- utils::tail(make.unique(c(names(fit$data), "x", "y")), 2)
    fit$data[fit$sites$columns] <- as.data.frame(fit$sites$of_data$points)
    table[fit$sites$columns] <- as.data.frame(points)
  }
  ids <- c(fit$area, fit$time$column, fit$sites$columns)
  if (length(ids) > 0 && all(ids %in% names(table))) {
    keys <- row_keys(fit, table, ids)
    fitted <- replace(keys$fitted, !is_complete(fit$data[ids]), NA)
    if (!anyDuplicated(fitted, incomparables = NA)) {
      rows <- match(keys$given, fitted)
      return(if (!all(is.na(rows))) rows)
    }
  }
  if (nrow(table) == nrow(fit$data)) rows_by_value(fit, table)
}

# The points of an sf table, if the fit took its sites from a geometry and all of these are among them.
geometry_points <- function(fit, table) {
  sites <- fit$sites
  if (!inherits(table, "sf") || is.null(sites$crs) || sites$crs != sf::st_crs(table)) return(NULL)
  points <- new_points(fit, table)
  if (!any(value_codes(sites$of_data$points, points, FALSE) < 0, na.rm = TRUE)) points
}

# Rows that are equal in all the fit's columns have the same results, unless their places are not among those.
has_interchangeable_rows <- function(fit) {
  !is.null(c(fit$area, fit$sites$columns)) || (is.null(fit$graph) && is.null(fit$sites))
}

rows_by_value <- function(fit, table) {
  shared <- intersect(names(fit$data), names(table))
  if (length(shared) == 0) return(seq_len(nrow(table)))
  keys <- row_keys(fit, table, shared)
  if (identical(keys$given, keys$fitted)) return(seq_len(nrow(table)))
  # A column that has since been rescaled or recoded says nothing, but the others may tell the rows apart.
  intact <- Filter(function(column) is_reordering(row_keys(fit, table, column)), shared)
  if (length(intact) == 0) return(NULL)
  keys <- row_keys(fit, table, intact)
  ties_are_harmless <- length(intact) == ncol(fit$data) && has_interchangeable_rows(fit)
  decisive <- ties_are_harmless || !anyDuplicated(keys$fitted)
  if (decisive && is_reordering(keys)) order(keys$fitted)[order(order(keys$given))]
}

is_reordering <- function(keys) {
  identical(sort(keys$given), sort(keys$fitted))
}

# Numbers for the `fitted` and the `given` rows, which are equal where the rows are equal in some columns.
row_keys <- function(fit, table, columns) {
  codes <- lapply(columns, function(column) {
    fitted <- fit$data[[column]]
    given <- table[[column]]
    if (identical(column, fit$time$column)) return(c(match_times(fitted, fit), match_times(given, fit)))
    value_codes(fitted, given, is_id = column %in% c(fit$area, fit$groups$column))
  })
  codes <- do.call(cbind, codes)
  keys <- distinct_rows(replace(codes, is.na(codes), 0))$of_row
  list(fitted = keys[seq_len(nrow(fit$data))], given = keys[-seq_len(nrow(fit$data))])
}

# Each of the fitted and then the given values as a position among the fitted ones, or -1 if it is not there.
value_codes <- function(fitted, given, is_id) {
  if (NCOL(fitted) != NCOL(given)) return(rep(1:0, c(NROW(fitted), NROW(given))))
  if (is.matrix(fitted)) {
    return(do.call(cbind, Map(value_codes, asplit(fitted, 2), asplit(given, 2), is_id)))
  }
  if (is_id && !have_one_coding(fitted, given)) {
    if (!is.null(value_labels(fitted))) fitted <- text_to_meet(fitted, labels_as_text(given), "The fit's id")
    if (!is.null(value_labels(given))) given <- text_to_meet(given, id_text(fitted), "The table's id")
  }
  # A number that has been through a text file may differ in its last digits.
  as_text <- function(values) id_text(if (is.numeric(values) && !is_id) signif(values, 10) else values)
  text <- c(as_text(fitted), as_text(given))
  known <- unique(text[seq_along(fitted)][!is.na(fitted)])
  codes <- if (is_id) find_ids(text, known) else match(text, known)
  replace(codes, is.na(codes) & !is.na(text), -1)
}

check_matching_rows <- function(fit, table, name) {
  rows <- matching_rows(fit, table)
  if (is.null(rows)) refuse_other_rows(fit, table, name)
  unknown <- which(is.na(rows))
  if (length(unknown) > 0) {
    inform_spatlatent("The fit has no row with the ids of ", describe_rows(unknown), " of `", name, "`.")
  }
  rows
}

refuse_other_rows <- function(fit, table, name) {
  problem <- if (nrow(table) != nrow(fit$data)) {
    paste0("it has ", count_of(nrow(table), "row"), ", and they had ", count_text(nrow(fit$data)))
  } else {
    table <- plain_table(table)
    differing <- Filter(function(column) {
      keys <- row_keys(fit, table, column)
      !identical(keys$given, keys$fitted)
    }, intersect(names(fit$data), names(table)))
    paste("it differs from them in", list_names(differing))
  }
  stop_spatlatent(
    "`", name, "` must be the data that were fitted, but ", problem, ".",
    advice = paste0("Its rows can be in any order if it has ", list_names(names(fit$data)), " as they were.")
  )
}
