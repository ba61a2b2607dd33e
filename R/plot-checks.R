check_plots <- function() {
  list(check = plot_check, area_check = plot_area_check, replicates = plot_replicates, prior = plot_prior)
}

most_panels <- 6

# In standard deviations. A point farther out would squeeze every bar to nothing.
farthest_check <- 10

plot_check <- function(fit, statistics = NULL, nsim = 400, prob = 0.95, seed = NULL) {
  table <- predictive_check(fit, statistics, FALSE, nsim, prob, seed)
  table <- table[which(table$sd > 0), ]
  for (column in c("observed", "lower", "upper")) table[[column]] <- (table[[column]] - table$mean) / table$sd
  few <- ncol(fit$outcomes) <= most_panels
  table$line <- top_down(table[[if (few) "statistic" else "outcome"]])
  table$panel <- in_given_order(table[[if (few) "outcome" else "statistic"]])
  outside <- table$observed < table$lower | table$observed > table$upper
  table$place <- factor(outside, c(FALSE, TRUE), c("inside", "outside"))
  far <- any(abs(table$observed) > farthest_check, na.rm = TRUE)
  table$observed <- clamped(table$observed, c(-1, 1) * farthest_check)
  columns <- if (few) square_columns(nlevels(table$panel)) else nlevels(table$panel)
  ggplot2::ggplot(table, ggplot2::aes(.data$observed, .data$line)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper), colour = "grey80", linewidth = 2
    ) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$place, shape = .data$place), size = 1.6) +
    ggplot2::scale_x_continuous(n.breaks = if (few) 5 else 3) +
    ggplot2::scale_colour_manual(values = c(inside = distinct_colours[1], outside = distinct_colours[4])) +
    ggplot2::scale_shape_manual(values = c(inside = 16, outside = 17)) +
    ggplot2::labs(
      x = "Observed value, in standard deviations\nfrom the replicates' mean",
      y = if (few) "Statistic" else "Outcome",
      colour = "Observed", shape = "Observed",
      caption = paste0(
        sprintf("Bars hold %g%% of the replicates.", 100 * prob),
        if (far) sprintf(" Points beyond %1$g are drawn at %1$g.", farthest_check)
      )
    ) +
    theme_for_lines(nlevels(table$line)) +
    ggplot2::theme(
      legend.position = "bottom", legend.margin = ggplot2::margin(-8),
      axis.text.x = ggplot2::element_text(size = if (!few) 6.5),
      panel.border = ggplot2::element_rect(fill = NA, colour = "grey70")
    ) +
    named_panels("panel", columns)
}

plot_area_check <- function(fit, statistic = "mean", outcome = NULL, nsim = 400, seed = NULL, map = NULL) {
  outcome <- check_outcome(outcome, fit)
  if (is.function(statistic)) statistic <- list(statistic = statistic)
  if (length(statistic) != 1) stop_argument("statistic", "one statistic", statistic)
  table <- predictive_check(fit, statistic, TRUE, nsim, seed = seed)
  table <- table[table$outcome == outcome, ]
  gaps <- ((table$observed - table$mean) / table$sd)[match(row_places(fit)$ids, table$area)]
  plot_places(fit, replace(gaps, !is.finite(gaps), NA), "Observed minus\nreplicated\n(in sd)", map) +
    ggplot2::labs(title = paste0("The ", table$statistic[1], " of ", outcome, ", against its replicates"))
}

#' @export
plot_places.spatlatent_fit <- function(fit, values, legend, map) {
  plot_areas(
    fit, data.frame(area = row_places(fit)$ids, panel = "", mean = values), legend, map, diverging = TRUE
  )
}

plot_replicates <- function(fit, outcomes = NULL, nsim = 50, seed = NULL) {
  names <- colnames(fit$outcomes)
  outcomes <- check_subset(outcomes %||% utils::head(names, most_panels), "outcomes", names)
  sets <- c(over_replicates(fit, nsim, seed, replicated_outcomes), list(fit$outcomes))
  rows <- representative_rows(fit)
  curves <- do.call(rbind, lapply(outcomes, function(outcome) {
    data.frame(
      outcome = outcome, distribution_curves(lapply(sets, function(set) stats::na.omit(set[rows, outcome])))
    )
  }))
  curves$outcome <- in_given_order(curves$outcome)
  curves$source <- factor(curves$set == length(sets), c(TRUE, FALSE), c("data", "replicates"))
  ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$y, group = .data$set, colour = .data$source)) +
    ggplot2::geom_line(ggplot2::aes(linewidth = .data$source), curves[!curves$discrete, ]) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$source), curves[curves$discrete, ], size = 3,
      show.legend = any(curves$discrete)
    ) +
    ggplot2::scale_shape_manual(values = c(4, 16)) +
    (if (all(curves$discrete)) ggplot2::scale_x_continuous(breaks = whole_breaks, expand = c(0, 0.4))) +
    ggplot2::scale_colour_manual(values = c("black", paste0(distinct_colours[5], "60"))) +
    ggplot2::scale_linewidth_manual(values = c(0.7, 0.3)) +
    ggplot2::labs(
      x = "Value", y = if (any(curves$discrete)) "Share or density" else "Density", colour = NULL,
      linewidth = NULL, shape = NULL
    ) +
    ggplot2::theme_minimal() +
    ggplot2::theme(legend.position = "bottom") +
    named_panels("outcome", square_columns(length(outcomes)), "free")
}

# Each set's shares if all have the same few values, or else its density at the last set's bandwidth.
distribution_curves <- function(sets) {
  values <- sort(unique(unlist(sets)))
  discrete <- length(values) <= most_levels && all(values == round(values))
  observed <- sets[[length(sets)]]
  bandwidth <- stats::bw.nrd0(observed)
  ends <- range(observed) + c(-4, 4) * bandwidth
  do.call(rbind, lapply(seq_along(sets), function(set) {
    curve <- if (discrete) {
      list(x = values, y = proportions(tabulate(match(sets[[set]], values), length(values))))
    } else {
      stats::density(sets[[set]], bandwidth, from = ends[1], to = ends[2], n = 256)[c("x", "y")]
    }
    data.frame(set = set, discrete = discrete, curve)
  }))
}

plot_residuals <- function(fit, map = NULL, outcomes = NULL) {
  residuals <- comparable_residuals(fit)
  spreads <- group_statistics(residuals, list(of_row = rep(1L, nobs(fit)), weights = row_weights(fit)), "sd")
  means <- area_means(fit, scale(residuals, FALSE, spreads))
  uneven <- sort(utils::head(order(-colMeans(means^2, na.rm = TRUE)), most_panels))
  shown <- check_subset(outcomes %||% colnames(means)[uneven], "outcomes", colnames(means))
  values <- data.frame(
    area = row_places(fit)$ids, panel = rep(shown, each = nrow(means)), mean = as.vector(means[, shown])
  )
  plot_areas(fit, values, "Mean residual\n(in sd)", map, diverging = TRUE) +
    ggplot2::labs(
      title = "Residuals averaged by area",
      subtitle = if (is.null(outcomes) && ncol(means) > most_panels) "The six most uneven outcomes"
    )
}
