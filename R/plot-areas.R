# Maps `values`, which has the columns area, panel and mean, and perhaps lower and upper. Any `certainty`
# fades the values that lack it.
plot_areas <- function(fit, values, legend, map, diverging = FALSE) {
  values$panel <- in_given_order(values$panel)
  graph <- map_graph(fit, map)
  panels <- nlevels(values$panel)
  if (is.null(graph$shapes) && !has_points(fit)) {
    # One row of panels leaves its whole height for the areas' names.
    columns <- min(panels, most_panels)
    return(plot_ranked_areas(values, legend) + if (panels > 1) named_panels("panel", columns, room = 0.8))
  }
  if (is.null(graph$shapes)) {
    plot <- plot_points(fit, values, legend, diverging, panels)
    shapes <- list(outline = stats::na.omit(site_frame(fit)), longlat = !is.null(fit$sites$projection))
  } else {
    plot <- plot_polygons(values, graph, legend, diverging)
    shapes <- graph$shapes
  }
  if (panels == 1) return(plot)
  # Small maps need the room that axes would take.
  blank <- ggplot2::element_blank()
  plot + ggplot2::theme(axis.text = blank, axis.title = blank, panel.grid = blank) +
    named_panels("panel", map_columns(shapes, panels), room = 0.8)
}

# The number of columns that makes the maps largest. A title and a legend leave them about 5.5 by 4 inches.
map_columns <- function(shapes, panels) {
  shrinkage <- if (shapes$longlat) cos(mean(range(shapes$outline$y)) * pi / 180) else 1
  width <- shrinkage * diff(range(shapes$outline$x))
  height <- diff(range(shapes$outline$y))
  columns <- seq_len(panels)
  which.max(pmin(5.5 / (columns * width), (4 / ceiling(panels / columns) - 0.3) / height))
}

plot_polygons <- function(values, graph, legend, diverging) {
  outline <- graph$shapes$outline
  polygons <- do.call(rbind, lapply(split(values, values$panel), function(panel) {
    rows <- match(graph$ids, panel$area)[outline$area]
    data.frame(
      outline, panel = panel$panel[1], value = panel$mean[rows], certainty = panel$certainty[rows] %||% 1
    )
  }))
  longlat <- graph$shapes$longlat
  ggplot2::ggplot(polygons, ggplot2::aes(.data$x, .data$y, fill = .data$value)) +
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$area, subgroup = .data$ring),
      colour = if (length(graph$ids) < 500) "grey40" else NA, linewidth = 0.1
    ) +
    fill_scale(values$mean[values$area %in% graph$ids], diverging) +
    fading(values) +
    (if (longlat) ggplot2::coord_quickmap() else ggplot2::coord_equal()) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      x = if (longlat) "Longitude" else "Easting", y = if (longlat) "Latitude" else "Northing",
      fill = legend, caption = if (anyNA(polygons$value)) "Grey areas have no value."
    ) +
    ggplot2::theme_minimal()
}

plot_points <- function(fit, values, legend, diverging, panels) {
  table <- data.frame(
    site_frame(fit)[match(values$area, fit$ids), ],
    values[intersect(c("panel", "mean", "certainty"), names(values))]
  )
  table <- table[stats::complete.cases(table), ]
  site_map(fit, table, ggplot2::aes(fill = .data$mean)) +
    ggplot2::geom_point(
      shape = 21, colour = "grey40", stroke = if (length(fit$ids) < 2000) 0.2 else 0,
      size = (point_size(fit) + 0.5) / panels^0.25
    ) +
    fill_scale(table$mean, diverging) +
    fading(values) +
    ggplot2::labs(fill = legend)
}

plot_ranked_areas <- function(values, legend) {
  values <- values[!is.na(values$mean), ]
  first <- values[values$panel == values$panel[1], ]
  values$area <- factor(values$area, union(first$area[order(first$mean)], values$area))
  named <- nlevels(values$area) <= 60
  ggplot2::ggplot(values, ggplot2::aes(.data$mean, .data$area)) +
    (if (!is.null(values$lower)) {
      ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), colour = "grey70")
    }) +
    ggplot2::geom_point(size = if (named) 1 else 0.3) +
    fading(values) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::scale_y_discrete(breaks = if (named) ggplot2::waiver()) +
    ggplot2::labs(x = gsub("\n", " ", legend), y = "Area") +
    theme_for_lines(nlevels(values$area)) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1, "lines"))
}
