# Maps of a partition model's sites: as points, or as areas if the fit has polygons or a graph.

site_frame <- function(fit) {
  points <- drawn_points(fit$sites)
  data.frame(x = points[, 1], y = points[, 2])
}

site_means <- function(fit, values) {
  as.vector(tapply(values, fit$sites$of_row, mean, na.rm = TRUE))
}

# For each site, its cluster's mean fitted value, or rate.
cluster_means <- function(fit, labels, outcome) {
  means <- crude_outcomes(replace(fit, "outcomes", list(fitted_matrix(fit))))
  stats::ave(site_means(fit, means[, outcome]), labels)
}

point_size <- function(fit) {
  min(2.5, max(0.2, 35 / sqrt(site_count(fit))))
}

# The polygons whose centres became the sites, with the `ids` and `shapes` of a graph; or NULL. A polygon
# without usable rows has the id NA.
site_outlines <- function(fit, data) {
  if (!is.null(fit$graph) || !is.null(fit$sites$columns) || !has_polygons(data)) return(NULL)
  keys <- point_keys(fit$sites$of_data$points)
  rows <- which(!duplicated(keys) & !is.na(keys))
  list(
    ids = fit$ids[match(keys[rows], keys[fit$sites$first])],
    shapes = geometry_shapes(sf::st_geometry(data)[rows])
  )
}

is_drawn_as_areas <- function(fit, map) {
  own <- map_graph(fit, NULL)
  if (is.null(own) && !is.null(map)) stop_spatlatent("`map` is for a fit on a graph, or to polygons.")
  !is.null(map) || !is.null(own$shapes) || is.null(fit$sites$points)
}

# The axes for a table with the columns x and y.
site_map <- function(fit, table, mapping = ggplot2::aes()) {
  longlat <- !is.null(fit$sites$projection)
  axes <- fit$sites$columns %||% if (longlat) c("Longitude", "Latitude") else c("Easting", "Northing")
  scale <- rep_len(fit$sites[["scale"]] %||% 1, 2)
  ggplot2::ggplot(table, ggplot2::aes(.data$x, .data$y, !!!mapping)) +
    (if (longlat) ggplot2::coord_quickmap() else ggplot2::coord_fixed(scale[1] / scale[2])) +
    ggplot2::labs(x = axes[1], y = axes[2]) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::theme_minimal()
}

plot_site_values <- function(fit, values, legend, map, diverging = FALSE) {
  if (is_drawn_as_areas(fit, map)) return(plot_site_areas(fit, values, legend, map, diverging))
  site_map(fit, site_frame(fit)) +
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$value), data.frame(site_frame(fit), value = values),
      shape = 21, colour = "grey40", stroke = if (length(values) < 2000) 0.2 else 0,
      size = point_size(fit) + 0.5
    ) +
    fill_scale(values, diverging) +
    ggplot2::labs(fill = legend)
}

plot_site_areas <- function(fit, values, legend, map, diverging = FALSE) {
  plot_areas(fit, data.frame(area = fit$ids, panel = "", mean = values), legend, map, diverging)
}
