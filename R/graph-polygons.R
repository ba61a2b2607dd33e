as_simple_features <- function(x) {
  check_installed("sf", "to read polygons")
  features <- sf::st_as_sf(x)
  row.names(features) <- row.names(x)
  features
}

read_polygons <- function(x, contiguity, snap) {
  check_installed("sf", "to read polygons")
  check_installed("spdep", "to find the neighbours of polygons")
  geometry <- sf::st_geometry(x)
  types <- as.character(sf::st_geometry_type(geometry))
  unusable <- !types %in% c("POLYGON", "MULTIPOLYGON") | sf::st_is_empty(geometry)
  if (any(unusable)) {
    stop_spatlatent(
      "A graph needs a polygon for every area, but these rows have none: ",
      list_values(which(unusable)), "."
    )
  }
  # Sharing a border does not depend on the projection.
  with_context("The polygons' neighbours could not be found", {
    planar <- repaired(planar_multipolygons(geometry))
    list(
      areas = length(planar), ids = if (inherits(x, "sf")) row.names(x), polygons = TRUE,
      links = polygon_links(planar, contiguity, snap),
      shapes = polygon_shapes(planar, isTRUE(sf::st_is_longlat(geometry)))
    )
  })
}

planar_multipolygons <- function(geometry) {
  sf::st_cast(sf::st_set_crs(sf::st_zm(geometry), NA), "MULTIPOLYGON")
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

repaired <- function(polygons) {
  invalid <- which(!sf::st_is_valid(polygons) %in% TRUE)
  if (length(invalid) == 0) return(polygons)
  inform_spatlatent(
    "Repaired the invalid polygon", if (length(invalid) > 1) "s", " of row ", list_values(invalid), "."
  )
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

# As shares of a typical polygon's width: gaps that are rounding, and those that are closed only where
# they would detach part of the map.
rounding_gap <- 1e-5
detaching_gap <- 2.5e-3

polygon_links <- function(polygons, contiguity, snap) {
  width <- sqrt(stats::median(sf::st_area(polygons)))
  links_within <- function(gap) {
    read_nb(suppressWarnings(spdep::poly2nb(polygons, snap = gap, queen = contiguity == "queen")))$links
  }
  touching <- links_within(1e-12 * width)
  links <- if (identical(snap, 0)) touching else links_within(snap %||% (rounding_gap * width))
  pieces <- graph_pieces(list(ids = seq_along(polygons), edges = links))
  if (is.null(snap) && max(pieces) > 1) {
    wider <- links_within(detaching_gap * width)
    links <- rbind(links, wider[pieces[wider$from] != pieces[wider$to], ])
  }
  if (nrow(links) > nrow(touching)) {
    inform_spatlatent(
      "Snapped tiny gaps between ", count_of((nrow(links) - nrow(touching)) / 2, "pair"),
      " of polygons; see `snap`."
    )
  }
  links
}
