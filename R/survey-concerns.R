#' @export
measure_fit.spatlatent_factor_mixture <- function(fit) {
  numeric <- fit$answers[, item_values(fit$items, "type") == "numeric", drop = FALSE]
  measured <- c(measure_quadrature(fit), list(tied = tied_components(fit, numeric)))
  pairs <- pair_correlations(fit)
  measured$ordered_misfit <- measure_ordered_misfit(fit, pairs)
  # Levels out of order show in the pairs too, and are the thing to mend first.
  if (is.null(measured$ordered_misfit)) measured$local_dependence <- measure_local_dependence(fit, pairs)
  measured$gaps <- measure_trait_gaps(fit)
  measured
}

#' @export
model_concerns.spatlatent_factor_mixture <- function(fit) {
  list(
    empty = empty_concern(fit, fit$spec$factors + 1), reference = reference_concern(fit),
    integration = integration_concern(fit), near_copies = item_copies_concern(fit),
    ordered_misfit = ordered_misfit_concern(fit), local_dependence = local_dependence_concern(fit),
    tied_value = tied_value_concern(
      fit, component_rows(fit),
      "A numeric item is taken to be normal, so the ties can decide the components and shrink its variance.",
      "Cut the item into an ordered factor, with that value as a level of its own."
    )
  )
}

# Categories blur agreement: two binary items need loadings of about 6 to correlate as much as this.
copy_answer_correlation <- 0.85

# Items can also agree because both tell the components apart, so copies must follow the trait closely too.
item_copies_concern <- function(fit) {
  if (fit$spec$factors == 0) return(NULL)
  values <- fit$outcomes[evenly_spaced(length(fit$rows), most_checked_rows), , drop = FALSE]
  owners <- item_values(fit$items, "name", by_dim = TRUE)
  numeric <- is_numeric_coordinate(fit)
  for (k in seq_len(components_in_use(fit))) {
    squares <- rowMeans(trait_correlations(fit, k), dims = 2)^2
    for (f in seq_len(fit$spec$factors)) {
      least <- ifelse(numeric & numeric[which.max(squares[, f])], copy_correlation, copy_answer_correlation)
      least[rowSums(squares) < alike_correlation^2] <- Inf
      copies <- leading_copies(values, squares[, f] / (1 - rowSums(squares)), least)
      names <- unique(owners[copies$columns])
      if (length(names) > 1) return(copies_concern(copies, "items", names, trait_name(fit, k, f), "scores"))
    }
  }
  NULL
}

trait_name <- function(fit, component, factor) {
  paste0(
    if (fit$spec$factors == 1) "the trait" else paste("trait", factor),
    if (fit$spec$components > 1) paste(" of component", component)
  )
}
