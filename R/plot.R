#' Plot a fit
#'
#' @section For any fit:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"trace"` | each chain's draws | `variables`: as in [draws]; by default 12 that mix worst |
#' | `"residuals"` | map of area-averaged residuals, in residual standard deviations | `map`, `outcomes` |
#' | `"check"` | [predictive_check()] of the whole data | `statistics`, `nsim`, `prob`, `seed` |
#' | `"area_check"` | map of that check by area | `statistic`, `outcome`, `nsim`, `seed`, `map` |
#' | `"replicates"` | the outcomes' distributions beside their replicates' | `outcomes`, `nsim`, `seed` |
#' | `"prior"` | priors against posteriors; see [prior_posterior()] | `variables`, `seed` |
#'
#' Maps use the polygons that the graph was made from. Otherwise give `map`: sf polygons with a
#' column named like the fit's `area`, or the [area_graph()] of any polygons. With no polygons at
#' all, the areas are plotted in order of their values.
#'
#' @section For a spatial mixture:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"effects"` | map of each component's effect on one outcome (`phi`) | `outcome`, `map` |
#' | `"mixing"` | map of the effects on the log odds (`psi`) | `map` |
#' | `"prediction"` | map of one outcome's mean | `outcome`, `newdata`, `given`, `map` |
#' | `"probability"` | map of a probability | `lower`, `upper`, `newdata`, `given`, `map` |
#' | `"density"` | contours of two outcomes, or one's curve | `areas`, `outcomes`, `newdata`, `given` |
#' | `"coefficients"` | maps of [area_coefficients()] | `term`, `outcome`, `component`, `prob`, `map` |
#' | `"skewness"` | map of each component's skewness, with a `skew_field` | `outcome`, `map` |
#' | `"n_components"` | [component_count()], also for a survey model | |
#'
#' `outcome` is by default the first. `lower`, `upper`, `given` and `outcomes` are as in
#' [predictions]. `areas` are ids, with `NA` for the average area; by default that one and the
#' areas with the lowest, middle and highest predictions. Densities are drawn from 500 evenly spaced
#' draws.
#'
#' Predictions are for one kind of row, placed in every area. `newdata` is one row that sets any of
#' its covariates. Of the others, those that are constant within areas take each area's own value,
#' and the rest take their median or commonest value. The subtitle says which.
#'
#' @section For a spatial factor model:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"loadings"` | loadings with intervals | `prob` |
#' | `"correlogram"` | each indicator's correlation between areas | `bins` |
#' | `"ranks"` | ranks with intervals | `factor`, `prob`, `ranks` |
#' | `"townsend"` | those ranks against the Townsend index's | `townsend`, `prob`, `ranks` |
#' | `"index"` | map of the index | `factor`, `map` |
#' | `"classes"` | maps of class probabilities | `classes`, `top`, `factor`, `ranks`, `map` |
#'
#' The arguments are those of [area_index()] and [townsend_index()]. A correlogram goes by distance
#' if the fit has coordinates and otherwise by steps on the graph, and uses at most 1,500 areas.
#'
#' @section For a spatial partition model:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"clusters"` | map of the estimated partition | `method`, `outcome`, `map` |
#' | `"similarity"` | how often sites share a cluster; a map of one `row`'s chances | `row`, `map` |
#' | `"n_clusters"` | the distribution of the number of clusters | |
#' | `"prediction"` | one outcome's mean surface | `outcome`, `newdata`, `given`, `points`, `map` |
#' | `"uncertainty"` | the width of that mean's interval | the same, and `prob` |
#' | `"residuals"` | map of one outcome's residuals | `outcome`, `map` |
#'
#' Surfaces are drawn on a [prediction_grid()] from 300 evenly spaced draws, for the one kind of row
#' that `newdata` sets. Over eight clusters are coloured by their mean. `map` is for fits on a graph.
#'
#' @section For a mixture of factor analysers:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"means"`, `"loadings"` | each component's `mu` or `lambda` | `items`, `prob` |
#' | `"responses"` | each component's [response_probabilities()] | `items`, `prob` |
#' | `"hellinger"` | [hellinger_distances()] by item | `components`, `prob` |
#' | `"tsspr"` | [pattern_fit()], beside a list of `others` | `others`, `patterns`, `method` |
#' | `"uncertainty"` | [cluster_uncertainty()], beside a list of `others` | `others` |
#' | `"latent_residuals"` | each row's [latent_residuals()] for one item | `item`, `rows` |
#' | `"pca"` | [pca_index()] against a sum of the items, or your `index` | `index` |
#' | `"shares"` | map of [area_shares()], also for a spatial mixture | `bound`, `prob`, `map` |
#'
#' `bound` is `"mean"`, `"lower"` or `"upper"`.
#'
#' @param x,object A fit.
#' @param type The kind of plot.
#' @param ... That type's arguments.
#' @return A ggplot.
#' @examples
#' fit <- spatial_mixture(cbind(math, reading) ~ lunch, pupils, "district", districts, seed = 1)
#' plot(fit, "effects", outcome = "reading")
#' plot(fit, "probability", upper = c(math = 345), newdata = data.frame(lunch = 1))
#' @export
plot.spatlatent_fit <- function(x, type = "trace", ...) {
  plotters <- c(list(trace = plot_trace), check_plots(), model_parts(check_fit(x, "x"))$plots())
  plotter <- plotters[[check_choice(type, "type", names(plotters))]]
  unknown <- setdiff(rlang::names2(list(...)), c("", names(formals(plotter))[-1]))
  if (length(unknown) > 0) {
    stop_spatlatent(
      "A plot of type \"", type, "\" has no argument ", list_names(unknown), ".",
      advice = paste0("It takes ", list_names(names(formals(plotter))[-1]), ".")
    )
  }
  plotter(x, ...)
}

