#' Which areas got better or worse
#'
#' The change in each area's index between two times, and the probability that it is a rise.
#'
#' The change is in standard deviations of the index, as in [area_index()]. All times share one scale, so it
#' includes any move of the whole map. That move follows most of the indicators, and not one that drifts;
#' where they disagree, the intervals are wider. If the indicators' covariates include the time, they take up
#' that move, and the change is relative to the average area's. `print()` says what a high index means.
#'
#' @param fit A fit from [spatial_factor()] with `time`.
#' @param from,to Two of the fitted times; by default the first and the last.
#' @inheritParams area_index
#' @return A data frame with a row for each area and factor, and the columns `area`, `factor`, the change's
#'   `mean`, `lower` and `upper`, and `rose`: the probability that the index is higher at `to` than at
#'   `from`.
#' @seealso The types `"change"`, `"rise"` and `"paths"` of [plot()][plot.spatlatent_fit].
#' @examples
#' \donttest{
#' waves <- simulate_spatial_factor(
#'   expand.grid(district = districts$ids, year = c(2011, 2016, 2021)), "district", districts,
#'   time = "year", seed = 1,
#'   parameters = list(
#'     lambda = c(a = 1, b = 0.8, c = 0.7), sigma2 = 0.2, omega = 0.8, rho = 0.7, kappa = 0.5,
#'     level = c(0.2, -0.3)
#'   )
#' )
#' fit <- spatial_factor(~ a + b + c, waves, "district", districts, time = "year", seed = 1)
#' head(index_change(fit, from = 2011, to = 2021))
#' }
#' @export
index_change <- function(fit, from = NULL, to = NULL, prob = 0.95, standardise = TRUE) {
  fit <- check_fit(fit, model = "spatial_factor")
  check_probability(prob)
  ends <- change_times(fit, from, to)
  check_flag(standardise, "standardise")
  changes <- lapply(seq_len(fit$spec$factors), function(f) factor_change(fit, f, ends, prob, standardise))
  do.call(rbind, changes)
}

factor_change <- function(fit, f, ends, prob = 0.95, standardise = TRUE) {
  standard <- if (standardise) index_standard(fit, f)
  shared <- if (standardise) standard$centres[ends[2], ] - standard$centres[ends[1], ] else 0
  rows <- lapply(ends, index_rows, fit = fit, factor = f)
  # In batches, since a large map's draws leave no room for a copy.
  changes <- lapply(batches(length(fit$ids), draw_count(fit)), function(batch) {
    change <- t(draws_at(fit, rows[[2]][batch]) - draws_at(fit, rows[[1]][batch]))
    change <- t((change - shared) / (standard$scales %||% 1))
    data.frame(summarise_rows(change, prob)[c("mean", "lower", "upper")], rose = rowMeans(change > 0))
  })
  data.frame(area = fit$ids, factor = f, do.call(rbind, changes), row.names = NULL)
}

change_times <- function(fit, from, to) {
  labels <- check_has_time(fit)$labels
  ends <- c(check_time(from, "from", fit, 1L), check_time(to, "to", fit))
  if (ends[1] == ends[2]) stop_spatlatent("`from` and `to` are both ", labels[ends[1]], ".")
  ends
}

change_span <- function(fit, from, to) {
  paste("from", paste(fit$time$labels[change_times(fit, from, to)], collapse = " to "))
}

plot_change <- function(fit, from = NULL, to = NULL, map = NULL, factor = 1) {
  change <- factor_change(fit, check_factor(factor, fit), change_times(fit, from, to))
  plot_areas(fit, data.frame(change, panel = ""), "Change\n(in sd)", map, diverging = TRUE) + ggplot2::labs(
    title = paste("Change in the standardised index", change_span(fit, from, to)),
    subtitle = index_direction(fit, factor)
  )
}

plot_rise <- function(fit, from = NULL, to = NULL, map = NULL, factor = 1) {
  change <- factor_change(fit, check_factor(factor, fit), change_times(fit, from, to))
  values <- data.frame(area = fit$ids, panel = "", mean = change$rose)
  plot_areas(fit, values, "Probability", map, diverging = "probability") + ggplot2::labs(
    title = paste("Probability that the index rose", change_span(fit, from, to)),
    subtitle = index_direction(fit, factor)
  )
}

# The times' `places` on an axis. Those that ggplot2 would space wrongly get a `scale` with their labels.
time_axis <- function(fit) {
  values <- fit$time$values
  places <- c(0, cumsum(fit$time$gaps))
  spacing <- diff(as.double(unclass(values))) / fit$time$gaps
  in_proportion <- diff(range(spacing)) < 1e-6 * min(spacing)
  # A month's code has no neighbours such as 202011.5 to label.
  is_plain <- is.numeric(values) && in_proportion && anyNA(read_calendar(values)$clock)
  if (is_plain || inherits(values, c("Date", "POSIXct"))) return(list(places = values))
  labelled <- evenly_spaced(length(places), most_time_labels)
  list(places = places, scale = ggplot2::scale_x_continuous(
    breaks = places[labelled], labels = fit$time$labels[labelled], minor_breaks = NULL,
    guide = ggplot2::guide_axis(check.overlap = TRUE)
  ))
}

most_time_labels <- 8

# By default this many of the areas that rose most are named, and as many that fell most.
named_paths <- 2

plot_paths <- function(fit, areas = NULL, prob = 0.95, factor = 1) {
  check_has_time(fit)
  factor <- check_factor(factor, fit)
  table <- index_summaries(fit, factor, check_probability(prob), standardise = TRUE)
  named <- if (is.null(areas)) {
    by_change <- fit$ids[order(-factor_change(fit, factor, change_times(fit, NULL, NULL))$mean)]
    union(utils::head(by_change, named_paths), utils::tail(by_change, named_paths))
  } else {
    check_subset(id_text(areas), "areas", fit$ids)
  }
  axis <- time_axis(fit)
  table$time <- axis$places[match_times(table$time, fit)]
  chosen <- table[table$area %in% named, ]
  chosen$area <- base::factor(chosen$area, named)
  ggplot2::ggplot(table, ggplot2::aes(.data$time, .data$mean, group = .data$area)) +
    ggplot2::geom_line(colour = "grey60", linewidth = 0.2, alpha = min(0.8, 8 / sqrt(length(fit$ids)))) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$area), chosen, alpha = 0.2
    ) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$area), chosen, linewidth = 0.8) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$area), chosen) +
    distinct_colour_scale(length(named)) +
    axis$scale +
    ggplot2::labs(
      x = fit$time$column, y = "Standardised index", colour = "Area", fill = "Area",
      title = "Each area's index over time", subtitle = index_direction(fit, factor),
      caption = paste0(
        if (is.null(areas)) "The named areas have the highest and lowest changes. ",
        sprintf("Bands are %g%% intervals.", 100 * prob)
      )
    ) +
    ggplot2::theme_minimal()
}
