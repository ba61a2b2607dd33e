# Whether the answers to ordinal items behave as their order says. The model can only shift such an item along
# its scale, so it misses a liking for both ends, or a level that is out of place. Those show as correlations
# between a bend in one item's scale and another item or the rest of them, which the fit's replicates lack.

# Trends up to this degree are compared: a slope, ends against the middle, and two zigzags.
highest_trend <- 4

# A smaller gap between two correlations is of no practical account, however large the survey.
least_ordered_misfit <- 0.1

# The chance, over all pairs, that a right model is reported.
ordered_misfit_level <- 0.01

# The replicates have about this many rows in all, which leaves their correlations an error under 0.01.
replicated_rows <- 20000
least_order_replicates <- 10

# The `items` that fit worst, a pair or one against the rest, with their `observed` and `expected`
# correlation; and `all` the ordinal items that misfit. NULL if none does.
measure_ordered_misfit <- function(fit) {
  if (!"ordinal" %in% item_values(fit$items, "type")) return(NULL)
  trends <- with_rest_scores(answer_trends(fit), fit)
  weights <- row_weights(fit)
  scores <- trend_scores(trends, fit$answers, weights)
  observed <- score_moments(scores, weights)
  replicates <- replicated_score_moments(fit, trends)
  gap <- observed$products / observed$weight - replicates$products / replicates$weight
  # Two rare answers may never meet in the data, which then understate the spread of their product.
  spread <- pmax(observed$squares / observed$weight, replicates$squares / replicates$weight)
  variances <- lapply(list(observed, replicates), function(sums) spread * sums$weight_squares / sums$weight^2)
  bent <- trends$degree > 1 & item_values(fit$items, "type")[trends$item] == "ordinal"
  own <- trends$degree > 0
  tested <- is.finite(gap) & (
    (outer(bent, bent, "|") & outer(own, own, "&") & outer(trends$item, trends$item, "<")) |
      (outer(bent, !own, "&") & outer(trends$item, trends$item, "=="))
  )
  critical <- stats::qnorm(ordered_misfit_level / 2 / max(1, sum(tested)), lower.tail = FALSE)
  sizes <- abs(gap) / sqrt(variances[[1]] + variances[[2]])
  suspects <- which(tested & abs(gap) > least_ordered_misfit & sizes > critical)
  pairs <- arrayInd(suspects[order(-sizes[suspects])], dim(gap))
  if (!is.null(fit$sampling)) pairs <- beyond_design_error(fit, pairs, scores, gap, critical)
  if (nrow(pairs) == 0) return(NULL)
  worst <- pairs[1, , drop = FALSE]
  correlation <- (observed$products / observed$weight)[worst]
  list(
    items = names(fit$items)[unique(trends$item[worst])], observed = correlation,
    expected = correlation - gap[worst],
    all = names(fit$items)[sort(unique(trends$item[intersect(pairs, which(bent))]))]
  )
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

replicated_score_moments <- function(fit, trends) {
  rows <- evenly_spaced(length(fit$rows), replicated_rows / least_order_replicates)
  weights <- row_weights(fit)[rows]
  fit <- with_rows_of(fit, rows)
  fit$sampling <- NULL
  count <- min(200, ceiling(replicated_rows / length(rows)))
  replicates <- over_replicates(fit, count, 1, shared = FALSE, function(codes, fit) {
    replace(codes, is.na(fit$answers), NA)
  })
  weights <- rep(weights, count)
  score_moments(trend_scores(trends, do.call(rbind, replicates), weights), weights)
}

# Those of the worst pairs whose gap also stands out once the rows' clustering is allowed for.
beyond_design_error <- function(fit, pairs, scores, gap, critical) {
  pairs <- utils::head(pairs, 20)
  # A variance from few sampling units is itself uncertain.
  critical <- -stats::qt(stats::pnorm(-critical), max(1, design_freedom(fit)))
  clear <- vapply(seq_len(nrow(pairs)), FUN.VALUE = NA, function(i) {
    products <- scores[, pairs[i, 1]] * scores[, pairs[i, 2]]
    weights <- row_weights(fit) * !is.na(products)
    products[is.na(products)] <- 0
    terms <- weights * (products - stats::weighted.mean(products, weights)) / sum(weights)
    abs(gap[pairs[i, , drop = FALSE]]) > critical * standard_error_of_sum(terms[order(fit$rows)], fit)
  })
  pairs[clear, , drop = FALSE]
}

ordered_misfit_concern <- function(fit) {
  misfit <- fit$measurements$ordered_misfit
  if (is.null(misfit)) return(NULL)
  c(
    paste0(
      "The answers to ", list_names(misfit$all, most = 8), " do not fit as ordered ones. They go with other ",
      "answers in ways that a shift along the scale cannot give, as when some rows favour both ends: for `",
      misfit$items[1], "` and ", if (length(misfit$items) == 1) "the rest" else list_names(misfit$items[2]),
      " such a correlation is ",
      sprintf("%.2f, where the fit expects %.2f.", misfit$observed, misfit$expected)
    ),
    paste(
      "Check the order of the levels. Then read these items as \"nominal\" in `types`, or add components or",
      "factors, and compare the fits with criteria()."
    )
  )
}
