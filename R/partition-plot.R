#' @export
model_plots.spatlatent_partition <- function(fit) {
  list(
    clusters = plot_clusters, similarity = plot_similarity, n_clusters = plot_cluster_count,
    prediction = plot_surface, uncertainty = plot_surface_width, residuals = plot_site_residuals,
    regions = plot_regions
  )
}

most_heatmap_rows <- 500
surface_draws <- 300

plot_clusters <- function(fit, method = "dahl", outcome = NULL, map = NULL) {
  labels <- estimate_partition(fit, method)
  outcome <- check_outcome(outcome, fit)
  as_areas <- is_drawn_as_areas(fit, map)
  # Areas without polygons are plotted in order of their values, which must be numbers.
  few <- max(labels) <= length(distinct_colours) && !(as_areas && is.null(map_graph(fit, map)$shapes))
  values <- if (few) factor(labels) else cluster_means(fit, labels, outcome)
  legend <- if (few) "Cluster" else paste0("Cluster's ", mean_noun(fit, outcome), "\nof ", outcome)
  title <- ggplot2::labs(title = paste("An estimate of the partition:", count_of(max(labels), "cluster")))
  if (as_areas) return(plot_site_areas(fit, values, legend, map) + title)
  sites <- data.frame(site_frame(fit), value = values)
  sites[c("centre_x", "centre_y")] <- lapply(sites[c("x", "y")], stats::ave, labels)
  site_map(fit, sites, ggplot2::aes(colour = .data$value)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$centre_x, yend = .data$centre_y), alpha = 0.35, linewidth = 0.3
    ) +
    ggplot2::geom_point(size = point_size(fit)) +
    (if (few) distinct_colour_scale(max(labels)) else ggplot2::scale_colour_viridis_c(end = 0.95)) +
    ggplot2::labs(colour = legend, caption = "Lines join sites to their cluster's centre.") +
    title
}

plot_similarity <- function(fit, row = NULL, map = NULL) {
  if (!is.null(row)) return(plot_companions(fit, row, map))
  if (!is.null(map)) refuse_unused("map", "without `row`")
  labels <- estimate_partition(fit, "dahl")
  position <- stats::ave(fit$sites$scaled[, 1] %||% seq_along(labels), labels)
  sites <- order(position, labels)[evenly_spaced(length(labels), most_heatmap_rows)]
  similarity <- row_similarity(fit, match(sites, fit$sites$of_row))
  cells <- data.frame(
    x = as.vector(row(similarity)), y = as.vector(col(similarity)), value = as.vector(similarity)
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$value)) +
    ggplot2::geom_raster() +
    ggplot2::scale_fill_viridis_c(limits = c(0, 1)) +
    ggplot2::coord_equal(expand = FALSE) +
    ggplot2::labs(
      title = "How often two sites share a cluster", x = "Site, in order of its estimated cluster",
      y = "Site", fill = "Probability",
      caption = if (length(sites) < length(labels)) paste(length(sites), "of the sites.")
    ) +
    ggplot2::theme_minimal()
}

plot_companions <- function(fit, row, map) {
  site <- data_sites(fit)[check_whole(row, "row", highest = nrow(fit$data))]
  if (is.na(site)) stop_spatlatent("`row` is ", row, ", which was left out of the fit.")
  labels <- site_labels(fit)
  together <- rowMeans(labels == rep(labels[site, ], each = nrow(labels)))
  plot <- plot_site_values(fit, together, "Probability", map) +
    ggplot2::labs(title = paste("How often a site shares a cluster with row", row))
  if (!is.null(map) || (is_drawn_as_areas(fit, map) && !is.null(fit$graph))) return(plot)
  plot + ggplot2::geom_point(
    ggplot2::aes(.data$x, .data$y), site_frame(fit)[site, ], inherit.aes = FALSE, shape = 1, size = 5
  )
}

plot_site_residuals <- function(fit, outcome = NULL, map = NULL) {
  outcome <- check_outcome(outcome, fit)
  plot_site_values(fit, site_means(fit, comparable_residuals(fit)[, outcome]), "Residual", map, TRUE) +
    ggplot2::labs(title = paste("Residuals of", outcome))
}

plot_surface <- function(fit, outcome = NULL, newdata = NULL, given = NULL, points = NULL, map = NULL,
                         above = NULL) {
  outcome <- check_outcome(outcome, fit, given)
  labels <- mean_labels(fit, outcome, above_for(outcome, above))
  statistic <- function(table) mapped_means(table)$mean
  draw_surface(fit, outcome, newdata, given, points, map, 0.95, labels$legend, statistic, above) +
    ggplot2::labs(title = labels$title)
}

plot_surface_width <- function(fit, outcome = NULL, newdata = NULL, given = NULL, points = NULL, prob = 0.95,
                               map = NULL) {
  outcome <- check_outcome(outcome, fit, given)
  title <- sprintf(
    "Width of the %g%% interval for the %s of %s", 100 * prob, mean_noun(fit, outcome), outcome
  )
  draw_surface(
    fit, outcome, newdata, given, points, map, prob, "Width", function(table) table$upper - table$lower
  ) +
    ggplot2::labs(title = title)
}

draw_surface <- function(fit, outcome, newdata, given, points, map, prob, legend, statistic, above = NULL) {
  if (is.null(fit$graph) && !is.null(map)) stop_spatlatent("For a surface, `map` is for a fit on a graph.")
  by_area <- !is.null(fit$graph) && !anyDuplicated(fit$sites$of_row)
  if (by_area && has_own_means(fit) && is.null(newdata %||% given %||% points)) {
    return(
      plot_site_values(
        fit, site_means(fit, statistic(own_mean_table(fit, outcome, above, prob))), legend, map
      )
    )
  }
  profile <- surface_profile(fit, newdata, given, points)
  table <- predict(
    fit, profile$rows, given, prob, interval = "mean", draws = surface_draws,
    above = above_for(outcome, above)
  )
  values <- statistic(table[table$outcome == outcome, ])
  subtitle <- ggplot2::labs(subtitle = profile$description)
  if (!is.null(fit$graph)) return(plot_site_values(fit, values, legend, map) + subtitle)
  at <- drawn_points(fit$sites, new_places(fit, profile$rows)$points)
  site_map(fit, data.frame(x = at[, 1], y = at[, 2], value = values)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$value)) +
    (if (site_count(fit) <= 2000) ggplot2::geom_point(data = site_frame(fit), size = 0.3)) +
    ggplot2::scale_fill_viridis_c() +
    ggplot2::labs(fill = legend) +
    subtitle
}

# One kind of row, placed on a grid or else in every fitted area, and a line describing it.
surface_profile <- function(fit, newdata, given, points) {
  columns <- setdiff(predictor_columns(fit), fit$sites$columns)
  check_profile(newdata, columns)
  if (is.null(fit$graph)) {
    rows <- prediction_grid(fit, points %||% 50)
  } else {
    if (!is.null(points)) refuse_unused("points", "for a fit on a graph, which is drawn by area")
    rows <- fit$data[fit$sites$first, , drop = FALSE]
    rows[[area_column(fit)]] <- fit$ids
  }
  settings <- sprintf("%s = %g", names(given), as.double(given))
  for (column in columns) {
    rows[[column]] <- newdata[[column]] %||% typical_value(fit$data[[column]][fit$rows])
    settings <- c(settings, paste(column, "=", format(rows[[column]][1], digits = 4)))
  }
  list(rows = rows, description = describe_settings(settings))
}

plot_cluster_count <- function(fit) {
  plot_count(drop(base_draws(fit, "n_clusters")), "Number of clusters")
}
