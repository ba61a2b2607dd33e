# Where the rows of a partition model lie. A site is a distinct point or, under a graph, an area.

# Each row's point and area, and how to read them from new data. `coords` is NULL for a geometry.
place_rows <- function(data, coords, area, partition, field) {
  if (!is.null(area)) check_site_areas(data, area, partition, field)
  places <- if (!is.null(partition$graph)) locate_rows(data, area, partition$graph, TRUE)
  has_points <- if (is.null(coords)) inherits(data, "sf") else all(coords %in% names(data))
  needs_points <- is.null(places) || needs_site_points(partition, field, has_points)
  # Beside a graph the points serve only for maps, so the default columns may be absent.
  if (!needs_points && !has_points && (is.null(coords) || identical(coords, c("x", "y")))) return(places)
  c(
    places, located_points(data, coords, "This model", needs_points),
    list(crs = if (is.null(coords)) sf::st_crs(data))
  )
}

needs_site_points <- function(partition, field, has_points) {
  needs_coordinates(partition$kind) || uses_distance(field) ||
    (has_points && is_field(field) && !is_area_field(field))
}

check_site_areas <- function(data, area, partition, field) {
  if (is.null(partition$graph) && is.null(field)) {
    stop_spatlatent(
      "`area` is given, but there is no graph.",
      advice = "Use contiguous_regions(graph = ) or cohesion_boundary(graph = )."
    )
  }
  check_column(area, "area", data)
}

# What usable_rows() should know of the places.
missing_places <- function(places, kind) {
  by_point <- is.null(places$graph) || needs_coordinates(kind)
  c(
    if (!is.null(places$graph)) list(`no area` = is.na(places$area)),
    if (by_point) list(`no coordinates` = !stats::complete.cases(places$points))
  )
}

# Whether anything uses the sites as points. An independent effect keeps any that there are.
has_scaled_sites <- function(places, spec) {
  is.null(places$graph) || needs_coordinates(spec$partition) ||
    (is_field(spec$field) && !is_area_field(spec$field) && !is.null(places$points))
}

# The distinct sites of some rows, in an order that does not depend on the rows'. `of_row` holds each
# row's site, `first` each site's first row in the data, and `of_data` the places of all the data.
distinct_sites <- function(places, rows, scale_coords, needs_distance) {
  keys <- if (is.null(places$graph)) point_keys(places$points)[rows] else places$area[rows]
  distinct <- sort(unique(keys))
  if (length(distinct) < 2) stop_spatlatent("The usable rows of `data` are all at one site.")
  first <- rows[match(distinct, keys)]
  sites <- list(
    of_row = match(keys, distinct), first = first, areas = places$area[first],
    points = places$points[first, , drop = FALSE], columns = places$columns, crs = places$crs,
    of_data = places[intersect(c("points", "area"), names(places))],
    projection = places$projection, spherical = places$spherical,
    scaling = check_choice(scale_coords, "scale_coords", c("common", "each", "none"))
  )
  if (!needs_distance) return(sites)
  if (!is.null(places$graph)) {
    check_sites(list(ids = places$graph$ids[sites$areas], sites = sites$points), distinct = TRUE)
    apart <- point_keys(places$points)[rows] != point_keys(sites$points)[sites$of_row]
    note_rows(rows[which(apart)], "An area lies at the coordinates of its first row, which differ from those")
  }
  with_scaling(sites)
}

# The sites' ids: the graph's, those in the column `area`, or else the numbers of their first rows.
site_ids <- function(sites, graph, table, area, rows) {
  if (!is.null(graph)) return(graph$ids[sites$areas])
  if (is.null(area)) return(as.character(sites$first))
  text <- id_text(table[[area]])
  ids <- text[sites$first]
  unlike <- !(text[rows] == ids[sites$of_row]) %in% TRUE | duplicated(ids)[sites$of_row]
  if (any(unlike)) {
    stop_spatlatent(
      "In this model the field gives each site an effect, so the column `", area, "` must name the sites, ",
      "one to one. It does not in row ", list_values(sort(rows[unlike])), ".",
      advice = "Give the rows of an area the same coordinates, or leave `area` out."
    )
  }
  ids
}

# Even unscaled sites are centred, since sums of their squares would otherwise lose digits.
with_scaling <- function(sites) {
  planar <- projected_points(sites$points, sites$projection)
  variances <- apply(planar, 2, stats::var)
  if (sites$scaling == "each" && any(variances == 0)) {
    stop_spatlatent(
      "With scale_coords = \"each\" both coordinates must vary, but one is always ",
      planar[1, variances == 0], ".",
      advice = "Use scale_coords = \"common\"."
    )
  }
  sites$centre <- colMeans(planar)
  sites$scale <- sqrt(switch(sites$scaling, common = mean(variances), each = variances, none = 1))
  sites$scaled <- scale_points(sites$points, sites)
  sites
}

