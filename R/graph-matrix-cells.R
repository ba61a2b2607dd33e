# A matrix in the cells of a file.

# A matrix whose first row and column hold ids, or NULL.
named_cell_matrix <- function(cells) {
  if (min(dim(cells)) < 3) return(NULL)
  cells <- with_corner(cells)
  header <- Position(function(row) heads_matrix(cells, row), seq_len(min(10, nrow(cells) - 2)))
  if (is.na(header) && has_blank_corner(cells)) header <- 1
  if (is.na(header)) return(NULL)
  refuse_matrix_lines(cells, c(seq_len(header - 1), setdiff(which(cells[, 1] == ""), seq_len(header))))
  rows <- unname(cells[-1, 1])
  columns <- column_order(rows, unname(cells[1, -1]), rownames(cells)[-1]) %||% seq_along(rows)
  `rownames<-`(cell_weights(cells[-1, 1 + columns]), rows)
}

# write.table() leaves out the corner, so that its header is one cell short.
with_corner <- function(cells) {
  last <- ncol(cells)
  header <- c("", cells[1, -last])
  if (nrow(cells) == last && cells[1, last] == "" && setequal(header[-1], cells[-1, 1])) cells[1, ] <- header
  cells
}

# That shows a matrix even if its header numbers the columns, or names them in another way.
has_blank_corner <- function(cells) {
  nrow(cells) == ncol(cells) && ncol(cells) > 4 && cells[1, 1] == "" && any(cells[1, ] != "") &&
    mean(is.na(parse_numbers(cells[-1, -1]))) <= 0.5
}

# Whether a row repeats the ids below it in the first column. An edge can repeat some by chance, but then lies
# above other ids.
heads_matrix <- function(cells, row) {
  rows <- cells[-seq_len(row), 1]
  body <- cells[-seq_len(row), -1]
  found <- find_ids(cells[row, -1], rows[nzchar(rows)])
  whole <- row == 1 && nrow(cells) == ncol(cells) && setequal(found, seq_along(rows))
  # Symmetric weights also repeat their first row in their first column.
  if (!is.na(parse_numbers(cells[row, 1]))) return(whole && are_ids_beside(rows, parse_numbers(body)))
  if (length(unique(stats::na.omit(found))) < max(2, length(found) / 2)) return(FALSE)
  whole || ncol(cells) > 4 || !anyNA(parse_numbers(body[nzchar(body)]))
}

are_ids_beside <- function(text, weights) {
  numbers <- parse_numbers(text)
  anyNA(numbers) || are_row_numbers(text) || (all(numbers %% 1 == 0) && all(weights <= 1, na.rm = TRUE))
}

# A matrix with at most a header, or NULL.
bare_cell_matrix <- function(cells) {
  numbers <- matrix(parse_numbers(cells), nrow(cells))
  if (ncol(cells) > 4) check_bare_matrix(cells, numbers)
  headed <- nrow(cells) == ncol(cells) + 1
  body <- seq_len(nrow(cells)) > headed
  if (!is_weight_matrix(numbers[body, , drop = FALSE]) || mean(is.na(numbers[body, ])) > 0.5) return(NULL)
  automatic <- all(cells[1, ] == paste0("V", seq_len(ncol(cells))))
  `colnames<-`(cell_weights(cells[body, ]), if (headed && !automatic) unname(cells[1, ]))
}

check_bare_matrix <- function(cells, numbers) {
  worded <- which(colSums(!is.na(numbers[-1, , drop = FALSE])) == 0)
  if ((nrow(cells) - ncol(cells) + 1) %in% 0:1 && length(worded) == 1) {
    stop_spatlatent(
      "It holds a matrix, but column ", worded, " has no weights: ", list_values(cells[-1, worded], most = 3),
      ".", advice = "Put ids in the first column, and the same ids in a header. Delete any column of notes."
    )
  }
  if (nrow(cells) > ncol(cells)) refuse_matrix_lines(cells, spare_lines(cells, numbers))
}

# The rows of titles, notes and totals, if a matrix and at most a header are left without them.
spare_lines <- function(cells, numbers) {
  weights <- which(rowMeans(is.na(numbers)) <= 0.5)
  if (length(weights) > ncol(cells) && sums_rows_above(numbers[utils::tail(weights, ncol(cells) + 1), -1])) {
    weights <- utils::head(weights, -1)
  }
  if (!(length(weights) - ncol(cells)) %in% 0:1) return(integer())
  header <- Find(function(row) all(nzchar(cells[row, ])) && !anyDuplicated(cells[row, ]), seq_len(weights[1]))
  setdiff(seq_len(nrow(cells)), c(header, weights))
}

refuse_matrix_lines <- function(cells, rows) {
  if (length(rows) == 0) return(invisible())
  stop_spatlatent(
    "It holds a matrix, but no area is in line ",
    list_values(vapply(rows, describe_line, "", cells = cells), quote = "", most = 3), ".",
    advice = "Delete any title, notes and totals. Keep one header at most, and a line for each area."
  )
}

cell_weights <- function(cells) {
  weights <- matrix(parse_numbers(cells), nrow(cells))
  bad <- which(is.na(weights), arr.ind = TRUE)
  if (nrow(bad) > 0) {
    entries <- paste0("\"", cells[bad], "\" in line ", rownames(cells)[bad[, 1]])[order(bad[, 1])]
    stop_spatlatent(
      "Its matrix must hold numbers, but has ", list_values(unique(entries), quote = "", most = 3), ".",
      advice = "Write a plain number in each cell, and 0 where two areas are not neighbours."
    )
  }
  weights
}
