# The most areas whose pairs a correlogram takes, and the most steps that it follows on a graph.
correlogram_areas <- 1500
correlogram_steps <- 10

plot_correlogram <- function(fit, bins = NULL, time = NULL) {
  rows <- which((fit$time$of_row[fit$rows] %||% rep(1, nobs(fit))) == check_time(time, "time", fit))
  chosen <- rows[evenly_spaced(length(rows), correlogram_areas)]
  by_distance <- !is.null(fit$sites)
  if (!by_distance && !is.null(bins)) {
    refuse_unused("bins", "without coordinates, since the plot then goes by steps on the graph")
  }
  lags <- if (by_distance) {
    distance_lags(fit$sites[fit$areas[chosen], ], check_whole(bins %||% 15, "bins", lowest = 2))
  } else {
    graph_lags(check_graph(fit), fit$areas[chosen])
  }
  pairs <- which(!is.na(lags) & upper.tri(lags), arr.ind = TRUE)
  at <- sort(unique(lags[pairs]))
  group <- factor(match(lags[pairs], at))
  standard <- scale(with_repeats(fit, linear_outcomes(fit))[fit$rows[rows], ])[match(chosen, rows), ]
  table <- do.call(rbind, lapply(colnames(standard), function(name) {
    products <- standard[pairs[, 1], name] * standard[pairs[, 2], name]
    data.frame(indicator = name, lag = at, correlation = tapply(products, group, mean, na.rm = TRUE))
  }))
  table$indicator <- in_given_order(table$indicator)
  ggplot2::ggplot(table, ggplot2::aes(.data$lag, .data$correlation)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_line(na.rm = TRUE) +
    ggplot2::geom_point(size = 1, na.rm = TRUE) +
    ggplot2::scale_x_continuous(breaks = if (by_distance) ggplot2::waiver() else at) +
    ggplot2::labs(x = if (by_distance) "Distance" else "Steps on the graph", y = "Correlation") +
    ggplot2::theme_minimal() +
    named_panels("indicator", square_columns(nlevels(table$indicator)))
}

# The midpoint of each pair's bin. Pairs beyond half the greatest distance are too few to use.
distance_lags <- function(sites, bins) {
  distances <- as.matrix(stats::dist(sites))
  width <- max(distances, na.rm = TRUE) / (2 * bins)
  replace((floor(distances / width) + 0.5) * width, which(distances >= bins * width), NA)
}

graph_lags <- function(graph, areas) {
  weights <- graph_weights(graph)
  reached <- Matrix::sparseMatrix(areas, seq_along(areas), x = 1, dims = c(nrow(weights), length(areas)))
  lags <- matrix(NA_real_, length(areas), length(areas))
  for (step in seq_len(correlogram_steps)) {
    reached <- reached + weights %*% reached
    lags[is.na(lags) & as.matrix(reached[areas, ]) > 0] <- step
  }
  lags
}
