# What format 4 changed in coordinates. Before it, columns were always planar, a shape's centroid was that of
# its degrees on a plane, and a fit kept the `pole` of its projection as a unit vector.

with_projection_of_pole <- function(sites) {
  pole <- sites[["pole"]]
  if (is.null(pole)) return(sites)
  degrees <- c(atan2(pole[2], pole[1]), atan2(pole[3], sqrt(pole[1]^2 + pole[2]^2))) * 180 / pi
  sites$pole <- NULL
  c(sites, list(projection = equidistant_projection(degrees[1], degrees[2]), spherical = FALSE))
}

# An sf table with points in place of its shapes.
at_planar_centroids <- function(data) {
  centroids <- sf::st_centroid(without_crs(sf::st_geometry(data)))
  sf::st_set_geometry(data, sf::st_set_crs(centroids, sf::st_crs(data)))
}

# A factor model's fit with the sites, and the field on them, that the call in `given` had. Its priors are
# still to be set.
with_released_sites <- function(fit, given) {
  if (is.null(fit[["sites"]])) return(fit)
  points <- quiet_recheck(if (is.null(given$coords)) {
    site_coordinates(at_planar_centroids(given$data), NULL, TRUE)
  } else {
    site_coordinates(given$data, I(given$coords), FALSE)
  })
  fit$sites <- by_area(points, list(ids = fit$ids, area = fit$row_areas))
  fit$structure <- new_structure(given$field, fit)
  fit
}

# Projected points now come from PROJ, whose last digits differ, and so do those of the ranges that follow
# from them.
with_todays_digits <- function(contents, fit) {
  today <- with_sorted_arrays(fit_identity(fit))
  contents$identity <- with_sorted_arrays(contents$identity)
  for (part in c("data or map", "prior")) {
    agrees <- isTRUE(all.equal(contents$identity[[part]], today[[part]], tolerance = projection_tolerance))
    if (agrees) contents$identity[[part]] <- today[[part]]
  }
  contents
}

# A nanometre of rounding, on a map ten metres wide.
projection_tolerance <- 1e-10
