# How long chains run when `iter` is not given.

first_check <- 1000
most_iterations <- 20000
most_draw_bytes <- 2e9

first_target <- function(control) {
  control$thin * max(100, ceiling(first_check / control$chains))
}

iteration_cap <- function(fit, control) {
  control$thin * most_draws_per_chain(fit, control$chains)
}

most_draws_per_chain <- function(fit, chains) {
  room <- floor(most_draw_bytes / (8 * nrow(fit$variables) * chains))
  min(fit$most_iterations %||% most_iterations, max(100, room))
}

# How far to run before the next check.
next_target <- function(fit, target) {
  if (is_converged(fit) || is_stuck(fit)) return(target)
  shortfall <- run_shortfall(fit, rhat_power = 0.5)
  growth <- if (is.na(shortfall)) 2 else min(2, max(1.25, shortfall))
  thin <- fit$control$thin
  min(thin * ceiling(growth * target / thin), iteration_cap(fit, fit$control))
}

# How many times as long the run must be to converge. Both 1 / ESS and R-hat - 1 fall about as 1 / iterations.
# The largest R-hat is partly bad luck that does not last, so a check may be due sooner: a `rhat_power`
# under 1 discounts it.
run_shortfall <- function(fit, rhat_power = 1) {
  excess <- max(0, (fit$diagnostics$rhat - 1) / (largest_rhat - 1), map_shortfalls(fit$agreement))
  max(least_ess / fit$diagnostics$ess_bulk, excess^rhat_power)
}

# The iterations after warm-up at which a run that has the `target` is expected to end.
expected_length <- function(fit, target) {
  needed <- min(fit$run$sampled * run_shortfall(fit), iteration_cap(fit, fit$control))
  max(target, ceiling(needed), na.rm = TRUE)
}

# Draws beyond this size are thinned, if each effective one takes this many, so that little is lost.
ample_draw_bytes <- 2.5e8
least_thinned_time <- 12

needs_thinning <- function(judged, run) {
  thin <- judged$control$thin
  bytes <- 8 * length(run$draws) * run$target / run$sampled
  bytes > ample_draw_bytes && draws_per_chain(judged) >= 1000 &&
    isTRUE(mixing_time(judged) / thin >= least_thinned_time)
}

halve_draws <- function(run, control) {
  each <- run$sampled %/% control$thin
  run$draws <- run$draws[, chain_columns(2 * seq_len(each %/% 2), each, control$chains), drop = FALSE]
  run$thinned <- 2 * (run$thinned %||% 1)
  run$target <- 2 * control$thin * ceiling(run$target / (2 * control$thin))
  run
}

# Thinning saves memory, and buys no more iterations.
with_thinned_cap <- function(fit, thinned) {
  replace(fit, "most_iterations", ceiling((fit$most_iterations %||% most_iterations) / thinned))
}

# With this many numbers in the draws, aligning and judging the maps takes seconds.
least_costly_numbers <- 1e7

# The fit of the parameters alone, if they show that the run must go on; and otherwise NULL. A run is
# ended only by the whole verdict.
failed_without_maps <- function(fit, control, run) {
  worthwhile <- aligns_without_maps(fit) && length(run$draws) >= least_costly_numbers
  if (!worthwhile || !is.null(control$iter)) return(NULL)
  fit$most_iterations <- most_draws_per_chain(fit, control$chains)
  rows <- which(!fit$variables$role %in% c("area", "site"))
  fit$variables <- fit$variables[rows, ]
  run$draws <- run$draws[rows, , drop = FALSE]
  fit <- with_judged_parameters(fit, control, run)
  if (next_target(fit, run$target) == run$target) return(NULL)
  if (!may_shed_warmup(fit, control)) return(fit)
  later <- with_judged_parameters(fit, control, shed_warmup(run, control$thin, control$chains))
  if (!is_converged(later)) fit
}

assess_run <- function(fit, control, run) {
  fit <- with_draws(fit, control, run)
  if (!may_shed_warmup(fit, control)) return(fit)
  later <- with_draws(fit, control, shed_warmup(run, control$thin, control$chains))
  if (!is_converged(later)) return(fit)
  shed <- chain_columns(seq_len(draws_per_chain(fit) %/% 2), draws_per_chain(fit), control$chains)
  later$run$discarded <- cbind(run$discarded, shed_modes(fit, shed))
  later
}

# A chain can linger in a minor mode long after it looks settled. Under adaptive warm-up, a long run
# whose later half has converged by itself counts its earlier half as warm-up.
may_shed_warmup <- function(fit, control) {
  is.null(control$warmup) && draws_per_chain(fit) >= 1000 && !is_converged(fit)
}

shed_warmup <- function(run, thin, chains) {
  each <- run$sampled %/% thin
  shed <- each %/% 2
  run$draws <- run$draws[, -chain_columns(seq_len(shed), each, chains), drop = FALSE]
  run$warmup <- run$warmup + shed * thin
  run$sampled <- run$sampled - shed * thin
  run
}
