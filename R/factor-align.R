# Chains ignore the factors' signs, order and, without a field, rotation. Each draw gets an
# orthogonal matrix that settles these, and by which its loadings and indices are multiplied.
align_factor_draws <- function(fit, draws) {
  fit$draws <- draws
  fit$relabelled <- NULL
  factors <- fit$spec$factors
  turns <- if (factors == 1 || fit$spec$priorOnly) {
    flipped <- draws[factor_rows(fit, "lambda")[1, 1], ] < 0
    list(diag(factors), diag(c(-1, rep(1, factors - 1)), factors))[flipped + 1]
  } else {
    aligning_turns(fit, draws)
  }
  changed <- which(!vapply(turns, identical, NA, diag(factors)))
  if (length(changed) == 0) return(fit)
  fit$relabelled <- list(index = changed, original = draws[, changed, drop = FALSE])
  for (base in intersect(c("lambda", "alpha", "index", "omega", "decay", "position"), fit$variables$base)) {
    rows <- factor_rows(fit, base)
    signed <- base %in% c("lambda", "alpha", "index")
    for (i in changed) {
      draws[rows, i] <- matrix(draws[rows, i], nrow(rows)) %*% if (signed) turns[[i]] else abs(turns[[i]])
    }
  }
  fit$draws <- draws
  fit
}

aligning_turns <- function(fit, draws) {
  rows <- factor_rows(fit, "lambda")
  scales <- sqrt(fit$least_squares$variances)
  loadings <- lapply(seq_len(ncol(draws)), function(i) matrix(draws[rows, i], nrow(rows)) / scales)
  average <- function(matrices) Reduce(`+`, matrices) / length(matrices)
  principal <- leading_loadings(average(lapply(loadings, tcrossprod)), fit$spec$factors)
  reference <- conventional(unclass(stats::varimax(principal, normalize = FALSE)$loadings))
  if (is.null(spatial_range(fit))) return(lapply(loadings, procrustes_rotation, reference))
  reference <- loadings[[1]]
  for (round in 1:3) {
    turns <- lapply(loadings, signed_permutation, reference)
    reference <- conventional(average(Map(`%*%`, loadings, turns)))
  }
  lapply(loadings, signed_permutation, reference)
}

# Orders factors by the variance that they explain, and fixes their signs.
conventional <- function(loadings) {
  loadings <- loadings[, order(-colSums(loadings^2)), drop = FALSE]
  anchors <- replace(apply(abs(loadings), 2, which.max), 1, 1)
  sweep(loadings, 2, ifelse(loadings[cbind(anchors, seq_along(anchors))] < 0, -1, 1), "*")
}

procrustes_rotation <- function(loadings, reference) {
  parts <- svd(crossprod(loadings, reference))
  tcrossprod(parts$u, parts$v)
}

# Pairs the factors with those of the reference, the most alike first.
signed_permutation <- function(loadings, reference) {
  overlap <- crossprod(loadings, reference)
  turn <- 0 * diag(nrow(overlap))
  for (pair in seq_len(nrow(overlap))) {
    best <- arrayInd(which.max(abs(overlap)), dim(overlap))
    turn[best] <- if (overlap[best] < 0) -1 else 1
    overlap[best[1], ] <- NA
    overlap[, best[2]] <- NA
  }
  turn
}
