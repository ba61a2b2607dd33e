#' @export
print_estimates.spatlatent_factor <- function(fit) {
  labels <- seq_len(fit$spec$factors)
  table <- cbind(
    matrix(posterior_means(fit, "lambda"), ncol = length(labels)),
    sqrt(posterior_means(fit, "sigma2")), error_shares(fit)
  )
  dimnames(table) <- list(colnames(fit$outcomes), c(paste("loading", labels), "error sd", "error share"))
  if (!is.null(fit$time)) table <- cbind(table, kappa = posterior_means(fit, "kappa"))
  print_table("Posterior means by indicator (intervals are in summary()):", table)
  print_index_meanings(fit)
  bases <- intersect(c("omega", "decay", "rho", "alpha", "level"), fit$variables$base)
  if (length(bases) == 0) return(invisible())
  rows <- select_variables(fit, bases)
  others <- as.matrix(summarise_rows(draws_at(fit), 0.95, rows)[c("mean", "lower", "upper")])
  rownames(others) <- fit$variables$name[rows]
  print_table("\nThe index's parameters, with 95% intervals:", others, most = 6, digits = 6)
}

print_index_meanings <- function(fit) {
  if (fit$spec$priorOnly) return(invisible())
  meanings <- index_meanings(fit, paste0("`", colnames(fit$outcomes), "`"))
  print_meanings(if (length(meanings) == 1) "index" else paste("index", seq_along(meanings)), meanings)
}

index_meanings <- function(fit, names) {
  loadings <- array(indicator_loadings(fit), c(length(names), fit$spec$factors, draw_count(fit)))
  factor_meanings(loadings, paste("high", names), paste("low", names))
}

# A typical area's, with its sampling error.
total_error_variances <- function(fit) {
  posterior_means(fit, "sigma2") + sampling_variances(fit)
}

error_shares <- function(fit) {
  total_error_variances(fit) / map_variances(fit)
}
