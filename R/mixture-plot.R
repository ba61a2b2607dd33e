# Each draw is evaluated at thousands of points, and more would not change the picture.
most_density_draws <- 500

#' @export
model_plots.spatlatent_mixture <- function(fit) {
  list(
    residuals = plot_residuals, effects = plot_mean_effects, mixing = plot_mixing_effects,
    prediction = plot_prediction, probability = plot_probability, density = plot_density,
    shares = plot_shares, coefficients = plot_coefficients, skewness = plot_skewness,
    n_components = plot_component_count
  )
}

component_effects <- function(fit, parameter, argument) {
  if (!parameter %in% fit$variables$base) {
    stop_spatlatent("This fit has no `", argument, "`, and so no `", parameter, "` to plot.")
  }
  effects <- area_effects(fit)
  effects$panel <- paste("Component", effects$component)
  effects[effects$parameter == parameter, ]
}

plot_mean_effects <- function(fit, outcome = NULL, map = NULL) {
  outcome <- check_outcome(outcome, fit)
  effects <- component_effects(fit, "phi", "field")
  plot_areas(fit, effects[effects$outcome == outcome, ], "Effect", map, diverging = TRUE) +
    ggplot2::labs(title = paste("Area effects on the", linear_noun(fit, outcome), "of", outcome))
}

plot_mixing_effects <- function(fit, map = NULL) {
  fit <- without_spares(fit)
  whose <- if (fit$spec$components == 2) "component 2" else "each component"
  plot_areas(fit, component_effects(fit, "psi", "mixing_field"), "Effect", map, diverging = TRUE) +
    ggplot2::labs(title = paste("Area effects on the log odds of", whose))
}

plot_prediction <- function(fit, outcome = NULL, newdata = NULL, given = NULL, map = NULL, above = NULL) {
  outcome <- check_outcome(outcome, fit, given)
  labels <- mean_labels(fit, outcome, above_for(outcome, above))
  if (is.null(newdata) && is.null(given) && has_own_means(fit) && !anyDuplicated(fit$areas)) {
    own <- mapped_means(own_mean_table(fit, outcome, above))
    values <- data.frame(area = check_areas(fit)[fit$areas], panel = "", own)
    return(plot_areas(fit, values, labels$legend, map) + ggplot2::labs(title = labels$title))
  }
  profile <- area_profile(fit, newdata, given)
  table <- predict(fit, profile$rows, given = given, above = above_for(outcome, above))
  values <- data.frame(area = fit$ids, panel = "", mapped_means(table[table$outcome == outcome, ]))
  plot_areas(fit, values, labels$legend, map) + ggplot2::labs(
    title = labels$title, subtitle = profile$description
  )
}

plot_probability <- function(fit, lower = NULL, upper = NULL, newdata = NULL, given = NULL, map = NULL) {
  profile <- area_profile(fit, newdata, given, columns = c(covariate_columns(fit), count_columns(fit)))
  probabilities <- predict_probability(fit, profile$rows, lower, upper, given)
  lower <- check_outcome_values(lower, "lower", fit)
  upper <- check_outcome_values(upper, "upper", fit)
  # Only a whole number or a value at a limit has a chance of equalling a bound.
  or_equal <- ifelse(whole_outcomes(fit) | !is.null(fit$limits), "=", "")
  event <- c(
    sprintf("%s >%s %g", names(lower), or_equal[names(lower)], lower),
    sprintf("%s <%s %g", names(upper), or_equal[names(upper)], upper)
  )
  plot_areas(fit, data.frame(area = fit$ids, panel = "", probabilities), "Probability", map) +
    ggplot2::labs(
      title = paste("Probability that", paste(event, collapse = " and ")),
      subtitle = profile$description
    )
}

