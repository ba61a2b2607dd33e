# Graph files whose first line gives the number of areas; see graph_formats().

# The words of each line that has any.
list_fields <- function(lines) {
  cells <- t(split_cells(lines, list_separator(lines)))
  filled <- which(nzchar(cells))
  split(cells[filled], in_given_order(colnames(cells)[arrayInd(filled, dim(cells))[, 2]]))
}

# Commas separate only if nothing else does, since ids may hold them.
list_separator <- function(lines) {
  bare <- gsub("\"[^\"]*\"", "", lines[-1])
  if (any(grepl(";", bare))) ";" else if (!any(grepl("[ \t]", bare)) && any(grepl(",", bare))) "," else ""
}

is_counted <- function(lines) {
  grepl("^\"?[0-9]+\"?[;,\t]*$", trim_spaces(lines[1]))
}

# GeoDa writes a flag, the number of areas, the map's name and that of its column of ids.
has_geoda_header <- function(lines) {
  grepl("^[0-9]+[ \t]+[0-9]+[ \t]+[^ \t].*[ \t][[:alpha:]_][^ \t]*$", trim_spaces(lines[1]))
}

# The number of `areas`, and the `fields` of the lines that follow it.
counted_fields <- function(lines) {
  fields <- list_fields(lines)
  header <- unlist(strsplit(as.character(unlist(fields[1])), "[ \t]+"))
  flagged <- length(header) > 1 && (header[1] == "0" || (length(header) > 3 && grepl("^[0-9]+$", header[1])))
  count <- if (flagged) header[2] else header
  if (length(count) != 1 || !grepl("^0*[1-9][0-9]{0,6}$", count)) {
    stop_spatlatent(
      "Its first line must give the number of areas, not \"", paste(header, collapse = " "), "\".",
      advice = "Delete any title above that number, or give the file the extension of its format."
    )
  }
  list(areas = as.integer(count), fields = fields[-1])
}

read_gal <- function(lines, id, options) {
  in_numbered_order(neighbour_map(counted_lists(lines)))
}

read_inla <- function(lines, id, options) {
  map <- neighbour_map(counted_lists(lines))
  if (setequal(map$ids, id_text(seq_len(map$areas) - 1))) {
    inform_spatlatent("The file numbers its areas from 0; they are numbered from 1.")
    map$ids <- id_text(as.integer(map$ids) + 1)
  }
  in_numbered_order(map)
}

is_bayesx <- function(lines) {
  is_counted(lines) && length(lines) > 3 && all(lengths(list_fields(lines[1:3])) == 1)
}

read_bayesx <- function(lines, id, options) {
  lists <- counted_lists(lines)
  neighbour_map(lists, names = id_text(seq_along(lists$ids) - 1))
}

# Like INLA's, the file has a line for each area, but without its number of neighbours.
is_stata <- function(lines) {
  if (!is_counted(lines)) return(FALSE)
  file <- counted_fields(lines)
  counts <- parse_numbers(vapply(file$fields, `[`, "", 2))
  length(counts) == file$areas && mean((counts == lengths(file$fields) - 2) %in% TRUE) <= 0.5
}

read_stata <- function(lines, id, options) {
  file <- counted_fields(lines)
  ids <- unname(vapply(file$fields, `[`, "", 1))
  rest <- lapply(file$fields, `[`, -1)
  words <- unlist(rest, use.names = FALSE)
  if (all(lengths(rest) == file$areas)) {
    weights <- matrix(parse_numbers(words), file$areas, byrow = TRUE, dimnames = list(ids, NULL))
    return(in_numbered_order(read_matrix(weights)))
  }
  in_numbered_order(neighbour_map(
    list(ids = ids, counts = lengths(rest), neighbours = words, lines = rep(names(rest), lengths(rest)))
  ))
}

# Each area's id, its number of neighbours and those neighbours, however they are broken into lines.
counted_lists <- function(lines) {
  file <- counted_fields(lines)
  words <- as.character(unlist(file$fields))
  numbers <- rep(names(file$fields), lengths(file$fields))
  starts <- list_starts(words, numbers, file$areas)
  counts <- as.integer(words[starts + 1])
  at <- rep(starts + 1, counts) + sequence(counts)
  list(ids = words[starts], counts = counts, neighbours = words[at], lines = numbers[at])
}

