# Maps in degrees that reach 180, where the plane is cut but the globe is not.

# Whether longitudes are far apart only because they lie on both sides of 180 degrees.
lie_across_180 <- function(longitudes) {
  diff(range(longitudes)) > 180 && diff(range(longitudes %% 360)) <= 180
}

box_width <- function(shapes) {
  box <- sf::st_bbox(shapes)
  box[["xmax"]] - box[["xmin"]]
}

# A regional map is put together east of 180 degrees. On a wider one, only the parts that cross there are.
joined_at_180 <- function(multipolygons) {
  is_regional <- lie_across_180(sf::st_coordinates(multipolygons)[, "X"])
  joined <- function(rings) {
    west <- if (is_regional) 0 else western_edge(rings[[1]][, 1])
    lapply(rings, function(ring) cbind(ring[, 1] + 360 * (ring[, 1] < west), ring[, 2]))
  }
  sf::st_sfc(lapply(multipolygons, function(shape) sf::st_multipolygon(lapply(shape, joined))))
}

# Where a ring begins if it steps across 180 degrees and back. One that goes round the globe is left alone.
western_edge <- function(longitudes) {
  turns <- cumsum(c(0, round(diff(longitudes) / 360)))
  unbroken <- longitudes - 360 * turns
  if (turns[length(turns)] != 0 || diff(range(unbroken)) == 0) -Inf else longitudes[which.min(unbroken)]
}

# Polygons at the western edge of a world map meet those at its eastern edge, as copies.
globe_links <- function(polygons, contiguity, snap) {
  reach <- sf::st_bbox(polygons)[["xmax"]] - 360 + (snap %||% (rounding_gap * typical_width(polygons)))
  if (sf::st_bbox(polygons)[["xmin"]] > reach) return(polygon_links(polygons, contiguity, snap))
  western <- which(vapply(polygons, function(shape) sf::st_bbox(shape)[["xmin"]], 0) <= reach)
  copies <- polygons[western] + c(360, 0)
  polygon_links(c(polygons, copies), contiguity, snap, area = c(seq_along(polygons), western))
}
