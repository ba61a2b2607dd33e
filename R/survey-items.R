# How the columns of a survey are read. An item is a list of its `name`, `type`, the `values` that
# its levels stand for, and the names of its latent coordinates, `dims`. `in_order` marks one whose answers
# have an order, even if it is modelled as nominal.

item_types <- c("binary", "ordinal", "nominal", "numeric")
most_levels <- 40

# Whole numbers with at most this many values are taken for codes.
most_codes <- 10

item_labels <- function(parts) {
  vapply(parts, function(part) if (is.name(part)) as.character(part) else deparse1(part), "")
}

# Evaluates the items of a formula, as a list named by their labels.
item_columns <- function(parts, table, environment, labels = item_labels(parts)) {
  stats::setNames(nm = labels, Map(function(part, label) {
    check_no_text_in_arithmetic(part, table, "formula")
    values <- with_context(
      paste0("`", label, "` in `formula` could not be evaluated"), eval(part, table, environment)
    )
    if (inherits(values, "difftime")) values <- as.double(values)
    if (!is_item_vector(values) || NROW(values) != nrow(table)) {
      stop_spatlatent(
        "The column `", label, "` must have a number, text, a factor's level or a logical for each row, ",
        "but is of class ", class(values)[1], "."
      )
    }
    if (is.numeric(values)) check_finite(values[!is.na(values)], label, which(!is.na(values)))
    if (is.character(values)) values <- blanks_as_missing(enc2utf8(values), label)
    if (is.factor(values)) values else structure(as.vector(values), labels = attr(values, "labels", TRUE))
  }, parts, labels))
}

# Labelled columns become factors, unless they are among those to keep as `numbers`.
decoded_columns <- function(columns, numbers) {
  Map(function(values, label) {
    if (label %in% numbers || all(is.na(values))) values else labelled_factor(values)
  }, columns, names(columns))
}

# Some rows of a column, with the attributes that say how to read it.
item_rows <- function(column, rows) {
  structure(column[rows], coded = attr(column, "coded"), labels = attr(column, "labels", exact = TRUE))
}

# read.csv() reads an empty cell of a text column as "", not as NA.
blanks_as_missing <- function(text, label) {
  blank <- trim_spaces(text) %in% ""
  if (any(blank)) {
    inform_spatlatent(
      "The column `", label, "` has ", count_of(sum(blank), "blank"), ", taken as unanswered."
    )
  }
  replace(text, blank, NA)
}

is_item_vector <- function(values) {
  NCOL(values) == 1 && (is.numeric(values) || is.factor(values) || is.character(values) || is.logical(values))
}

check_item_types <- function(types, names) {
  types <- unlist(types)
  if (is.null(types)) return(character())
  if (!rlang::is_dictionaryish(types)) stop_argument("types", "types named by item, each once", types)
  check_subset(names(types), "names(types)", names)
  check_subset(types, "types", item_types)
  types
}

# Without traits, a class can only shift an ordinal item up or down, whereas latent class analysis leaves
# its answers free. So codes are then nominal.
read_survey_items <- function(columns, types, factors) {
  items <- lapply(read_items(columns, types, if (factors == 0) "nominal" else "ordinal"), with_yes_last)
  for (name in ordered_columns(columns, types)) items[[name]]$in_order <- TRUE
  items
}

# `code_type` is the type of whole numbers with few values, unless `types` has another.
read_items <- function(columns, types, code_type) {
  items <- Map(read_item, columns, names(columns), as.list(types[names(columns)]))
  from_codes <- vapply(columns, function(column) is.numeric(column) || isTRUE(attr(column, "coded")), NA)
  coded <- setdiff(names(items)[from_codes & item_values(items, "type") == "ordinal"], names(types))
  if (length(coded) > 0) {
    inform_spatlatent(
      "Read as ", code_type, ", being whole numbers with few values: ", list_names(coded),
      ". Use `types` to read any as \"", setdiff(c("ordinal", "nominal"), code_type), "\" or \"numeric\"."
    )
  }
  replace(items, coded, lapply(items[coded], as_item_type, code_type))
}

