# Labels and codes of survey items that stand for no answer.

# Returns NULL, text for all items, or a list of text named by item.
check_non_answers <- function(non_answers, items) {
  if (is.null(non_answers)) return(NULL)
  as_text <- function(values) {
    if (!is_item_vector(values) || anyNA(values)) {
      stop_argument("non_answers", "labels or codes, or a list of them named by item", values)
    }
    unique(label_text(id_text(values)))
  }
  if (!is.list(non_answers)) return(as_text(non_answers))
  if (!rlang::is_dictionaryish(non_answers)) {
    stop_argument("non_answers", "labels or codes, or a list of them named by item", non_answers)
  }
  check_subset(names(non_answers), "names(non_answers)", items)
  lapply(non_answers, as_text)
}

# NULL if the user has made no choice for this item.
listed_non_answers <- function(non_answers, item) {
  if (is.list(non_answers)) non_answers[[item]] else non_answers
}

# The distinct `values` of a column, with their `codes` as text and their `labels`, which may be the same.
distinct_answers <- function(column) {
  values <- unique(column[!is.na(column)])
  codes <- label_text(id_text(values))
  declared <- attr(column, "labels", exact = TRUE)
  is_declared <- !is.factor(column) && !is.null(names(declared))
  labels <- if (is_declared) names(declared)[match(values, declared)] else codes
  list(values = values, codes = codes, labels = ifelse(is.na(labels), codes, label_text(labels)))
}

# Which of a column's distinct answers count as none. A doubtful one has no place on a scale that is
# `ordered`. The levels of a fitted `item` always stand.
is_non_answer <- function(answers, column, listed, item = NULL, ordered = FALSE) {
  if (identical(listed, character())) return(logical(length(answers$values)))
  chosen <- answers$codes %in% listed | answers$labels %in% listed
  worded <- !is.numeric(column) | answers$labels != answers$codes
  kinds <- replace(rep("answer", length(worded)), worded, label_kinds(answers$labels[worded]))
  plain <- kinds == "plain"
  off_scale <- ordered & kinds == "doubtful" & !answers$labels %in% scale_midpoint(column)
  # label_kinds() doubts a plain label only where it looks like a result.
  off_scale[off_scale] <- !label_key(answers$labels[off_scale]) %in% plain_non_answers
  if (!is.null(item)) {
    levels <- label_text(id_text(item$values))
    return(chosen | ((plain | off_scale) & !answers$codes %in% levels & !answers$labels %in% levels))
  }
  chosen | off_scale | (plain & !is_one_of_two(answers$labels[!plain], column))
}

# The label at the middle of a scale such as "No", "Not sure", "Yes", if it is one that can be a midpoint.
scale_midpoint <- function(column) {
  labels <- label_text(levels(column) %||% names(sort(attr(column, "labels", exact = TRUE))))
  answers <- which(label_kinds(labels) == "answer")
  central <- vapply(seq_along(labels), function(at) sum(answers < at) == sum(answers > at), NA)
  labels[central & label_key(labels) %in% undecided_answers]
}

# A tooth is "Present" or "Missing". `others` are the labels that occur and are not plain non-answers.
is_one_of_two <- function(others, column) {
  if (length(others) != 1 || label_key(others) %in% unlist(yes_and_no)) return(FALSE)
  declared <- levels(column) %||% names(attr(column, "labels", exact = TRUE))
  sum(label_kinds(declared) != "plain") < 2
}

without_non_answers_in_order <- function(columns, non_answers, types) {
  decoded <- lapply(columns, function(column) if (is.numeric(column)) labelled_scale(column) else column)
  without_non_answers(columns, non_answers, ordered = ordered_columns(decoded, types))
}

# A labelled column as it would be read without the labels that may be no answer. Two answers make a scale
# only if the other labels count on from them, and would then pass for its top.
labelled_scale <- function(column) {
  labels <- attr(column, "labels", exact = TRUE)
  if (is.null(names(labels))) return(column)
  answered <- !column %in% c(NA, labels[label_kinds(names(labels)) != "answer"])
  stated <- !column %in% c(NA, labels[label_kinds(names(labels)) == "plain"])
  rows <- if (length(unique(column[answered])) > 2) answered else stated
  if (any(rows)) labelled_factor(item_rows(column, rows)) else column
}

