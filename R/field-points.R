# The points of a mixture's areas. A fit keeps them as its `sites`, in the form that a partition's have.

has_points <- function(fit) {
  is.list(fit$sites) && !is.null(fit$sites$points)
}

# The points in the units of `decay`.
planar_points <- function(fit) {
  if (has_points(fit)) fit$sites$planar
}

needs_points <- function(spec) {
  any(vapply(regression_fields(spec), uses_distance, NA))
}

# Adds points to the `places` of regression_areas(), or makes the areas of them if there are none. The points
# are those of the rows or, failing that, of the polygons in `graph`.
with_area_points <- function(places, data, area, graph, coords, needed) {
  of_map <- all(is.null(coords), !inherits(data, "sf"), inherits(graph, "sf"))
  source <- if (of_map) graph else data
  located <- located_points(source, coords, "This `field`", needed)
  points <- if (of_map) located$points[places$area, , drop = FALSE] else located$points
  known <- stats::complete.cases(points)
  if (is.null(places$ids)) {
    places <- point_areas(points)
  } else if (is.null(places$graph) && needed) {
    places <- without_unlocated_areas(places, known)
  }
  first <- match(seq_along(places$ids), replace(places$area, !known, NA))
  own <- if (of_map) located$points else points[first, , drop = FALSE]
  check_one_point_each(points, own, places, area, located$columns)
  sites <- c(located[setdiff(names(located), "points")], list(
    points = own, planar = projected_points(own, located$projection), first = first,
    crs = if (is.null(coords)) sf::st_crs(source), of_data = list(points = points, area = places$area)
  ))
  if (needed) check_area_points(places$ids, sites$planar)
  if (is.null(coords)) places$outlines <- area_outlines(places, data, first)
  c(places, list(sites = sites))
}

# Without a graph, the rows' own polygons serve for maps.
area_outlines <- function(places, data, first) {
  if (!is.null(places$graph) || !has_polygons(data)) return(places$outlines)
  list(ids = places$ids, shapes = geometry_shapes(sf::st_geometry(data)[first]))
}

# Each distinct point is an area, named by its first row. Their order does not depend on the rows'.
point_areas <- function(points) {
  keys <- point_keys(points)
  distinct <- sort(unique(keys))
  area <- match(keys, distinct)
  list(ids = as.character(match(distinct, keys)), area = area, missing = list(`no coordinates` = is.na(area)))
}

without_unlocated_areas <- function(places, known) {
  kept <- sort(unique(places$area[known]))
  area <- match(places$area, kept)
  unlocated <- list(`no coordinates` = is.na(area) & !is.na(places$area))
  list(ids = places$ids[kept], area = area, missing = c(places$missing, unlocated))
}

check_one_point_each <- function(points, own, places, area, columns) {
  moved <- which(rowSums(points != own[places$area, , drop = FALSE]) > 0)
  if (length(moved) == 0) return(invisible())
  stop_spatlatent(
    "An area has one point, but ", if (is.null(columns)) "the geometries" else list_names(columns),
    " vary within the `", area, "` ", list_values(unique(places$ids[places$area[moved]])), ": see ",
    describe_rows(moved), ".",
    advice = "Give an area's rows its centre, or leave `area` out to make each point an area."
  )
}

check_area_points <- function(ids, points) {
  if (length(ids) < 2) stop_spatlatent("This `field` depends on distances, and needs at least two points.")
  check_sites(list(ids = ids, sites = points), distinct = TRUE)
}

# A mixture takes several values of a field's decay in each iteration, and an exact one costs the cube of
# this.
most_exact_in_mixtures <- 60

# Gives a mixture any points of its `places`, which settle how many neighbours its processes have.
with_points <- function(fit, places) {
  fit$sites <- places$sites
  fit$outlines <- places$outlines
  for (slot in names(Filter(function(field) field$kind == "gp", regression_fields(fit$spec)))) {
    field <- fit$spec[[slot]]
    fit$spec[[slot]]$neighbours <- process_neighbours(field, length(fit$ids), most_exact_in_mixtures)
  }
  fit
}

describe_points <- function(fit) {
  if (!has_points(fit) || !needs_points(fit$spec)) return(NULL)
  paste0(
    count_of(length(fit$ids), "point"), "; distances are in ",
    if (is.null(fit$sites$projection)) "the units of the coordinates" else "kilometres"
  )
}

# The coordinates of some areas, as a table under the user's names; or NULL.
point_columns <- function(fit, areas) {
  if (!has_points(fit) || is.null(fit$sites$columns)) return(NULL)
  stats::setNames(as.data.frame(fit$sites$points[areas, , drop = FALSE]), fit$sites$columns)
}
