# Each row's planar coordinates, from the columns named or else from an sf geometry; or NULL.
site_coordinates <- function(data, coords, needed) {
  if (!is.null(coords)) return(coordinate_columns(data, coords))
  if (!needed) return(NULL)
  if (!inherits(data, "sf")) {
    stop_spatlatent(
      "This `field` depends on distances, but there are no coordinates.",
      advice = "Name two columns in `coords`, or give `data` as an sf object."
    )
  }
  geometry <- sf::st_geometry(data)
  centroids <- sf::st_coordinates(sf::st_centroid(sf::st_set_crs(geometry, NA)))[, 1:2, drop = FALSE]
  if (!isTRUE(sf::st_is_longlat(geometry))) return(unname(centroids))
  inform_spatlatent("Longitude and latitude were projected; distances are in kilometres.")
  project_degrees(centroids)
}

coordinate_columns <- function(data, coords) {
  if (!is.character(coords) || length(coords) != 2) {
    stop_argument("coords", "the names of two columns", coords)
  }
  unname(do.call(cbind, lapply(coords, numeric_column, "coords", data)))
}

numeric_column <- function(column, name, data) {
  values <- data[[check_column(column, name, data)]]
  outcome_columns(values, column, !is.na(values))[, 1]
}

# The azimuthal equidistant projection about the points' mean direction, in kilometres.
project_degrees <- function(degrees) {
  longitude <- degrees[, 1] * pi / 180
  latitude <- degrees[, 2] * pi / 180
  points <- cbind(cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude))
  up <- colMeans(points, na.rm = TRUE)
  up <- up / sqrt(sum(up^2))
  bearing <- atan2(up[2], up[1])
  east <- c(-sin(bearing), cos(bearing), 0)
  north <- c(-up[3] * cos(bearing), -up[3] * sin(bearing), sqrt(up[1]^2 + up[2]^2))
  flat <- unname(points %*% cbind(east, north))
  radius <- pmax(sqrt(rowSums(flat^2)), .Machine$double.xmin)
  6371 * flat * atan2(radius, drop(points %*% up)) / radius
}
