# Post-stratified, raked or calibrated weights fix some totals, so only what a variable has beyond those
# varies between samples. That residual is x - loadings %*% crossprod(coefficients, x), for weighted values x.

# Takes the survey package's record of each calibration, in the order in which they were made.
design_calibration <- function(steps) {
  Reduce(calibrated_again, lapply(steps, function(step) {
    if (inherits(step, "greg_calibration")) return(weighted_projection(step$qr, step$w))
    if (!inherits(step, "raking")) return(post_stratification(step))
    margins <- do.call(cbind, lapply(step, level_indicators))
    weighted_projection(qr(margins), attr(step[[length(step)]], "weights"))
  }))
}

calibrated_again <- function(first, second) {
  left <- first$loadings - second$loadings %*% crossprod(second$coefficients, first$loadings)
  list(loadings = cbind(left, second$loadings), coefficients = cbind(first$coefficients, second$coefficients))
}

weighted_projection <- function(decomposition, weights) {
  basis <- if (inherits(decomposition, "qr")) {
    qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
  } else {
    as.matrix(Matrix::qr.Q(decomposition))
  }
  list(loadings = basis * as.vector(weights), coefficients = basis * reciprocals(as.vector(weights)))
}

post_stratification <- function(strata) {
  weights <- as.vector(attr(strata, "weights"))
  before <- level_indicators(strata) * as.vector(attr(strata, "oldweights") %||% 1)
  list(
    loadings = level_indicators(strata) * weights,
    coefficients = sweep(before, 2, reciprocals(colSums(before)), "*") * reciprocals(weights)
  )
}

level_indicators <- function(levels) {
  1 * outer(as.vector(levels), unique(as.vector(levels)), "==")
}

reciprocals <- function(values) {
  ifelse(values == 0, 0, 1 / values)
}
