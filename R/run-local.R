# Chains in this process's engine. Like remote_chains(), it takes a `problem` of plain arrays and gives:
# * warm_up(starts, on_poll): a list of the engine's `report` and its `state`.
# * advance(iterations, on_poll): a list of the kept `draws`, chain after chain, the `state`, and the
#   `kernels`; see kernel_records().
# * progress(): the iterations run so far. close().
# * first_batch, largest_batch and batch_seconds: how many iterations to ask for at a time.
local_chains <- function(problem, control, state) {
  settings <- list(
    chains = control$chains, threads = control$cores, seed = problem$seed,
    warmup = control$warmup %||% -1L, thin = control$thin
  )
  # The heap is checked here, since a worker's is not the session's.
  needed <- problem$heap[["shared"]] + control$chains * problem$heap[["chain"]]
  check_heap(needed)
  engine <- engine_new("Run", new_inputs(problem$arrays, problem$model, problem$spec), to_json(settings))
  if (!is.null(problem$walls)) engine_call(engine, "V", "confine", new_inputs(problem$walls))
  if (!is.null(state)) engine_call(engine, "V", "restore", new_inputs(state))
  perform <- function(method, argument, on_poll) {
    await_job(engine_call(engine, "Job", method, argument), on_poll)
  }
  list(
    warm_up = function(starts, on_poll) {
      check_heap(needed + engine_call(engine, "D", "warmupBytes"), "is likely to need")
      list(report = perform("warmUp", java_doubles(starts), on_poll), state = engine_state(engine))
    },
    advance = function(iterations, on_poll) {
      draws <- perform("sample", as.integer(iterations), on_poll)
      kernels <- kernel_records(engine, iterations * control$chains)
      list(draws = draws, state = engine_state(engine), kernels = kernels)
    },
    progress = function() engine_call(engine, "D", "progress"),
    close = function() engine_call(engine, "V", "close"),
    first_batch = 1, batch_seconds = 1,
    largest_batch = control$thin * max(1, floor(sampling_batch / (problem$width * control$chains)))
  )
}

# Numbers fetched from the engine at a time; small enough for R to reuse the same memory.
sampling_batch <- 5e5

engine_state <- function(engine) {
  names <- engine_call(engine, "[S", "save")
  sapply(names, function(name) engine_call(engine, "[D", "takeSaved", name), simplify = FALSE)
}
