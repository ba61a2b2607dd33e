# A posterior can have modes between which no chain crosses often enough. A wall is then put between them, and
# each side gets a run of its own, which must converge by the usual verdict or be parted again.

# Chains that give an effective draw in fewer iterations than this are left to mix.
least_parting_time <- 60

# Shorter chains can stand apart in any posterior.
least_searched_iterations <- 500

# After a wall that did not hold, the run must grow by this factor before another is tried.
search_growth <- 2

most_walls <- 4

# Of those that warm-up left behind.
most_followed_modes <- 2

run_modes <- function(fit, control, run, save) {
  result <- explore(fit, control, run, save)
  if (is.null(result$modes)) return(finish_fit(result$fit))
  modes <- result$modes
  left <- if (length(modes) == 1) result$fit$run$discarded else result$run$discarded
  for (turn in seq_len(most_followed_modes)) {
    left <- outside_modes(left, modes)
    if (ncol(left) == 0) break
    modes <- lapply(modes, with_log_mass)
    own <- list(starts = rep(left[, 1], control$chains))
    followed <- explore_part(fit, control, result$run, save, paste("left", turn), own, modes)
    result$run <- followed$whole
    if (is.null(followed$modes)) return(finish_modes(modes, unsettled = left[, 1, drop = FALSE]))
    modes <- distinct_modes(c(modes, followed$modes))
    left <- left[, -1, drop = FALSE]
  }
  finish_modes(modes)
}

# Runs until there is a verdict on all within the run's walls. Returns what run_to_verdict() does, and the
# fits of any further `modes` than the `known` ones; or NULL for those, if some part that matters did not
# converge.
explore <- function(fit, control, run, save, known = list()) {
  repeat {
    result <- run_to_verdict(fit, control, run, save, function(judged, run) {
      reason_to_leave(judged, run, known) %||% reason_to_part(judged, fit, control, run)
    })
    if (is.null(result$reason)) {
      return(c(result, list(modes = if (is_converged(result$fit)) list(result$fit))))
    }
    if (is.character(result$reason)) return(c(result, list(modes = list())))
    result <- explore_sides(fit, control, result, save, known)
    if (!identical(result$reason, "leaks")) return(result)
    run <- replace(result$run, c("searched", "parts"), list(result$run$sampled, NULL))
  }
}

# Both sides must first show that the wall holds, so that neither converges in vain.
explore_sides <- function(fit, control, result, save, known) {
  for (explorer in list(try_wall, explore)) {
    found <- list()
    for (side in names(result$reason)) {
      lead <- result$reason[[side]]
      part <- explore_part(fit, control, result$run, save, side, lead, c(known, found), explorer)
      result$run <- part$whole
      if (is.null(part$modes)) return(replace(result, "reason", list(part$reason)))
      found <- c(found, lapply(part$modes, with_log_mass))
    }
  }
  modes <- distinct_modes(found)
  has_valleys <- length(modes) > 1 && length(modes) == length(found)
  if (has_valleys || all(vapply(modes, holds_itself, NA))) return(c(result, list(modes = modes)))
  replace(result, "reason", "leaks")
}

# Runs to the first check, and finds no modes yet.
try_wall <- function(fit, control, run, save, known) {
  if (isTRUE(run$target > first_target(control))) return(list(modes = list()))
  result <- run_to_verdict(fit, control, run, save, function(...) "tried")
  if (leaks(result$fit, result$run)) list(reason = "leaks") else list(modes = list())
}

# A run keeps those of its `parts`, so that a checkpoint holds them all. The search is the same each time, and
# meets them again under the same names.
explore_part <- function(fit, control, whole, save, name, lead, known, explorer = explore) {
  count <- match(name, union(names(whole$parts), name))
  run <- whole$parts[[name]] %||% c(lead, seed = with_seed(whole$seed, random_seed(count))[count])
  result <- explorer(fit, control, run, known = known, save = function(own, ...) {
    whole$parts[[name]] <<- own
    save(whole, ...)
  })
  c(result, list(whole = whole))
}

# "spare" if the run adds nothing to the known modes.
reason_to_leave <- function(judged, run, known) {
  # Weighing takes a while, so it is done only at the first check.
  if (length(known) == 0 || run$sampled > first_target(judged$control)) return(NULL)
  each <- run$sampled %/% judged$control$thin
  last <- run$draws[, chain_columns(each, each, judged$control$chains), drop = FALSE]
  joined <- is.null(run$walls) && ncol(outside_modes(last, known)) < ncol(last) / 2
  if (joined || is_negligible(judged, known)) "spare"
}

# What wall_sides() gives, if the chains are slow because of a valley; or NULL.
reason_to_part <- function(judged, fit, control, run) {
  due <- run$sampled >= max(least_searched_iterations, search_growth * run$searched)
  slow <- isTRUE(mixing_time(judged) > least_parting_time) && !is_converged(judged)
  if (!due || !slow || length(run$walls$nears) >= most_walls) return(NULL)
  sample <- sketch_draws(fit, run$draws, control$chains, control$cores)
  plane <- parting_plane(sample) %||% return(NULL)
  wall_sides(plane, sample, run$walls, control$chains)
}

# A mode that lies within a wall can be found from both sides.
distinct_modes <- function(fits) {
  add_if_new <- function(modes, fit) c(modes, if (all(vapply(modes, are_distinct_modes, NA, fit))) list(fit))
  Reduce(add_if_new, fits, list())
}

# The engine's draws that lie in none of the fits' modes.
outside_modes <- function(draws, fits) {
  draws <- draws %||% matrix(0, 0, 0)
  for (fit in fits) {
    if (ncol(draws) > 0) draws <- draws[, colSums(distances_from(fit, draws)$distances) > 0, drop = FALSE]
  }
  draws
}
