# The units whose index is summarised: the fitted areas, new ones, or larger areas that are made of either.

# `given` is the frame of a call with `newdata`, `graph`, `lookup`, `by` and `weights`. Returns a fit whose
# areas are the units. Larger areas come with their `keys`, and with `weights` it has each unit's
# `population`.
index_units <- function(fit, given, caller) {
  check_unit_arguments(given)
  units <- indexed_areas(fit, given)
  if (!is.null(given$by)) {
    return(larger_areas(units, lookup_groups(fit, units$ids, given, caller, given$newdata)))
  }
  if (!is.null(given$weights)) {
    groups <- lookup_groups(fit, fit$ids, given, caller)
    units$population <- groups$weights * groups$totals
  }
  units
}

check_unit_arguments <- function(given) {
  check_column_arguments(given)
  if (is.null(given$newdata) && !is.null(given$graph)) refuse_unused("graph", "without `newdata`")
  grouped <- !is.null(given$by)
  if (!grouped && is.null(given$weights) && !is.null(given$lookup)) {
    refuse_unused("lookup", "without `by` or `weights`")
  }
  if (!identical(given$ranks, "draws") && (grouped || !is.null(given$newdata))) {
    stop_argument("ranks", "\"draws\" for new or larger areas", given$ranks)
  }
}

indexed_areas <- function(fit, given) {
  if (fit$model == "spatial_factor") {
    return(if (is.null(given$newdata)) fit else scored_areas(fit, given$newdata, given$graph))
  }
  check_choice(given$ranks, "ranks", "draws")
  if (!is.null(given$graph)) refuse_unused("graph", "on a survey, whose areas are those of its fit")
  trait_areas(fit, given$newdata)
}

# A fit that holds nothing but some units' `values`, by factor, time and unit. It keeps the fit's `standard`.
with_index_of <- function(fit, ids, values) {
  factors <- seq_len(fit$spec$factors)
  fit$standard <- lapply(factors, index_standard, fit = fit)
  fit$ids <- ids
  fit$variables <- data.frame(base = "index", component = rep(factors, each = nrow(values) / length(factors)))
  replace_draws(fit, values)
}

# As averaged_groups() gives them, for the areas with these ids.
lookup_groups <- function(fit, ids, given, caller, newdata = NULL) {
  source <- if (!is.null(given$lookup)) "lookup" else if (!is.null(newdata)) "newdata" else "data"
  table <- if (is.null(given$lookup)) {
    averaged_table(fit, newdata, c(given$by, given$weights), caller)
  } else {
    plain_table(check_data_frame(given$lookup, "lookup"))
  }
  if (source == "data" && is.null(fit$area)) table$area <- fit$ids[fit$row_areas]
  weights <- if (is.null(given$weights)) rep(1, nrow(table)) else weight_column(table, given$weights, source)
  averaging <- list(keys = key_columns(table, given$by %||% character(), source), weights = weights)
  averaged_groups(averaging, lookup_rows(table, area_column(fit), ids, source))
}

# Each area's row.
lookup_rows <- function(table, column, ids, source) {
  if (!column %in% names(table)) {
    stop_spatlatent("`", source, "` lacks the column `", column, "`, of the areas.")
  }
  subject <- paste0("The column `", column, "` of `", source, "`")
  text <- text_to_meet(table[[column]], ids, subject)
  areas <- replace(rep(NA_integer_, length(text)), !is.na(text), find_ids(text[!is.na(text)], ids))
  refuse_values(
    text, !is.na(areas) & areas %in% areas[duplicated(areas)], subject, "repeats areas",
    "Give a `lookup` with one row for each area."
  )
  absent <- setdiff(seq_along(ids), areas)
  if (length(absent) > 0) {
    stop_spatlatent(
      subject, " lacks ", count_of(length(absent), "area"), ": ", list_values(ids[absent]), ".",
      advice = suggest_ids(text[is.na(areas) & !is.na(text)], ids) %||%
        "Give a `lookup` with a row for every area. One of weight 0 does not count."
    )
  }
  note_rows(which(is.na(areas)), subject, " has areas without an index, which are left out,")
  match(seq_along(ids), areas)
}

larger_areas <- function(fit, groups) {
  count <- nrow(groups$keys)
  terms <- average_terms(seq_along(fit$ids), groups$of_row, groups$weights)$arrays
  maps <- expand.grid(time = seq_len(time_count(fit)), factor = seq_len(fit$spec$factors))
  values <- do.call(rbind, Map(function(f, time) {
    do.call(cbind, lapply(draw_batches(fit), function(batch) {
      draws <- java_doubles(draws_at(fit, index_rows(fit, f, time), batch))
      inputs <- new_inputs(c(terms, list(results = 1, draws = length(batch))))
      matrix(await_job(engine_call("Ranks", "Job", "averages", draws, length(fit$ids), inputs)), count)
    }))
  }, maps$factor, maps$time))
  larger <- with_index_of(fit, if (ncol(groups$keys) > 0) key_text(groups$keys) else "all", values)
  larger$keys <- groups$keys
  larger$population <- if (!is.null(groups$column)) groups$totals
  larger$fitted_map <- NULL
  larger
}

# Puts the columns of `by` after a result's `area`.
with_unit_keys <- function(table, units) {
  keys <- units$keys[setdiff(names(units$keys), "area")]
  if (length(keys) == 0) return(table)
  both <- bind_results(keys[match(table$area, units$ids), , drop = FALSE], table)
  both[union("area", names(both))]
}
