# Columns that carry units: those of the units package, time differences, dates and times.

time_classes <- c("difftime", "Date", "POSIXct")

# A model matrix takes all of these as numbers.
is_quantity <- function(values) {
  is.numeric(values) || inherits(values, time_classes)
}

# plain_column() keeps these as an attribute, so a fit's data remember them.
measurement_units <- function(values) {
  units <- attr(values, "units", exact = TRUE)
  if (inherits(units, "symbolic_units")) units
}

# What a column measures in, as words for a message, or NA if it does not say.
unit_kind <- function(values) {
  if (!is.null(measurement_units(values))) return("measurements with units")
  c("time differences", "dates", "dates with times")[inherits(values, time_classes, which = TRUE) > 0][1]
}

# Checked new data as a plain table, in the units of the fitted data.
new_table <- function(fit, newdata) {
  table <- plain_table(check_data_frame(design_table(newdata), "newdata"))
  # match_times() reads a time in any class.
  times <- setdiff(fit$time$column, covariate_columns(fit))
  for (column in setdiff(intersect(names(table), names(fit$data)), times)) {
    table[[column]] <- in_fitted_units(table[[column]], fit$data[[column]], column)
  }
  # A formula that does more than name a column may deal with its codes.
  for (column in intersect(names(table), plain_covariates(fit))) {
    if (is.numeric(fit$data[[column]])) check_no_text_numbers(table[[column]], column, "newdata")
    check_new_codes(table[[column]], fit$data[[column]], column)
  }
  table
}

in_fitted_units <- function(values, fitted, column) {
  kinds <- c(unit_kind(values), unit_kind(fitted))
  if (anyNA(kinds) || all(is.na(values))) return(values)
  if (kinds[1] != kinds[2]) {
    stop_spatlatent(
      "The column `", column, "` of `newdata` holds ", kinds[1], ", but the fit had ", kinds[2], ".",
      advice = "Convert it to the class that it had in `data`."
    )
  }
  if (inherits(fitted, "difftime")) return(in_time_unit(values, units(fitted)))
  wanted <- measurement_units(fitted)
  if (identical(measurement_units(values), wanted)) return(values)
  check_installed("units", "to convert units")
  with_context(
    paste0("The column `", column, "` of `newdata` is not in the fitted units"),
    plain_column(units::set_units(structure(values, class = "units"), wanted, mode = "standard"))
  )
}

# R chooses the unit of `end - start` by its values, so new rows may get another than the fitted ones.
in_time_unit <- function(values, unit) {
  if (!inherits(values, "difftime")) return(values)
  # A subclass such as hms refuses to change its unit.
  class(values) <- "difftime"
  units(values) <- unit
  values
}

time_units <- function(frame) {
  lapply(Filter(function(values) inherits(values, "difftime"), frame), units)
}
