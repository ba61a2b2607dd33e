#' Each area's index and rank
#'
#' `area_index()` summarises the index and its rank. `index_probabilities()` gives the chance that
#' an area lies in each quantile class, or among the highest. `index_imputations()` gives whole maps drawn
#' from the posterior, on the scale of the model. They carry the uncertainty into anything that you compute
#' from the index alone, such as the gap between two groups of areas.
#'
#' By default the areas are ranked anew in each draw of the index. `ranks = "expected"` instead
#' ranks the index's expectation given each draw of the parameters, as Hogan and Tchernis (2004) do. That
#' leaves out most of the uncertainty, and its intervals do not cover the true ranks. It cannot be used with
#' counts, margins of error or `time`.
#'
#' `area_index()` is in standard deviations from the average area, as `plot(fit, "index")` shows it: each draw
#' is centred and scaled over all the areas of the map, unweighted. With `standardise = FALSE`, the intervals
#' also hold a level and a scale that the whole map shares, and that say nothing about how areas differ. The
#' ranks are the same either way.
#'
#' With `time`, areas are ranked within each time. Standardising is over all times together, so that a change
#' of the whole map remains. If the indicators' covariates include the time, each time is centred on its own.
#'
#' A [factor_mixture()] with one component and one factor is an index too, such as of wealth. For it,
#' `index_probabilities()` gives each `row`'s chance of each class of the trait. The classes hold equal shares
#' of any sampling weights, and `print()` says what a high trait means. `area_index()` gives each area's
#' mean trait, and `index_imputations()` plausible values by `row`; see [comparisons].
#'
#' To relate the index to an outcome, use [outcome_regression()]. A regression on `index_imputations()` gives
#' too small a slope, since those draws know nothing of the outcome.
#'
#' @section Larger areas, and classes of equal population:
#' `by` gives the index of larger areas, such as councils: the mean of their areas' indices, with any
#' `weights`. It stays in standard deviations of the small areas, and the larger areas are ranked among
#' themselves.
#'
#' With `weights`, the classes of `index_probabilities()` hold equally many people in place of equally many
#' areas. An area is in the class that holds its middle person.
#'
#' @section New data:
#' `newdata` scores next year's values, other areas or a new survey on the fitted scale, as one does with
#' principal components. The loadings stay those of the fit, and so do the standard deviation and the ends of
#' the classes. Ranks are among the new rows. The new areas may have moved together, so such a move is not
#' shrunk.
#'
#' New values of the fitted areas use the fitted map. Other areas use `graph` or their own polygons, and
#' without either are scored without neighbours. Each time is scored by itself, and not from the area's past.
#' An indicator may be absent; a count needs its total or exposure, and enters by a close normal
#' approximation.
#'
#' @param fit A fit from [spatial_factor()] or [factor_mixture()].
#' @param ranks `"draws"` or `"expected"`.
#' @param standardise Whether to give each draw of the index mean 0 and standard deviation 1 over the
#'   areas. `FALSE` keeps the scale of the model, to which the loadings refer.
#' @param lookup A table with one row for each area, the fit's `area` column, and the columns of `by` and
#'   `weights`. By default they come from `newdata` or the fit's own data.
#' @param by The names of the columns that say which larger area each is in.
#' @param weights The name of a column of the areas' populations.
#' @param newdata New rows to score, with the fit's columns.
#' @param graph Their map, in any form that [area_graph()] takes.
#' @param summary `FALSE` gives a column `draws`, of class [posterior::rvar], in place of the index's
#'   summaries or of `probability`; see [averages].
#' @param classes The number of classes of equally many areas; 5 gives quintiles.
#' @param top If given, a share of the areas such as 0.2, in place of `classes`.
#' @param n The number of imputations, taken evenly from all the draws.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame that begins with the columns `area`, `factor` and any `time`, and has every area of
#'   the map whether or not it has data. Those of `by` follow `area`, which then names the larger area. The
#'   other columns are:
#'   * `area_index()`: the index's `mean`, `sd`, `lower` and `upper`, and its mean `rank`,
#'     `rank_lower` and `rank_upper`. Rank 1 is the lowest index.
#'   * `index_probabilities()`: `class`, where 1 is the lowest, unless `top` is given; and
#'     `probability`.
#'   * `index_imputations()`: `imputation` and `index`.
#' @examples
#' \donttest{
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' head(area_index(fit, prob = 0.99))
#' head(index_probabilities(fit, top = 0.2))
#' head(index_imputations(fit, n = 5))
#'
#' lookup <- transform(census, region = rep_len(c("north", "south"), nrow(census)))
#' area_index(fit, lookup = lookup, by = "region", weights = "households")
#' head(area_index(fit, newdata = transform(census, unemployed = unemployed + 1)))
#' }
#' @export
area_index <- function(fit, prob = 0.95, ranks = "draws", standardise = TRUE, lookup = NULL, by = NULL,
                       weights = NULL, newdata = NULL, graph = NULL, summary = TRUE) {
  fit <- check_fit(fit, model = index_models)
  check_probability(prob)
  check_flag(standardise, "standardise")
  check_flag(summary, "summary")
  check_column_arguments()
  if (is.null(by) && !is.null(weights)) {
    refuse_unused("weights", "without `by`", "For classes of equal population, use index_probabilities().")
  }
  fit <- index_units(fit, environment(), parent.frame())
  ranked <- for_each_map(fit, function(map) {
    ranked <- summarise_rows(rank_draws(fit, map, ranks), prob)
    data.frame(rank = ranked$mean, rank_lower = floor(ranked$lower), rank_upper = ceiling(ranked$upper))
  })
  factors <- seq_len(fit$spec$factors)
  is_key <- !startsWith(names(ranked), "rank")
  indices <- if (summary) {
    summaries <- lapply(factors, index_summaries, fit = fit, prob = prob, standardise = standardise)
    do.call(rbind, summaries)[-which(is_key)]
  } else {
    rvar_column(do.call(rbind, lapply(factors, index_draws, fit = fit, standardise, summary_draws(fit))))
  }
  with_unit_keys(bind_results(ranked[is_key], indices, ranked[!is_key]), fit)
}

