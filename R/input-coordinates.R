# Each row's planar coordinates, from the columns named or else from an sf geometry; or NULL.
site_coordinates <- function(data, coords, needed) {
  if (is.null(coords) && !needed) return(NULL)
  located <- located_points(data, coords, "This `field`", needed)
  projected_points(located$points, located$projection)
}

# The `points` as the user has them, their `columns`, and their `projection` if they are degrees. The
# longitude then comes first. `spherical` says whether they are centroids on the sphere, and `needed` whether
# the model uses their distances.
located_points <- function(data, coords, user, needed) {
  points <- given_coordinates(data, coords, user)
  if (needed) check_coordinate_codes(data, points, coords)
  if (is.null(coords)) {
    if (!is_longlat(data)) return(list(points = points))
    return(list(points = points, projection = announced_projection(points, NULL, needed), spherical = TRUE))
  }
  columns <- unclass(coords)
  if (inherits(coords, "AsIs")) return(list(points = points, columns = columns))
  axes <- degree_axes(columns)
  if (is.null(axes) || !all(on_globe(points[, axes, drop = FALSE]), na.rm = TRUE)) {
    if (needed) note_unprojected_degrees(points, columns, axes)
    return(list(points = points, columns = columns))
  }
  points <- points[, axes, drop = FALSE]
  columns <- columns[axes]
  list(points = points, columns = columns, projection = announced_projection(points, columns, needed))
}

# The coordinates as the user has them. `user` names what needs them.
given_coordinates <- function(data, coords, user) {
  if (!is.null(coords)) return(coordinate_columns(data, coords, "data"))
  if (!inherits(data, "sf")) {
    stop_spatlatent(
      user, " depends on distances, but there are no coordinates.",
      advice = "Name two columns in `coords`, or give `data` as an sf object."
    )
  }
  shape_centroids(sf::st_geometry(data), is_longlat(data))
}

coordinate_columns <- function(data, coords, data_name) {
  if (!is.character(coords) || length(coords) != 2 || anyDuplicated(coords)) {
    stop_argument("coords", "the names of two columns, in quotes", coords)
  }
  unname(do.call(cbind, lapply(coords, numeric_column, "coords", data, data_name)))
}

numeric_column <- function(column, name, data, data_name = "data") {
  values <- plain_column(data[[check_column(column, name, data, data_name)]])
  outcome_columns(values, column, !is.na(values))[, 1]
}

announced_projection <- function(degrees, columns, announce) {
  if (announce) {
    inform_spatlatent(
      "Longitude and latitude were projected; distances are in kilometres.",
      if (!is.null(columns)) paste0(" If ", list_names(columns), " are planar, put `coords` in I().")
    )
  }
  central_projection(degrees)
}

check_coordinate_codes <- function(data, points, coords) {
  for (axis in seq_along(coords)) {
    if (inherits(data[[coords[axis]]], "AsIs")) next
    codes <- missing_codes(points[, axis])
    # Many rows may share one remote site, but its coordinates are seldom whole numbers.
    check_missing_codes(points[, axis], coords[axis], codes[codes == round(codes)])
  }
}

# Which of two names is the longitude's and which the latitude's, or NULL if they are not named so.
degree_axes <- function(columns) {
  words <- tolower(gsub("([a-z])([A-Z])", "\\1 \\2", columns))
  latitude <- grepl("(^|[^a-z])lat|lat(itude)?([^a-z]|$)", words)
  longitude <- grepl("(^|[^a-z])(lon|lng)|(lon|long|longitude|lng)([^a-z]|$)", words)
  if (longitude[1] && latitude[2]) 1:2 else if (latitude[1] && longitude[2]) 2:1
}

# By row; NA for a missing point.
on_globe <- function(degrees) {
  degrees[, 1] >= -180 & degrees[, 1] <= 360 & abs(degrees[, 2]) <= 90
}

check_new_degrees <- function(points, columns) {
  outside <- which(!on_globe(points))
  if (length(outside) > 0) stop_off_globe(outside, columns, "newdata")
}

stop_off_globe <- function(rows, columns, data_name, advice = NULL) {
  stop_spatlatent(
    "In `", data_name, "`, ", list_names(columns), " are not a longitude and latitude in row ",
    list_values(rows), ".", advice = advice
  )
}

# Projected coordinates often keep the names of degrees, but then few of them could be degrees. Without such
# names, only the values can hint at degrees.
note_unprojected_degrees <- function(points, columns, axes) {
  possible <- on_globe(points[, axes %||% 1:2, drop = FALSE])
  if (!is.null(axes)) {
    if (mean(possible, na.rm = TRUE) > least_share_on_globe) {
      advice <- "Correct those rows. If the columns are planar, put `coords` in I()."
      stop_off_globe(which(!possible), columns[axes], "data", advice)
    }
    return(invisible())
  }
  latitudes <- points[stats::complete.cases(points), 2]
  if (length(latitudes) == 0 || !all(possible, na.rm = TRUE) || !is_far_from_equator(latitudes)) return()
  inform_spatlatent(
    "The `coords` ", list_names(columns), " look like degrees, but are taken as planar. At their latitude a ",
    "degree east is ", sprintf("%.2f", cos(mean(latitudes) * pi / 180)), " of a degree north. ",
    "To have them projected, name the columns `longitude` and `latitude`."
  )
}

least_share_on_globe <- 0.95

# Planar coordinates that small usually start near zero, or are whole numbers on a grid.
is_far_from_equator <- function(latitudes) {
  min(abs(latitudes)) > max(20, diff(range(latitudes))) && any(latitudes != round(latitudes))
}

# The diagonal of the points' bounding box.
extent_of <- function(points) {
  sqrt(sum(apply(points, 2, function(axis) diff(range(axis)))^2))
}

# A key by which equal points match.
point_keys <- function(points) {
  complex(real = points[, 1], imaginary = points[, 2])
}

site_arrays <- function(points) {
  list(siteX = points[, 1], siteY = points[, 2])
}
