# Chains on the workers of a future plan; see local_chains(). Warm-up compares the chains, so it is one
# task. After it they are independent, and each continues exactly from its part of the state.
remote_chains <- function(problem, control, state) {
  done <- 0
  control <- control[c("chains", "cores", "warmup", "thin")]
  list(
    warm_up = function(starts, on_poll) {
      on_poll()
      task <- list(problem = problem, control = control, starts = starts)
      result <- run_on_workers(list(task), warm_up_task)[[1]]
      state <<- result$state
      done <<- result$report[1]
      result
    },
    advance = function(iterations, on_poll) {
      on_poll()
      prefixes <- paste0("chain", seq_len(control$chains) - 1, ".")
      results <- run_on_workers(run = advance_task, lapply(prefixes, function(prefix) {
        own <- c(state["sampled"], renamed_state(state, prefix, "chain0."))
        list(
          problem = problem, control = replace(control, "chains", 1L), state = own, iterations = iterations
        )
      }))
      states <- Map(
        function(result, prefix) renamed_state(result$state, "chain0.", prefix), results, prefixes
      )
      state <<- c(results[[1]]$state["sampled"], do.call(c, states))
      done <<- done + iterations
      joined_batches(results, state)
    },
    progress = function() done, close = function() NULL,
    # A task may have to queue, and builds its model anew.
    first_batch = 1000 * control$thin, batch_seconds = 300, largest_batch = Inf
  )
}

renamed_state <- function(state, from, to) {
  own <- state[startsWith(names(state), from)]
  stats::setNames(own, paste0(to, substring(names(own), nchar(from) + 1)))
}

warm_up_task <- function(task) {
  chains <- local_chains(task$problem, task$control, NULL)
  on.exit(chains$close())
  chains$warm_up(task$starts, function() NULL)
}

advance_task <- function(task) {
  chains <- local_chains(task$problem, task$control, task$state)
  on.exit(chains$close())
  ends <- unique(c(seq(0, task$iterations, by = chains$largest_batch), task$iterations))
  state <- NULL
  batches <- lapply(diff(ends), function(iterations) {
    batch <- chains$advance(iterations, function() NULL)
    state <<- batch$state
    batch[c("draws", "kernels")]
  })
  joined_batches(batches, state)
}

joined_batches <- function(batches, state) {
  kernels <- Reduce(add_kernel_records, lapply(batches, `[[`, "kernels"))
  list(draws = unlist(lapply(batches, `[[`, "draws")), state = state, kernels = kernels)
}
