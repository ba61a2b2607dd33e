#' Posterior predictive checks
#'
#' Asks whether the model could have produced your data. It compares statistics of the data with those of
#' *replicates*: data sets simulated from the fit, with the same rows and the same missing values. A
#' `p_value` near 0 or 1 shows a feature that the model does not reproduce.
#'
#' Replicates share the fitted area effects, indices or clusters, as in `simulate()`, so checks by area
#' are lenient where those are flexible; [cross_validate()] is the stricter test. The outcomes of a
#' survey model are those of its `fitted()`. Under a clustered [design][survey_designs], each replicate's
#' statistics are given the variance that the clustering adds.
#'
#' @param fit A fit.
#' @param statistics Some of `"mean"`, `"sd"`, `"skewness"`, `"kurtosis"`, `"min"`, `"max"` and
#'   `"correlation"`, which is an outcome's with the sum of the other standardised outcomes; or a named
#'   list of functions from a vector to a number. One with an argument `weights` gets the rows' sampling
#'   weights, and any other gets rows repeated in proportion to them. By default all that suit the model,
#'   or the mean if `by_area`.
#' @param by_area Whether to take the statistics within each area or site that has rows.
#' @param nsim The number of replicates.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams simulate_spatial_mixture
#' @return A data frame with any `area`, the `outcome`, the `statistic` and its `observed` value; the
#'   replicates' `mean`, `sd`, `lower` and `upper`; and `p_value`, the share of them that exceed the
#'   observed value, with ties counting half. A statistic that an area cannot have is `NA`.
#' @seealso The [plots][plot.spatlatent_fit] `"check"`, `"area_check"` and `"replicates"`;
#'   [moran_test()]; [prior_posterior()].
#' @examples
#' \donttest{
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' predictive_check(fit, nsim = 100, seed = 1)
#' head(predictive_check(fit, list(failing = function(y) mean(y < 345)), by_area = TRUE, nsim = 100))
#' }
#' @export
predictive_check <- function(fit, statistics = NULL, by_area = FALSE, nsim = 400, prob = 0.95, seed = NULL) {
  fit <- check_fit(fit)
  check_probability(prob)
  statistics <- check_statistics(statistics, fit, check_flag(by_area, "by_area"))
  places <- if (by_area) row_places(fit) else list(of_row = rep(1L, length(fit$rows)))
  used <- sort(unique(places$of_row))
  groups <- list(of_row = match(places$of_row, used), weights = row_weights(fit))
  observed <- group_statistics(fit$outcomes, groups, statistics)
  # A user's function may need objects that a worker does not have.
  replicated <- do.call(cbind, over_replicates(
    fit, nsim, seed, replicate_statistics, groups, statistics, size = length(observed),
    shared = is.character(statistics)
  ))
  replicated <- with_clustered_variance(replicated, fit, observed, groups, statistics, seed)
  table <- expand.grid(
    area = places$ids[used] %||% "", outcome = colnames(fit$outcomes),
    statistic = if (is.character(statistics)) statistics else names(statistics),
    KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE
  )
  data.frame(table[if (by_area) 1:3 else 2:3], compare_replicates(observed, replicated, prob))
}

check_statistics <- function(statistics, fit, by_area) {
  if (is.list(statistics)) {
    named <- length(statistics) > 0 && rlang::is_dictionaryish(statistics)
    if (!named || !all(vapply(statistics, is.function, NA))) {
      stop_argument("statistics", "names of statistics, or a named list of functions", statistics)
    }
    return(statistics)
  }
  known <- setdiff(built_in_statistics, if (ncol(fit$outcomes) == 1) "correlation")
  if (length(statistics) > 0) return(check_subset(statistics, "statistics", known))
  if (by_area) "mean" else usual_statistics(fit) %||% known
}

replicate_statistics <- function(replicate, fit, groups, statistics) {
  group_statistics(replicated_outcomes(replicate, fit), groups, statistics)
}

compare_replicates <- function(observed, replicated, prob) {
  summaries <- summarise_rows(replicated, prob)
  tolerance <- 1e-10 * abs(observed)
  sides <- (replicated > observed + tolerance) - (replicated < observed - tolerance)
  table <- data.frame(observed = observed, summaries, p_value = (1 + rowMeans(sides, na.rm = TRUE)) / 2)
  replace(table, is.na(table), NA)
}
