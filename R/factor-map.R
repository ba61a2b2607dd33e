# The areas of a model with one row for each: their ids, graph and coordinates, and each row's area.
factor_map <- function(data, area, graph, coords, field) {
  check_latent_field(field)
  if (!is.null(area)) check_one_row_each(data[[check_column(area, "area", data)]], area)
  if (is.null(graph) && !uses_graph(field) && inherits(data, "sf")) {
    # A graph is still wanted for its outlines, but points or scattered polygons give none.
    graph <- tryCatch(area_graph(data, area), spatlatent_error = function(error) NULL)
  }
  map <- locate_rows(data, area, graph, uses_graph(field))
  map$ids <- map$graph$ids
  if (is.null(map$graph)) {
    ids <- id_text(if (is.null(area)) row.names(data) else data[[area]])
    map$ids <- ids[!is.na(ids)]
    map$area <- match(ids, map$ids)
  }
  check_one_row_each(map$ids[map$area], area)
  sites <- site_coordinates(data, coords, uses_distance(field))
  c(map, list(area_column = area, coords = coords, sites = by_area(sites, map)))
}

check_one_row_each <- function(ids, area) {
  repeated <- unique(ids[duplicated(ids, incomparables = NA)])
  if (length(repeated) > 0) {
    stop_spatlatent(
      "The column `", area, "` has more than one row for ", list_values(id_text(repeated)), ".",
      advice = "This model takes one row per area; combine the rows first."
    )
  }
}

# Rearranges a matrix with a row for each row of the data into one with a row for each area.
by_area <- function(values, map) {
  values[match(seq_along(map$ids), map$area), , drop = FALSE]
}
