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
#' of any sampling weights, and `print()` says what a high trait means.
#'
#' @section The index in a regression:
#' To regress an outcome on the index, use the `mean` of `area_index()` as it is. The slope is then per
#' standard deviation of the true index. Do not scale the means again, and do not regress on
#' `index_imputations()`: the draws know nothing of the outcome, so their noise shrinks the slope.
#'
#' * Put the regression's other covariates in the fit's `index` too. Otherwise they take some of the credit
#'   for the part of the index that the indicators miss.
#' * That part also adds to the residuals, so allow counts to be overdispersed.
#' * The standard error leaves out the doubt about the loadings, which matters with few areas, and any
#'   likeness of neighbours' residuals.
#' * On a curved link, such as the logit, a steep slope is somewhat understated.
#'
#' @param fit A fit from [spatial_factor()]; or for `index_probabilities()`, from [factor_mixture()].
#' @param ranks `"draws"` or `"expected"`.
#' @param standardise Whether to give each draw of the index mean 0 and standard deviation 1 over the
#'   areas. `FALSE` keeps the scale of the model, to which the loadings refer.
#' @param classes The number of classes of equally many areas; 5 gives quintiles.
#' @param top If given, a share of the areas such as 0.2, in place of `classes`.
#' @param n The number of imputations, taken evenly from all the draws.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame that begins with the columns `area`, `factor` and any `time`, and has every area of
#'   the map whether or not it has data. The other columns are:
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
#' }
#' @export
area_index <- function(fit, prob = 0.95, ranks = "draws", standardise = TRUE) {
  fit <- check_fit(fit, model = "spatial_factor")
  check_probability(prob)
  check_flag(standardise, "standardise")
  ranked <- for_each_map(fit, function(map) {
    ranked <- summarise_rows(rank_draws(fit, map, ranks), prob)
    data.frame(rank = ranked$mean, rank_lower = floor(ranked$lower), rank_upper = ceiling(ranked$upper))
  })
  indices <- lapply(seq_len(fit$spec$factors), function(f) index_summaries(fit, f, prob, standardise))
  data.frame(do.call(rbind, indices), ranked[c("rank", "rank_lower", "rank_upper")])
}

#' @rdname area_index
#' @export
index_probabilities <- function(fit, classes = 5, top = NULL, ranks = "draws") {
  fit <- check_fit(fit, model = c("spatial_factor", "factor_mixture"))
  check_classes_or_top(environment())
  if (fit$model == "factor_mixture") {
    check_choice(ranks, "ranks", "draws")
    return(trait_class_probabilities(fit, classes, top))
  }
  class_probabilities(fit, classes, top, ranks)
}

class_probabilities <- function(fit, classes, top, ranks) {
  areas <- length(fit$ids)
  if (!is.null(top)) {
    highest <- round(check_probability(top, "top") * areas)
    if (highest == 0) stop_argument("top", paste("enough to hold one of the", areas, "areas"), top)
    return(for_each_map(fit, function(map) {
      data.frame(probability = class_shares(fit, map, ranks, 1 + (seq_len(areas) > areas - highest))[, 2])
    }))
  }
  classes <- check_whole(classes, "classes", lowest = 2, highest = areas)
  check_table_size(c(length(variable_rows(fit, "index")), classes, 4), "The result", "Use fewer `classes`.")
  for_each_map(fit, function(map) {
    shares <- class_shares(fit, map, ranks, ceiling(as.double(seq_len(areas)) * classes / areas))
    data.frame(class = as.vector(col(shares)), probability = as.vector(shares))
  })
}

check_classes_or_top <- function(given) {
  if (was_given("classes", given) && !is.null(given$top)) {
    refuse_unused("classes", "with `top`, which takes their place")
  }
}

#' @rdname area_index
#' @export
index_imputations <- function(fit, n = 10) {
  fit <- check_fit(fit, model = "spatial_factor")
  n <- check_whole(n, "n", highest = draw_count(fit))
  for_each_map(fit, function(map) {
    data.frame(
      imputation = rep(seq_len(n), each = length(fit$ids)),
      index = as.vector(draws_at(fit, map$rows, spaced_draws(fit, n)))
    )
  })
}
