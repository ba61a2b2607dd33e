#' Plot a fit
#'
#' `type` chooses the plot, and the tables below give each type's arguments. The result is a ggplot, to which
#' you can add titles, scales and themes. Its text is laid out for a figure of 7 by 5 inches.
#'
#' @section For any fit:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"trace"` | each chain's draws | `variables`, as in [draws]; by default the 6 or 12 of lowest ESS |
#' | `"residuals"` | map of area-averaged residuals, in residual standard deviations | `map`, `outcomes` |
#' | `"check"` | [predictive_check()] of the whole data | `statistics`, `nsim`, `prob`, `seed` |
#' | `"area_check"` | map of that check by area | `statistic`, `outcome`, `nsim`, `seed`, `map` |
#' | `"replicates"` | the outcomes' distributions beside their replicates' | `outcomes`, `nsim`, `seed` |
#' | `"prior"` | priors against posteriors; see [prior_posterior()] | `variables`, `seed` |
#'
#' Maps use the polygons that the graph was made from. Otherwise give `map`: sf polygons with a
#' column named like the fit's `area`, or the [area_graph()] of any polygons. `map` may be any part of the
#' whole, such as one city. The colours then span that part's values, which remain those of the whole fit.
#' With no polygons at all, the areas are plotted in order of their values. If a few extreme areas would leave
#' the rest of a map of residuals or effects blank, the colours stop short of them, and the legend says where.
#'
#' @section For a spatial mixture:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"effects"` | map of each component's effect on one outcome (`phi`) | `outcome`, `map` |
#' | `"mixing"` | map of the effects on the log odds (`psi`) | `map` |
#' | `"prediction"` | map of one outcome's mean or rate | `outcome`, `above`, `newdata`, `given`, `map` |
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
#' and the rest take their median or commonest value. The subtitle says which. With `above`, the map is of the
#' chance that the mean is above that value. A map of [counts] by area shows each area's own rate.
#'
#' @section For a spatial factor model:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"loadings"` | loadings with intervals | `prob` |
#' | `"correlogram"` | each indicator's correlation between areas | `bins`, `time` |
#' | `"ranks"` | ranks with intervals | `factor`, `prob`, `ranks`, `time` |
#' | `"townsend"` | those ranks against the Townsend index's | `townsend`, `prob`, `ranks`, `time` |
#' | `"index"` | map of the index | `factor`, `map`, `time` |
#' | `"classes"` | maps of class probabilities | `classes`, `top`, `factor`, `ranks`, `map`, `time` |
#' | `"deciles"` | likeliest class, faded if uncertain | `classes`, `lookup`, `weights`, `map`, `time` |
#' | `"change"`, `"rise"` | map of [index_change()], or of the chance of a rise | `from`, `to`, `map` |
#' | `"paths"` | each area's index over time, with some `areas` named | `areas`, `prob` |
#'
#' The arguments are those of [area_index()] and [townsend_index()]. A correlogram goes by distance
#' if the fit has coordinates and otherwise by steps on the graph, and uses at most 1,500 areas.
#' `"deciles"` takes `factor` too. Over 60 areas, `"ranks"` names only the highest and the lowest.
#' `time` is by default the last, but `"index"` maps up to six times side by side.
#'
#' @section For a spatial partition model:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"clusters"` | map of the estimated partition | `method`, `outcome`, `map` |
#' | `"regions"` | the same, with each border as dark as it is likely | `method`, `outcome`, `map` |
#' | `"similarity"` | how often sites share a cluster; a map of one `row`'s chances | `row`, `map` |
#' | `"n_clusters"` | the distribution of the number of clusters | |
#' | `"prediction"` | one outcome's mean surface | `outcome`, `above`, `newdata`, `given`, `points`, `map` |
#' | `"uncertainty"` | the width of that mean's interval | the same, with `prob` for `above` |
#' | `"residuals"` | map of one outcome's residuals | `outcome`, `map` |
#'
#' Surfaces are drawn on a [prediction_grid()] from 300 evenly spaced draws, for the one kind of row
#' that `newdata` sets. Up to eight clusters each get a colour, and more are coloured by their mean. Sites
#' are drawn as polygons if the data or the graph had them. `map` is for fits on a graph or, except
#' for a surface, for part of the polygons that were fitted.
#'
#' @section For a mixture of factor analysers:
#' | `type` | shows | arguments |
#' | --- | --- | --- |
#' | `"means"`, `"loadings"` | each component's `mu` or `lambda` | `items`, `prob` |
#' | `"responses"` | [response_probabilities()]; a number's chance of passing its mean | `items`, `prob` |
#' | `"dif"` | how far each item [shifts between groups][comparisons] | `prob` |
#' | `"index"`, `"ranks"` | map and ranks of each area's mean trait | `map`; `prob` |
#' | `"hellinger"` | [hellinger_distances()] by item | `components`, `prob` |
#' | `"tsspr"` | [pattern_fit()], beside a list of `others` | `others`, `patterns`, `method` |
#' | `"uncertainty"` | [cluster_uncertainty()], beside a list of `others` | `others` |
#' | `"latent_residuals"` | each row's [latent_residuals()] for one item | `item`, `rows` |
#' | `"pca"` | [pca_index()] against a sum of the items, an [asset_index()] or your own | `groups`, `index` |
#' | `"shares"` | map of [area_shares()], also for a spatial mixture | `bound`, `prob`, `map` |
#'
#' `bound` is `"mean"`, `"lower"` or `"upper"`.
#'
#' @param x,object A fit.
#' @param type The kind of plot.
#' @param ... That type's arguments.
#' @return A ggplot.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(
#'   cbind(math, reading) ~ lunch, pupils, "district", districts, components = 1, seed = 1
#' )
#' plot(fit, "effects", outcome = "reading")
#' plot(fit, "probability", upper = c(math = 345), newdata = data.frame(lunch = 1))
#' }
#' @export
plot.spatlatent_fit <- function(x, type = "trace", ...) {
  x <- check_fit(x, "x")
  plotters <- c(list(trace = plot_trace), check_plots(), model_plots(x))
  plotter <- plotters[[check_choice(type, "type", names(plotters))]]
  unknown <- setdiff(rlang::names2(list(...)), c("", names(formals(plotter))[-1]))
  if (length(unknown) > 0) {
    stop_spatlatent(
      "A plot of type \"", type, "\" has no argument ", list_names(unknown), ".",
      advice = paste0("It takes ", list_names(names(formals(plotter))[-1]), ".")
    )
  }
  with_fitted_text(plotter(x, ...))
}

#' @rdname plot.spatlatent_fit
#' @exportS3Method ggplot2::autoplot
autoplot.spatlatent_fit <- function(object, type = "trace", ...) { # nolint: object_name_linter.
  plot.spatlatent_fit(object, type, ...)
}

check_outcome <- function(outcome, fit, given = NULL) {
  choices <- setdiff(colnames(fit$outcomes), names(given))
  check_choice(outcome %||% choices[1], "outcome", choices)
}
