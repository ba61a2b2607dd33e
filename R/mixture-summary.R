#' Each component's share and correlations
#'
#' How large each component of a mixture is, and how closely the outcomes go together within it.
#'
#' For an [outcome_regression()] on components, it gives each one's `"mean"` outcome and its `"difference"`
#' from each earlier `other_component`.
#'
#' @param fit A fit from [spatial_mixture()] or [outcome_regression()].
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `component`, `quantity`, `outcome`, `other_outcome`,
#'   `mean`, `sd`, `lower` and `upper`. `quantity` is one of:
#'   * `"share"`: the component's mixing weight, averaged over the fitted rows.
#'   * `"correlation"`: between two outcomes of one row, from `Sigma`; in a skewed family, that of
#'     the scale matrix.
#'   * `"field_correlation"`: between two outcomes' area effects, from `Lambda`.
#'
#'   A diagonal matrix has no correlations to report.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(cbind(eruptions, waiting) ~ 1, faithful, field = NULL, seed = 1)
#' component_summary(fit)
#' }
#' @export
component_summary <- function(fit, prob = 0.95) {
  fit <- without_spares(check_fit(fit, model = c("spatial_mixture", "outcome_regression")))
  if (fit$model == "outcome_regression") return(component_outcomes(fit, prob))
  spec <- fit$spec
  shares <- data.frame(
    component = seq_len(spec$components), quantity = "share",
    outcome = NA_character_, other_outcome = NA_character_,
    summarise_rows(t(base_draws(fit, "share")), prob)
  )
  several <- ncol(fit$outcomes) > 1
  table <- rbind(
    shares,
    if (several && !spec$diagonalErrors && has_row_errors(fit)) {
      correlation_summary(fit, "Sigma", "correlation", prob)
    },
    if (several && is_field(spec$field) && !spec$diagonalField) {
      correlation_summary(fit, "Lambda", "field_correlation", prob)
    }
  )
  table$component <- named_components(fit, table$component)
  data.frame(table[order(table$component), ], row.names = NULL)
}

correlation_summary <- function(fit, base, quantity, prob) {
  outcomes <- colnames(fit$outcomes)
  elements <- length(outcomes) * (length(outcomes) + 1) / 2
  position <- unpack_covariance(seq_len(elements), length(outcomes))
  pairs <- t(utils::combn(length(outcomes), 2))
  do.call(rbind, lapply(seq_len(fit$spec$components), function(k) {
    element <- function(i, j) draws_at(fit, variable_rows(fit, base, k)[position[cbind(i, j)]])
    first <- pairs[, 1]
    second <- pairs[, 2]
    correlations <- element(first, second) / sqrt(element(first, first) * element(second, second))
    data.frame(
      component = k, quantity = quantity, outcome = outcomes[first], other_outcome = outcomes[second],
      summarise_rows(correlations, prob)
    )
  }))
}
