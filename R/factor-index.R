#' Each area's index and rank
#'
#' `area_index()` summarises the index and its rank. `index_probabilities()` gives the chance that
#' an area lies in each quantile class, or among the highest. `index_imputations()` gives draws of
#' the index, so that a later regression can be run on each and pooled by Rubin's rules.
#'
#' By default the areas are ranked anew in each draw of the index. `ranks = "expected"` instead
#' ranks the index's expectation given each draw of the parameters, as the article does. That leaves
#' out most of the uncertainty, and its intervals do not cover the true ranks.
#'
#' With a strong field, much of an index's uncertainty is a level and a scale that the whole map
#' shares, and that say nothing about how areas differ. `standardise = TRUE` removes both: each draw
#' is centred and scaled over all the areas of the map, unweighted. The index is then in standard
#' deviations from the average area, as `plot(fit, "index")` shows it. Use it to compare areas. The
#' ranks are the same either way.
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
#' @return A data frame that begins with the columns `area` and `factor`, and has every area of the
#'   map whether or not it has data. The other columns are:
#'   * `area_index()`: the index's `mean`, `sd`, `lower` and `upper`, and its mean `rank`,
#'     `rank_lower` and `rank_upper`. Rank 1 is the lowest index.
#'   * `index_probabilities()`: `class`, where 1 is the lowest, unless `top` is given; and
#'     `probability`.
#'   * `index_imputations()`: `imputation` and `index`.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' head(area_index(fit, prob = 0.99))
#' head(area_index(fit, standardise = TRUE))
#' head(index_probabilities(fit, top = 0.2))
#' head(index_imputations(fit, n = 5))
#' @export
area_index <- function(fit, prob = 0.95, ranks = "draws", standardise = FALSE) {
  fit <- check_fit(fit, model = "spatial_factor")
  check_probability(prob)
  check_flag(standardise, "standardise")
  for_each_factor(fit, function(f) {
    ranked <- summarise_rows(rank_draws(fit, f, ranks), prob)
    data.frame(
      summarise_index(fit, f, prob, standardise),
      rank = ranked$mean, rank_lower = floor(ranked$lower), rank_upper = ceiling(ranked$upper)
    )
  })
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
    return(for_each_factor(fit, function(f) {
      data.frame(probability = class_shares(fit, f, ranks, 1 + (seq_len(areas) > areas - highest))[, 2])
    }))
  }
  classes <- check_whole(classes, "classes", lowest = 2, highest = areas)
  for_each_factor(fit, function(f) {
    shares <- class_shares(fit, f, ranks, ceiling(as.double(seq_len(areas)) * classes / areas))
    data.frame(class = as.vector(col(shares)), probability = as.vector(shares))
  })
}

#' @rdname area_index
#' @export
index_imputations <- function(fit, n = 10) {
  fit <- check_fit(fit, model = "spatial_factor")
  n <- check_whole(n, "n", highest = draw_count(fit))
  for_each_factor(fit, function(f) {
    data.frame(
      imputation = rep(seq_len(n), each = length(fit$ids)),
      index = as.vector(draws_at(fit, variable_rows(fit, "index", f), spaced_draws(fit, n)))
    )
  })
}

# `results` gives a data frame for one factor, whose rows run through the areas one or more times.
for_each_factor <- function(fit, results) {
  factors <- seq_len(fit$spec$factors)
  do.call(rbind, lapply(factors, function(f) data.frame(area = fit$ids, factor = f, results(f))))
}

summarise_index <- function(fit, f, prob, standardise) {
  rows <- variable_rows(fit, "index", f)
  if (!standardise) return(summarise_rows(draws_at(fit), prob, rows))
  moments <- matrix(0, 2, draw_count(fit))
  compare_areas(fit, f, "draws", "centresAndScales", function(values, batch) moments[, batch] <<- values)
  # In batches, since a large map's draws leave no room for a copy.
  do.call(rbind, lapply(batches(length(rows), draw_count(fit)), function(batch) {
    summarise_rows(t((t(draws_at(fit, rows[batch])) - moments[1, ]) / moments[2, ]), prob)
  }))
}

# Areas by draws.
rank_draws <- function(fit, f, ranks) {
  ranked <- matrix(0L, length(fit$ids), draw_count(fit))
  compare_areas(fit, f, ranks, "ranks", function(values, batch) ranked[, batch] <<- as.integer(values))
  ranked
}

# Areas by classes.
class_shares <- function(fit, f, ranks, class_of_rank) {
  counts <- 0
  add <- function(values, batch) counts <<- counts + values
  compare_areas(fit, f, ranks, "classCounts", add, as.integer(class_of_rank - 1))
  matrix(counts / draw_count(fit), length(fit$ids))
}

# Streams a factor's drawn or expected indices through a method of the engine's Ranks, and calls `use` with
# each batch's result and the numbers of its draws.
compare_areas <- function(fit, f, ranks, method, use, ...) {
  areas <- length(fit$ids)
  stream <- function(indices) {
    for (batch in draw_batches(fit)) {
      use(await_job(engine_call("Ranks", "Job", method, java_doubles(indices(batch)), areas, ...)), batch)
    }
  }
  if (check_choice(ranks, "ranks", c("draws", "expected")) == "draws") {
    rows <- variable_rows(fit, "index", f)
    return(stream(function(batch) draws_at(fit, rows, batch)))
  }
  with_row_summary(fit, "expectedIndex", function(summary) {
    stream(function(batch) {
      array(row_values(summary, fit, batch), c(areas, fit$spec$factors, length(batch)))[, f, ]
    })
  })
}

#' How closely each indicator follows the index
#'
#' The squared correlation between an indicator and a factor, given any covariates: the squared
#' loading, over the sum of the indicator's squared loadings and its error variance. A field with
#' `rescale = FALSE` has no fixed variance, so its loadings are first multiplied by the spread of
#' each draw of the index.
#'
#' This is the model's correlation, over all the maps that it could produce. When `omega` is near its
#' bound, much of the index's variance lies in a level common to the whole map, and the correlation
#' across the areas of one map is lower. For that, `print()` gives each error variance's share of
#' the indicator's observed variance.
#'
#' @param fit A fit from [spatial_factor()].
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `indicator`, `factor`, `mean`, `sd`, `lower` and `upper`.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' index_correlations(fit)
#' @export
index_correlations <- function(fit, prob = 0.95) {
  fit <- check_fit(fit, model = "spatial_factor")
  loadings <- fit$variables[variable_rows(fit, "lambda"), ]
  data.frame(
    indicator = loadings$outcome, factor = loadings$component,
    summarise_rows(squared_correlations(fit), prob)
  )
}

# A row for each loading and a column for each draw.
squared_correlations <- function(fit) {
  explained <- lapply(seq_len(fit$spec$factors), function(f) {
    squares <- draws_at(fit, variable_rows(fit, "lambda", f))^2
    if (isFALSE(fit$structure$field$rescale)) sweep(squares, 2, field_variances(fit, f), "*") else squares
  })
  total <- Reduce(`+`, explained) + t(base_draws(fit, "sigma2"))
  do.call(rbind, lapply(explained, `/`, total))
}

field_variances <- function(fit, f) {
  unlist(lapply(draw_batches(fit), function(batch) {
    values <- function(base) draws_at(fit, variable_rows(fit, base, f), batch)
    colMeans(fit$sizes * (values("index") - fit$index_design %*% values("alpha"))^2)
  }))
}
