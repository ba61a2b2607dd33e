#' Pairs of items that the model does not explain
#'
#' The model takes the items to be independent, given a row's component and traits. Two items that ask much
#' the same thing break that, and a mixture then spends a false class on the pair. `bivariate_residuals()`
#' compares each pair's table of answers with that of data simulated from the fit.
#'
#' A table is summarised by the correlations between the two items' contrasts: one for a binary or numeric
#' item, and up to four for others. The statistic is the mean square of the gaps in those correlations, each
#' in standard errors. It is about 1 or less if the model is right. The standard errors and the p-value allow
#' for any weights, strata and clusters (Rao and Scott 1984). The fit has already bent towards the data, so
#' the p-values err on the high side. They are not adjusted for the number of pairs.
#'
#' Every fit makes this check. It warns, with the class `spatlatent_local_dependence`, if a pair's
#' correlations are off by over 0.05 in all, or 0.1 with one component, and by more than chance allows among
#' so many pairs.
#'
#' @param fit A fit from [factor_mixture()].
#' @return A data frame with the columns `item`, `other_item`, `statistic` and `p_value`, the worst pair
#'   first. A pair that no row answers has `NA`.
#' @references Rao, J. N. K. and Scott, A. J. (1984). On chi-squared tests for multiway contingency tables
#'   with cell proportions estimated from survey data. *Annals of Statistics*, 12, 46-60.
#' @seealso [pattern_fit()]
#' @examples
#' \donttest{
#' fit <- factor_mixture(~ stove + fridge + tv + video + car, households, components = 1, seed = 1)
#' head(bivariate_residuals(fit))
#' }
#' @export
bivariate_residuals <- function(fit) {
  fit <- check_fit(fit, model = "factor_mixture")
  rows <- min(max(replicated_rows, least_pair_replicates * length(fit$rows)), most_replicated_rows)
  table <- pair_residuals(fit, pair_correlations(fit, rows), item_pairs(fit))
  data.frame(table[order(table$p_value, -table$statistic), names(table) != "size"], row.names = NULL)
}

# Bounds the memory. The statistic allows for the noise that the replicates then have.
most_replicated_rows <- 4e5

item_pairs <- function(fit) {
  t(utils::combn(length(fit$items), 2))
}

# For pairs of items, the `statistic`, its `p_value`, and the `size` of the gaps beyond their noise.
pair_residuals <- function(fit, correlations, pairs) {
  values <- apply(pairs, 1, function(pair) pair_residual(fit, correlations, pair))
  data.frame(item = names(fit$items)[pairs[, 1]], other_item = names(fit$items)[pairs[, 2]], t(values))
}

pair_residual <- function(fit, correlations, pair) {
  own <- lapply(pair, function(j) which(correlations$trends$item == j & correlations$trends$degree > 0))
  cells <- as.matrix(expand.grid(own))
  cells <- cells[is.finite(correlations$gap[cells]) & correlations$variances$data[cells] > 0, , drop = FALSE]
  if (nrow(cells) == 0) return(c(statistic = NA, p_value = NA, size = NA))
  terms <- mapply(correlation_terms, list(fit), list(correlations$scores), cells[, 1], cells[, 2])
  products <- crossprod(terms) + diag(.Machine$double.xmin, nrow(cells))
  effect <- 1
  if (!is.null(fit$sampling)) effect <- mean(apply(terms, 2, standard_error_of_sum, fit)^2 / diag(products))
  variances <- effect * correlations$variances$data[cells] + correlations$variances$replicates[cells]
  squares <- correlations$gap[cells]^2
  statistic <- mean(squares / variances)
  # Satterthwaite's, since the gaps are correlated. A variance from few sampling units is itself uncertain.
  freedom <- nrow(cells)^2 / sum(stats::cov2cor(products)^2)
  units <- if (is.null(fit$sampling)) length(fit$rows) else max(1, design_freedom(fit))
  c(
    statistic = statistic, p_value = stats::pf(statistic, freedom, freedom * units, lower.tail = FALSE),
    size = sqrt(max(0, sum(squares - variances)))
  )
}

# The design's variance takes a pass over the rows, so a fit checks only the pairs that look worst without it.
most_checked_pairs <- 10

# Classes bend to a smaller gap than a trait does. Between binary answers, this is about 0.1 on the latent
# scale.
least_class_misfit <- 0.05

# A bound on the chance that any pair of a right model is reported.
local_dependence_level <- 0.05

# The pairs that are far out, the largest first; or NULL.
measure_local_dependence <- function(fit, correlations) {
  own <- correlations$trends$degree > 0
  by_pair <- function(values) {
    values <- replace(values, !is.finite(values), 0)[own, own]
    rowsum(t(rowsum(values, correlations$trends$item[own])), correlations$trends$item[own])
  }
  pairs <- item_pairs(fit)
  excess <- by_pair(correlations$gap^2 - Reduce(`+`, correlations$variances))[pairs]
  least <- if (components_in_use(fit) > 1) least_class_misfit else least_misfit
  suspects <- utils::head(order(-excess), min(most_checked_pairs, sum(excess > least^2)))
  if (length(suspects) == 0) return(NULL)
  table <- pair_residuals(fit, correlations, pairs[suspects, , drop = FALSE])
  table <- table[which(table$size > least & table$p_value < local_dependence_level / nrow(pairs)), ]
  if (nrow(table) > 0) table
}

local_dependence_concern <- function(fit) {
  pairs <- fit$measurements$local_dependence
  if (is.null(pairs)) return(NULL)
  named <- list_values(paste0("`", pairs$item, "` with `", pairs$other_item, "`"), quote = "", most = 3)
  c(
    paste0(
      "The fit does not explain how some answers go together: ", named, ". ",
      sprintf("The first pair's correlation is off by %.2f.", pairs$size[1]),
      if (fit$spec$components > 1) " Such pairs can make false classes."
    ),
    "See bivariate_residuals(). Merge such a pair into one item, leave one out, or add a factor."
  )
}
