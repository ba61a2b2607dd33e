# The one R-side driver. A `run` is what changes as the chains advance, and is what a checkpoint
# holds: the seed, the warm-up report, the iterations sampled and aimed for, the engine's state, its
# kernels' records, the draws, a column each, chain after chain, and how far it has `thinned` those by itself.

# Samples a model that is complete but for its draws, and returns the finished fit.
run_chains <- function(fit, control, init) {
  starts <- starting_values(init, fit, control$chains)
  check_memory(fit, control, kept_draws(control))
  checkpoint <- open_checkpoint(control$checkpoint, fit, control, starts)
  run <- checkpoint$run %||% list(seed = control$seed %||% random_seed())
  if (is.null(run$state)) run$starts <- starts
  # One chain cannot show that it has covered a mode.
  seeks_modes <- is.null(control$iter) && control$chains > 1 && has_modes(fit)
  if (seeks_modes) return(run_modes(fit, control, run, checkpoint$save))
  finish_fit(run_to_verdict(fit, control, run, checkpoint$save)$fit)
}

# A short run in this process, for our own use.
sample_quietly <- function(fit, chains, iter, warmup, seed = NULL) {
  control <- new_control(chains, warmup + iter, warmup, 1, seed, getOption("mc.cores", 2), FALSE, NULL)
  suppressWarnings(run_chains(fit, c(control, local = TRUE), NULL), classes = "spatlatent_warning")
}

# Warms a run up from its `starts` if it is new, samples to its target, and then on until convergence unless
# `iter` was given. `interrupts(judged, run)` may end it at any check by returning a reason. Returns the
# `run`, its judged `fit`, and any `reason`.
run_to_verdict <- function(fit, control, run, save = function(...) NULL, interrupts = function(...) NULL) {
  repeat {
    thinned <- run$thinned %||% 1
    own_fit <- if (thinned > 1) with_thinned_cap(fit, thinned) else fit
    own_control <- replace(control, "thin", control$thin * thinned)
    result <- run_at_one_thinning(own_fit, own_control, run, save, interrupts)
    if (!is.null(result$fit)) return(result)
    run <- result$run
  }
}

# Returns only the `run` if its draws were thinned, since the chains must then be opened anew.
run_at_one_thinning <- function(fit, control, run, save, interrupts) {
  sampler <- open_sampler(fit, control, run)
  on.exit(close_sampler(sampler))
  if (is.null(run$state)) {
    run <- warm_up(sampler, run, slow_packages(fit))
    save(run, force = TRUE)
  }
  inform_of_retuning(run)
  keep <- draw_keeper(fit, control)
  outlook <- list(stage = "Sampling", length = run$target)
  repeat {
    run <- sample_to_target(sampler, run, save, keep, outlook)
    withCallingHandlers(interrupt = function(condition) keep(run), {
      judged <- failed_without_maps(fit, control, run) %||% assess_run(fit, control, run)
      reason <- interrupts(judged, run)
    })
    following <- if (is.null(control$iter) && is.null(reason)) next_target(judged, run$target) else run$target
    if (following == run$target) break
    run$target <- following
    if (needs_thinning(judged, run)) return(list(run = halve_draws(run, control)))
    outlook <- list(stage = describe_stage(judged), length = expected_length(judged, following))
  }
  save(run, force = TRUE)
  judged$run$state <- run$state
  list(run = run, fit = judged, reason = reason)
}

open_sampler <- function(fit, control, run) {
  problem <- list(
    model = fit$model, spec = fit$spec, arrays = model_arrays(fit, sampler_arrays(fit)),
    width = nrow(fit$variables), seed = run$seed, heap = heap_needs(fit), walls = run$walls
  )
  open <- if (is.null(control$local) && has_workers()) remote_chains else local_chains
  list(
    chains = open(problem, control, run$state), control = control, width = problem$width,
    cap = iteration_cap(fit, control), bar = new_progress_bar(control$progress), opened = elapsed()
  )
}

close_sampler <- function(sampler) {
  sampler$bar$close()
  sampler$chains$close()
}

progress_reporter <- function(sampler, stage, total) {
  force(total)
  function() sampler$bar$update(stage, sampler$chains$progress(), total)
}

warm_up <- function(sampler, run, slow_packages) {
  control <- sampler$control
  run$target <- if (is.null(control$iter)) {
    min(first_target(control), sampler$cap)
  } else {
    control$iter - control$warmup
  }
  # Adaptive warm-up is usually about as long as the sampling before the first check.
  total <- (control$warmup %||% run$target) + run$target
  report <- progress_reporter(sampler, "Warming up", total)
  result <- sampler$chains$warm_up(run$starts, function() {
    # R has nothing else to do.
    lapply(slow_packages, loadNamespace)
    report()
  })
  run$starts <- NULL
  c(run, list(
    warmup = result$report[1], restarts = result$report[2], sampled = 0, draws = matrix(0, sampler$width, 0),
    state = result$state, discarded = matrix(result$report[-(1:2)], sampler$width)
  ))
}

# Only whole batches survive an interrupt or reach a checkpoint. The `outlook` is for the progress bar.
sample_to_target <- function(sampler, run, save, keep, outlook) {
  control <- sampler$control
  chains <- sampler$chains
  on_poll <- progress_reporter(sampler, outlook$stage, chains$progress() + outlook$length - run$sampled)
  room <- run$target %/% control$thin
  # Filled in place: on a large map, copying the draws would cost more than making them.
  run$draws <- with_room(run$draws, room, control$chains)
  batch <- chains$first_batch
  withCallingHandlers(interrupt = function(condition) keep(run), while (run$sampled < run$target) {
    iterations <- min(batch, chains$largest_batch, run$target - run$sampled)
    began <- elapsed()
    done <- run$sampled %/% control$thin
    kept <- done + seq_len((run$sampled + iterations) %/% control$thin - done)
    result <- chains$advance(iterations, on_poll)
    run$draws[, chain_columns(kept, room, control$chains)] <- result$draws
    kernels <- add_kernel_records(run$kernels, result$kernels)
    # One assignment, so that an interrupt cannot come between them.
    run[c("sampled", "state", "kernels")] <- list(run$sampled + iterations, result$state, kernels)
    batch <- ceiling(iterations / max((elapsed() - began) / batch_seconds(sampler), 1 / 20))
    save(run)
  })
  run
}

# Cores idle at the end of each batch, while the last chain finishes. A long run therefore takes longer ones,
# of which an interrupt loses this share of its time.
batch_share <- 0.02

batch_seconds <- function(sampler) {
  max(sampler$chains$batch_seconds, batch_share * (elapsed() - sampler$opened))
}

# The columns of the same draws of every chain, when each chain has `each` columns.
chain_columns <- function(draws, each, chains) {
  as.vector(outer(draws, each * (seq_len(chains) - 1), "+"))
}

with_room <- function(draws, room, chains) {
  had <- ncol(draws) / chains
  if (had == room) return(draws)
  larger <- matrix(0, nrow(draws), room * chains)
  larger[, chain_columns(seq_len(had), room, chains)] <- draws
  larger
}

elapsed <- function() {
  proc.time()[["elapsed"]]
}