plot_density <- function(fit, areas = NULL, outcomes = NULL, newdata = NULL, given = NULL) {
  outcomes <- outcomes %||% utils::head(setdiff(colnames(fit$outcomes)[!is_discrete(fit)], names(given)), 2)
  if (length(outcomes) == 0) stop_spatlatent("Counts have no density.", advice = "Plot their \"prediction\".")
  if (!length(outcomes) %in% 1:2) stop_argument("outcomes", "one or two outcomes", outcomes)
  areas <- areas %||% contrasting_areas(fit, newdata)
  profile <- area_profile(fit, newdata, given, areas)
  fit <- replace_draws(fit, draws_at(fit, draws = spaced_draws(fit, most_density_draws)))
  density <- suppressMessages(
    predict_density(fit, profile$rows, outcomes, given, points = if (length(outcomes) == 1) 200 else 80),
    classes = "spatlatent_message"
  )
  names(density)[1 + seq_along(outcomes)] <- c("x", "y")[seq_along(outcomes)]
  density$panel <- in_given_order(ifelse(is.na(areas), "Average area", id_text(areas)))[density$row]
  layers <- if (length(outcomes) == 1) density_curve() else density_contours(outcomes[2])
  ggplot2::ggplot(density, ggplot2::aes(.data$x)) +
    layers +
    ggplot2::facet_wrap("panel") +
    ggplot2::labs(x = outcomes[1], title = "Predicted density", subtitle = profile$description) +
    ggplot2::theme_minimal()
}

density_curve <- function() {
  list(
    ggplot2::geom_ribbon(ggplot2::aes(ymin = .data$lower, ymax = .data$upper), fill = "grey80"),
    ggplot2::geom_line(ggplot2::aes(y = .data$mean)),
    ggplot2::labs(y = "Density, with 95% interval")
  )
}

density_contours <- function(label) {
  list(
    ggplot2::geom_contour(
      ggplot2::aes(y = .data$y, z = .data$mean, colour = ggplot2::after_stat(.data$level)),
      bins = 10
    ),
    ggplot2::scale_colour_viridis_c(end = 0.9),
    ggplot2::labs(y = label, colour = "Density")
  )
}

# The average area, and those with the lowest, middle and highest predictions.
contrasting_areas <- function(fit, newdata) {
  if (!has_field(fit$spec)) return(NA)
  predictions <- predict(fit, area_profile(fit, newdata, NULL)$rows)
  ranked <- fit$ids[order(predictions$mean[predictions$outcome == predictions$outcome[1]])]
  c(NA, ranked[evenly_spaced(length(ranked), 3)])
}

plot_skewness <- function(fit, outcome = NULL, map = NULL) {
  outcome <- check_outcome(outcome, fit)
  effects <- component_effects(fit, "skew", "skew_field")
  effects <- effects[effects$outcome == outcome, ]
  common <- posterior_means(fit, paste0("alpha[", unique(effects$component), ",", outcome, "]"))
  effects$mean <- effects$mean + unname(common[effects$component])
  plot_areas(fit, effects[c("area", "panel", "mean")], "Skewness", map, diverging = TRUE) +
    ggplot2::labs(title = paste("Skewness (alpha) of", outcome))
}

# One kind of row placed in each of some areas, for plots to predict at, and a line describing it.
area_profile <- function(fit, newdata, given, areas = check_areas(fit), columns = covariate_columns(fit)) {
  check_profile(newdata, columns)
  position <- areas
  if (!all(is.na(areas))) position <- match_areas(areas, list(ids = check_areas(fit)), "areas", "plot()")
  rows <- stats::setNames(data.frame(areas), area_column(fit))
  settings <- sprintf("%s = %g", names(given), as.double(given))
  for (column in columns) {
    values <- fit$data[[column]][fit$rows]
    value <- newdata[[column]] %||% typical_value(values[representative_rows(fit)])
    by_area <- is.null(newdata[[column]]) && is_area_level(values, fit)
    own <- values[match(position, fit$areas)]
    rows[[column]] <- if (by_area) replace(own, is.na(own), value) else rep(value, length(areas))
    setting <- if (by_area) "as in each area" else paste("=", format(value, digits = 4))
    settings <- c(settings, paste(column, setting))
  }
  # A coordinate that is also a covariate must not move a row from its area.
  list(rows = structure(rows, placed_by_id = TRUE), description = describe_settings(settings))
}

is_area_level <- function(values, fit) {
  !is.null(fit$ids) && all(values == values[match(fit$areas, fit$areas)])
}
