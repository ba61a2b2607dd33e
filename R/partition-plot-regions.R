# This many draws give a border's probability to a few percent, which is finer than its shade.
most_border_draws <- 500

plot_regions <- function(fit, method = "dahl", outcome = NULL, map = NULL) {
  outcome <- check_outcome(outcome, fit)
  labels <- estimate_partition(fit, method)
  graph <- if (is_drawn_as_areas(fit, map)) map_graph(fit, map)
  if (!is.null(graph) && is.null(graph$shapes)) {
    stop_spatlatent("Borders need polygons or coordinates.", advice = "Give the polygons as `map`.")
  }
  borders <- if (is.null(graph)) point_borders(fit) else polygon_borders(fit, graph)
  means <- cluster_means(fit, labels, outcome)
  plot <- plot_site_values(fit, means, paste0("Region's ", mean_noun(fit, outcome), "\nof ", outcome), map)
  plot$layers[[1]]$aes_params$colour <- if (is.null(graph)) "transparent" else NA
  # Borders show best on pale colours, but small points vanish in the palest.
  colours <- c("#ffffd9", "#c7e9b4", "#7fcdbb", "#41a6d4", "#225ea8")
  pale <- ggplot2::scale_fill_gradientn(
    colours = colours[if (is.null(graph)) -1 else -5], na.value = "grey70"
  )
  suppressMessages(plot + pale) +
    ggplot2::geom_segment(
      ggplot2::aes(.data$x, .data$y, xend = .data$x_end, yend = .data$y_end, alpha = .data$probability),
      borders, inherit.aes = FALSE, colour = "#b2182b", linewidth = min(0.7, 12 / sqrt(site_count(fit)))
    ) +
    ggplot2::scale_alpha_continuous(range = 0:1, limits = 0:1) +
    ggplot2::labs(
      alpha = "Probability\nof a border",
      title = paste("An estimate of the partition:", count_of(max(labels), "region"))
    )
}

# Those pairs of sites, `from` and `to`, that are ever in different clusters, with that `probability`.
parted_pairs <- function(fit, pairs) {
  draws <- site_labels(fit, spaced_draws(fit, most_border_draws))
  pairs$probability <- rowMeans(draws[pairs$from, , drop = FALSE] != draws[pairs$to, , drop = FALSE])
  pairs[pairs$probability > 0, ]
}

# A stroke across the middle of each link, no longer than a typical link.
point_borders <- function(fit) {
  edges <- parted_pairs(fit, site_edges(fit))
  from <- drawn_points(fit$sites)[edges$from, , drop = FALSE]
  to <- drawn_points(fit$sites)[edges$to, , drop = FALSE]
  lengths <- sqrt(rowSums((to - from)^2))
  across <- cbind(from[, 2] - to[, 2], to[, 1] - from[, 1]) * pmin(1, stats::median(lengths) / lengths) / 3
  ends <- cbind((from + to) / 2 - across, (from + to) / 2 + across)
  data.frame(`colnames<-`(ends, c("x", "y", "x_end", "y_end")), probability = edges$probability)
}

# The segments of an outline that lie along a neighbour's.
polygon_borders <- function(fit, graph) {
  check_installed("sf", "to draw the borders of polygons")
  outline <- graph$shapes$outline
  points <- cbind(outline$x, outline$y)
  lines <- sf::st_sfc(unname(lapply(split(seq_len(nrow(points)), outline$area), function(at) {
    sf::st_multilinestring(unname(split.data.frame(points[at, ], outline$ring[at])))
  })))
  gap <- rounding_gap * extent_of(points) / sqrt(length(lines))
  site <- match(graph$ids, fit$ids)
  pairs <- pairs_within(lines, gap, which(!is.na(site)))
  parted <- parted_pairs(fit, data.frame(from = site[Re(pairs)], to = site[Im(pairs)], pair = pairs))
  beside <- outlines_beside(lines, widened(lines, gap), parted$pair)
  segments <- line_segments(beside$lines)
  segments$probability <- parted$probability[match(beside$pairs, parted$pair)][segments$line]
  # The rest are where an outline turns away.
  segments[sqrt((segments$x_end - segments$x)^2 + (segments$y_end - segments$y)^2) > 2 * gap, ]
}

line_segments <- function(lines) {
  points <- matrix(0, 0, 4)
  if (length(lines) > 0) points <- unname(sf::st_coordinates(sf::st_cast(lines, "MULTILINESTRING")))
  at <- which(diff(points[, 3]) == 0 & diff(points[, 4]) == 0)
  data.frame(
    x = points[at, 1], y = points[at, 2], x_end = points[at + 1, 1], y_end = points[at + 1, 2],
    line = points[at, 4]
  )
}
