describe_factor <- function(fit) {
  neighbours <- fit$spec$field$neighbours %||% 0
  c(
    paste("Spatial factor model with", count_of(fit$spec$factors, "factor")),
    Formula = deparse1(fit$formula),
    Index = paste0(
      fit$structure$label, if (neighbours > 0) paste0(" on ", neighbours, " nearest neighbours"),
      if (ncol(fit$index_design) > 0) paste0("; covariates ", toString(colnames(fit$index_design))),
      if (!is.null(fit$size)) paste0("; sizes from ", fit$size)
    )
  )
}

print_factor_estimates <- function(fit) {
  labels <- seq_len(fit$spec$factors)
  table <- cbind(
    matrix(posterior_means(fit, "lambda"), ncol = length(labels)),
    sqrt(posterior_means(fit, "sigma2")), error_shares(fit)
  )
  dimnames(table) <- list(colnames(fit$outcomes), c(paste("loading", labels), "error sd", "error share"))
  print_table("Posterior means by indicator (intervals are in summary()):", table)
  bases <- intersect(c("omega", "decay", "alpha"), fit$variables$base)
  if (length(bases) == 0) return(invisible())
  rows <- select_variables(fit, bases)
  others <- as.matrix(summarise_rows(fit$draws, 0.95, rows)[c("mean", "lower", "upper")])
  rownames(others) <- fit$variables$name[rows]
  print_table("\nThe index's parameters, with 95% intervals:", others, most = 6, digits = 6)
}

error_shares <- function(fit) {
  posterior_means(fit, "sigma2") / fit$least_squares$variances
}

# An indicator has become the index if it has little error and nearly all of the index's weight.
factor_concerns <- function(fit) {
  squares <- rowSums(matrix(posterior_means(fit, "lambda")^2, ncol(fit$outcomes)))
  weights <- proportions(squares / posterior_means(fit, "sigma2"))
  top <- which.max(weights)
  if (weights[top] < 0.85 || error_shares(fit)[top] > 0.1) return(list())
  list(dominant_indicator = c(
    sprintf(
      "The indicator `%s` has become the index: it has %.0f%% of the weight, and almost no error.",
      colnames(fit$outcomes)[top], 100 * weights[top]
    ),
    "The others then add little to the ranks. Check that the indicators measure one thing."
  ))
}

#' How closely each indicator follows the index
#'
#' The squared correlation between an indicator and a factor, given any covariates: the squared
#' loading, over the sum of the indicator's squared loadings and its error variance. A field with
#' `rescale = FALSE` has no fixed variance, so its loadings are first multiplied by the spread of
#' each draw of the index.
#'
#' This is the model's correlation, over all the maps that it could produce. When `omega` is near its
#' bound, much of the index's variance lies in a level common to the whole map, and the correlation
#' across the areas of one map is lower. For that, `print()` gives each error variance's share of
#' the indicator's observed variance.
#'
#' @param fit A fit from [spatial_factor()].
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `indicator`, `factor`, `mean`, `sd`, `lower` and `upper`.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' index_correlations(fit)
#' @export
index_correlations <- function(fit, prob = 0.95) {
  loadings <- fit$variables[factor_rows(check_fit(fit, model = "spatial_factor"), "lambda"), ]
  data.frame(
    indicator = loadings$outcome, factor = loadings$component,
    summarise_rows(squared_correlations(fit), prob)
  )
}

# A row for each loading and a column for each draw.
squared_correlations <- function(fit) {
  explained <- lapply(seq_len(fit$spec$factors), function(f) {
    squares <- fit$draws[factor_rows(fit, "lambda")[, f], , drop = FALSE]^2
    if (isFALSE(fit$spec$field$rescale)) sweep(squares, 2, field_variances(fit, f), "*") else squares
  })
  total <- Reduce(`+`, explained) + t(base_draws(fit, "sigma2"))
  do.call(rbind, lapply(explained, `/`, total))
}

field_variances <- function(fit, f) {
  index <- factor_rows(fit, "index")[, f]
  alpha <- factor_rows(fit, "alpha")[, f]
  vapply(seq_len(ncol(fit$draws)), function(i) {
    mean(fit$sizes * (fit$draws[index, i] - fit$index_design %*% fit$draws[alpha, i])^2)
  }, 0)
}

# Gelfand and Ghosh's (1998) criterion, for replicates that share the data's indices.
gelfand_ghosh <- function(fit, k) {
  moments <- row_moments(fit, "expectation")
  observed <- !is.na(fit$outcomes)
  noise <- outer(1 / fit$sizes[fit$areas], posterior_means(fit, "sigma2"))
  fit_term <- sum((moments$mean - fit$outcomes)[observed]^2)
  penalty <- sum((moments$variance + noise)[observed])
  data.frame(gg = fit_term + penalty / (1 + 1 / k), gg_fit = fit_term, gg_penalty = penalty)
}
