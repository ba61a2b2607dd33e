#' Test for spatial pattern in the residuals
#'
#' Asks whether neighbouring areas have similar [residuals()]. Each outcome's residuals are averaged within
#' areas, with any sampling weights. Moran's I, a correlation between neighbours that uses the graph's
#' weights, is then compared with what shuffling the areas would give. Sites without a graph are
#' linked to their nearest `neighbours`, both ways. Areas without a residual, or without a neighbour that
#' has one, take no part. The result is that of `spdep::moran.test()` under randomisation, with
#' the weights as they are.
#'
#' A small p-value means that neighbours' residuals are alike, so that the model has missed a
#' spatial pattern. A fitted field tends to leave residuals that are less alike than chance, and
#' p-values near 1 are then usual.
#'
#' @param fit A fit with a graph or coordinates. It need not have a field.
#' @param neighbours How many sites each is linked to, if there is no graph.
#' @return A data frame with a row per outcome: `outcome`, the number of `areas`, Moran's I as
#'   `statistic`, its `expected` value and `sd` without spatial pattern, and the one-sided
#'   `p_value`.
#' @examples
#' flat <- spatial_mixture(
#'   math ~ lunch, pupils, "district", districts,
#'   components = 1, field = NULL, seed = 1
#' )
#' moran_test(flat)
#' @export
moran_test <- function(fit, neighbours = 6) {
  fit <- check_fit(fit)
  if (fit$model %in% mixture_models && !has_points(fit)) check_graph(fit)
  weights <- place_weights(fit, check_whole(neighbours, "neighbours"))
  residuals <- area_means(fit, comparable_residuals(fit))
  tests <- lapply(colnames(residuals), function(outcome) moran(residuals[, outcome], weights))
  data.frame(outcome = colnames(residuals), do.call(rbind, tests))
}

# The weighted mean of each column over each area's fitted rows, or NA where it has none.
area_means <- function(fit, columns) {
  places <- row_places(fit)
  areas <- factor(places$of_row, seq_along(places$ids))
  total <- function(values) tapply(values * row_weights(fit), areas, sum, na.rm = TRUE)
  means <- apply(columns, 2, function(values) total(values) / total(!is.na(values)))
  replace(means, is.nan(means), NA)
}

# The moments are those of Cliff and Ord (1981), for symmetric weights. Tests hold them to spdep's. We do not
# call spdep, because a partition's own check uses this too, and fitting plain points must not need GDAL.
moran <- function(values, weights) {
  present <- !is.na(values)
  linked <- present & as.vector(weights %*% present) > 0
  n <- sum(linked)
  if (n < 4) stop_spatlatent("Moran's test needs at least 4 neighbouring areas with rows, not ", n, ".")
  weights <- weights[linked, linked]
  z <- values[linked] - mean(values[linked])
  s0 <- sum(weights)
  s1 <- 2 * sum(weights^2)
  s2 <- 4 * sum(Matrix::rowSums(weights)^2)
  kurtosis <- n * sum(z^4) / sum(z^2)^2
  second_moment <- (n * ((n^2 - 3 * n + 3) * s1 - n * s2 + 3 * s0^2) -
    kurtosis * ((n^2 - n) * s1 - 2 * n * s2 + 6 * s0^2)) / ((n - 1) * (n - 2) * (n - 3) * s0^2)
  statistic <- n * sum(z * as.vector(weights %*% z)) / (s0 * sum(z^2))
  expected <- -1 / (n - 1)
  sd <- sqrt(max(0, second_moment - expected^2))
  data.frame(
    areas = n, statistic = statistic, expected = expected, sd = sd,
    p_value = stats::pnorm(statistic, expected, sd, lower.tail = FALSE)
  )
}
