# Arguments that name columns. Users of other packages often leave the names unquoted.

column_arguments <- c("area", "coords", "size")

# Forces those of the calling function, so that R's "object not found" comes with advice.
check_column_arguments <- function(frame = parent.frame()) {
  for (name in intersect(column_arguments, names(frame))) {
    written <- do.call(substitute, list(as.name(name), frame))
    with_context(
      paste0("`", name, "` could not be evaluated"),
      with_quoting_advice(stats::setNames(list(written), name), frame[[name]])
    )
  }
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
  if (all(vapply(parts, is.name, NA))) unname(vapply(parts, as.character, "")) else character()
}
