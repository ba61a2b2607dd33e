#' @export
model_plots.spatlatent_factor <- function(fit) {
  list(
    residuals = plot_residuals, loadings = plot_loadings, correlogram = plot_correlogram,
    ranks = plot_ranks, townsend = plot_townsend, index = plot_index, classes = plot_classes,
    deciles = plot_deciles,
    change = plot_change, rise = plot_rise, paths = plot_paths
  )
}

plot_loadings <- function(fit, prob = 0.95) {
  rows <- variable_rows(fit, "lambda")
  spreads <- index_spreads(index_covariances(fit))[fit$variables$component[rows], , drop = FALSE]
  loadings <- data.frame(
    indicator = factor(fit$variables$outcome[rows], rev(colnames(fit$outcomes))),
    panel = paste("Factor", fit$variables$component[rows]),
    summarise_rows(draws_at(fit, rows) * spreads / sqrt(map_variances(fit)), prob)
  )
  ggplot2::ggplot(loadings, ggplot2::aes(.data$mean, .data$indicator)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_pointrange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), size = 0.3) +
    ggplot2::facet_wrap("panel") +
    ggplot2::labs(x = "Loading, in standard deviations of the indicator and of the index", y = "Indicator") +
    ggplot2::theme_minimal()
}

check_factor <- function(factor, fit) {
  check_whole(factor, "factor", highest = fit$spec$factors)
}

# The rows of one factor at one time, by default the last.
one_map <- function(table, fit, factor, time) {
  at_time(table[table$factor == check_factor(factor, fit), ], fit, time)
}

at_time <- function(table, fit, time) {
  position <- check_time(time, "time", fit)
  if (is.null(fit$time)) table else table[table$time == fit$time$values[position], ]
}

time_label <- function(fit, time) {
  if (!is.null(fit$time)) paste0(fit$time$column, ": ", fit$time$labels[check_time(time, "time", fit)])
}

# Which end of an index is which, as a subtitle.
index_direction <- function(fit, factor = 1) {
  if (fit$spec$priorOnly) return(NULL)
  meanings <- if (is.null(fit$items)) index_meanings(fit, colnames(fit$outcomes)) else trait_meanings(fit, 1)
  meaning <- meanings[[factor]]
  if (!is.na(meaning)) {
    paste(c("A high index", if (fit$spec$factors > 1) factor, "means", meaning), collapse = " ")
  }
}

quintile_lines <- function(fit, line, intercept) {
  breaks <- stats::setNames(list(length(fit$ids) * (1:4) / 5 + 0.5), intercept)
  do.call(line, c(breaks, colour = "grey40", linetype = "dashed", linewidth = 0.3))
}

# Rank intervals against `y`, with the quintiles marked.
plot_rank_intervals <- function(fit, table, prob) {
  many <- nrow(table) > 300
  ggplot2::ggplot(table, ggplot2::aes(.data$rank, .data$y)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$rank_lower, xmax = .data$rank_upper),
      colour = "#7fa6c9", linewidth = if (many) 0.15 else 0.5
    ) +
    ggplot2::geom_point(size = if (many) 0.2 else 1) +
    quintile_lines(fit, ggplot2::geom_vline, "xintercept") +
    ggplot2::labs(x = sprintf("Rank of the index, with %g%% interval (dashes mark quintiles)", 100 * prob)) +
    ggplot2::theme_minimal()
}

plot_ranks <- function(fit, factor = 1, prob = 0.95, ranks = "draws", time = NULL) {
  table <- one_map(area_index(fit, prob, ranks), fit, factor, time)
  table <- table[order(table$rank), ]
  named <- nrow(table) <= 60
  table$y <- if (named) in_given_order(table$area) else seq_len(nrow(table))
  plot_rank_intervals(fit, table, prob) + ggplot2::labs(
    y = if (named) "Area" else "Areas, in order", title = time_label(fit, time),
    subtitle = index_direction(fit, factor)
  ) + if (named) theme_for_lines(nrow(table)) else name_ends(table$area)
}

named_ends <- 8

# The intervals run along the diagonal, which leaves the other two corners free for names.
name_ends <- function(areas) {
  count <- length(areas)
  listed <- function(heading, names) paste(c(heading, names), collapse = "\n")
  ggplot2::annotate(
    "label", x = c(1, count), y = c(count, 1), hjust = 0:1, vjust = 1:0, size = 2.8, lineheight = 0.95,
    label = c(
      listed("Highest:", rev(utils::tail(areas, named_ends))),
      listed("Lowest:", utils::head(areas, named_ends))
    ),
    label.size = 0
  )
}

plot_townsend <- function(fit, townsend = townsend_index(fit), prob = 0.95, ranks = "draws", time = NULL) {
  table <- at_time(townsend_comparison(fit, townsend, prob, ranks), fit, time)
  table$y <- table$townsend_rank
  plot_rank_intervals(fit, table, prob) +
    quintile_lines(fit, ggplot2::geom_hline, "yintercept") +
    ggplot2::labs(y = "Rank of the Townsend index", title = time_label(fit, time))
}

plot_index <- function(fit, factor = 1, map = NULL, time = NULL) {
  factor <- check_factor(factor, fit)
  values <- index_summaries(fit, factor, 0.95, standardise = TRUE)
  values$panel <- if (is.null(fit$time)) "" else fit$time$labels[match_times(values$time, fit)]
  shown <- if (is.null(time)) evenly_spaced(time_count(fit), most_panels) else check_time(time, "time", fit)
  plot_areas(fit, values[values$panel %in% c("", fit$time$labels[shown]), ], "Standardised\nindex", map) +
    ggplot2::labs(
      title = "Posterior mean of the standardised index", subtitle = index_direction(fit, factor),
      caption = if (!is.null(time)) time_label(fit, time)
    )
}

plot_classes <- function(fit, classes = 5, top = NULL, factor = 1, ranks = "draws", map = NULL,
                         time = NULL) {
  check_classes_or_top(environment())
  table <- one_map(class_probabilities(fit, classes, top, ranks), fit, factor, time)
  panel <- if (is.null(top)) paste("Class", table$class) else ""
  title <- if (is.null(top)) {
    paste("Probability of each of", classes, "classes, lowest index first")
  } else {
    sprintf("Probability of lying in the highest %g%%", 100 * top)
  }
  values <- data.frame(area = table$area, panel = panel, mean = table$probability)
  plot_areas(fit, values, "Probability", map) +
    ggplot2::labs(title = title, subtitle = index_direction(fit, factor), caption = time_label(fit, time))
}

plot_deciles <- function(
  fit, classes = 10, lookup = NULL, weights = NULL, factor = 1, map = NULL, time = NULL
) {
  table <- index_probabilities(fit, classes, lookup = lookup, weights = weights)
  chances <- matrix(one_map(table, fit, factor, time)$probability, length(fit$ids))
  likeliest <- max.col(chances, ties.method = "first")
  values <- data.frame(
    area = fit$ids, panel = "", mean = ordered(likeliest, seq_len(classes)),
    certainty = chances[cbind(seq_along(likeliest), likeliest)]
  )
  noun <- if (classes == 10) "decile" else "class"
  plot_areas(fit, values, "Lowest\nindex first", map) +
    ggplot2::labs(
      title = paste(
        "Each area's most likely", noun, "of", if (is.null(weights)) "areas" else "the population"
      ),
      subtitle = index_direction(fit, factor), caption = time_label(fit, time)
    ) +
    ggplot2::theme(legend.key.height = ggplot2::unit(0.8, "lines"))
}
