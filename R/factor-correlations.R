#' How closely each indicator follows the index
#'
#' The squared correlation between an indicator and an index, given any covariates. Like R-squared, it is
#' the share of the indicator's variance that the index explains. It equals the squared loading, over the
#' sum of the indicator's squared loadings and its error variance. A field with `rescale = FALSE` has no
#' fixed variance, so its loadings are first multiplied by the spread of each draw of the index.
#'
#' This is the model's correlation, over all the maps that it could produce. When `omega`, the dependence
#' between neighbours, is near its upper bound, much of the index's variance lies in a level common to the
#' whole map, and the correlation across the areas of one map is lower. For that, `print()` gives each error
#' variance's share of the indicator's observed variance.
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
    field <- values("index") - fit$index_design %*% values("alpha")
    if (level_count(fit) > 0) {
      field <- field - rbind(0, values("level"))[rep(seq_len(time_count(fit)), each = length(fit$ids)), ]
    }
    colMeans(fit$sizes * field^2)
  }))
}