# The names of the columns whose answers have an order, by their class or by the user's `types`.
ordered_columns <- function(columns, types) {
  natural <- vapply(columns, function(column) is.ordered(column) || is.numeric(column), NA)
  chosen <- types[names(columns)]
  names(columns)[ifelse(is.na(chosen), natural, chosen != "nominal" & (natural | chosen == "ordinal"))]
}

has_order <- function(items) {
  vapply(items, function(item) item$type != "nominal" || isTRUE(item$in_order), NA)
}

# A code is only doubted in an item that the user has called nominal, or whose every level is to be kept.
check_item_codes <- function(columns, types, non_answers, parts, measured) {
  for (j in which(vapply(columns, is.numeric, NA))) {
    name <- names(columns)[j]
    if (rlang::is_call(parts[[j]], "I") && is.name(parts[[j]][[2]])) next
    if (inherits(measured[[name]], "AsIs")) next
    kept <- types[name] %in% "nominal" || identical(listed_non_answers(non_answers, name), character())
    check_missing_codes(
      columns[[j]], name, remedy = "replace it with NA, or give it in `non_answers`",
      doubt_only = kept || rlang::is_call(parts[[j]], "I")
    )
  }
}

# `rows` numbers the columns' values. A factor that the formula itself makes is meant.
check_no_text_items <- function(columns, types, parts, rows) {
  for (j in seq_along(columns)) {
    name <- names(columns)[j]
    if (types[name] %in% "numeric") check_no_text_numbers(columns[[j]], name, "formula", rows)
    if (is.na(types[name]) && (is.name(parts[[j]]) || !is.factor(columns[[j]]))) {
      remedy <- type_remedy(unique(stats::na.omit(columns[[j]])), name)
      check_not_numbers_as_text(columns[[j]], name, "formula", remedy, rows)
    }
  }
}

# `type` is NA unless the user chose it.
read_item <- function(column, name, type) {
  observed <- column[!is.na(column)]
  values <- used_values(observed, name)
  if (is.na(type)) {
    check_not_identifier(observed, values, name)
    type <- guess_item_type(values)
  }
  check_item_type(observed, values, name, type)
  if (type == "numeric") {
    return(list(name = name, type = type, dims = name, centre = mean(observed), scale = stats::sd(observed)))
  }
  item <- list(name = name, type = type, values = values, dims = name, centre = 0, scale = 1)
  as_item_type(item, if (length(values) == 2) "binary" else type)
}

as_item_type <- function(item, type) {
  item$type <- type
  item$dims <- if (type == "nominal") paste0(item$name, ":", id_text(item$values[-1])) else item$name
  item
}

# The answers that occur, in order. Text is sorted by its bytes, so that no locale changes the model.
used_values <- function(observed, name) {
  values <- sort(unique(observed), method = "radix")
  if (length(values) == 0) stop_spatlatent("The column `", name, "` has no observed values.")
  if (length(values) == 1) {
    stop_spatlatent("The column `", name, "` is constant: every answer is ", list_values(values), ".")
  }
  unused <- setdiff(levels(observed), as.character(values))
  if (length(unused) > 0) {
    inform_spatlatent(
      "Left out the unused level", if (length(unused) > 1) "s", " ", list_values(unused), " of `", name, "`."
    )
  }
  values
}

# A binary item models its second value.
with_yes_last <- function(item) {
  if (item$type == "binary" && is_yes_then_no(item$values)) item$values <- rev(item$values)
  item
}

guess_item_type <- function(values) {
  if (length(values) == 2) return("binary")
  if (is.numeric(values)) {
    return(if (length(values) <= most_codes && all(values == round(values))) "ordinal" else "numeric")
  }
  if (is.ordered(values)) "ordinal" else "nominal"
}

