# Chains ignore the factors' signs, order and, without a field, rotation. Each draw gets an
# orthogonal matrix that settles these, and by which its loadings and indices are multiplied.
align_factor_draws <- function(fit, draws) {
  fit$draws <- draws
  factors <- fit$spec$factors
  turns <- if (fit$spec$priorOnly) {
    # The prior has no direction to agree on, and aligning its draws would invent one.
    flipped <- draws[factor_rows(fit, "lambda")[1, 1], ] < 0
    list(diag(factors), diag(c(-1, rep(1, factors - 1)), factors))[flipped + 1]
  } else {
    aligning_turns(indicator_loadings(fit), rotate = is.null(spatial_range(fit)))
  }
  changed <- which(!vapply(turns, identical, NA, diag(factors)))
  for (base in intersect(c("lambda", "alpha", "index", "omega", "decay", "position"), fit$variables$base)) {
    rows <- factor_rows(fit, base)
    signed <- base %in% c("lambda", "alpha", "index")
    for (i in changed) {
      fit$draws[rows, i] <- matrix(draws[rows, i], nrow(rows)) %*% if (signed) turns[[i]] else abs(turns[[i]])
    }
  }
  with_aligned_draws(fit, draws, fit$draws, changed)
}

# Each draw's loadings, in standard deviations of the indicators.
indicator_loadings <- function(fit) {
  loading_draws(fit$draws, factor_rows(fit, "lambda"), sqrt(fit$least_squares$variances))
}
