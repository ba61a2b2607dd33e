# Relabels the components, aligns each one's draws of its loadings, and then the components themselves.
align_survey_draws <- function(fit, draws) {
  fit <- relabel_draws(fit, draws, function(mean_of) -mean_of("pi"))
  if (fit$spec$factors == 0 || fit$spec$priorOnly) return(fit)
  scales <- item_values(fit$items, "scale", by_dim = TRUE)
  labels <- seq_len(fit$in_use %||% fit$spec$components)
  rows <- lapply(labels, function(k) latent_rows(fit, "lambda", k))
  loadings <- lapply(rows, loading_draws, draws = fit$draws, scales = scales)
  within <- lapply(loadings, aligning_turns, rotate = TRUE)
  between <- component_turns(Map(turned_average, loadings, within), colMeans(base_draws(fit, "pi"))[labels])
  aligned <- fit$draws
  for (k in labels) {
    turns <- lapply(within[[k]], `%*%`, between[[k]])
    aligned[rows[[k]], ] <- unlist(Map(`%*%`, loading_draws(fit$draws, rows[[k]]), turns))
  }
  with_aligned_draws(fit, draws, aligned)
}

# Oriented one by one, a trait could mean rich in one component and poor in the next. So the components'
# mean loadings are matched like draws, weighted by size, and the largest component orients them all.
component_turns <- function(means, shares) {
  turns <- aligning_turns(Map(`*`, means, sqrt(shares)), rotate = FALSE)
  lapply(turns, `%*%`, orienting_turn(means[[1]] %*% turns[[1]]))
}

# Each draw's correlations, within one component, of the latent coordinates with the traits.
trait_correlations <- function(fit, component) {
  draws <- fit$draws[, response_draw_numbers(fit), drop = FALSE]
  errors <- matrix(1, length(item_dims(fit$items)), ncol(draws))
  errors[item_values(fit$items, "type", by_dim = TRUE) == "numeric", ] <-
    draws[fit$variables$base == "sigma2", ]
  loadings <- loading_draws(draws, latent_rows(fit, "lambda", component))
  lapply(seq_along(loadings), function(i) loadings[[i]] / sqrt(rowSums(loadings[[i]]^2) + errors[, i]))
}
