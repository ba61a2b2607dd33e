# Messages are pasted, never interpolated, so braces in a user's labels stay text.

stop_spatlatent <- function(..., advice = NULL, class = NULL) {
  rlang::abort(c(paste0(...), i = advice), class = c(class, "spatlatent_error"), call = NULL)
}

# An error past which a calling handler can make the code go on, by waive().
stop_unless_waived <- function(..., advice = NULL, class = NULL, argument = NULL) {
  withRestarts(spatlatent_waive = function() invisible(), rlang::abort(
    c(paste0(...), i = advice), class = c(class, "spatlatent_waivable", "spatlatent_error"), call = NULL,
    concern = paste0(...), argument = argument
  ))
}

waive <- function() {
  tryInvokeRestart("spatlatent_waive")
}

warn_spatlatent <- function(..., advice = NULL, class = NULL) {
  help <- "See ?spatlatent::diagnostics for what this means."
  rlang::warn(
    c(paste0(...), i = advice, i = help), class = c(class, "spatlatent_warning"),
    concern = c(paste0(...), advice)
  )
}

inform_spatlatent <- function(...) {
  rlang::inform(paste0(...), class = "spatlatent_message")
}

# Turns an error from R or another package into one of ours that says what was being done.
with_context <- function(context, expr) {
  tryCatch(expr, error = function(error) {
    if (inherits(error, "spatlatent_error")) stop(error)
    stop_spatlatent(context, ": ", conditionMessage(error))
  })
}

list_values <- function(values, quote = if (is.numeric(values)) "" else "\"", most = 6) {
  shown <- paste0(quote, utils::head(values, most), quote, collapse = ", ")
  if (length(values) > most) paste0(shown, " and ", length(values) - most, " more") else shown
}

list_names <- function(names, most = 12) {
  list_values(names, quote = "`", most = most)
}

describe_value <- function(value) {
  if (is.null(value)) return("NULL")
  if (is.atomic(value) && length(value) > 0) return(list_values(value))
  paste0("an object of class ", class(value)[1], if (length(value) == 0) " and length 0")
}

count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(count_text(n), if (n == 1) noun else plural)
}

count_text <- function(n) {
  formatC(n, format = "d", big.mark = ",", decimal.mark = ".")
}

describe_rows <- function(rows) {
  paste0("row", if (length(rows) > 1) "s", " ", list_values(rows))
}

refuse_values <- function(values, bad, subject, fault, advice = NULL) {
  rows <- which(bad)
  if (length(rows) == 0) return(invisible())
  shown <- list_values(id_text(unique(values[rows])), quote = "")
  stop_spatlatent(subject, " ", fault, ": ", shown, " in ", describe_rows(rows), ".", advice = advice)
}

note_rows <- function(rows, ...) {
  if (length(rows) > 0) inform_spatlatent(..., " in ", describe_rows(rows), ".")
}
