# Choosing and ordering the rows of a table.

is_complete <- function(columns) {
  if (ncol(columns) == 0) rep(TRUE, nrow(columns)) else stats::complete.cases(columns)
}

# The order that sorts rows by the columns of several vectors and matrices.
sort_rows <- function(...) {
  keys <- cbind(...)
  do.call(order, lapply(seq_len(ncol(keys)), function(j) keys[, j]))
}

# The first of each set of equal rows of a matrix, in sorted order, and each row's set.
distinct_rows <- function(keys) {
  order <- sort_rows(keys)
  sorted <- keys[order, , drop = FALSE]
  new <- c(TRUE, rowSums(sorted[-1, , drop = FALSE] != sorted[-nrow(sorted), , drop = FALSE]) > 0)
  list(first = order[new], of_row = cumsum(new)[order(order)])
}

# The numbers of the rows that pass every test. `unusable` is named by what such a row lacks.
usable_rows <- function(unusable, fate = NULL) {
  left_out <- Reduce(`|`, unusable)
  counts <- vapply(unusable, sum, 0L)
  reasons <- describe_lacks(counts)
  if (all(left_out)) stop_spatlatent("`data` has no usable row: ", reasons, ".")
  if (any(left_out)) {
    inform_spatlatent(
      "Left out ", count_text(sum(left_out)), " of ", count_of(length(left_out), "row"), ": ", reasons, ".",
      if (!is.null(fate)) paste0(" ", fate)
    )
  }
  which(!left_out)
}

# Names each covariate's missing values for usable_rows().
missing_covariates <- function(columns) {
  gaps <- lapply(columns, function(column) !stats::complete.cases(column))
  stats::setNames(gaps, sprintf("no `%s`", names(columns)))
}

# For new data of which no row can be used. `columns` are those that a row needs.
refuse_incomplete_rows <- function(columns, need = "a covariate") {
  counts <- vapply(missing_covariates(columns), sum, 0L)
  stop_spatlatent(
    "Every row of `newdata` lacks ", need, if (any(counts > 0)) paste0(": ", describe_lacks(counts)), "."
  )
}

describe_lacks <- function(counts) {
  paste(count_text(counts[counts > 0]), "with", names(counts)[counts > 0], collapse = ", ")
}
