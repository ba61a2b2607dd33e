#' Fitted values and residuals
#'
#' A row's fitted value is the posterior mean of its expected outcome, given its covariates and
#' its area's effects or index, but not its own component. In [spatial_partition()] it is given the
#' site's cluster and field, and in [factor_mixture()] the row's own answers.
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
