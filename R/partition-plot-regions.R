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
  plot <- plot_site_values(fit, means, paste0("Region's mean\nof ", outcome), map)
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
  from <- fit$sites$points[edges$from, , drop = FALSE]
  to <- fit$sites$points[edges$to, , drop = FALSE]
  lengths <- sqrt(rowSums((to - from)^2))
  across <- cbind(from[, 2] - to[, 2], to[, 1] - from[, 1]) * pmin(1, stats::median(lengths) / lengths) / 3
  ends <- cbind((from + to) / 2 - across, (from + to) / 2 + across)
  data.frame(`colnames<-`(ends, c("x", "y", "x_end", "y_end")), probability = edges$probability)
}

# The segments of an outline whose two ends both lie on a neighbour's outline.
polygon_borders <- function(fit, graph) {
  outline <- graph$shapes$outline
  site <- match(graph$ids, fit$ids)[outline$area]
  grain <- rounding_gap * extent_of(cbind(outline$x, outline$y)) / sqrt(length(graph$ids))
  keys <- point_keys(round(cbind(outline$x, outline$y) / grain))
  corners <- data.frame(at = seq_along(site), corner = match(keys, keys), site)[!is.na(site), ]
  shared <- merge(corners, unique(data.frame(corner = corners$corner, other = corners$site)), by = "corner")
  shared <- shared[shared$site < shared$other, ]
  shared$pair <- shared$site * as.double(site_count(fit)) + shared$other
  edges <- data.frame(from = shared$site, to = shared$other, pair = shared$pair)[!duplicated(shared$pair), ]
  edges <- parted_pairs(fit, edges)
  shared$edge <- match(shared$pair, edges$pair)
  shared <- shared[!is.na(shared$edge), ]
  continues <- paste(shared$at + 1L, shared$edge) %in% paste(shared$at, shared$edge)
  shared <- shared[continues & outline$ring[shared$at] == outline$ring[shared$at + 1], ]
  data.frame(
    outline[shared$at, c("x", "y")], x_end = outline$x[shared$at + 1], y_end = outline$y[shared$at + 1],
    probability = edges$probability[shared$edge]
  )
}
