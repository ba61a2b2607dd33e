# The one R-side driver. A `run` is what changes as the chains advance, and is what a checkpoint
# holds: the seed, the warm-up report, the iterations sampled and aimed for, the engine's state, and
# the draws, a column each, chain after chain.

first_check <- 1000
most_iterations <- 20000
most_draw_bytes <- 2e9

# Numbers fetched from the engine at a time; small enough for R to reuse the same memory.
sampling_batch <- 5e5

# Only whole batches survive an interrupt or reach a checkpoint.
batch_seconds <- 1

# Samples a model that is complete but for its draws, and returns the finished fit.
run_chains <- function(fit, control, init) {
  check_memory(fit, control, kept_draws(control))
  starts <- starting_values(init, fit, control$chains)
  checkpoint <- open_checkpoint(control$checkpoint, fit, control, starts)
  run <- checkpoint$run %||% list(seed = control$seed %||% random_seed())
  sampler <- open_sampler(fit, control, run)
  on.exit(close_sampler(sampler))
  if (is.null(run$state)) {
    run <- warm_up(sampler, run, starts)
    checkpoint$save(run, force = TRUE)
  }
  complete_run(fit, sampler, run, checkpoint$save)
}

# Samples to the run's target, and then on until convergence unless `iter` was given.
complete_run <- function(fit, sampler, run, save = function(...) NULL) {
  control <- sampler$control
  keep <- draw_keeper(fit, control)
  repeat {
    run <- sample_to_target(sampler, run, save, keep)
    fit <- withCallingHandlers(assess_run(fit, control, run), interrupt = function(condition) keep(run))
    following <- if (is.null(control$iter)) next_target(fit, run$target) else run$target
    if (following == run$target) break
    run$target <- following
  }
  save(run, force = TRUE)
  finish_fit(fit, run$state)
}

assess_run <- function(fit, control, run) {
  fit <- with_draws(fit, control, run)
  if (!may_shed_warmup(fit, control)) return(fit)
  if_converged(with_draws(fit, control, shed_warmup(run, control$thin, control$chains))) %||% fit
}

open_sampler <- function(fit, control, run) {
  settings <- list(
    chains = control$chains, threads = control$cores, seed = run$seed,
    warmup = control$warmup %||% -1L, thin = control$thin
  )
  engine <- engine_new("Run", model_inputs(fit), to_json(settings))
  if (!is.null(run$state)) engine_call(engine, "V", "restore", new_inputs(run$state))
  list(
    engine = engine, control = control, width = nrow(fit$variables), cap = iteration_cap(fit, control),
    bar = new_progress_bar(control$progress)
  )
}

close_sampler <- function(sampler) {
  sampler$bar$close()
  engine_call(sampler$engine, "V", "close")
}

sampler_state <- function(sampler) {
  names <- engine_call(sampler$engine, "[S", "save")
  sapply(names, function(name) engine_call(sampler$engine, "[D", "takeSaved", name), simplify = FALSE)
}

sampler_progress <- function(sampler) {
  engine_call(sampler$engine, "D", "progress")
}

await_sampler <- function(sampler, job, stage, total) {
  await_job(job, function() sampler$bar$update(stage, sampler_progress(sampler), total))
}

warm_up <- function(sampler, run, starts) {
  control <- sampler$control
  run$target <- if (is.null(control$iter)) {
    min(control$thin * max(100, ceiling(first_check / control$chains)), sampler$cap)
  } else {
    control$iter - control$warmup
  }
  job <- engine_call(sampler$engine, "Job", "warmUp", java_doubles(starts))
  # Adaptive warm-up is usually about as long as the first stretch of sampling.
  report <- await_sampler(sampler, job, "Warming up", (control$warmup %||% run$target) + run$target)
  c(run, list(
    warmup = report[1], restarts = report[2], sampled = 0, draws = matrix(0, sampler$width, 0),
    state = sampler_state(sampler)
  ))
}

sample_to_target <- function(sampler, run, save, keep) {
  control <- sampler$control
  total <- sampler_progress(sampler) + run$target - run$sampled
  room <- run$target %/% control$thin
  # Filled in place: on a large map, copying the draws would cost more than making them.
  run$draws <- with_room(run$draws, room, control$chains)
  largest <- control$thin * max(1, floor(sampling_batch / (sampler$width * control$chains)))
  batch <- 1
  withCallingHandlers(interrupt = function(condition) keep(run), while (run$sampled < run$target) {
    iterations <- min(batch, largest, run$target - run$sampled)
    began <- elapsed()
    done <- run$sampled %/% control$thin
    kept <- done + seq_len((run$sampled + iterations) %/% control$thin - done)
    job <- engine_call(sampler$engine, "Job", "sample", as.integer(iterations))
    run$draws[, chain_columns(kept, room, control$chains)] <- await_sampler(sampler, job, "Sampling", total)
    # One assignment, so that an interrupt cannot come between the two.
    run[c("sampled", "state")] <- list(run$sampled + iterations, sampler_state(sampler))
    batch <- ceiling(batch_seconds * iterations / max(elapsed() - began, batch_seconds / 20))
    save(run)
  })
  run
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

# A chain can linger in a minor mode long after it looks settled. Under adaptive warm-up, a long run
# whose later half has converged by itself counts its earlier half as warm-up.
may_shed_warmup <- function(fit, control) {
  is.null(control$warmup) && draws_per_chain(fit) >= 1000 && !is_converged(fit)
}

if_converged <- function(fit) {
  if (is_converged(fit)) fit
}

shed_warmup <- function(run, thin, chains) {
  each <- run$sampled %/% thin
  shed <- each %/% 2
  run$draws <- run$draws[, -chain_columns(seq_len(shed), each, chains), drop = FALSE]
  run$warmup <- run$warmup + shed * thin
  run$sampled <- run$sampled - shed * thin
  run
}

elapsed <- function() {
  proc.time()[["elapsed"]]
}

iteration_cap <- function(fit, control) {
  room <- floor(most_draw_bytes / (8 * nrow(fit$variables) * control$chains))
  control$thin * min(fit$most_iterations %||% most_iterations, max(100, room))
}

# How far to run before the next check. Both 1 / ESS and R-hat - 1 fall about as 1 / iterations.
next_target <- function(fit, target) {
  if (is_converged(fit)) return(target)
  shortfall <- max(
    least_ess / fit$diagnostics$ess_bulk, (fit$diagnostics$rhat - 1) / (largest_rhat - 1)
  )
  growth <- if (is.na(shortfall)) 2 else min(2, max(1.25, shortfall))
  thin <- fit$control$thin
  min(thin * ceiling(growth * target / thin), iteration_cap(fit, fit$control))
}
