# Aligning draws of loadings. A turn is an orthogonal matrix by which one draw is multiplied.

average_matrix <- function(matrices) {
  Reduce(`+`, matrices) / length(matrices)
}

# The varimax form of the loadings that best give the draws' average covariance.
reference_loadings <- function(loadings) {
  factors <- ncol(loadings[[1]])
  principal <- leading_loadings(tcrossprod(do.call(cbind, loadings)) / length(loadings), factors)
  conventional(
    if (factors == 1) principal else unclass(stats::varimax(principal, normalize = FALSE)$loadings)
  )
}

procrustes_turns <- function(loadings) {
  lapply(loadings, procrustes_rotation, reference_loadings(loadings))
}

# Turns that only reorder the factors and change their signs.
permuting_turns <- function(loadings) {
  reference <- loadings[[1]]
  for (round in 1:3) {
    turns <- lapply(loadings, signed_permutation, reference)
    reference <- conventional(average_matrix(Map(`%*%`, loadings, turns)))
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
  if (ncol(loadings) == 1) return(if (sum(loadings * reference) < 0) -diag(1) else diag(1))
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

leading_loadings <- function(covariance, factors) {
  spectrum <- eigen(covariance, symmetric = TRUE)
  keep <- seq_len(factors)
  spectrum$vectors[, keep, drop = FALSE] %*% diag(sqrt(pmax(spectrum$values[keep], 0)), factors)
}
