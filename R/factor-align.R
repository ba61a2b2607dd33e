# Chains ignore the factors' signs, their order and any free rotation. Each draw gets an orthogonal matrix
# that settles these, and by which its loadings and indices are multiplied.
#' @export
align_draws.spatlatent_factor <- function(fit, draws) {
  fit <- replace_draws(fit, draws)
  rotations <- factor_rotations(fit)
  changed <- which(colSums(rotations != as.vector(diag(fit$spec$factors))) > 0)
  if (length(changed) == 0) return(with_aligned_draws(fit, draws, draws, changed))
  aligned <- draws
  # Every variable that has a component belongs to a factor. Its correlations have no sign.
  for (base in unique(fit$variables$base[!is.na(fit$variables$component)])) {
    rows <- variable_rows(fit, base)
    own <- if (base %in% c("lambda", "alpha", "level", "index")) rotations else abs(rotations)
    for (batch in draw_batches(fit, draws = changed)) {
      aligned[rows, batch] <- rotate_draws(draws_at(fit, rows, batch), own[, batch, drop = FALSE])
    }
  }
  with_aligned_draws(fit, draws, aligned, changed)
}

factor_rotations <- function(fit) {
  loadings <- indicator_loadings(fit)
  factors <- fit$spec$factors
  if (!fit$spec$priorOnly) return(aligning_rotations(loadings, factors, rotates_freely(fit)))
  # The prior has no direction to agree on, and aligning its draws would invent one.
  rotations <- matrix(diag(factors), factors^2, ncol(loadings))
  rotations[1, loadings[1, ] < 0] <- -1
  rotations
}

# A mixture of factors with different correlations, over the map or over time, is no factor of the model.
rotates_freely <- function(fit) {
  is.null(spatial_range(fit)) && is.null(fit$time)
}

# Each draw's loadings, in standard deviations of the indicators.
indicator_loadings <- function(fit) {
  draws_at(fit, variable_rows(fit, "lambda")) / sqrt(fit$least_squares$variances)
}
