# Numbers that were read as text, because of a sign such as "%" or an entry such as "Suppressed".

is_text <- function(values) {
  is.character(values) || is.factor(values)
}

# What each entry is: a "number" that R can read, one that is "marked" with signs or commas, a "bound" such as
# "<5", a "word", or "blank".
entry_kinds <- function(text) {
  text <- stringi::stri_trim_both(text)
  signs <- "[-+\u2212\\p{Sc}\\h(]*"
  digits <- "(\\d+([.,'\\h]\\d+)*|[.,]\\d+)([eE][-+]?\\d+)?"
  is_like <- function(start) {
    stringi::stri_detect_regex(text, paste0(start, signs, digits, "[%\u2030\\p{Sc}\\h)*]*$"))
  }
  kinds <- rep("word", length(text))
  kinds[which(is_like("^[<>\u2264\u2265]=?"))] <- "bound"
  numeric <- which(is_like("^"))
  kinds[numeric] <- ifelse(is.na(suppressWarnings(as.double(text[numeric]))), "marked", "number")
  replace(kinds, is.na(text) | !nzchar(text), "blank")
}

# For a column that may hold categories. `remedy` says how to keep it so, and `rows` numbers its values.
check_not_numbers_as_text <- function(values, column, name, remedy, rows = seq_along(values)) {
  if (!is_text(values) || is.ordered(values) || isTRUE(attr(values, "coded"))) return(invisible())
  text <- unique(as.character(values[!is.na(values)]))
  if ((length(text) <= most_codes && is.factor(values)) || !look_like_numbers(text)) return(invisible())
  finding <- text_numbers_finding(values, column, name, rows)
  stop_unless_waived(
    finding$problem, advice = paste0(finding$advice, " If these are categories, ", remedy, "."),
    class = "spatlatent_numbers_as_text"
  )
}

# Whether some distinct entries are amounts, and not bands such as "<18" and "18-64", or codes.
look_like_numbers <- function(text) {
  kinds <- entry_kinds(text)
  count <- function(...) sum(kinds %in% c(...))
  numbers <- text[kinds == "number"]
  measured <- count("marked") > 0 | any(grepl(".", numbers, fixed = TRUE))
  censored <- count("bound") > 0 & count("number") > 2
  # Whole numbers alone may be codes, as those with leading zeros surely are.
  interrupted <- length(text) > most_codes & count("word") > 0 & !any(grepl("^0[0-9]", numbers))
  count("number", "marked") >= 2 * max(1, count("word")) && any(measured, censored, interrupted)
}

# For a column that must hold numbers. Text without any is left to the caller.
check_no_text_numbers <- function(values, column, name = NULL, rows = seq_along(values)) {
  if (!is_text(values) || all(entry_kinds(unique(as.character(values))) %in% c("word", "blank"))) return()
  finding <- text_numbers_finding(values, column, name, rows)
  stop_spatlatent(finding$problem, advice = finding$advice)
}

text_numbers_finding <- function(values, column, name, rows) {
  text <- as.character(values)
  distinct <- unique(text)
  kinds <- entry_kinds(distinct)
  faults <- intersect(c("word", "bound", "marked"), kinds)
  # The rarer faults come first, or a column of percentages would hide its one "n/a".
  shown <- distinct[order(match(kinds, if (length(faults) > 0) faults else "number"), na.last = NA)]
  at <- if (length(faults) > 0) unique(rows[order(match(text, shown), na.last = NA)])
  if (length(faults) == 1) at <- sort(at)
  steps <- c(
    word = "replace words with NA or with the numbers that they stand for",
    bound = "replace each bound with a number or NA",
    marked = "remove any signs and separators of thousands, and write decimals with a point"
  )[faults]
  convert <- if (is.factor(values)) "as.numeric(as.character())" else "as.numeric()"
  list(
    problem = paste0(
      "The column `", column, "`", if (!is.null(name)) paste0(" in `", name, "`"), " holds numbers as text: ",
      list_values(shown, most = 4), if (!is.null(at)) paste(" in", describe_rows(at)), "."
    ),
    advice = paste0(
      "Convert it with ", convert, ".",
      if (length(steps) > 0) paste0(" First ", paste(steps, collapse = "; "), ".")
    )
  )
}

numeric_functions <- c(
  "+", "-", "*", "/", "^", "log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "round", "scale", "poly",
  "cut",
  "qlogis", "ns", "bs"
)

# Arithmetic on text fails without naming an entry, and text is compared with a number by its spelling.
check_no_text_in_arithmetic <- function(expression, data, name, rows = seq_len(nrow(data))) {
  if (!is.call(expression)) return(invisible())
  parts <- as.list(expression)[-1]
  compares <- rlang::is_call(expression, c("<", ">", "<=", ">=", "pmin", "pmax")) &&
    any(vapply(parts, is.numeric, NA))
  if (compares || rlang::is_call(expression, numeric_functions)) {
    for (column in intersect(vapply(Filter(is.name, parts), as.character, ""), names(data))) {
      if (!is.ordered(data[[column]])) check_no_text_numbers(data[[column]], column, name, rows)
    }
  }
  for (part in Filter(is.call, parts)) check_no_text_in_arithmetic(part, data, name, rows)
}
