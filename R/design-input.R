# Splits a call's `data` into its `table` and its `sampling`, which is NULL without a design. That holds the
# `columns` it came from, any `psu` among them, the `weights` of all the table's rows, and its `stages`. A
# stage has each row's `unit` and `stratum`, the number of units `sampled` in that stratum, and the `fraction`
# that they are of it.
read_sampling <- function(given) {
  columns <- Filter(Negate(is.null), mget(c("weights", "psu", "strata"), given))
  if (is_design_object(given$data)) {
    if (length(columns) > 0) {
      stop_spatlatent("`data` is a survey design, so ", list_names(names(columns)), " must not be given too.")
    }
    return(read_design_object(given$data))
  }
  table <- check_data_frame(given$data, "data")
  list(table = table, sampling = if (length(columns) > 0) sampling_of_columns(table, columns))
}

sampling_of_columns <- function(table, columns) {
  values <- Map(function(column, name) design_column(table, column, name), columns, names(columns))
  stratum <- values$strata %||% rep("all", nrow(table))
  unit <- nested_units(values$psu %||% seq_len(nrow(table)), stratum, columns)
  sampled <- stats::ave(as.double(!duplicated(unit)), id_text(stratum), FUN = sum)
  weights <- values$weights %||% rep(1, nrow(table))
  list(
    columns = unlist(columns, use.names = FALSE), psu = columns$psu,
    weights = check_weights(weights, paste0("The column `", columns$weights, "`")),
    stages = list(list(unit = unit, stratum = id_text(stratum), sampled = sampled, fraction = 0 * sampled))
  )
}

design_column <- function(table, column, name) {
  values <- plain_column(table[[check_column(column, name, table)]])
  if (name == "weights") check_no_text_numbers(values, column, name)
  if (!is.atomic(values) || NCOL(values) != 1 || (name == "weights" && !is.numeric(values))) {
    stop_spatlatent(
      "The column `", column, "` in `", name, "` must hold one ",
      if (name == "weights") "number" else "value", " for each row, not ",
      describe_value(if (is.atomic(values)) unique(values) else values), "."
    )
  }
  absent <- which(is.na(values) | (!is.numeric(values) & values %in% ""))
  if (length(absent) > 0) {
    stop_spatlatent(
      "The column `", column, "` in `", name, "` is missing in ", describe_rows(absent), ".",
      advice = if (name == "weights") "To leave a row out, give it weight 0."
    )
  }
  values
}

check_weights <- function(weights, source) {
  refuse_values(weights, weights < 0, source, "has negative `weights`")
  refuse_values(weights, !is.finite(weights), source, "has infinite `weights`")
  if (all(weights == 0)) stop_spatlatent(source, " has no `weights` above 0.")
  as.vector(weights, "double")
}

# Numbers the units in an order that does not depend on that of the rows.
nested_units <- function(units, strata, columns) {
  codes <- function(values) match(values, sort(unique(values), method = "radix"))
  nested <- distinct_rows(cbind(codes(strata), codes(units)))$of_row
  if (max(nested) > length(unique(units))) {
    inform_spatlatent(
      "Values of `", columns$psu, "` recur in several strata of `", columns$strata,
      "`, and are taken for different units."
    )
  }
  nested
}

# Adds the rows of weight zero to the reasons for usable_rows(). Nothing else about them counts as a reason.
with_weightless <- function(unusable, sampling) {
  if (is.null(sampling)) return(unusable)
  weightless <- sampling$weights == 0
  c(lapply(unusable, `&`, !weightless), list(`weight zero` = weightless))
}

# Completes a fit's design, once its rows are known.
with_sampling <- function(fit, sampling, table) {
  if (is.null(sampling)) return(fit)
  fit$data <- add_columns(fit$data, table[intersect(sampling$columns, names(table))])
  sampling$stages <- lapply(sampling$stages, with_stratum_scales, fit$rows, isTRUE(sampling$keeps_units))
  fit$sampling <- sampling
  inform_of_shared_units(fit)
  with_design_effects(fit)
}

# Units seldom cross areas, as those of a numbering that starts again in each would.
inform_of_shared_units <- function(fit) {
  if (is.null(fit$area) || is.null(fit$sampling$psu) || !is_clustered(fit)) return(invisible())
  units <- row_units(fit)
  if (lies_within(fit$areas, units) || share_outside(units, fit$areas) < 0.5) return(invisible())
  inform_spatlatent(
    "Values of `", fit$sampling$psu, "` recur in several areas of `", fit$area, "`, and each is taken for ",
    "one sampling unit. If they are numbered within areas, give `strata = \"", fit$area, "\"`."
  )
}