# The columns with NA for what is no answer, and one message for all. New data come with the fit's `items`.
without_non_answers <- function(columns, non_answers, items = NULL,
                                ordered = names(Filter(function(item) isTRUE(item$in_order), items))) {
  found <- list()
  for (name in names(columns)) {
    column <- columns[[name]]
    listed <- listed_non_answers(non_answers, name)
    if (is.numeric(column) && length(listed) == 0 && is.null(attr(column, "labels"))) next
    answers <- distinct_answers(column)
    dropped <- is_non_answer(answers, column, listed, items[[name]], name %in% ordered)
    unanswered <- column %in% answers$values[dropped]
    taken <- answers$labels[dropped]
    if (any(unanswered)) found[[name]] <- list(labels = taken, count = sum(unanswered))
    column[unanswered] <- NA
    if (is.factor(column)) column <- without_empty_non_answers(column, listed, taken)
    columns[[name]] <- column
  }
  if (length(found) > 0) inform_of_non_answers(found, new = !is.null(items))
  columns
}

# These levels need no second message as unused ones.
without_empty_non_answers <- function(column, listed, taken) {
  if (identical(listed, character())) return(column)
  labels <- label_text(levels(column))
  unused <- tabulate(column, length(labels)) == 0
  gone <- unused & (labels %in% c(listed, taken) | label_kinds(labels) == "plain")
  if (any(gone)) factor(column, levels(column)[!gone], exclude = NULL) else column
}

inform_of_non_answers <- function(found, new) {
  inform_spatlatent(
    "Taken as unanswered, in ", count_of(sum(vapply(found, `[[`, 0L, "count")), "cell"),
    if (new) " of `newdata`", ": ", labels_in_items(lapply(found, `[[`, "labels")), ".",
    if (!new) " `non_answers = character()` keeps every level."
  )
}

# Takes labels named by item, and lists the items that have each.
labels_in_items <- function(labels, most = 12) {
  items <- split(rep(names(labels), lengths(labels)), in_given_order(unlist(labels, use.names = FALSE)))
  phrases <- paste0("\"", names(items), "\" in ", vapply(items, list_names, "", most = most))
  paste(phrases, collapse = "; ")
}

# A misspelled label would otherwise leave its answers in, and silence the warning of them too.
inform_of_absent_non_answers <- function(columns, non_answers) {
  present <- function(column) c(unlist(distinct_answers(column)[c("codes", "labels")]), levels(column))
  absent <- if (is.list(non_answers)) {
    unlist(Map(setdiff, non_answers, lapply(columns[names(non_answers)], present)))
  } else if (length(non_answers) > 0) {
    setdiff(non_answers, unlist(lapply(columns, present)))
  }
  if (length(absent) > 0) {
    inform_spatlatent("`non_answers` has ", list_values(unique(absent)), ", which no answer matches.")
  }
}

warn_of_doubtful_answers <- function(columns, items, non_answers) {
  undecided <- Filter(function(name) is.null(listed_non_answers(non_answers, name)), names(items))
  doubtful <- Filter(length, Map(doubtful_answers, columns[undecided], items[undecided]))
  if (length(doubtful) == 0) return(invisible())
  warn_spatlatent(
    "These are modelled as answers, but may mean that there was none: ", labels_in_items(doubtful), ".",
    advice = paste0(
      "To count them as unanswered, give non_answers = ", deparse1(unique(unlist(doubtful))),
      ", or a list named by item. Any choice of `non_answers` ends this warning."
    ),
    class = "spatlatent_doubtful_answers"
  )
}

doubtful_answers <- function(column, item) {
  if (item$type == "numeric" && is.null(attr(column, "labels"))) return(character())
  if (!is.numeric(column)) {
    labels <- label_text(item$values)
    codes <- if (all(grepl("^-?[0-9]+$", labels))) stray_codes(as.double(labels))
    return(c(labels[label_kinds(labels) != "answer"], id_text(codes)))
  }
  answers <- distinct_answers(column)
  stray <- answers$values %in% if (item$type != "numeric") stray_codes(item$values)
  already_warned <- answers$values %in% missing_codes(column)
  answers$labels[(stray | label_kinds(answers$labels) != "answer") & !already_warned]
}

# Codes such as 9 or -1, set apart from a short scale that has no holes.
stray_codes <- function(values) {
  high <- values %in% c(8, 9, 77, 88, 97:99, 997:999) | (values == 7 & all(8:9 %in% values))
  low <- values %in% -c(1:9, 77, 88, 97:99, 999) & min(values) != -max(values)
  scale <- sort(values[!high & !low])
  if (length(scale) < 2 || any(diff(scale) != 1)) return(numeric())
  c(
    if (any(low) && min(scale) - max(values[low]) >= 2) values[low],
    if (any(high) && min(values[high]) - max(scale) >= 3 - all(7:9 %in% values)) values[high]
  )
}
