# Square weights, from a matrix or a data frame in R.

read_matrix <- function(weights) {
  if (is.matrix(weights) && !is.numeric(weights) && !is.logical(weights)) {
    words <- unique(as.character(weights))
    stop_spatlatent(
      "A graph's matrix must hold numbers, not ", typeof(weights), " values such as ",
      list_values(words[order(!is.na(parse_numbers(words)))], most = 3), ".",
      advice = "Keep the ids in its dimnames, and make the rest numeric."
    )
  }
  columns <- if (!are_automatic_names(colnames(weights))) column_order(rownames(weights), colnames(weights))
  if (nrow(weights) != ncol(weights)) {
    stop_spatlatent("A graph's matrix must be square, not ", nrow(weights), " by ", ncol(weights), ".")
  }
  if (!is.null(columns)) weights <- weights[, columns, drop = FALSE]
  ids <- rownames(weights) %||% colnames(weights)
  if (is.matrix(weights) && ends_in_totals(weights)) {
    stop_spatlatent(
      "The matrix's last row and column, \"", ids[nrow(weights)] %||% nrow(weights), "\", hold totals.",
      advice = "Remove both."
    )
  }
  list(areas = nrow(weights), ids = ids, links = matrix_links(weights))
}

# What as.data.frame() and data.frame() call columns that have no names.
are_automatic_names <- function(names) {
  all(names == paste0("V", seq_along(names))) || all(names == paste0("X", seq_along(names)))
}

# Each column's place among the rows' ids. read.csv() makes names syntactic, as X01001 or New.York.
column_rows <- function(columns, rows) {
  position <- find_ids(columns, rows)
  ifelse(is.na(position), match(columns, make.names(rows, unique = TRUE)), position)
}

# Each row's column, or NULL if most columns are named otherwise than the rows, and so are in their order.
column_order <- function(rows, columns, lines = NULL) {
  if (any(length(rows) == 0, length(columns) == 0, anyNA(rows), identical(rows, columns))) return(NULL)
  position <- column_rows(columns, rows)
  if (mean(!is.na(position)) < 0.5) return(NULL)
  order <- match(seq_along(rows), position)
  spare <- setdiff(seq_along(columns), order)
  if (!anyNA(order) && length(spare) == 0) return(order)
  if (numbers_columns(columns, rows)) return(NULL)
  shown <- paste0("\"", rows, "\"", if (!is.null(lines)) paste(" in line", lines))
  refuse_matrix_names(shown[is.na(order)], columns[spare])
}

refuse_matrix_names <- function(rows, columns) {
  stop_spatlatent(
    "The matrix's rows and columns must name the same areas, once each.",
    if (length(rows) > 0) paste0(" Only the rows have ", list_values(rows, quote = ""), "."),
    if (length(columns) > 0) paste0(" Only the columns have ", list_values(columns), "."),
    advice = "Spell an area's id alike in both, and remove any totals or notes."
  )
}

# A header that only counts the columns shares some numbers with numbered ids, in other places.
numbers_columns <- function(columns, rows) {
  numbers <- sub("^X", "", columns)
  length(rows) == length(columns) && are_row_numbers(numbers) && !has_shuffled_rows(numbers) &&
    sum(numbers != rows) > 1 && !anyNA(parse_numbers(rows))
}

ends_in_totals <- function(weights) {
  last <- nrow(weights)
  if (last < 3) return(FALSE)
  corner <- weights[last, last]
  sums_rows_above(weights[, -last]) &&
    (is.na(corner) || isTRUE(all.equal(corner, sum(weights[last, -last]), check.attributes = FALSE)))
}

sums_rows_above <- function(values) {
  last <- unname(values[nrow(values), ])
  isTRUE(sum(last) > 0) && isTRUE(all.equal(unname(colSums(values)), 2 * last, tolerance = 1e-3))
}

# A data frame's square weights, or NULL. Their ids may be in its first column, as read.csv() leaves them.
table_matrix <- function(table, row_names) {
  values <- as.matrix(table)
  if (is_weight_matrix(values)) return(`rownames<-`(values, row_names))
  # A matrix with a row or a column too many is refused for that one, and not as an edge list.
  if (ncol(table) > 3 && is.numeric(values)) column_order(row_names, colnames(values))
  matrix_beside_ids(table)
}

matrix_beside_ids <- function(table) {
  values <- as.matrix(table[-1])
  if (ncol(values) < 3 || !(is.numeric(values) || is.logical(values))) return(NULL)
  rows <- id_text(table[[1]])
  # read.csv() takes the id NA for a missing value, but keeps it in the header.
  if (any(c("NA", "NA.") %in% colnames(values))) rows[is.na(rows)] <- "NA"
  columns <- column_order(rows, colnames(values))
  if (!is.null(columns)) values <- values[, columns]
  if (!is.null(columns) || is_weight_matrix(values)) `dimnames<-`(values, list(rows, NULL))
}

# With few columns, or a first one of row numbers, a square table could as well be an edge list.
is_weight_matrix <- function(values) {
  square <- (is.numeric(values) || is.logical(values)) && nrow(values) == ncol(values)
  if (!square || nrow(values) < 2 || isTRUE(all(values[, 1] == seq_len(nrow(values))))) return(FALSE)
  ncol(values) > 3 || (!anyNA(values) && all(diag(values) == 0))
}

matrix_links <- function(weights) {
  if (is.matrix(weights)) {
    at <- which(is.na(weights) | weights != 0, arr.ind = TRUE, useNames = FALSE)
    return(data.frame(from = at[, 1], to = at[, 2], weight = as.double(weights[at])))
  }
  general <- methods::as(methods::as(weights, "CsparseMatrix"), "generalMatrix")
  entries <- Matrix::mat2triplet(methods::as(general, "dMatrix"))
  data.frame(from = entries$i, to = entries$j, weight = entries$x)
}
