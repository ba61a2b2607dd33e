# Warm-up moves a chain out of a minor mode, and a long run may shed its first half. R-hat then cannot see
# the mode that was left, so a run keeps a draw from each that may hold real mass, in `discarded`.

# A parameter tells two modes apart if it differs by this many of the kept draws' standard deviations.
least_mode_distance <- 4.5

# The engine's draws from a chain's shed half, if any lie in another mode that fits nearly as well.
# `whole` has all the draws, and `shed` the numbers of those that are to go.
shed_modes <- function(whole, shed) {
  rows <- select_variables(whole)
  kept <- draws_at(whole, rows, -shed)
  distances <- apply(mode_distances(draws_at(whole, rows, shed), kept), 2, max)
  away <- shed[distances > least_mode_distance]
  # A few such draws are a long tail, not a stay in another mode.
  if (length(away) < 0.01 * draw_count(whole)) return(NULL)
  away <- away[evenly_spaced(length(away), 20)]
  others <- setdiff(seq_len(draw_count(whole)), shed)
  totals <- function(draws) {
    colSums(row_weights(whole) * row_draws(whole, "logLikelihood", 1, draws), dims = 2)
  }
  usual <- totals(others[evenly_spaced(length(others), 20)])
  # The bound is that of the engine's RestartRule.
  rivals <- away[totals(away) > mean(usual) - 5 - 3 * stats::sd(usual)]
  if (length(rivals) > length(away) / 4) original_draws(whole)[, rivals[(length(rivals) + 1) %/% 2]]
}

# In standard deviations of the `kept` draws, and 0 wherever those reach as far.
mode_distances <- function(draws, kept) {
  centres <- rowMeans(kept)
  spreads <- sqrt(rowMeans((kept - centres)^2))
  columns <- cbind(max.col(-kept, "first"), max.col(kept, "first"))
  ends <- matrix(kept[cbind(seq_len(nrow(kept)), as.vector(columns))], ncol = 2)
  ifelse(draws < ends[, 1] | draws > ends[, 2], abs(draws - centres) / spreads, 0)
}

# Sets some of the engine's draws beside a fit's. By parameter and draw, gives their aligned `values`, and
# their `distances` where those are beyond least_mode_distance; and the parameters' `rows` and usual
# `means`.
distances_from <- function(fit, draws) {
  kept <- seq_len(min(draw_count(fit), 1000))
  both <- align_draws(fit, cbind(original_draws(fit)[, spaced_draws(fit, length(kept)), drop = FALSE], draws))
  rows <- c(select_variables(both), which(both$variables$role == "area" & !is_spare(both)))
  usual <- draws_at(both, rows, kept)
  values <- draws_at(both, rows, -kept)
  distances <- mode_distances(values, usual)
  distances[distances <= least_mode_distance] <- 0
  list(rows = rows, means = rowMeans(usual), values = values, distances = distances)
}

# The parameters in which the discarded draw that differs most does so, furthest first; or NULL.
compare_discarded <- function(fit) {
  if (length(fit$run$discarded) == 0) return(NULL)
  beside <- distances_from(fit, fit$run$discarded)
  furthest <- which.max(colSums(beside$distances > 0))
  differing <- which(beside$distances[, furthest] > 0)
  if (length(differing) == 0) return(NULL)
  variables <- fit$variables[beside$rows, ]
  differing <- differing[order(variables$role[differing] != "main", -beside$distances[differing, furthest])]
  data.frame(
    variable = variables$name[differing], kept = beside$means[differing],
    discarded = beside$values[differing, furthest]
  )
}

discarded_mode_concern <- function(fit) {
  other <- fit$other_mode
  if (is.null(other)) return(NULL)
  shown <- utils::head(other, 3)
  c(
    paste0(
      "The draws leave out another mode that may hold real posterior mass, so intervals may be too narrow. ",
      "There ", toString(sprintf("%s is %.4g (here %.4g)", shown$variable, shown$discarded, shown$kept)),
      if (nrow(other) > nrow(shown)) paste0("; and so on for ", nrow(other) - nrow(shown), " more"), "."
    ),
    "Without `iter`, a fit samples each mode that converges, and weighs them. See ?posterior_modes."
  )
}
