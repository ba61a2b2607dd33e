# Centroids and the projection of degrees, from sf and from s2, its engine for the sphere. Calling s2 itself
# keeps the results the same whatever sf::sf_use_s2() is set to.

is_longlat <- function(data) {
  isTRUE(sf::st_is_longlat(sf::st_geometry(data)))
}

# A row for each shape, which is NA if it is empty.
shape_centroids <- function(shapes, spherical) {
  centroids <- planar_centroids(shapes)
  if (!spherical || inherits(shapes, "sfc_POINT")) return(centroids)
  on_sphere <- s2::as_s2_geography(sf::st_as_binary(sf::st_zm(shapes)), check = FALSE)
  present <- !is.na(centroids[, 1])
  valid <- present & s2::s2_is_valid(on_sphere)
  centroids[valid, ] <- s2_degrees(s2::s2_centroid(on_sphere[valid]))
  # On the sphere, a ring that repeats a corner or crosses itself has no inside.
  for (row in which(present & !valid)) centroids[row, ] <- unbroken_centroid(shapes[row], centroids[row, ])
  centroids
}

planar_centroids <- function(shapes) {
  unname(sf::st_coordinates(sf::st_centroid(without_crs(shapes)))[, 1:2, drop = FALSE])
}

unbroken_centroid <- function(shape, planar) {
  if (box_width(shape[[1]]) <= 180) return(planar)
  (planar_centroids(planar_multipolygons(shape)) + 180) %% 360 - 180
}

s2_degrees <- function(points) {
  cbind(s2::s2_x(points), s2::s2_y(points))
}

# The projection about the points' mean direction. Sorting keeps their order from changing its digits.
central_projection <- function(degrees) {
  check_installed("sf", "to project longitudes and latitudes")
  points <- sort(point_keys(degrees))
  if (length(points) == 0) return(NULL)
  centre <- s2_degrees(s2::s2_centroid_agg(s2::s2_geog_point(Re(points), Im(points))))
  equidistant_projection(centre[1], centre[2])
}

earth_sphere <- "+R=6371000"

# The PROJ string of the azimuthal equidistant projection about a point, in kilometres.
equidistant_projection <- function(longitude, latitude) {
  sprintf("+proj=aeqd +lon_0=%.17g +lat_0=%.17g %s +units=km", longitude, latitude, earth_sphere)
}

# Points without a `projection` are planar already.
projected_points <- function(points, projection) {
  if (is.null(projection)) return(points)
  check_installed("sf", "to project longitudes and latitudes")
  known <- stats::complete.cases(points)
  points[known, ] <- with_context("The longitudes and latitudes could not be projected", {
    sphere <- paste("+proj=longlat", earth_sphere)
    sf::sf_project(sphere, projection, points[known, , drop = FALSE], authority_compliant = FALSE)
  })
  points
}
