#' @export
print_estimates.spatlatent_mixture <- function(fit) {
  labels <- seq_len(fit$spec$components)
  outcomes <- colnames(fit$outcomes)
  deviations <- function(base) {
    variables <- fit$variables[variable_rows(fit, base), ]
    sqrt(replace(base_means(fit, base), variables$role == "internal", NA)[variables$lowest == 0])
  }
  shape <- rbind(
    `(scale)` = deviations("Sigma"), `(skewness)` = base_means(fit, "alpha"),
    `(df)` = rep(base_means(fit, "nu"), each = length(outcomes))
  )
  table <- rbind(matrix(base_means(fit, "beta"), ncol = ncol(shape)), shape)
  dimnames(table) <- list(
    c(colnames(fit$regressors$means$matrix), if (nrow(shape) == 1) "(residual sd)" else rownames(shape)),
    paste0(rep(labels, each = length(outcomes)), ":", outcomes)
  )
  if (!has_row_errors(fit)) table <- utils::head(table, -1)
  if (is_measured(fit) && is_field(fit$spec$field)) {
    table <- rbind(table, `(field scale)` = deviations("Lambda"))
  }
  table <- rbind(table, `(group sd)` = if (!is.null(fit$groups)) deviations("group_Lambda"))
  print_table("Posterior means by component and outcome (intervals are in summary()):", table)
  print_ratios(fit)
  if (length(labels) > 1) print_mixing_estimates(fit, colMeans(base_draws(fit, "share")))
}
