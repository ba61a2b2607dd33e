#' Each area's index and rank
#'
#' `area_index()` summarises the index and its rank. `index_probabilities()` gives the chance that
#' an area lies in each quantile class, or among the highest. `index_imputations()` gives draws of
#' the index, to carry its uncertainty into a later regression: run that on each draw, and pool the results
#' by Rubin's rules, as in multiple imputation.
#'
#' By default the areas are ranked anew in each draw of the index. `ranks = "expected"` instead
#' ranks the index's expectation given each draw of the parameters, as Hogan and Tchernis (2004) do. That
#' leaves out most of the uncertainty, and its intervals do not cover the true ranks. It cannot be used with
#' counts, margins of error or `time`.
#'
#' With a strong field, much of an index's uncertainty is a level and a scale that the whole map
#' shares, and that say nothing about how areas differ. `standardise = TRUE` removes both: each draw
#' is centred and scaled over all the areas of the map, unweighted. The index is then in standard
#' deviations from the average area, as `plot(fit, "index")` shows it. Use it to compare areas. The
#' ranks are the same either way.
#'
#' With `time`, areas are ranked within each time. Standardising is over all times together, so that a change
#' of the whole map remains.
#'
#' A [factor_mixture()] with one component and one factor is an index too, such as of wealth. For it,
#' `index_probabilities()` gives each `row`'s chance of each class of the trait. The classes hold equal shares
#' of any sampling weights, and `print()` says what a high trait means.
#'
#' @param fit A fit from [spatial_factor()]; or for `index_probabilities()`, from [factor_mixture()].
#' @param ranks `"draws"` or `"expected"`.
#' @param standardise Whether to give each draw of the index mean 0 and standard deviation 1 over the
#'   areas. `FALSE` keeps the scale of the model, to which the loadings refer.
#' @param classes The number of classes of equally many areas; 5 gives quintiles.
#' @param top If given, a share of the areas such as 0.2, in place of the classes.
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
#' head(area_index(fit, standardise = TRUE))
#' head(index_probabilities(fit, top = 0.2))
#' head(index_imputations(fit, n = 5))
#' }
#' @export
area_index <- function(fit, prob = 0.95, ranks = "draws", standardise = FALSE) {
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
  if (fit$model == "factor_mixture") {
    check_choice(ranks, "ranks", "draws")
    return(trait_class_probabilities(fit, classes, top))
  }
  areas <- length(fit$ids)
  if (!is.null(top)) {
    highest <- round(check_probability(top, "top") * areas)
    if (highest == 0) stop_argument("top", paste("enough to hold one of the", areas, "areas"), top)
    return(for_each_map(fit, function(map) {
      data.frame(probability = class_shares(fit, map, ranks, 1 + (seq_len(areas) > areas - highest))[, 2])
    }))
  }
  classes <- check_whole(classes, "classes", lowest = 2, highest = areas)
  for_each_map(fit, function(map) {
    shares <- class_shares(fit, map, ranks, ceiling(as.double(seq_len(areas)) * classes / areas))
    data.frame(class = as.vector(col(shares)), probability = as.vector(shares))
  })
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
