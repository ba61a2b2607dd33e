# Whether the answers to ordinal items behave as their order says. The model can only shift such an item along
# its scale, so it misses a liking for both ends, or a level that is out of place. Those show as correlations
# between a bend in one item's scale and another item, which the fit's replicates lack.

# Trends up to this degree are compared: a slope, ends against the middle, and a zigzag.
highest_trend <- 3

# A smaller gap between two correlations is of no practical account, however large the survey.
least_ordered_misfit <- 0.1

# The chance, over all pairs, that a right model is reported.
ordered_misfit_level <- 0.01

# The replicates have about this many rows in all, which leaves their correlations an error under 0.01.
replicated_rows <- 20000
least_order_replicates <- 10

# The pair of `items` that fits worst, with its `observed` and `expected` correlation, and `all` the ordinal
# items that misfit; or NULL.
measure_ordered_misfit <- function(fit) {
  if (!"ordinal" %in% item_values(fit$items, "type")) return(NULL)
  trends <- answer_trends(fit)
  weights <- row_weights(fit)
  scores <- trend_scores(trends, fit$answers, weights)
  observed <- score_moments(scores, weights)
  replicates <- replicated_score_moments(fit, trends)
  gap <- observed$products / observed$weight - replicates$products / replicates$weight
  # Two rare answers may never meet in the data, which then understate the spread of their product.
  spread <- pmax(observed$squares / observed$weight, replicates$squares / replicates$weight)
  variances <- lapply(list(observed, replicates), function(sums) spread * sums$weight_squares / sums$weight^2)
  bent <- trends$degree > 1 & item_values(fit$items, "type")[trends$item] == "ordinal"
  tested <- outer(bent, bent, "|") & outer(trends$item, trends$item, "<") & is.finite(gap)
  critical <- stats::qnorm(ordered_misfit_level / 2 / max(1, sum(tested)), lower.tail = FALSE)
  sizes <- abs(gap) / sqrt(variances[[1]] + variances[[2]])
  suspects <- which(tested & abs(gap) > least_ordered_misfit & sizes > critical)
  pairs <- arrayInd(suspects[order(-sizes[suspects])], dim(gap))
  if (!is.null(fit$sampling)) pairs <- beyond_design_error(fit, pairs, scores, gap, critical)
  if (nrow(pairs) == 0) return(NULL)
  worst <- pairs[1, , drop = FALSE]
  correlation <- (observed$products / observed$weight)[worst]
  list(
    items = names(fit$items)[trends$item[worst]], observed = correlation, expected = correlation - gap[worst],
    all = names(fit$items)[unique(trends$item[t(pairs)[bent[t(pairs)]]])]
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

# Rows by trends, standardised, with NA for no answer.
trend_scores <- function(trends, answers, weights) {
  scores <- do.call(cbind, Map(
    function(j, own) if (is.null(own)) answers[, j] else own[answers[, j] + 1], trends$item, trends$scores
  ))
  replace(standardised(scores, weights), is.na(scores), NA)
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
      "The answers to ", list_names(intersect(names(fit$items), misfit$all), most = 8), " do not fit as ordered ones. They go with other ",
      "answers in ways that a shift along the scale cannot give, as when some rows favour both ends: for `",
      misfit$items[1], "` and `", misfit$items[2], "` such a correlation is ",
      sprintf("%.2f, where the fit expects %.2f.", abs(misfit$observed), sign(misfit$observed) * misfit$expected)
    ),
    paste(
      "Check the order of the levels. Then read these items as \"nominal\" in `types`, or add components or",
      "factors, and compare the fits with criteria()."
    )
  )
}
