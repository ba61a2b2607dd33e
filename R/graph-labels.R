# Areas in a labelled column, as haven reads from Stata and SPSS, have both a code and a label.

value_labels <- function(values) {
  labels <- attr(values, "labels", exact = TRUE)
  if (!is.null(names(labels))) labels
}

# Each value's label, or its code if it has none.
labels_as_text <- function(values) {
  codes <- id_text(values)
  labels <- value_labels(values)
  named <- match(codes, id_text(unname(labels)), incomparables = NA)
  replace(codes, !is.na(named), names(labels)[named[!is.na(named)]])
}

# Whether no code and no label means one area in one labelled column, and another in the other.
have_one_coding <- function(first, second) {
  if (is.null(value_labels(first)) || is.null(value_labels(second))) return(FALSE)
  labels <- c(value_labels(first), value_labels(second))
  pairs <- unique(data.frame(code = unname(labels), label = names(labels)))
  own <- function(values) anyDuplicated(names(value_labels(values))) > 0
  !anyDuplicated(pairs$code) && (!anyDuplicated(pairs$label) || own(first) || own(second))
}

# A column as its codes or its labels, whichever more often are among some ids.
text_to_meet <- function(values, ids, subject) {
  codes <- id_text(values)
  if (is.null(value_labels(values))) return(codes)
  labels <- labels_as_text(values)
  first <- which(!duplicated(codes) & !is.na(codes))
  by_code <- find_ids(codes[first], ids)
  by_label <- find_ids(labels[first], ids)
  if (!anyNA(c(by_code, by_label)) && any(by_code != by_label)) {
    row <- first[by_code != by_label][1]
    stop_spatlatent(
      subject, " has codes and labels that both are ids, but of different areas: ", codes[row],
      " is labelled \"", labels[row], "\".",
      advice = "Keep the labels with haven::as_factor(), or the codes with haven::zap_labels()."
    )
  }
  if (sum(!is.na(by_label)) <= sum(!is.na(by_code))) return(codes)
  shared <- first[labels[first] %in% labels[first][duplicated(labels[first])]]
  if (length(shared) > 0) {
    stop_spatlatent(
      subject, " gives one label to several codes: ",
      list_values(paste0(codes[shared], " is \"", labels[shared], "\""), quote = ""), ".",
      advice = "Give each area a label of its own, or merge them with haven::as_factor()."
    )
  }
  labels
}

# Stata's encode numbers each column by itself, so the ends of an edge list may share only their labels.
edge_end_text <- function(from, to, id) {
  if (!is.null(id) && is.null(value_labels(id))) {
    meeting <- function(end) text_to_meet(end, id_text(id), "The edge list")
    return(list(from = meeting(from), to = meeting(to)))
  }
  labelled <- !is.null(value_labels(from)) && !is.null(value_labels(to))
  as_text <- if (labelled && !have_one_coding(from, to)) labels_as_text else id_text
  list(from = as_text(from), to = as_text(to))
}
