#' How closely each indicator follows the index
#'
#' The squared correlation between an indicator and an index, across the areas of the fitted map. Like
#' R-squared, it is the share of the indicator's variance that the index explains. It is given any covariates
#' of the indicators, and within each time. Areas are weighted by any `size`.
#'
#' For a count, or an estimate with a margin of error, it is the correlation of the true values. The `error
#' share` in `print()` includes their sampling error too.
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
  factors <- seq_len(fit$spec$factors)
  covariances <- index_covariances(fit)
  loadings <- lapply(factors, function(f) t(draws_at(fit, variable_rows(fit, "lambda", f))))
  with_index <- lapply(factors, function(f) {
    Reduce(`+`, lapply(factors, function(g) loadings[[g]] * covariances[f, g, ]))
  })
  total <- Reduce(`+`, Map(`*`, loadings, with_index)) + base_draws(fit, "sigma2")
  t(do.call(cbind, lapply(factors, function(f) with_index[[f]]^2 / (total * covariances[f, f, ]))))
}

# The indices' covariances over the fitted rows, given the covariates and times: factors by factors by draws.
# A strong field's own variance would overstate them, since much of it is a level that the whole map shares.
index_covariances <- function(fit) {
  factors <- seq_len(fit$spec$factors)
  roots <- sqrt(fit$sizes[fit$areas])
  times <- fit$time$of_row[fit$rows] %||% rep(1L, length(fit$rows))
  centred <- function(values) roots * within_times(values, times, roots^2)
  given <- qr(centred(fit$regressors$means$matrix))
  cells <- fitted_cells(fit)
  covariances <- array(0, c(length(factors), length(factors), draw_count(fit)))
  for (batch in draw_batches(fit)) {
    left <- lapply(factors, function(f) {
      qr.resid(given, centred(draws_at(fit, variable_rows(fit, "index", f)[cells], batch)))
    })
    for (f in factors) for (g in factors) covariances[f, g, batch] <- colSums(left[[f]] * left[[g]])
  }
  covariances / max(1, nobs(fit) - given$rank - length(unique(times)))
}

# A matrix less its means at each time. Regressing on a column for each time would cost their square.
within_times <- function(values, times, weights = rep(1, length(times))) {
  times <- match(times, sort(unique(times)))
  means <- rowsum(weights * values, times) / as.vector(rowsum(weights, times))
  centred <- values - means[times, , drop = FALSE]
  # What rounding leaves of a column that only follows the time must not pass for a covariate.
  centred[, colSums(centred^2) <= 1e-20 * colSums(values^2)] <- 0
  centred
}

# Factors by draws.
index_spreads <- function(covariances) {
  sqrt(matrix(apply(covariances, 3, function(own) diag(as.matrix(own))), nrow(covariances)))
}