#' @rdname area_index
#' @export
index_probabilities <- function(fit, classes = 5, top = NULL, ranks = "draws", lookup = NULL, by = NULL,
                                weights = NULL, newdata = NULL, graph = NULL, summary = TRUE) {
  fit <- check_fit(fit, model = index_models)
  given <- environment()
  check_classes_or_top(given)
  check_flag(summary, "summary")
  if (fit$model == "factor_mixture") {
    check_choice(ranks, "ranks", "draws")
    for (name in c("lookup", "by", "weights", "graph")) {
      if (was_given(name, given)) {
        refuse_unused(name, "on a survey, whose classes follow its sampling weights")
      }
    }
    return(trait_class_probabilities(fit, classes, top, newdata, summary))
  }
  units <- index_units(fit, given, parent.frame())
  with_unit_keys(class_probabilities(units, classes, top, ranks, summary), units)
}

index_models <- c("spatial_factor", "factor_mixture")

class_probabilities <- function(fit, classes, top, ranks, summary = TRUE) {
  areas <- if (is.null(fit$fitted_map)) length(fit$ids) else nrow(fit$fitted_map(1, 1, 1))
  weights <- fit$population %||% rep(1, areas)
  ends <- class_ends(areas, fit$population, classes, top)
  shown <- if (is.null(top)) seq_along(ends) else 2
  draws <- summary_draws(fit)
  size <- c(length(variable_rows(fit, "index")), length(shown), if (summary) 4 else length(draws))
  check_table_size(size, "The result", "Use fewer `classes`.")
  shares <- function(map, ...) as.vector(class_shares(fit, map, ranks, weights, ends, ...)[, shown])
  table <- for_each_map(fit, function(map) {
    lines <- data.frame(class = rep(shown, each = length(fit$ids)))
    lines$probability <- if (summary) shares(map) else do.call(cbind, lapply(draws, shares, map = map))
    if (summary) lines else data.frame(lines[1], probability = I(lines$probability))
  })
  if (!is.null(top)) table$class <- NULL
  if (summary) return(table)
  bind_results(table[names(table) != "probability"], rvar_column(unclass(table$probability)))
}

# In people if there is a `population`, and otherwise in whole areas.
class_ends <- function(areas, population, classes, top) {
  total <- sum(population %||% areas)
  if (is.null(top)) {
    ends <- seq_len(check_whole(classes, "classes", lowest = 2, highest = areas)) * as.double(total) / classes
    return(if (is.null(population)) floor(ends) else ends)
  }
  highest <- check_probability(top, "top") * total
  if (is.null(population)) highest <- round(highest)
  if (highest == 0) stop_argument("top", paste("enough to hold one of the", areas, "areas"), top)
  c(total - highest, total)
}

check_classes_or_top <- function(given) {
  if (was_given("classes", given) && !is.null(given$top)) {
    refuse_unused("classes", "with `top`, which takes their place")
  }
}

#' @rdname area_index
#' @export
index_imputations <- function(fit, n = 10) {
  fit <- check_fit(fit, model = index_models)
  n <- check_whole(n, "n", highest = draw_count(fit))
  if (fit$model == "factor_mixture") return(trait_imputations(fit, n))
  for_each_map(fit, function(map) {
    data.frame(
      imputation = rep(seq_len(n), each = length(fit$ids)),
      index = as.vector(draws_at(fit, map$rows, spaced_draws(fit, n)))
    )
  })
}
