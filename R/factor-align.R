# Chains ignore the factors' signs, order and, without a field, rotation. Each draw gets an
# orthogonal matrix that settles these, and by which its loadings and indices are multiplied.
align_factor_draws <- function(fit, draws) {
  fit$draws <- draws
  factors <- fit$spec$factors
  turns <- if (factors == 1 || fit$spec$priorOnly) {
    flipped <- draws[factor_rows(fit, "lambda")[1, 1], ] < 0
    list(diag(factors), diag(c(-1, rep(1, factors - 1)), factors))[flipped + 1]
  } else {
    aligning_turns(fit, draws)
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

aligning_turns <- function(fit, draws) {
  rows <- factor_rows(fit, "lambda")
  scales <- sqrt(fit$least_squares$variances)
  loadings <- lapply(seq_len(ncol(draws)), function(i) matrix(draws[rows, i], nrow(rows)) / scales)
  if (is.null(spatial_range(fit))) procrustes_turns(loadings) else permuting_turns(loadings)
}
