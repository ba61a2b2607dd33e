# The areas of a model with one row for each, or for each at every time: their ids, graph and coordinates, any
# `time`, and each row's area and cell.
factor_map <- function(data, area, graph, coords, field, time = NULL) {
  check_latent_field(field)
  if (!is.null(area)) check_column(area, "area", data)
  time <- new_time(time, area, data)
  if (!is.null(area) && is.null(time)) check_one_row_each(data[[area]], area, data)
  map <- locate_rows(data, area, graph %||% own_graph(data, area, field, time), uses_graph(field))
  map$ids <- map$graph$ids
  if (is.null(map$graph)) {
    ids <- id_text(if (is.null(area)) row.names(data) else data[[area]])
    map$ids <- unique(ids[!is.na(ids)])
    map$area <- match(ids, map$ids)
  }
  check_time_count(time, length(map$ids))
  map <- c(map, list(area_column = area, coords = coords, time = time))
  map$cell <- cell_numbers(map, map$area, time$of_row)
  if (is.null(time)) check_one_row_each(map$ids[map$area], area, data) else check_one_row_each_time(map, data)
  c(map, list(sites = area_sites(site_coordinates(data, coords, uses_distance(field)), map)))
}

# The graph that sf data supply, from each area's first row.
own_graph <- function(data, area, field, time) {
  if (!inherits(data, "sf")) return(NULL)
  if (!is.null(time)) {
    if (uses_graph(field) && has_polygons(data)) check_lasting_polygons(data, area)
    data <- data[!duplicated(data[[area]]), ]
  }
  if (uses_graph(field)) return(data)
  # A graph is still wanted for its outlines, but points or scattered polygons give none.
  tryCatch(area_graph(data, area), spatlatent_error = function(error) NULL)
}

area_sites <- function(points, map) {
  if (is.null(points)) return(NULL)
  sites <- by_area(points, map)
  moved <- which(rowSums(points != sites[map$area, , drop = FALSE]) > 0)
  note_rows(moved, "Each area keeps the coordinates of its first row, which differ from those")
  sites
}

check_one_row_each <- function(ids, area, data) {
  repeated <- unique(ids[duplicated(ids, incomparables = NA)])
  if (length(repeated) > 0) {
    stop_spatlatent(
      "The column `", area, "` has more than one row for ", list_values(id_text(repeated)), ".",
      advice = pivot_advice(data) %||%
        "This model takes one row per area; combine the rows first, or name their `time`."
    )
  }
}

# Rearranges a matrix with a row for each row of the data into one with a row for each area.
by_area <- function(values, map) {
  values[match(seq_along(map$ids), map$area), , drop = FALSE]
}
