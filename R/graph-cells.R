# A graph in a CSV file, whose cells hold a matrix or an edge list.

read_table_cells <- function(lines, id, options) {
  cells <- read_cells(lines)
  # write.csv() quotes the id "NA", and not a missing value.
  has_na <- "NA" %in% id_text(id) || any(grepl("\"NA\"", lines, fixed = TRUE))
  header <- Position(function(row) !is.null(edge_columns(cells[row, ])), seq_len(min(10, nrow(cells))))
  if (!is.na(header)) {
    if (header > 1) inform_spatlatent("The lines above the file's header are ignored.")
    columns <- named_edge_columns(cells[header, ], options$weights)
    return(c(read_edge_cells(cells[-seq_len(header), columns, drop = FALSE], id, has_na), by_header = TRUE))
  }
  square <- named_cell_matrix(cells) %||% bare_cell_matrix(cells)
  if (!is.null(square)) return(read_matrix(square))
  read_edge_cells(unnamed_edge_cells(cells, id), id, has_na)
}

# The rows and columns that hold edges, in a table whose header, if any, is not one that we know.
unnamed_edge_cells <- function(cells, id) {
  corner <- cells[1, 1]
  headed <- is.na(parse_numbers(corner))
  below <- asplit(cells[seq_len(nrow(cells)) > headed, , drop = FALSE], 2)
  # write.csv() leaves the corner above its row names empty.
  row_names <- (ncol(cells) > 2 && corner == "") || has_row_numbers(below, corner)
  if (row_names) cells <- cells[, -1, drop = FALSE]
  if (!ncol(cells) %in% 2:3) {
    stop_spatlatent(
      "It has ", count_of(nrow(cells), "row"), " and ", count_of(ncol(cells), "column"), " from line ",
      describe_line(cells, 1), ": neither a square matrix of numbers, nor an edge list.",
      advice = paste("Delete any title, notes and totals.", edge_header_advice)
    )
  }
  if (is.null(id)) check_shared_ids(cells[, 1], cells[, 2])
  headed <- (row_names && headed) || has_header(cells, id)
  cells[seq_len(nrow(cells)) > headed, , drop = FALSE]
}

read_edge_cells <- function(cells, id, has_na = FALSE) {
  cells <- without_notes(cells, id)
  weights <- if (ncol(cells) == 3) parse_numbers(cells[, 3])
  if (!has_na) cells[, 1:2][cells[, 1:2] == "NA" & !is_na_an_area(cells[, 1], cells[, 2], id)] <- ""
  bad <- which(cells[, 1] == "" | (cells[, 2] != "" & is.na(weights %||% 1)))
  if (length(bad) > 0) {
    stop_spatlatent(
      "Line ", describe_line(cells, bad[1]), " must hold two ids and any weight, as a plain number.",
      if (length(bad) > 1) paste0(" So must line ", list_values(rownames(cells)[bad[-1]], quote = ""), "."),
      advice = paste("Mend it, or delete it if it is a note.", if (bad[1] <= 3) edge_header_advice)
    )
  }
  read_edges(unname(cells[, 1]), unname(cells[, 2]), unname(weights), id)
}

# A line without a second id names an island, unless it holds totals, or words among numbered areas.
without_notes <- function(cells, id) {
  alone <- cells[, 2] == ""
  totals <- seq_along(alone) == length(alone) & grepl("^(grand )?totals?:?$", cells[, 1], ignore.case = TRUE)
  words <- grepl("[[:alpha:]:] .", cells[, 1]) & !anyNA(parse_numbers(cells[!alone, 1:2]))
  notes <- which(alone & (totals | words) & !cells[, 1] %in% c(cells[!alone, 1:2], id_text(id)))
  if (length(notes) == 0 || all(alone)) return(cells)
  shown <- vapply(notes, describe_line, "", cells = cells)
  inform_spatlatent("No area is in line ", list_values(shown, quote = "", most = 3), ", which is ignored.")
  cells[-notes, , drop = FALSE]
}

# A bare NA is R's missing value, but also the code of Namibia, Naples and North America.
is_na_an_area <- function(from, to, id) {
  if (!"NA" %in% c(from, to)) return(FALSE)
  if ("NA" %in% from) return(anyNA(parse_numbers(setdiff(c(from, to), c("", "NA")))))
  is.null(id) && length(na_neighbours(from, replace(to, to == "NA", NA))) > 0
}

header_words <- paste0(
  "^(from|to|source|target|origin|dest|start|end|node|area|region|count(y|ies)|district|tract|zone|unit|",
  "neighbou?r|nbr?|adj|edge|id|code|fips|geoid|name)|id$|^([ijvx]|col)[._]?[0-9]?$"
)

# The first row is a header if it names no area that another row does, and it looks like one.
has_header <- function(cells, id) {
  first <- cells[1, 1:2]
  others <- setdiff(c(cells[-1, 1:2], id_text(id)), c("", "NA"))
  if (any(first == "", id_key(first) %in% id_key(others), !anyNA(parse_numbers(first)))) return(FALSE)
  if (ncol(cells) == 3) return(is.na(parse_numbers(cells[1, 3])))
  named <- grepl(header_words, first, ignore.case = TRUE) & !grepl("[0-9]{2}", first)
  if (any(!is.null(id), !anyNA(parse_numbers(others)), all(named))) return(TRUE)
  stop_spatlatent(
    "Its first line (", list_values(first), ") could be a header or an edge.",
    advice = "If it is a header, rename its columns \"from\" and \"to\". If not, put such a header above it."
  )
}