# `names` are what the lists call the areas.
neighbour_map <- function(lists, names = lists$ids) {
  ids <- check_graph_ids(lists$ids, length(lists$ids))
  to <- find_ids(lists$neighbours, names)
  if (anyNA(to)) {
    stop_spatlatent(
      "Line ", lists$lines[is.na(to)][1], " has the neighbour \"", lists$neighbours[is.na(to)][1],
      "\", which is not an area."
    )
  }
  list(areas = length(ids), ids = ids, links = new_links(rep(seq_along(ids), lists$counts), to))
}

# Areas that are numbered from 1 come in that order, whatever the order of their lines.
in_numbered_order <- function(map) {
  numbers <- id_text(seq_len(map$areas))
  if (setequal(map$ids, numbers)) reordered_map(map, match(numbers, map$ids)) else map
}

list_starts <- function(words, lines, areas) {
  counts <- ifelse(grepl("^[0-9]{1,8}$", words), suppressWarnings(as.integer(words)), NA)
  starts <- integer(min(areas, length(words)))
  at <- 1
  for (area in seq_len(areas)) {
    if (at + 1 > length(words)) {
      stop_spatlatent("It declares ", count_of(areas, "area"), ", but ends after ", area - 1, ".")
    }
    if (is.na(counts[at + 1]) || at + 1 + counts[at + 1] > length(words)) {
      stop_spatlatent(
        "Line ", lines[at + 1], " has \"", words[at + 1], "\" where the number of neighbours of \"",
        words[at], "\" should be."
      )
    }
    starts[area] <- at
    at <- at + 2 + counts[at + 1]
  }
  if (at <= length(words)) {
    stop_spatlatent(
      "It declares ", count_of(areas, "area"), ", but goes on at line ", lines[at], ", with ",
      list_values(words[at]), ".",
      advice = "Delete any notes at its end, or correct the number of areas or of an area's neighbours."
    )
  }
  starts
}

# A file with a line for each area is INLA's or Stata's, unless it has GeoDa's header.
is_gwt <- function(lines) {
  if (!is_counted(lines) && !has_geoda_header(lines)) return(FALSE)
  file <- counted_fields(lines)
  all(lengths(file$fields) == 3) && (has_geoda_header(lines) || length(file$fields) != file$areas)
}

read_kwt <- function(lines, id, options) {
  read_gwt(lines, id, list(gwt_weights = TRUE))
}

read_gwt <- function(lines, id, options) {
  file <- counted_fields(lines)
  pairs <- weighted_pairs(file$fields)
  if (!options$gwt_weights && any(pairs$value != 1)) {
    inform_spatlatent("The file's third column, often a distance, is ignored; see `gwt_weights`.")
  }
  numbered <- all(c(pairs$from, pairs$to) %in% id_text(seq_len(file$areas)))
  map <- read_edges(
    pairs$from, pairs$to, if (options$gwt_weights) pairs$value, id %||% if (numbered) seq_len(file$areas)
  )
  if (map$areas != file$areas) {
    stop_spatlatent(
      "It declares ", count_of(file$areas, "area"), " but ", if (is.null(id)) "names " else "`id` has ",
      map$areas, ": ", list_values(map$ids), ".",
      advice = if (map$areas < file$areas) {
        "List them all, islands too, in `id`."
      } else {
        "Remove any that are no areas, or correct the number in its first line."
      }
    )
  }
  replace(map, "undirected", FALSE)
}

weighted_pairs <- function(fields) {
  column <- function(j) unname(vapply(fields, `[`, "", j))
  values <- parse_numbers(column(3))
  bad <- which(lengths(fields) != 3 | is.na(values))
  if (length(bad) > 0) {
    stop_spatlatent(
      "Line ", names(fields)[bad[1]], " must hold two ids and a number, not \"",
      paste(fields[[bad[1]]], collapse = " "), "\"."
    )
  }
  list(from = column(1), to = column(2), value = values)
}
