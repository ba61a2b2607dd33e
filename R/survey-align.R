# Relabels the components, aligns each one's draws of its loadings, and then the components themselves.
align_survey_draws <- function(fit, draws) {
  fit <- relabel_draws(fit, draws, function(mean_of) -mean_of("pi"))
  if (fit$spec$factors == 0 || fit$spec$priorOnly) return(fit)
  scales <- item_values(fit$items, "scale", by_dim = TRUE)
  labels <- seq_len(fit$in_use %||% fit$spec$components)
  rows <- lapply(labels, function(k) latent_rows(fit, "lambda", k))
  loadings <- lapply(rows, loading_draws, draws = fit$draws, scales = scales)
  within <- lapply(loadings, aligning_turns, rotate = TRUE)
  between <- component_turns(Map(turned_average, loadings, within))
  aligned <- fit$draws
  for (k in labels) {
    turns <- lapply(within[[k]], `%*%`, between[[k]])
    aligned[rows[[k]], ] <- unlist(Map(`%*%`, loading_draws(fit$draws, rows[[k]]), turns))
  }
  with_aligned_draws(fit, draws, aligned)
}

# Two traits are alike if their loadings have this congruence, which is the cosine between them. Below it
# they measure different things, and neither says which way the other should run.
least_congruence <- 0.5

# Oriented one by one, a trait could mean rich in one component and poor in the next. So each runs the same
# way as the most alike trait of a larger component, if any is alike. `means` come by falling size.
component_turns <- function(means) {
  settled <- NULL
  lapply(means, function(loadings) {
    directions <- sweep(loadings, 2, sqrt(colSums(loadings^2)), "/")
    signs <- apply(directions, 2, function(direction) {
      congruences <- if (is.null(settled)) 0 else crossprod(settled, direction)
      if (-min(congruences) >= max(least_congruence, congruences)) -1 else 1
    })
    turn <- diag(signs, length(signs))
    settled <<- cbind(settled, directions %*% turn)
    turn
  })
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
