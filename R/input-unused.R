# An argument is used or refused.

check_no_dots <- function(...) {
  refuse_dots(dot_names(...), names(formals(sys.function(sys.parent()))))
}

# For a method that passes its dots on, or to which other packages add some: only the names in `.known`.
check_known_dots <- function(..., .known) {
  known <- setdiff(.known, c("x", "..."))
  refuse_dots(setdiff(dot_names(...), known), c(names(formals(sys.function(sys.parent()))), known))
}

# A list or table that is being printed passes its own arguments on to whatever it holds.
check_print_dots <- function(...) {
  outer <- utils::head(sys.frames(), sys.parent() - 1)
  if (any(vapply(outer, function(frame) identical(frame[[".Generic"]], "print"), NA))) return(invisible())
  refuse_dots(dot_names(...), names(formals(sys.function(sys.parent()))))
}

# The end of a format() method, so that `width`, `justify` and the like work as they do for any text.
format_text <- function(text, ...) {
  refuse_dots(setdiff(dot_names(...), format_arguments()), format_arguments())
  if (...length() == 0) text else format(text, ...)
}

format_arguments <- function() {
  setdiff(names(formals(format.default)), c("x", "..."))
}

# The end of a print() method for a data frame, whose own method would ignore a misspelled argument.
print_frame <- function(table, ..., .defaults = list()) {
  check_known_dots(..., .known = c(names(formals(print.data.frame)), names(formals(print.default))))
  do.call(print, c(list(table), utils::modifyList(.defaults, list(...))))
}

dot_names <- function(...) {
  rlang::names2(as.list(substitute(list(...)))[-1])
}

refuse_dots <- function(given, known) {
  if (length(given) == 0) return(invisible())
  named <- given[nzchar(given)]
  if (length(named) == 0) stop_spatlatent("There are too many unnamed arguments.")
  advice <- suggest(named, setdiff(known, "..."))
  stop_spatlatent("Unknown argument: ", list_names(named), ".", advice = advice)
}

# Whether the user gave an argument of the function whose frame this is, and not as NULL.
was_given <- function(name, frame) {
  !eval(call("missing", as.name(name)), frame) && !is.null(frame[[name]])
}

# Refuses an argument that has no effect under the others. fit_grid() and update() may waive that, and the
# code must then go on without the argument.
refuse_unused <- function(name, reason, advice = "Leave it out.") {
  stop_unless_waived(
    "`", name, "` has no effect ", reason, ".", advice = advice, class = "spatlatent_unused_argument",
    argument = name
  )
}

# Evaluates `code`, which may go on past each unused argument for whose refusal `waives` returns TRUE.
waiving_unused <- function(code, waives) {
  withCallingHandlers(code, spatlatent_unused_argument = function(refusal) if (waives(refusal)) waive())
}
