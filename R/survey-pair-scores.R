# The correlations between trends in the answers to pairs of items, in the data and in a fit's replicates.

# Trends up to this degree are compared: a slope, ends against the middle, and two zigzags. They say all that
# a table can of items with up to five levels.
highest_trend <- 4

# A smaller gap between two correlations is of no practical account, however large the survey.
least_misfit <- 0.1

# The replicates of a fit's own checks have about this many rows in all, which leaves their correlations an
# error under 0.01.
replicated_rows <- 20000
least_pair_replicates <- 10

# The `trends` and the rows' `scores`; and by pair of trends the `observed` correlation, its `gap` from that
# of the replicates, and the variances that independent rows give it in the data and in those.
pair_correlations <- function(fit, rows = replicated_rows) {
  trends <- answer_trends(fit)
  if ("ordinal" %in% item_values(fit$items, "type")) trends <- with_rest_scores(trends, fit)
  weights <- row_weights(fit)
  scores <- trend_scores(trends, fit$answers, weights)
  sums <- list(data = score_moments(scores, weights))
  sums$replicates <- replicated_score_moments(fit, trends, rows)
  means <- function(part) lapply(sums, function(own) own[[part]] / own$weight)
  # Two rare answers may never meet in the data, which then understate the spread of their product.
  spread <- do.call(pmax, means("squares"))
  list(
    trends = trends, scores = scores, observed = means("products")$data, gap = Reduce(`-`, means("products")),
    variances = lapply(sums, function(own) spread * own$weight_squares / own$weight^2)
  )
}

# Each row's part in the error of the correlation of two trends, in the order of the data.
correlation_terms <- function(fit, scores, one, other) {
  products <- scores[, one] * scores[, other]
  weights <- row_weights(fit) * !is.na(products)
  products[is.na(products)] <- 0
  (weights * (products - stats::weighted.mean(products, weights)) / sum(weights))[order(fit$rows)]
}

# For each trend, its `item` and `degree`, and for a categorical item the `scores` of its levels. An item's
# trends are uncorrelated in the data. A numeric item has only a slope.
answer_trends <- function(fit) {
  by_item <- lapply(seq_along(fit$items), function(j) {
    count <- length(fit$items[[j]]$values)
    if (count == 0) return(list(NULL))
    roots <- sqrt(pmax(tabulate(fit$answers[, j] + 1, count), 0.5))
    powers <- outer(seq(-1, 1, length.out = count), 0:min(highest_trend, count - 1), "^")
    asplit(qr.Q(qr(roots * powers))[, -1, drop = FALSE] / roots, 2)
  })
  list(
    item = rep(seq_along(by_item), lengths(by_item)), degree = sequence(lengths(by_item)),
    scores = do.call(c, by_item)
  )
}

# Adds a trend of degree 0 for each item: the first principal component of the slopes, without that item's. A
# level that is out of place shows faintly against each other item, and more plainly against this.
with_rest_scores <- function(trends, fit) {
  slopes <- trend_scores(trends, fit$answers, row_weights(fit))[, trends$degree == 1]
  direction <- eigen(crossprod(replace(slopes, is.na(slopes), 0)), symmetric = TRUE)$vectors[, 1]
  ordinal <- which(item_values(fit$items, "type") == "ordinal")
  trends$rest <- direction * outer(seq_along(direction), ordinal, "!=")
  trends$item <- c(trends$item, ordinal)
  trends$degree <- c(trends$degree, 0 * ordinal)
  trends
}

# Rows by trends, standardised, with NA for no answer.
trend_scores <- function(trends, answers, weights) {
  own <- seq_along(trends$scores)
  values <- do.call(cbind, Map(
    function(j, levels) if (is.null(levels)) answers[, j] else levels[answers[, j] + 1],
    trends$item[own], trends$scores
  ))
  scores <- standardised(values, weights)
  rest <- if (!is.null(trends$rest)) standardised(scores[, trends$degree[own] == 1] %*% trends$rest, weights)
  cbind(replace(scores, is.na(values), NA), rest)
}

# For each pair of trends, weighted sums over the rows that have both.
score_moments <- function(scores, weights) {
  present <- !is.na(scores)
  scores[!present] <- 0
  roots <- sqrt(weights)
  list(
    products = crossprod(roots * scores), squares = crossprod(roots * scores^2),
    weight = crossprod(roots * present), weight_squares = crossprod(weights * present)
  )
}

replicated_score_moments <- function(fit, trends, total) {
  rows <- evenly_spaced(length(fit$rows), total / least_pair_replicates)
  weights <- row_weights(fit)[rows]
  fit <- with_rows_of(fit, rows)
  fit$sampling <- NULL
  count <- min(200, ceiling(total / length(rows)))
  replicates <- over_replicates(fit, count, 1, shared = FALSE, function(codes, fit) {
    replace(codes, is.na(fit$answers), NA)
  })
  weights <- rep(weights, count)
  score_moments(trend_scores(trends, do.call(rbind, replicates), weights), weights)
}
