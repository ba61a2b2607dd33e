# Edge lists, from a table in R or in a file.

read_edge_table <- function(table, id) {
  if (!is.null(edge_columns(names(table)))) table <- table[named_edge_columns(names(table))]
  if (!ncol(table) %in% 2:3 || (ncol(table) == 3 && !is.numeric(table[[3]]))) {
    stop_spatlatent(
      "A graph's table must be square, or have two columns of ids and perhaps one of weights. It has ",
      list_names(names(table)), "."
    )
  }
  read_edges(table[[1]], table[[2]], if (ncol(table) == 3) table[[3]], id)
}

# The places of the columns that are named as an edge list's ends and any weight, or NULL.
edge_columns <- function(names) {
  places <- vapply(c("^(from|source)$", "^(to|target)$", "^(w|weights?)$"), function(pattern) {
    grep(pattern, names, ignore.case = TRUE)[1]
  }, 0L, USE.NAMES = FALSE)
  if (!anyNA(places[1:2])) places[!is.na(places)]
}

named_edge_columns <- function(names) {
  places <- edge_columns(names)
  ignored <- setdiff(names[-places], "")
  if (length(ignored) > 0) {
    inform_spatlatent(
      "The edge list's ", list_names(ignored), " is ignored; weights go in a column `weight`."
    )
  }
  places
}

# A row whose `to` is missing names an island. Without `id`, the areas are sorted.
read_edges <- function(from, to, weight, id) {
  ends <- trim_spaces(c(id_text(from), id_text(to)))
  if (anyNA(from)) {
    stop_spatlatent("The edge list has no first id in row ", list_values(which(is.na(from))), ".")
  }
  named <- unique(ends[!is.na(ends)])
  islands <- ends[seq_along(from)][is.na(to)]
  ids <- if (is.null(id)) edge_ids(named, islands) else check_graph_ids(id, length(id))
  position <- find_ids(ends, ids)
  # Ends that are no ids may be positions among them.
  if (all(is.na(position)) && all(named %in% id_text(seq_along(ids)))) position <- as.integer(ends)
  unknown <- unique(ends[is.na(position) & !is.na(ends)])
  if (length(unknown) > 0) {
    stop_spatlatent(
      "The edge list has ids that are not in `id`: ", list_values(unknown), ".",
      advice = suggest(unknown, ids)
    )
  }
  links <- new_links(position[seq_along(from)], position[-seq_along(from)], weight)
  list(areas = length(ids), ids = ids, links = links[!is.na(links$to), ], undirected = TRUE)
}

# The ids of an edge list in order, with a message about any that may be slips.
edge_ids <- function(ids, islands) {
  keys <- id_key(ids)
  alike <- ids[keys %in% keys[duplicated(keys)]]
  if (length(alike) > 0) {
    inform_spatlatent("These ids are alike, but count as different areas: ", list_values(alike), ".")
  }
  if (length(islands) > 0) {
    inform_spatlatent("The edge list names areas without a neighbour: ", list_values(islands), ".")
  }
  numbers <- parse_numbers(ids)
  ids[if (anyNA(numbers)) order(enc2utf8(ids), method = "radix") else order(numbers)]
}
