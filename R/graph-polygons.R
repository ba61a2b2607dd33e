# Reading and checking the polygons of sf and sp.

as_simple_features <- function(x) {
  check_installed("sf", "to read polygons")
  geometry <- sf::st_sfc(lapply(x@polygons, nested_rings), crs = sf::st_crs(x))
  features <- if (has_columns(x)) sf::st_set_geometry(x@data, geometry) else sf::st_sf(geometry)
  row.names(features) <- row.names(x)
  features
}

# An old sp map does not say which ring a hole belongs to. It is the smallest of those around it.
nested_rings <- function(area) {
  rings <- lapply(area@Polygons, function(ring) unname(ring@coords))
  is_hole <- vapply(area@Polygons, methods::slot, NA, "hole")
  owner <- seq_along(rings)
  if (any(is_hole) && !all(is_hole)) {
    filled <- sf::st_sfc(lapply(rings, function(ring) sf::st_polygon(list(ring))))
    sizes <- sf::st_area(filled)
    inside <- sf::st_intersects(sf::st_point_on_surface(filled[is_hole]), filled)
    owner[is_hole] <- mapply(function(hole, around) {
      shells <- around[!is_hole[around] & sizes[around] > sizes[hole]]
      c(shells[which.min(sizes[shells])], hole)[1]
    }, which(is_hole), inside)
  }
  sf::st_multipolygon(unname(split(rings[order(is_hole)], owner[order(is_hole)])))
}

read_polygons <- function(x, contiguity, snap) {
  geometry <- polygon_geometry(x, "A graph")
  if (length(geometry) < 2) {
    stop_spatlatent(
      "A graph needs at least two areas, but the map has ", count_of(length(geometry), "polygon"), ".",
      advice = "Give a map with a row for each area. If its parts are the areas, split it with sf::st_cast()."
    )
  }
  longlat <- is_longlat(geometry)
  # Sharing a border does not depend on the projection.
  with_context("The polygons' neighbours could not be found", {
    planar <- repaired(planar_multipolygons(geometry), geometry)
    list(
      areas = length(planar), ids = if (inherits(x, "sf")) row.names(x), polygons = TRUE,
      links = if (longlat) globe_links(planar, contiguity, snap) else polygon_links(planar, contiguity, snap),
      shapes = polygon_shapes(planar, longlat)
    )
  })
}

# `user` names what needs the polygons.
polygon_geometry <- function(x, user) {
  check_installed("sf", "to read polygons")
  geometry <- sf::st_geometry(x)
  types <- as.character(sf::st_geometry_type(geometry))
  unusable <- !types %in% c("POLYGON", "MULTIPOLYGON") | sf::st_is_empty(geometry)
  if (any(unusable)) {
    stop_spatlatent(
      user, " needs a polygon for every area, but these rows have none: ", list_values(which(unusable)), "."
    )
  }
  geometry
}

planar_multipolygons <- function(geometry) {
  planar <- sf::st_cast(without_crs(sf::st_zm(geometry)), "MULTIPOLYGON")
  if (is_longlat(geometry) && box_width(planar) > 180) joined_at_180(planar) else planar
}

without_crs <- function(geometry) {
  sf::st_set_crs(geometry, NA)
}

# Plain data, so that a saved fit draws its maps without sf.
polygon_shapes <- function(multipolygons, longlat) {
  points <- sf::st_coordinates(multipolygons)
  new_ring <- c(TRUE, rowSums(diff(points[, c("L1", "L2", "L3")]) != 0) > 0)
  outline <- data.frame(
    area = as.integer(points[, "L3"]), ring = cumsum(new_ring), x = points[, "X"], y = points[, "Y"],
    row.names = NULL
  )
  list(outline = outline, longlat = longlat)
}

geometry_shapes <- function(geometry) {
  polygon_shapes(planar_multipolygons(geometry), is_longlat(geometry))
}

# Parts that meet at 180 degrees need merging too, but are no fault of the polygons as they were `given`.
repaired <- function(polygons, given) {
  invalid <- which(!sf::st_is_valid(polygons) %in% TRUE)
  faulty <- invalid[!sf::st_is_valid(without_crs(given[invalid])) %in% TRUE]
  if (length(faulty) > 0) {
    inform_spatlatent(
      "Repaired the invalid polygon", if (length(faulty) > 1) "s", " of row ", list_values(faulty), "."
    )
  }
  for (row in invalid) {
    mended <- sf::st_make_valid(polygons[row])
    if (inherits(mended, "sfc_GEOMETRYCOLLECTION")) {
      mended <- sf::st_combine(sf::st_collection_extract(mended))
    }
    # A polygon with no area has nothing to mend, but still has its neighbours.
    if (sf::st_dimension(mended) %in% 2) polygons[row] <- sf::st_cast(mended, "MULTIPOLYGON")
  }
  polygons
}

# The rows of an sf table must give each area one polygon, however its corners are listed.
check_lasting_polygons <- function(data, area) {
  shapes <- without_crs(sf::st_geometry(data))
  ids <- replace(id_text(data[[area]]), sf::st_is_empty(shapes), NA)
  first <- match(ids, ids, incomparables = NA)
  listed <- unclass(shapes)
  rows <- which(!is.na(first))
  rows <- rows[!vapply(rows, function(row) identical(listed[[row]], listed[[first[row]]]), NA)]
  if (length(rows) == 0) return(invisible())
  own <- sf::st_make_valid(shapes[rows])
  earlier <- sf::st_make_valid(shapes[first[rows]])
  gap <- rounding_gap * typical_width(earlier)
  covered <- function(inner, outer) mapply(`%in%`, seq_along(rows), sf::st_covers(widened(outer, gap), inner))
  changed <- rows[!(covered(own, earlier) & covered(earlier, own))]
  if (length(changed) > 0) {
    stop_spatlatent(
      "In the column `", area, "`, the polygons of ", list_values(unique(ids[changed])),
      " differ between times, as in rows ", first[changed[1]], " and ", changed[1], ".",
      advice = "If the ids mean the same places throughout, give one time's polygons as `graph`."
    )
  }
}
