#' The principal-component wealth index
#'
#' The usual index, of Filmer and Pritchett (2001), for comparison with a fit's clusters. Every level
#' of every categorical item becomes an indicator (one for a binary item), and the index is the first
#' principal component of the standardised indicators and numeric items. A missing answer takes the
#' mean. The index rises with the binary, ordinal and numeric items on the whole. Tied rows share a
#' group. Any sampling weights are used throughout.
#'
#' @param fit A fit from [factor_mixture()], whose items and rows are used.
#' @param shares The groups' shares, from the lowest index up.
#' @return A data frame with each row's standardised `score` and its `group`.
#' @references Filmer, D. and Pritchett, L. H. (2001). Estimating wealth effects without expenditure
#'   data, or tears. *Demography*, 38, 115-132.
#' @examples
#' items <- ~ stove + fridge + tv + video + toilet_type
#' fit <- factor_mixture(items, households, components = 2, factors = 0, seed = 1)
#' index <- pca_index(fit)
#' rand_index(index$group, cluster_labels(fit))
#' @export
pca_index <- function(fit, shares = c(0.4, 0.4, 0.2)) {
  fit <- check_fit(fit, model = "factor_mixture")
  if (!all_finite(shares) || any(shares <= 0) || abs(sum(shares) - 1) > 1e-8) {
    stop_argument("shares", "positive numbers that sum to 1", shares)
  }
  fit <- with_classified_rows(fit)
  weights <- row_weights(fit)
  indicators <- standardised(weights = weights, do.call(cbind, lapply(fit$items, function(item) {
    codes <- fit$answers[, item$name]
    if (length(item$values) > 2) outer(codes, seq_along(item$values) - 1, "==") else codes
  })))
  direction <- eigen(crossprod(indicators * sqrt(weights)), symmetric = TRUE)$vectors[, 1]
  score <- standardised(indicators %*% direction, weights)
  if (sum(weights * score * asset_count(fit)) < 0) score <- -score
  ends <- weighted_quantiles(score, weights, utils::head(cumsum(shares), -1))
  values <- in_data_order(fit, cbind(score, findInterval(score, ends, left.open = TRUE) + 1))
  data.frame(score = values[, 1], group = as.integer(values[, 2]))
}

# The standardised sum of the ordered items, each on a scale from 0 to 1.
asset_count <- function(fit) {
  ordered <- fit$answers[, has_order(fit$items), drop = FALSE]
  if (ncol(ordered) == 0) ordered <- fit$answers
  ranges <- apply(ordered, 2, function(values) diff(range(values, na.rm = TRUE)))
  drop(standardised(rowSums(scale(ordered, scale = ranges), na.rm = TRUE), row_weights(fit)))
}
