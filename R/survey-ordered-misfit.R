# Whether the answers to ordinal items behave as their order says. The model can only shift such an item along
# its scale, so it misses a liking for both ends, or a level that is out of place. Those show as correlations
# between a bend in one item's scale and another item or the rest of them, which the fit's replicates lack.

# The chance, over all pairs, that a right model is reported.
ordered_misfit_level <- 0.01

# The `items` that fit worst, a pair or one against the rest, with their `observed` and `expected`
# correlation; and `all` the ordinal items that misfit. NULL if none does.
measure_ordered_misfit <- function(fit, correlations) {
  if (!"ordinal" %in% item_values(fit$items, "type")) return(NULL)
  trends <- correlations$trends
  gap <- correlations$gap
  bent <- trends$degree > 1 & item_values(fit$items, "type")[trends$item] == "ordinal"
  own <- trends$degree > 0
  tested <- is.finite(gap) & (
    (outer(bent, bent, "|") & outer(own, own, "&") & outer(trends$item, trends$item, "<")) |
      (outer(bent, !own, "&") & outer(trends$item, trends$item, "=="))
  )
  critical <- stats::qnorm(ordered_misfit_level / 2 / max(1, sum(tested)), lower.tail = FALSE)
  sizes <- abs(gap) / sqrt(Reduce(`+`, correlations$variances))
  suspects <- which(tested & abs(gap) > least_misfit & sizes > critical)
  pairs <- arrayInd(suspects[order(-sizes[suspects])], dim(gap))
  if (!is.null(fit$sampling)) pairs <- beyond_design_error(fit, pairs, correlations$scores, gap, critical)
  if (nrow(pairs) == 0) return(NULL)
  worst <- pairs[1, , drop = FALSE]
  correlation <- correlations$observed[worst]
  list(
    items = names(fit$items)[unique(trends$item[worst])], observed = correlation,
    expected = correlation - gap[worst],
    all = names(fit$items)[sort(unique(trends$item[intersect(pairs, which(bent))]))]
  )
}

# Those of the worst pairs whose gap also stands out once the rows' clustering is allowed for.
beyond_design_error <- function(fit, pairs, scores, gap, critical) {
  pairs <- utils::head(pairs, 20)
  # A variance from few sampling units is itself uncertain.
  critical <- -stats::qt(stats::pnorm(-critical), max(1, design_freedom(fit)))
  clear <- vapply(seq_len(nrow(pairs)), FUN.VALUE = NA, function(i) {
    terms <- correlation_terms(fit, scores, pairs[i, 1], pairs[i, 2])
    abs(gap[pairs[i, , drop = FALSE]]) > critical * standard_error_of_sum(terms, fit)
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
