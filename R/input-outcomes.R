# The left side of a formula as a numeric matrix. The arguments of cbind() are evaluated one by one,
# because cbind() itself would turn a factor into its codes.
outcome_matrix <- function(formula, data, levels = NULL) {
  evaluate_outcomes(outcome_parts(formula), data, environment(formula), levels)
}

most_outcomes <- 200

outcome_parts <- function(formula) {
  left <- formula[[2]]
  parts <- if (rlang::is_call(left, "cbind")) as.list(left)[-1] else list(left)
  if (length(parts) == 0) stop_spatlatent("`formula` names no outcome or indicator.")
  if (length(parts) > most_outcomes) {
    stop_spatlatent(
      "`formula` has ", length(parts), " outcomes or indicators, and the limit is ", most_outcomes, "."
    )
  }
  parts
}

# An expression in which a transformation such as scale() keeps the constants of the fitted data.
fitted_call <- function(part, fit) {
  fitted <- suppressWarnings(eval(part, fit$data, environment(fit$formula)))
  if (inherits(fitted, "difftime")) return(as.call(list(in_time_unit, part, units(fitted))))
  stats::makepredictcall(fitted, part)
}

# Some of a fit's outcomes for new rows.
new_outcomes <- function(fit, table, wanted = colnames(fit$outcomes)) {
  parts <- outcome_parts(fit$formula)
  environment <- environment(fit$formula)
  levels <- fit$observation$levels
  columns <- lapply(seq_along(parts), function(i) {
    names <- colnames(evaluate_outcomes(parts[i], fit$data, environment, levels))
    if (!any(names %in% wanted)) return(NULL)
    check_new_columns(list(columns = intersect(all.vars(parts[[i]]), names(fit$data))), table)
    values <- evaluate_outcomes(
      stats::setNames(list(fitted_call(parts[[i]], fit)), names[1]), table, environment, levels
    )
    structure(values, dimnames = list(NULL, names))
  })
  do.call(cbind, columns)[, wanted, drop = FALSE]
}

part_labels <- function(parts) {
  labels <- rlang::names2(parts)
  replace(labels, !nzchar(labels), vapply(parts[!nzchar(labels)], deparse1, ""))
}

evaluate_outcome <- function(part, label, data, environment) {
  check_no_text_in_arithmetic(part, data, "formula")
  with_context(
    paste0("`", label, "` in `formula` could not be evaluated"),
    suppressWarnings(eval(part, data, environment))
  )
}

# 1 for the second of two levels, and 0 for the first.
binary_codes <- function(values, label, levels) {
  if (is.null(levels)) return(values)
  codes <- match(as.character(values), levels) - 1
  fault <- paste("is neither", paste0("\"", levels, "\"", collapse = " nor "))
  refuse_values(values, is.na(codes) & !is.na(values), paste0("The outcome `", label, "`"), fault)
  codes
}

# `levels` has those of any binary outcomes that are not numbers.
evaluate_outcomes <- function(parts, data, environment, levels = NULL) {
  labels <- part_labels(parts)
  columns <- Map(function(part, label) {
    values <- binary_codes(evaluate_outcome(part, label, data, environment), label, levels[[label]])
    inputs <- data[intersect(all.vars(part), names(data))]
    outcome_columns(values, label, is_complete(inputs))
  }, parts, labels)
  outcomes <- do.call(cbind, unname(columns))
  repeated <- unique(colnames(outcomes)[duplicated(colnames(outcomes))])
  if (length(repeated) > 0) stop_spatlatent("`formula` repeats ", list_names(repeated), ".")
  outcomes
}

outcome_columns <- function(values, label, has_inputs) {
  if (all(is.na(values))) stop_spatlatent("The column `", label, "` has no observed values.")
  if (inherits(values, "difftime")) values <- as.double(values)
  if (!is.numeric(values)) {
    check_no_text_numbers(values, label, rows = rep_len(seq_along(has_inputs), length(values)))
    stop_spatlatent(
      "The column `", label, "` must be numeric, but is of class ", class(values)[1], ": ",
      list_values(unique(values[!is.na(values)]), most = 3), "."
    )
  }
  if (NROW(values) != length(has_inputs)) {
    stop_spatlatent("`", label, "` in `formula` does not have a value for each row of `data`.")
  }
  names <- if (NCOL(values) == 1) label else colnames(values) %||% paste0(label, seq_len(NCOL(values)))
  columns <- matrix(as.double(unclass(values)), length(has_inputs), dimnames = list(NULL, names))
  for (name in names) {
    # NaN that a transformation made, as log(-1) does, is a mistake and not a missing value.
    present <- !is.na(columns[, name]) | (is.nan(columns[, name]) & has_inputs)
    check_finite(columns[present, name], name, which(present))
  }
  columns[is.na(values)] <- NA
  columns
}

check_outcomes_vary <- function(outcomes) {
  for (name in colnames(outcomes)) {
    values <- outcomes[!is.na(outcomes[, name]), name]
    if (length(values) == 0) stop_spatlatent("The column `", name, "` has no usable values.")
    if (all(values == values[1])) {
      stop_spatlatent("The column `", name, "` is constant: every value is ", values[1], ".")
    }
  }
  check_outcomes_not_collinear(outcomes)
}
