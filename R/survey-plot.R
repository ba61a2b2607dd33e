#' @export
model_plots.spatlatent_factor_mixture <- function(fit) {
  list(
    means = plot_latent_means, loadings = plot_latent_loadings, responses = plot_responses,
    hellinger = plot_hellinger, tsspr = plot_tsspr, uncertainty = plot_uncertainty,
    latent_residuals = plot_latent_residuals, pca = plot_pca, shares = plot_shares,
    residuals = plot_residuals, n_components = plot_component_count, dif = plot_dif,
    index = plot_trait_map, ranks = plot_ranks
  )
}

component_intervals <- function(fit) {
  list(
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper), size = 0.15,
      position = ggplot2::position_dodge(0.6)
    ),
    distinct_colour_scale(fit$spec$components)
  )
}

# Intervals for some of the coordinates' parameters, with the components side by side.
plot_by_coordinate <- function(fit, base, items, prob) {
  fit <- without_spares(fit)
  dims <- item_dims(fit$items)
  shown <- item_dims(fit$items[check_subset(items %||% names(fit$items), "items", names(fit$items))])
  rows <- variable_rows(fit, base)
  centres <- if (base == "mu") item_values(fit$items, "centre", by_dim = TRUE) else 0
  values <- (draws_at(fit, rows) - centres) / item_values(fit$items, "scale", by_dim = TRUE)
  table <- data.frame(
    dim = top_down(dims), component = factor(named_components(fit, fit$variables$component[rows])),
    factor = paste("Factor", rep(seq_len(if (base == "mu") 1 else fit$spec$factors), each = length(dims))),
    summarise_rows(values, prob)
  )
  ggplot2::ggplot(
    table[table$dim %in% shown, ], ggplot2::aes(.data$mean, .data$dim, colour = .data$component)
  ) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    component_intervals(fit) +
    ggplot2::labs(
      y = "Item", colour = "Component",
      caption = if (any(level_counts(fit$items) == 0)) "Numeric items are standardised."
    ) +
    theme_for_lines(length(shown))
}

plot_latent_means <- function(fit, items = NULL, prob = 0.95) {
  plot_by_coordinate(fit, "mu", items, prob) + ggplot2::labs(x = "Mean of the latent coordinate")
}

plot_latent_loadings <- function(fit, items = NULL, prob = 0.95) {
  if (fit$spec$factors == 0) stop_spatlatent("This fit has no factors, and so no loadings to plot.")
  plot_by_coordinate(fit, "lambda", items, prob) + ggplot2::facet_wrap("factor") +
    ggplot2::labs(x = "Loading")
}

plot_responses <- function(fit, items = NULL, prob = 0.95) {
  table <- rbind(shown_answers(fit, prob), chances_above_means(without_spares(fit), prob))
  table <- table[table$item %in% check_subset(items %||% names(fit$items), "items", names(fit$items)), ]
  table$answer <- top_down(paste0(table$item, ": ", table$level))
  table$column <- answer_columns(table)
  ggplot2::ggplot(table, ggplot2::aes(.data$mean, .data$answer, colour = factor(.data$component))) +
    component_intervals(fit) +
    ggplot2::scale_x_continuous(limits = 0:1, breaks = 0:2 / 2, oob = function(x, ...) x) +
    ggplot2::labs(x = "Probability", y = "Answer", colour = "Component") +
    ggplot2::facet_wrap("column", scales = "free_y") +
    theme_for_lines(nlevels(table$answer) / max(table$column), label_characters(table$answer, table$column)) +
    ggplot2::theme(strip.text = ggplot2::element_blank(), legend.position = "bottom")
}

# One answer says all of a binary item.
shown_answers <- function(fit, prob) {
  if (all(level_counts(fit$items) == 0)) return(NULL)
  table <- response_probabilities(fit, prob)
  table[level_counts(fit$items)[table$item] > 2 | table$level != table$level[match(table$item, table$item)], ]
}

# Puts the numeric items on the scale of the others.
chances_above_means <- function(fit, prob) {
  numeric <- is_numeric_coordinate(fit)
  if (!any(numeric)) return(NULL)
  centres <- item_values(fit$items, "centre", by_dim = TRUE)
  do.call(rbind, lapply(seq_len(fit$spec$components), function(k) {
    moments <- coordinate_moments(fit, k)
    chances <- stats::pnorm((moments$means - centres) / sqrt(moments$variances))[numeric, , drop = FALSE]
    data.frame(
      item = item_dims(fit$items)[numeric], level = paste("over", id_text(signif(centres[numeric], 3))),
      component = named_components(fit, k), summarise_rows(chances, prob), row.names = NULL
    )
  }))
}

# Many answers go in two columns, unless their labels are so long that they would then be smaller.
answer_columns <- function(table) {
  count <- nlevels(table$answer)
  halves <- 1 + (stats::ave(as.integer(table$answer), table$item) < count / 2)
  one <- label_size(count, label_characters(table$answer, 1))
  if (count > 35 && label_size(count / 2, label_characters(table$answer, halves)) > one) halves else 1
}

label_characters <- function(labels, columns) {
  sum(vapply(split(nchar(as.character(labels)), columns), max, 0))
}

