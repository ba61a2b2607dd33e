# The polygons that a plot draws: the fit's own, or those of a `map`, which may be any part of them.

# The `shapes` to draw, and their `ids` as the fit spells them.
map_graph <- function(fit, map) {
  own <- fit$graph %||% fit$outlines
  if (is.null(map)) return(own)
  drawn <- given_outlines(map, fit)
  ids <- if (!drawn$by_column) ids_by_outline(drawn$shapes, own)
  list(ids = ids %||% fitted_map_ids(drawn, fit, own$ids), shapes = drawn$shapes)
}

# Neighbours are not needed, so one polygon will do.
given_outlines <- function(map, fit) {
  if (inherits(map, "spatlatent_graph") && !is.null(map$shapes)) {
    return(list(ids = map$ids, shapes = map$shapes, by_column = !is_counting(map$ids)))
  }
  map <- from_terra(map)
  if (inherits(map, "SpatialPolygons")) map <- as_simple_features(map)
  if (!inherits(map, c("sf", "sfc"))) stop_argument("map", "sf polygons, or a graph made from them", map)
  geometry <- polygon_geometry(map, "`map`")
  if (length(geometry) == 0) stop_spatlatent("`map` has no rows.")
  by_column <- has_columns(map) && isTRUE(fit$area %in% names(map))
  ids <- row.names(map) %||% seq_along(geometry)
  if (by_column) ids <- text_to_meet(map[[fit$area]], fit$ids, paste0("The map's `", fit$area, "`"))
  list(ids = id_text(ids), shapes = geometry_shapes(geometry), by_column = by_column)
}

is_counting <- function(ids) {
  identical(ids, id_text(seq_along(ids)))
}

# The ids of polygons that are the fit's own, known by their bounds; or NULL.
ids_by_outline <- function(shapes, own) {
  if (is.null(own$shapes)) return(NULL)
  bounds <- function(shapes) {
    outline <- shapes$outline
    # Only a map that lies across 180 degrees has had its longitudes moved.
    x <- if (shapes$longlat) outline$x %% 360 else outline$x
    corners <- split(seq_along(x), outline$area)
    vapply(corners, function(at) toString(signif(c(range(x[at]), range(outline$y[at])), 10)), "")
  }
  known <- bounds(own$shapes)
  position <- match(bounds(shapes), known, incomparables = known[duplicated(known)])
  if (!anyNA(position)) own$ids[position]
}

# `known` holds any other areas of the fit's own map.
fitted_map_ids <- function(drawn, fit, known) {
  if (!is.null(fit$outlines) && !drawn$by_column) {
    stop_spatlatent("`map` must hold polygons of the data that were fitted.")
  }
  distinct <- unique(drawn$ids[!is.na(drawn$ids)])
  position <- find_ids(fit$ids, distinct)
  ids <- fit$ids[match(match(drawn$ids, distinct), position, incomparables = NA)]
  if (!anyNA(position)) return(ids)
  column <- if (!is.null(fit$area)) paste0("Give it the column `", fit$area, "`.")
  # Many ways of taking rows number them anew.
  if (!drawn$by_column && is_counting(drawn$ids)) {
    stop_spatlatent(
      "`map` has ", count_of(length(ids), "polygon"), ", and nothing says which of the fit's ",
      count_of(length(fit$ids), "area"), " they are.",
      advice = column %||% "Give it their ids as row names."
    )
  }
  if (all(is.na(ids))) {
    stop_spatlatent(
      "`map` has none of the fit's areas. Its ids are ", list_values(distinct, most = 3),
      ", and the fit's are ", list_values(fit$ids, most = 3), ".",
      advice = if (drawn$by_column) suggest_ids(distinct, fit$ids) else column
    )
  }
  unknown <- setdiff(drawn$ids[is.na(ids)], c(known, NA))
  if (length(unknown) > 0) {
    inform_spatlatent("`map` has areas that the fit lacks, which are grey: ", list_values(unknown), ".")
  }
  ids
}
