# How area_graph()'s `id` meets the ids that a map already has.

# The map with its final `ids`. Renaming its areas in order would scramble a map whose own ids are the same
# ones in another order, so those are matched.
with_graph_ids <- function(map, id) {
  ids <- check_graph_ids(id %||% map$ids %||% seq_len(map$areas), map$areas)
  if (!is.null(id) && !is.null(map$ids) && !isTRUE(map$polygons)) map <- in_order_of(map, ids)
  replace(map, "ids", list(ids))
}

in_order_of <- function(map, ids) {
  own <- id_text(map$ids)
  position <- find_ids(ids, own)
  numbered <- are_row_numbers(own)
  # An object's row numbers are no ids of its own.
  if (all(position == seq_along(ids), na.rm = TRUE) || (numbered && !isTRUE(map$from_file))) return(map)
  if (setequal(position, seq_along(own))) {
    if (numbered) {
      inform_spatlatent(
        "The file's numbers were matched to `id`. To name its areas in order instead, use ",
        "area_graph(area_graph(file), id)."
      )
    }
    return(reordered_map(map, position))
  }
  if (!numbered && mean(!is.na(position)) > 0.5) {
    stop_spatlatent(
      "`id` has most of the map's own ids, in another order, but not ",
      list_values(own[!seq_along(own) %in% position]), ".",
      advice = "Give exactly the map's ids, or leave `id` out."
    )
  }
  map
}

# `order` says which of the areas comes first, second and so on.
reordered_map <- function(map, order) {
  map$ids <- map$ids[order]
  map$links[c("from", "to")] <- lapply(map$links[c("from", "to")], match, order)
  if (!is.null(map$shapes)) map$shapes$outline$area <- match(map$shapes$outline$area, order)
  map
}

are_row_numbers <- function(ids) {
  setequal(ids, id_text(seq_along(ids))) || setequal(ids, id_text(seq_along(ids) - 1))
}

# Sorting a map leaves its old row numbers as its row names, which then pass for ids.
has_shuffled_rows <- function(ids) {
  are_row_numbers(ids) && is.unsorted(as.integer(ids))
}

# Data whose ids come in the graph's order mean the same areas by either reading.
warn_of_shuffled_rows <- function(graph, areas, column) {
  origin <- if (isTRUE(graph$shuffled_rows)) "the row names of a map that was sorted"
  if (isTRUE(graph$by_position)) origin <- "positions in a map, as terra's adjacent() gives"
  if (is.null(origin) || identical(unique(areas[!is.na(areas)]), seq_along(graph$ids))) return()
  warn_spatlatent(
    "The graph's ids (", list_values(graph$ids, most = 3), ") look like ", origin, ". If `", column,
    "` does not hold those, rows are matched to the wrong areas.",
    advice = "Give the areas' ids, in the map's order, with area_graph(area_graph(x), id = ).",
    class = "spatlatent_row_names"
  )
}

# terra's adjacent() and which(arr.ind = TRUE) give a matrix of positions, which look like numbered ids.
read_pair_matrix <- function(pairs, id, weights) {
  table <- data.frame(pairs)
  ends <- if (is.numeric(pairs) && ncol(pairs) == 2) c(pairs)
  counted <- length(ends) > 0 && all(ends %in% seq_len(length(id %||% unique(ends))))
  if (!counted || is.null(id)) {
    return(c(read_edge_table(table, id, weights), by_position = counted && !is.null(colnames(pairs))))
  }
  ids <- check_graph_ids(id, length(id))
  check_pairs_are_positions(ends, ids)
  table[] <- list(ids[pairs[, 1]], ids[pairs[, 2]])
  read_edge_table(table, ids, weights)
}

check_pairs_are_positions <- function(ends, ids) {
  as_ids <- find_ids(id_text(ends), ids)
  moved <- ends[which(as_ids != ends)]
  if (all(is.na(as_ids)) || identical(as_ids, as.integer(ends))) return(invisible())
  if (anyNA(as_ids)) return(inform_spatlatent("The pairs are read as positions in `id`."))
  stop_spatlatent(
    "The matrix's pairs could be ids, or positions in `id`, as those of terra's adjacent() are. As a ",
    "position, ", moved[1], " is the area \"", ids[moved[1]], "\".",
    advice = paste(
      "For positions, pass data.frame(from = id[x[, 1]], to = id[x[, 2]]) as `x`.",
      "For ids, pass as.data.frame(x)."
    )
  )
}