plot_hellinger <- function(fit, components = NULL, prob = 0.95) {
  table <- hellinger_distances(fit, prob)
  labels <- seq_len(max(as.integer(table$other)))
  if (!is.null(components) && (length(unique(components)) < 2 || !all(components %in% labels))) {
    stop_argument("components", paste("at least two numbers from 1 to", length(labels)), components)
  }
  shown <- named_components(fit, components %||% labels)
  table <- table[table$component %in% shown & table$other %in% shown, ]
  totals <- stats::ave(table$mean, table$component, table$other, FUN = sum)
  table$pair <- in_given_order(sprintf("%s and %s: total %.2f", table$component, table$other, totals))
  ggplot2::ggplot(table, ggplot2::aes(.data$mean, top_down(.data$item))) +
    ggplot2::geom_col(fill = distinct_colours[5], width = 0.7) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper)) +
    ggplot2::scale_x_continuous(n.breaks = 3) +
    ggplot2::labs(x = "Hellinger distance between two components", y = "Item") +
    theme_for_lines(length(fit$items) * ceiling(nlevels(table$pair) / most_panels)) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1, "lines")) +
    named_panels("pair", min(nlevels(table$pair), most_panels), room = 0.8)
}

# A table of `values` for each of several fits, with the fits' sizes.
across_fits <- function(fit, others, values) {
  if (inherits(others, "spatlatent_fit")) others <- list(others)
  do.call(rbind, lapply(c(list(fit), others), function(one) {
    one <- check_fit(one, "others", "factor_mixture")
    spec <- without_spares(one)$spec
    data.frame(components = spec$components, factors = spec$factors, values(one))
  }))
}

plot_tsspr <- function(fit, others = list(), patterns = 20, method = "exact") {
  if (inherits(others, "spatlatent_fit")) others <- list(others)
  fits <- c(list(fit), lapply(others, check_fit, "others", "factor_mixture"))
  check_same_rows(fits, c("x", sprintf("others[[%d]]", seq_along(others))))
  table <- across_fits(fit, others, function(one) {
    quartiles <- stats::quantile(pattern_fit(one, patterns, method)$tsspr, 1:3 / 4, names = FALSE)
    data.frame(lower = quartiles[1], median = quartiles[2], upper = quartiles[3])
  })
  ggplot2::ggplot(
    table, ggplot2::aes(factor(.data$components), .data$median, colour = factor(.data$factors))
  ) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), position = ggplot2::position_dodge(0.3)
    ) +
    distinct_colour_scale(length(unique(table$factors))) +
    ggplot2::scale_y_log10() +
    ggplot2::labs(x = "Components", y = "tSSPR: median and quartiles", colour = "Factors") +
    ggplot2::theme_minimal()
}

plot_uncertainty <- function(fit, others = list()) {
  table <- across_fits(fit, others, function(one) {
    data.frame(value = cluster_uncertainty(one)[one$rows[representative_rows(one)]])
  })
  ggplot2::ggplot(
    table, ggplot2::aes(factor(.data$components), .data$value, colour = factor(.data$factors))
  ) +
    ggplot2::geom_boxplot(outlier.size = 0.3, outlier.alpha = 0.3) +
    distinct_colour_scale(length(unique(table$factors))) +
    ggplot2::labs(x = "Components", y = "Chance that a row's label is wrong", colour = "Factors") +
    ggplot2::theme_minimal()
}

plot_latent_residuals <- function(fit, item = NULL, rows = NULL) {
  dims <- item_dims(fit$items)
  if (rlang::is_string(item) && item %in% names(fit$items)) item <- fit$items[[item]]$dims
  item <- check_subset(item %||% dims[1], "item", dims)
  residuals <- latent_residuals(fit, rows)[, , item, drop = FALSE]
  table <- data.frame(
    row = as.vector(slice.index(residuals, 2)), dim = in_given_order(item)[slice.index(residuals, 3)],
    value = as.vector(residuals)
  )
  ggplot2::ggplot(table[!is.na(table$value), ], ggplot2::aes(.data$value)) +
    ggplot2::stat_density(
      ggplot2::aes(group = .data$row), geom = "line", position = "identity", n = 128,
      colour = distinct_colours[1], alpha = 0.3
    ) +
    ggplot2::geom_function(fun = stats::dnorm, linetype = "dashed", linewidth = 0.8) +
    ggplot2::labs(
      x = "Latent residual", y = "Density", caption = "A curve for each row; the standard normal is dashed."
    ) +
    ggplot2::theme_minimal() +
    named_panels("dim", square_columns(length(item)))
}

# The fitted rows' values of the index that the user chose to set against the principal component.
compared_index <- function(fit, index, groups) {
  if (!is.null(groups)) {
    if (!is.null(index)) stop_spatlatent("Give `index` or `groups`, not both.")
    index <- asset_index(fit, groups)
  }
  if (is.null(index)) return(asset_count(fit))
  if (is.data.frame(index)) index <- index[["score"]]
  if (!is.numeric(index) || length(index) != nrow(fit$data)) {
    stop_argument("index", paste("a number for each of the", nrow(fit$data), "rows"), index)
  }
  index[fit$rows]
}

plot_pca <- function(fit, index = NULL, groups = NULL) {
  name <- if (!is.null(groups)) "Asset index" else if (is.null(index)) "Sum of the ordered items" else "Index"
  own <- compared_index(fit, index, groups)
  own <- replace(standardised(own, row_weights(fit)), is.na(own), NA)
  table <- data.frame(pca_index(fit), label = cluster_labels(fit), other = in_data_order(fit, own)[, 1])
  ggplot2::ggplot(
    stats::na.omit(table), ggplot2::aes(.data$other, .data$score, colour = factor(.data$label))
  ) +
    ggplot2::geom_abline(colour = "grey60") +
    ggplot2::geom_point(size = if (nrow(table) > 2000) 0.4 else 1, alpha = 0.6) +
    distinct_colour_scale(fit$spec$components) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2, alpha = 1))) +
    ggplot2::labs(
      x = paste0(name, ", standardised"),
      y = "First principal component", colour = "Component",
      subtitle = sprintf(
        "Against the 40/40/20 groups: Rand index %.2f, adjusted %.2f",
        rand_index(table$label, table$group, FALSE), rand_index(table$label, table$group)
      )
    ) +
    ggplot2::theme_minimal()
}
