# Results by row. The draws stream through the engine, so no draws-by-rows matrix is built unless
# that is what was asked for.

# Calls `use` with the engine's summary of a quantity, and with batches of draws that are small
# enough to fit its heap and to let R see an interrupt.
with_row_summary <- function(fit, quantity, use, rows = seq_along(fit$rows)) {
  summary <- engine_new("RowSummary", model_inputs(fit, data_arrays(fit, rows)), quantity)
  on.exit(engine_call(summary, "V", "close"))
  use(summary, batches(ncol(fit$draws), max(nrow(fit$draws), length(rows))))
}

# Streams all the draws into `add`, and returns the engine's `result` as a matrix by fitted row.
accumulate_rows <- function(fit, quantity, add, result) {
  with_row_summary(fit, quantity, function(summary, batches) {
    for (batch in batches) engine_call(summary, "V", add, java_doubles(fit$draws[, batch]))
    matrix(engine_call(summary, "[D", result), length(fit$rows))
  })
}

# The posterior mean and variance of a quantity, each a matrix by fitted row.
row_moments <- function(fit, quantity) {
  both <- accumulate_rows(fit, quantity, "addToMoments", "moments")
  first <- seq_len(ncol(both) / 2)
  list(mean = both[, first, drop = FALSE], variance = both[, -first, drop = FALSE])
}

row_values <- function(summary, fit, batch) {
  engine_call(summary, "[D", "values", java_doubles(fit$draws[, batch]))
}

#' Fitted values and residuals
#'
#' A row's fitted value is the posterior mean of its expected outcome, given its covariates and
#' its area's effects or index, but not its own component.
#'
#' @param object A fit.
#' @param ... Must be empty.
#' @return A matrix with a row for each row of the data and a column for each outcome, or a vector
#'   if there is one outcome. Rows that were left out are `NA`.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(fitted(fit))
#' sd(residuals(fit))
#' @export
fitted.spatlatent_fit <- function(object, ...) {
  check_no_dots(...)
  in_data_order(object, fitted_matrix(check_fit(object, "object")))[, , drop = TRUE]
}

#' @rdname fitted.spatlatent_fit
#' @export
residuals.spatlatent_fit <- function(object, ...) {
  check_no_dots(...)
  in_data_order(object, residual_matrix(check_fit(object, "object")))[, , drop = TRUE]
}

fitted_matrix <- function(fit) {
  structure(row_moments(fit, "expectation")$mean, dimnames = dimnames(fit$outcomes))
}

residual_matrix <- function(fit) {
  fit$outcomes - fitted_matrix(fit)
}
