# Reading users' formulas.

check_formula <- function(formula, name, sides) {
  if (!inherits(formula, "formula") || length(formula) != sides + 1) {
    example <- if (sides == 1) "~ x" else "cbind(y1, y2) ~ x"
    stop_spatlatent("`", name, "` must be a formula such as ", example, ".")
  }
  formula
}

# The terms of a formula's right side. Its dot leaves out the columns that are otherwise in use.
# `no_offset` says why the formula can have none, unless it can.
covariate_terms <- function(formula, name, data, in_use, no_offset = no_shared_offset) {
  right <- if (length(formula) == 3) formula[-2] else formula
  terms <- with_context(paste0("`", name, "` could not be read"), {
    check_term_count(right[[2]], name, length(setdiff(names(data), in_use)))
    check_removals(right[[2]], name, data)
    # R warns if a minus removes a column that the dot has already left out.
    suppressWarnings(stats::terms(right, data = data[setdiff(names(data), in_use)], simplify = TRUE))
  })
  if (!is.null(attr(terms, "offset")) && !is.null(no_offset)) {
    stop_spatlatent("`", name, "` has an offset, but ", no_offset, ".")
  }
  for (variable in as.list(attr(terms, "variables"))[-1]) check_no_bar(variable, name, data)
  if (name == "formula" && length(formula) == 3) check_not_pooled(formula, data, c(in_use, all.vars(terms)))
  terms
}

no_shared_offset <- "an offset belongs to the mean of an outcome, which this formula does not describe"

without_offset <- function(terms) {
  if (is.null(attr(terms, "offset"))) return(terms)
  variables <- as.list(attr(terms, "variables"))[-1]
  combined <- function(operator) function(left, right) call(operator, left, right)
  parts <- lapply(seq_along(attr(terms, "term.labels")), function(j) {
    Reduce(combined(":"), variables[attr(terms, "factors")[, j] > 0])
  })
  right <- Reduce(combined("+"), parts, as.double(attr(terms, "intercept")))
  stats::terms(stats::as.formula(call("~", right), environment(terms)))
}

# R would take lme4's bar for "or", which only logical columns can mean.
check_no_bar <- function(variable, name, data) {
  if (!rlang::is_call(variable, c("|", "||"))) return(invisible())
  slopes <- all.vars(variable[[2]])
  is_logical <- vapply(all.vars(variable), function(column) is.logical(data[[column]]), NA)
  if (length(slopes) > 0 && all(is_logical)) return(invisible())
  units <- sprintf("\"%s\"", all.vars(variable[[3]]))
  as_areas <- paste0("area = ", units[1], ", field = field_iid()")
  arguments <- c(
    if (length(slopes) > 0 || length(units) > 1) as_areas,
    if (length(slopes) > 0) paste("varying = ~", deparse1(variable[[2]])),
    if (length(slopes) == 0 || length(units) > 1) paste("groups =", units[length(units)])
  )
  stop_spatlatent(
    "`", name, "` has the term (", deparse1(variable), "), but effects of `groups` and areas are given by ",
    "arguments, and not by a bar.",
    advice = paste0("Leave the term out. In spatial_mixture(), write ", toString(arguments), ".")
  )
}

# R skips a minus that has nothing to remove, though it may be a misspelling, or be meant to reverse a column.
check_removals <- function(side, name, data = NULL) {
  listed <- function(part) suppressWarnings(stats::terms(stats::as.formula(call("~", part)), data = data))
  while (rlang::is_call(side, c("+", "-", "(", "*", ":", "/", "%in%", "^"))) {
    if (rlang::is_call(side, "-")) {
      removed <- listed(side[[length(side)]])
      present <- if (length(side) == 3) term_variables(listed(side[[2]]))
      absent <- attr(removed, "term.labels")[!term_variables(removed) %in% present]
      if (length(absent) > 0) refuse_removal(absent, name, data)
    } else if (length(side) == 3) {
      check_removals(side[[3]], name, data)
    }
    side <- side[[2]]
  }
}

refuse_removal <- function(labels, name, data) {
  stop_spatlatent(
    "In `", name, "`, a minus removes ", list_names(labels), ", which is not among the terms before it.",
    advice = suggest(setdiff(labels[1], names(data)), names(data)) %||%
      paste0("To reverse a column, write I(-", labels[1], "). Otherwise leave it out.")
  )
}

# The same for update(), in which a dot stands for the `old` formula's right side.
check_updated_removals <- function(change, old) {
  change <- with_context("`formula.` could not be read", stats::as.formula(change))
  side <- do.call(substitute, list(change[[length(change)]], list(. = call("(", old[[length(old)]]))))
  if (!"." %in% all.vars(side)) check_removals(side, "formula.")
}

# The columns that a formula uses. As in lm(), they may also come from its environment.
formula_columns <- function(formula, name, data, data_name = "data") {
  names <- all.vars(formula)
  columns <- data[intersect(names, names(data))]
  for (outside in setdiff(names, names(data))) {
    value <- get0(outside, environment(formula))
    if (is.null(value) || is.function(value)) {
      stop_spatlatent(
        "`", name, "` uses the column `", outside, "`, which `", data_name, "` does not have.",
        advice = pivot_advice(data, outside) %||% suggest(outside, names(data))
      )
    }
    if (NROW(value) == nrow(data) && nrow(data) > 1) columns[[outside]] <- value
  }
  columns
}

add_columns <- function(table, more) {
  for (name in setdiff(names(more), names(table))) table[[name]] <- more[[name]]
  table
}

intercept_terms <- function() {
  stats::terms(stats::as.formula("~ 1", baseenv()))
}

# The expressions that a one-sided formula lists, as in factanal().
listed_variables <- function(formula, table, in_use) {
  terms <- covariate_terms(formula, "formula", table, in_use)
  if (any(attr(terms, "order") > 1)) {
    interactions <- attr(terms, "term.labels")[attr(terms, "order") > 1]
    stop_spatlatent("`formula` lists variables, and cannot have ", list_names(interactions), ".")
  }
  if (attr(terms, "intercept") == 0) {
    stop_spatlatent("`formula` lists variables, and has no intercept to remove with `- 1` or `+ 0`.")
  }
  listed <- match(attr(terms, "term.labels"), rownames(attr(terms, "factors")))
  as.list(attr(terms, "variables"))[-1][listed]
}

# Each term as the variables that it combines, in whatever order they were written.
term_variables <- function(terms) {
  factors <- attr(terms, "factors")
  lapply(seq_along(attr(terms, "term.labels")), function(j) sort(rownames(factors)[factors[, j] > 0]))
}