scale_points <- function(points, sites) {
  t((t(projected_points(points, sites$projection)) - sites$centre) / sites$scale)
}

# How many units of the user's coordinates make one of the scaled map. Axes that are scaled apart have no such
# number, and their distances stay in standard deviations.
distance_unit <- function(fit) {
  if (identical(fit$sites$scaling, "common")) fit$sites[["scale"]] %||% 1 else 1
}

# The sites in the units of `decay` and `bandwidth`.
unscaled_sites <- function(fit) {
  fit$sites$scaled * distance_unit(fit)
}

site_count <- function(fit) {
  length(fit$sites$first)
}

# Each row of the data's site, or NA.
data_sites <- function(fit) {
  in_data_order(fit, cbind(fit$sites$of_row))[, 1]
}

# Numbers a user's labels, which are by row, for each site.
labels_by_site <- function(labels, name, fit) {
  if (!is.atomic(labels) || length(labels) != nrow(fit$data) || anyNA(labels[fit$rows])) {
    stop_argument(name, paste("a label for each of the", nrow(fit$data), "rows"), labels)
  }
  by_site <- labels[fit$sites$first]
  differing <- fit$rows[labels[fit$rows] != by_site[fit$sites$of_row]]
  if (length(differing) > 0) {
    stop_spatlatent(
      "`", name, "` differs between rows at one site: see row ", list_values(sort(differing)), "."
    )
  }
  match(by_site, unique(by_site))
}

# The points and areas of new rows, as far as the fit needs them.
new_places <- function(fit, newdata) {
  area <- if (!is.null(fit$graph)) new_row_areas(fit, newdata)
  if (!is.null(area) && (is.null(fit$sites$scaled) || all(area %in% fit$sites$areas))) {
    return(list(area = area))
  }
  list(points = new_points(fit, newdata), area = area)
}

is_placed <- function(fit, places) {
  needs_point <- !is.null(fit$sites$scaled) && !is.null(places$points)
  located <- if (needs_point) stats::complete.cases(places$points) else TRUE
  if (is.null(fit$graph)) located else !is.na(places$area) & (located | places$area %in% fit$sites$areas)
}

# The sites of some new rows: `of_row` counts the fitted sites and then the new ones, whose `scaled`
# points and `areas` follow.
new_sites <- function(fit, places, rows) {
  sites <- fit$sites
  keys <- (places$area %||% point_keys(places$points))[rows]
  fitted <- sites$areas %||% point_keys(sites$points)
  fresh <- !duplicated(keys) & !keys %in% fitted
  list(
    of_row = match(keys, c(fitted, keys[fresh])), areas = places$area[rows[fresh]], fresh = which(fresh),
    scaled = if (any(fresh) && !is.null(sites$scaled)) {
      scale_points(places$points[rows[fresh], , drop = FALSE], sites)
    }
  )
}

new_points <- function(fit, newdata) {
  sites <- fit$sites
  if (is.null(sites$columns)) {
    if (!inherits(newdata, "sf")) stop_spatlatent("`newdata` must be an sf object, as `data` was.")
    if (is.na(sites$crs) != is.na(sf::st_crs(newdata))) {
      stop_spatlatent("Only one of `data` and `newdata` has a coordinate reference system.")
    }
    if (sites$crs != sf::st_crs(newdata)) newdata <- sf::st_transform(newdata, sites$crs)
    return(shape_centroids(sf::st_geometry(newdata), isTRUE(sites$spherical)))
  }
  points <- coordinate_columns(new_table(fit, newdata), sites$columns, "newdata")
  if (!is.null(sites$projection)) check_new_degrees(points, sites$columns)
  points
}

# Longitudes and latitudes as they are drawn: unbroken, if the sites lie across 180 degrees.
drawn_points <- function(sites, points = sites$points) {
  if (!is.null(sites$projection) && lie_across_180(stats::na.omit(sites$points[, 1]))) {
    points[, 1] <- points[, 1] %% 360
  }
  points
}

#' @export
row_places.spatlatent_partition <- function(fit) {
  list(ids = fit$ids, of_row = fit$sites$of_row, points = fit$sites[["scaled"]] %||% fit$sites$points)
}

# The sites that are left keep their scaling.
#' @export
with_fewer_rows.spatlatent_partition <- function(fit, kept) {
  sites <- fit$sites
  used <- sort(unique(sites$of_row[kept]))
  if (length(used) < 2) stop_spatlatent("The rows that are left are all at one site.")
  sites$of_row <- match(sites$of_row[kept], used)
  sites[c("first", "areas")] <- list(sites$first[used], sites$areas[used])
  sites[c("points", "scaled")] <- list(sites$points[used, , drop = FALSE], sites$scaled[used, , drop = FALSE])
  fit <- with_rows_of(fit, kept)
  fit[c("sites", "ids")] <- list(sites, fit$ids[used])
  fit <- with_field_structure(fit, fit$structure$field)
  fit$variables <- partition_variables(fit)
  fit
}
