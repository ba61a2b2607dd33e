#' @export
print_estimates.spatlatent_mixture <- function(fit) {
  labels <- seq_len(fit$spec$components)
  outcomes <- colnames(fit$outcomes)
  deviations <- function(base) {
    sqrt(base_means(fit, base)[fit$variables$lowest[variable_rows(fit, base)] == 0])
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
  table <- rbind(table, `(group sd)` = if (!is.null(fit$groups)) deviations("group_Lambda"))
  print_table("Posterior means by component and outcome (intervals are in summary()):", table)
  if (length(labels) > 1) print_mixing_estimates(fit, colMeans(base_draws(fit, "share")))
}