#' @rdname plot.spatlatent_fit
#' @exportS3Method ggplot2::autoplot
autoplot.spatlatent_fit <- function(object, type = "trace", ...) { # nolint: object_name_linter.
  plot.spatlatent_fit(object, type, ...)
}

in_given_order <- function(labels) {
  factor(labels, unique(labels))
}

top_down <- function(labels) {
  factor(labels, rev(unique(labels)))
}

# A panel for each variable, whose long names break after a comma.
facet_by_variable <- function(count, scales) {
  broken <- function(names) gsub("(.{12,24},)(?=.{8})", "\\1\n", names, perl = TRUE)
  ggplot2::facet_wrap(
    "variable", scales = scales, ncol = if (count > 4) 3, labeller = ggplot2::as_labeller(broken)
  )
}

# The theme of a plot with a labelled line for each of many things.
theme_for_lines <- function(count) {
  ggplot2::theme_minimal() + ggplot2::theme(
    axis.text.y = ggplot2::element_text(size = min(8.8, max(5, 270 / count)))
  )
}

plot_trace <- function(fit, variables = NULL) {
  if (is.null(variables)) {
    worst <- sort(utils::head(order(fit$diagnostics$ess_bulk), 12))
    variables <- fit$variables$name[select_variables(fit)[worst]]
  }
  draws <- chain_array(fit, variables)
  traces <- data.frame(
    iteration = fit$run$warmup + fit$control$thin * as.vector(slice.index(draws, 1)),
    chain = factor(as.vector(slice.index(draws, 2))),
    variable = in_given_order(dimnames(draws)[[3]])[as.vector(slice.index(draws, 3))],
    value = as.vector(draws)
  )
  ggplot2::ggplot(traces, ggplot2::aes(.data$iteration, .data$value, colour = .data$chain)) +
    ggplot2::geom_line(linewidth = 0.2, alpha = 0.8) +
    facet_by_variable(dim(draws)[3], "free_y") +
    ggplot2::scale_colour_viridis_d(end = 0.9) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(linewidth = 1))) +
    ggplot2::labs(x = "Iteration", y = "Value", colour = "Chain") +
    ggplot2::theme_minimal()
}

plot_residuals <- function(fit, map = NULL, outcomes = NULL) {
  residuals <- residual_matrix(fit)
  means <- area_means(fit, scale(residuals, FALSE, apply(residuals, 2, stats::sd, na.rm = TRUE)))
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

plot_cluster_count <- function(fit) {
  plot_count(drop(base_draws(fit, "n_clusters")), "Number of clusters")
}

plot_component_count <- function(fit) {
  component_count(fit)
  plot_count(drop(base_draws(fit, "n_components")), "Number of components in use") +
    ggplot2::expand_limits(x = c(1, fit$spec$components))
}

plot_count <- function(counts, label) {
  shares <- data.frame(count = seq(min(counts), max(counts)), share = tabulate(counts - min(counts) + 1))
  ggplot2::ggplot(shares, ggplot2::aes(.data$count, .data$share / length(counts))) +
    ggplot2::geom_col(fill = distinct_colours[1], width = 0.9) +
    ggplot2::scale_x_continuous(breaks = function(limits) unique(round(pretty(limits)))) +
    ggplot2::labs(x = label, y = "Probability") +
    ggplot2::theme_minimal()
}

check_outcome <- function(outcome, fit, given = NULL) {
  choices <- setdiff(colnames(fit$outcomes), names(given))
  check_choice(outcome %||% choices[1], "outcome", choices)
}

# Okabe and Ito's colours, which colour-blind readers can tell apart.
distinct_colours <- c("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#000000", "#999999")

distinct_colour_scale <- function(count) {
  colours <- if (count <= length(distinct_colours)) distinct_colours else grDevices::hcl.colors(count)
  ggplot2::scale_colour_manual(values = colours, aesthetics = c("colour", "fill"))
}
