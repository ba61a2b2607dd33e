# Arguments that name columns, as text or as `~ name`.

column_arguments <- c(
  "area", "coords", "size", "weights", "psu", "strata", "groups", "time", "se", "moe", "totals", "exposures",
  "by"
)

# These read their columns in some way, unless they are in I().
interpreted_arguments <- c("coords", "groups", "time")

check_column <- function(column, name, data, data_name = "data") {
  column <- column_names(column, name)
  if (!rlang::is_string(column)) {
    stop_argument(name, paste0("the name of a column of `", data_name, "`, in quotes or after ~"), column)
  }
  if (!column %in% names(data)) {
    stop_spatlatent(
      "`", name, "` names the column `", column, "`, which `", data_name, "` does not have.",
      advice = pivot_advice(data, column) %||% suggest(column, names(data))
    )
  }
  as.vector(column)
}

# Turns those of the calling function into text. Users of other packages often leave the names unquoted, so
# R's "object not found" comes with advice.
check_column_arguments <- function(frame = parent.frame()) {
  for (name in intersect(column_arguments, names(frame))) {
    written <- do.call(substitute, list(as.name(name), frame))
    value <- with_context(
      paste0("`", name, "` could not be evaluated"),
      with_quoting_advice(stats::setNames(list(written), name), frame[[name]])
    )
    columns <- column_names(value, name)
    # Assigning to a default would make it look given.
    if (!identical(columns, value)) frame[[name]] <- columns
  }
}

# The text of `~ a`, of `~ a + b` or of a list of formulas. Any other value is left for its own check.
column_names <- function(value, name) {
  if (is.list(value) && !is.object(value) && any(vapply(value, inherits, NA, "formula"))) {
    return(unlist(lapply(value, column_names, name)))
  }
  if (inherits(value, "formula")) formula_names(value, name) else value
}

formula_names <- function(formula, name) {
  may_be_as_is <- name %in% interpreted_arguments
  joints <- c("+", "(", if (may_be_as_is) "I", if (name == "groups") c(":", "/"))
  names <- if (length(formula) == 2) listed_names(formula[[2]], joints) else NA
  if (anyNA(names)) refuse_column_formula(formula, name)
  as_is <- inherits(formula, "AsIs") || "I" %in% setdiff(all.names(formula), names)
  if (may_be_as_is && as_is) I(names) else names
}

# The names that some `joints` combine, and NA for any other part.
listed_names <- function(side, joints) {
  if (is.name(side) || rlang::is_string(side)) return(as.character(side))
  if (rlang::is_call(side, joints)) unlist(lapply(as.list(side)[-1], listed_names, joints)) else NA
}

refuse_column_formula <- function(formula, name) {
  advice <- if (name %in% observation_arguments) {
    paste0("Write ", name, " = c(indicator = ~ column), and compute any new column in `data` first.")
  } else if (length(all.vars(formula)) == 0) {
    paste0("For none, leave `", name, "` out.")
  } else {
    paste0("Write ", name, " = ~ column, and compute any new column in `data` first.")
  }
  stop_spatlatent("`", name, "` takes only names of columns, not ", deparse1(formula), ".", advice = advice)
}

# Evaluates `code`, which forces some arguments. `written` holds their expressions, by name.
with_quoting_advice <- function(written, code) {
  withCallingHandlers(code, error = function(error) {
    for (name in intersect(column_arguments, names(written))) {
      bare <- bare_names(written[[name]])
      # Only the quoted name is the same in every language that R speaks.
      if (any(vapply(sprintf("'%s'", bare), grepl, NA, conditionMessage(error), fixed = TRUE))) {
        stop_spatlatent(
          "`", name, "` takes ", if (length(bare) == 1) "a column's name" else "columns' names",
          " in quotes, not ", list_names(bare), ".",
          advice = paste0("Write ", name, " = ", deparse1(bare), ".")
        )
      }
    }
  })
}

# The names in `x` or `c(x, y)`, and none for any other expression.
bare_names <- function(written) {
  parts <- if (rlang::is_call(written, "c")) as.list(written)[-1] else list(written)
  if (all(vapply(parts, is.name, NA))) vapply(parts, as.character, "") else character()
}