check_not_identifier <- function(observed, values, name) {
  suspect <- if (is.numeric(values)) {
    serial <- diff(range(values)) < 3 * length(values) || grepl("(^|[._ ])id$|^id[._ ]|hhid", name, TRUE)
    length(values) == length(observed) && all(values == round(values)) && serial
  } else {
    length(values) > most_levels || (!is.ordered(values) && length(values) > length(observed) / 2)
  }
  if (suspect && length(values) > most_codes) {
    stop_spatlatent(
      "The column `", name, "` looks like an id or free text: it has ", count_of(length(values), "value"),
      " in ", count_of(length(observed), "row"), ", such as ", list_values(utils::head(values, 3)), ".",
      advice = paste0("Leave it out of `formula`, or ", type_remedy(values, name), ".")
    )
  }
}

# How an item with these distinct values can be taken as it is.
type_remedy <- function(values, name) {
  if (!is.numeric(values) && length(values) > most_levels) {
    return(paste("merge its values into at most", most_levels, "levels"))
  }
  paste("give types =", deparse1(stats::setNames(if (is.numeric(values)) "numeric" else "nominal", name)))
}

check_item_type <- function(observed, values, name, type) {
  problem <- if (type == "numeric") {
    if (!is.numeric(values)) "it does not hold numbers"
  } else if (length(values) > if (type == "binary") 2 else most_levels) {
    rarest <- values[order(tabulate(match(observed, values)))]
    surplus <- utils::head(rarest, length(values) - if (type == "binary") 2 else most_levels)
    paste0("it has ", length(values), " values, of which the rarest are ", list_values(surplus, most = 4))
  } else if (type == "ordinal" && is.character(values) && length(values) > 2) {
    "text has no order; make it a factor"
  }
  if (!is.null(problem)) {
    stop_spatlatent(
      "The column `", name, "` (", list_values(values, most = 4), ") cannot be ", type, ": ", problem, "."
    )
  }
}

# Rows by items: a number, or a level counted from 0.
answer_codes <- function(items, columns) {
  do.call(cbind, lapply(items, function(item) {
    column <- columns[[item$name]]
    if (item$type == "numeric" && (is.numeric(column) || all(is.na(column)))) return(as.double(column))
    if (item$type == "numeric") check_no_text_numbers(column, item$name, "newdata")
    codes <- match(id_text(column), id_text(item$values)) - 1
    unknown <- unique(column[is.na(codes) & !is.na(column)])
    if (length(unknown) > 0) {
      levels <- paste0("Its levels are ", list_values(item$values), ".")
      stop_spatlatent(
        "The column `", item$name, "` of `newdata` has answers that the fit has not seen: ",
        list_values(unknown), ".",
        advice = if (item$type == "numeric") "It must hold numbers." else levels
      )
    }
    codes
  }))
}

# Rows by latent coordinates: a number, 0 or 1, or an ordinal item's level counted from 1.
answer_outcomes <- function(items, answers) {
  columns <- lapply(items, function(item) {
    codes <- answers[, item$name]
    switch(item$type, nominal = outer(codes, seq_along(item$dims), "==") + 0, ordinal = codes + 1, codes)
  })
  structure(do.call(cbind, columns), dimnames = list(NULL, item_dims(items)))
}

item_dims <- function(items) {
  unlist(lapply(items, `[[`, "dims"), use.names = FALSE)
}

# One of the items' single values, for each item or repeated for each of its coordinates.
item_values <- function(items, part, by_dim = FALSE) {
  values <- unlist(lapply(items, `[[`, part), use.names = FALSE)
  if (by_dim) rep(values, lengths(lapply(items, `[[`, "dims"))) else values
}

is_numeric_coordinate <- function(fit) {
  item_values(fit$items, "type", by_dim = TRUE) == "numeric"
}

level_counts <- function(items) {
  lengths(lapply(items, `[[`, "values"))
}

categorical_items <- function(fit) {
  items <- Filter(function(item) item$type != "numeric", fit$items)
  if (length(items) == 0) stop_spatlatent("`fit` has no categorical item.")
  items
}
