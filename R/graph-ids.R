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
  if (!isTRUE(graph$shuffled_rows) || identical(unique(areas[!is.na(areas)]), seq_along(graph$ids))) return()
  warn_spatlatent(
    "The graph's ids (", list_values(graph$ids, most = 3), ") look like the row names of a map that was ",
    "sorted. If `", column, "` does not hold those, rows are matched to the wrong areas.",
    advice = "Give the areas' ids, in the map's order, with area_graph(graph, id = ).",
    class = "spatlatent_row_names"
  )
}
