#' Each component's share and correlations
#'
#' @param fit A fit from [spatial_mixture()].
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
#' fit <- spatial_mixture(cbind(math, reading) ~ lunch, pupils, "district", districts, seed = 1)
#' component_summary(fit)
#' @export
component_summary <- function(fit, prob = 0.95) {
  fit <- without_spares(check_fit(fit, model = "spatial_mixture"))
  spec <- fit$spec
  shares <- data.frame(
    component = seq_len(spec$components), quantity = "share",
    outcome = NA_character_, other_outcome = NA_character_,
    summarise_rows(t(base_draws(fit, "share")), prob)
  )
  several <- ncol(fit$outcomes) > 1
  table <- rbind(
    shares,
    if (several && !spec$diagonalErrors) correlation_summary(fit, "Sigma", "correlation", prob),
    if (several && spec$field != "NONE" && !spec$diagonalField) {
      correlation_summary(fit, "Lambda", "field_correlation", prob)
    }
  )
  data.frame(table[order(table$component), ], row.names = NULL)
}

correlation_summary <- function(fit, base, quantity, prob) {
  outcomes <- colnames(fit$outcomes)
  elements <- length(outcomes) * (length(outcomes) + 1) / 2
  position <- unpack_covariance(seq_len(elements), length(outcomes))
  pairs <- t(utils::combn(length(outcomes), 2))
  draws <- t(base_draws(fit, base))
  do.call(rbind, lapply(seq_len(fit$spec$components), function(k) {
    element <- function(i, j) draws[(k - 1) * elements + position[cbind(i, j)], , drop = FALSE]
    first <- pairs[, 1]
    second <- pairs[, 2]
    correlations <- element(first, second) / sqrt(element(first, first) * element(second, second))
    data.frame(
      component = k, quantity = quantity, outcome = outcomes[first], other_outcome = outcomes[second],
      summarise_rows(correlations, prob)
    )
  }))
}

describe_mixture <- function(fit) {
  spec <- fit$spec
  diagonal <- c("Sigma", "Lambda")[c(spec$diagonalErrors, spec$diagonalField)]
  c(
    paste0(
      "Spatial mixture of ", describe_components(fit),
      if (length(diagonal) > 0) paste0(", with diagonal ", paste(diagonal, collapse = " and "))
    ),
    Means = paste0(deparse1(fit$formula), "; ", describe_field_kind(spec$field)),
    Varying = describe_varying(fit),
    Family = describe_family(spec),
    Weights = if (spec$components > 1) describe_mixing(fit),
    `In use` = describe_number_in_use(fit)
  )
}

print_mixture_estimates <- function(fit) {
  labels <- seq_len(fit$spec$components)
  outcomes <- colnames(fit$outcomes)
  means <- mixture_parameters(fit, rowMeans(fit$draws))
  shape <- rbind(
    `(scale)` = sqrt(unlist(lapply(means$Sigma, diag))), `(skewness)` = unlist(means$alpha),
    `(df)` = rep(unlist(means$nu), each = length(outcomes))
  )
  table <- rbind(do.call(cbind, means$beta), shape)
  dimnames(table) <- list(
    c(colnames(fit$designs$means$matrix), if (nrow(shape) == 1) "(residual sd)" else rownames(shape)),
    paste0(rep(labels, each = length(outcomes)), ":", outcomes)
  )
  print_table("Posterior means by component and outcome (intervals are in summary()):", table)
  if (length(labels) > 1) print_mixing_estimates(fit, colMeans(base_draws(fit, "share")))
}

mixture_concerns <- function(fit) {
  list(empty = empty_concern(fit, ncol(fit$designs$means$matrix)), reference = reference_concern(fit))
}
