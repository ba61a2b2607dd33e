# Relabels the components, aligns each one's draws of its loadings, and then the components themselves.
#' @export
align_draws.spatlatent_factor_mixture <- function(fit, draws) {
  fit <- relabel_draws(fit, draws, function(mean_of) -mean_of("pi"))
  factors <- fit$spec$factors
  if (factors == 0 || fit$spec$priorOnly) return(fit)
  scales <- item_values(fit$items, "scale", by_dim = TRUE)
  components <- seq_len(components_in_use(fit))
  loadings <- lapply(components, function(k) draws_at(fit, variable_rows(fit, "lambda", k)) / scales)
  rotations <- lapply(loadings, aligning_rotations, factors, rotate = TRUE)
  means <- lapply(Map(rotate_draws, loadings, rotations), rowMeans)
  signs <- trait_signs(lapply(means, matrix, ncol = factors))
  aligned <- draws_at(fit)
  for (k in components) {
    for (rows in turning_rows(fit, k)) {
      turned <- rotate_draws(draws_at(fit, rows), rotations[[k]])
      aligned[rows, ] <- turned * rep(signs[[k]], each = length(rows) / factors)
    }
  }
  with_aligned_draws(fit, draws, aligned)
}

# The variables that turn with a component's traits. Each set is a matrix with a column for each factor.
turning_rows <- function(fit, component) {
  bases <- c("lambda", "alpha", "trait_effect", "trait_group")
  Filter(length, lapply(bases, variable_rows, fit = fit, component = component))
}

# Two traits are alike if their loadings have this congruence, which is the cosine between them. Below it
# they measure different things, and neither says which way the other should run.
least_congruence <- 0.5

# Oriented one by one, a trait could mean rich in one component and poor in the next. So each runs the same
# way as the most alike trait of a larger component, if any is alike. `means` come by falling size.
trait_signs <- function(means) {
  settled <- NULL
  lapply(means, function(loadings) {
    directions <- sweep(loadings, 2, sqrt(colSums(loadings^2)), "/")
    signs <- apply(directions, 2, function(direction) {
      congruences <- if (is.null(settled)) 0 else crossprod(settled, direction)
      if (-min(congruences) >= max(least_congruence, congruences)) -1 else 1
    })
    settled <<- cbind(settled, sweep(directions, 2, signs, "*"))
    signs
  })
}

#' @export
mirrored_sets.spatlatent_factor_mixture <- function(fit) {
  if (fit$spec$factors == 0) return(list())
  do.call(c, lapply(seq_len(components_in_use(fit)), function(k) {
    rows <- do.call(rbind, lapply(turning_rows(fit, k), matrix, ncol = fit$spec$factors))
    split(fit$variables$name[rows], col(rows))
  }))
}

# The correlations, within one component, of the latent coordinates with the traits: by those and by draw.
trait_correlations <- function(fit, component) {
  moments <- coordinate_moments(fit, component)
  sweep(moments$loadings, c(1, 3), sqrt(moments$variances), "/")
}

# A component's `means` and `variances` of the latent coordinates by draw, and the `loadings` behind them.
coordinate_moments <- function(fit, component) {
  values <- function(...) draws_at(fit, variable_rows(fit, ...), response_draw_numbers(fit))
  means <- values("mu", component)
  loadings <- array(values("lambda", component), c(nrow(means), fit$spec$factors, ncol(means)))
  errors <- array(1, dim(means))
  errors[is_numeric_coordinate(fit), ] <- values("sigma2")
  list(means = means, loadings = loadings, variances = errors + colSums(aperm(loadings^2, c(2, 1, 3))))
}
