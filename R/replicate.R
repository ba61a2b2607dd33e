# Replicates of a fit's data. Each has a seed of its own, so that workers can share them out.

fewest_shared_replicates <- 100

# A list of `summarise(replicate, fit, ...)` under each of some random draws. A replicate is the
# engine's matrix for the fitted rows, and a summary has about `size` numbers.
over_replicates <- function(fit, nsim, seed, summarise, ..., size = 1, shared = TRUE) {
  nsim <- check_whole(nsim, "nsim")
  check_table_size(c(nsim, size), "The replicates", "Lower `nsim`.")
  fit <- across_modes(fit)
  shared_replicates(fit, random_draws(fit, nsim, seed), summarise, list(...), shared)
}

# The numbers of some `draws`, and their `seeds`.
random_draws <- function(fit, nsim, seed) {
  available <- draw_count(fit)
  with_seed(seed, list(draws = sample.int(available, nsim, nsim > available), seeds = random_seed(nsim)))
}

shared_replicates <- function(fit, chosen, summarise, arguments = list(), shared = TRUE) {
  nsim <- length(chosen$draws)
  task_for <- function(own, threads = 1L) {
    used <- unique(chosen$draws[own])
    list(
      fit = replace_draws(without_draws(fit), draws_at(fit, draws = used)),
      draws = match(chosen$draws[own], used), seeds = chosen$seeds[own], summarise = summarise,
      arguments = arguments, threads = threads
    )
  }
  if (!shared || nsim < fewest_shared_replicates || !has_workers()) {
    return(run_replicates(task_for(seq_len(nsim), row_threads(fit, fit$rows))))
  }
  shares <- min(future::nbrOfWorkers(), nsim %/% (fewest_shared_replicates / 2))
  tasks <- lapply(unname(split(seq_len(nsim), ceiling(seq_len(nsim) * shares / nsim))), task_for)
  do.call(c, run_on_workers(tasks, run_replicates))
}

run_replicates <- function(task) {
  fit <- task$fit
  inputs <- model_inputs(fit, c(data_arrays(fit), task$arrays))
  replicates <- engine_new("Replicates", inputs, as.integer(task$threads %||% 1))
  on.exit(engine_call(replicates, "V", "close"))
  rounded <- replicate_rounder(fit)
  do.call(c, lapply(draw_batches(fit, length(fit$outcomes), seq_along(task$draws)), function(batch) {
    draws <- engine_draws(fit, task$draws[batch])
    job <- engine_call(replicates, "Job", "draw", draws, java_doubles(task$seeds[batch]))
    values <- matrix(await_job(job), ncol = length(batch))
    lapply(seq_along(batch), function(i) {
      do.call(task$summarise, c(list(rounded(matrix(values[, i], length(fit$rows))), fit), task$arguments))
    })
  }))
}

# Only some models take whole numbers for rounded values.
replicate_rounder <- function(fit) {
  whole <- if (has_predictive_density(fit)) which(whole_outcomes(fit) & !is_discrete(fit))
  rounders <- lapply(colnames(fit$outcomes)[whole], recorder_of, fit)
  function(replicate) {
    for (i in seq_along(whole)) replicate[, whole[i]] <- rounders[[i]](replicate[, whole[i]])
    replicate
  }
}

# A list of the engine's matrices for the rows of the data or of `newdata`, under the `chosen` draws.
data_replicates <- function(fit, newdata, chosen) {
  size <- c(length(chosen$draws), NROW(design_table(newdata) %||% fit$data), ncol(fit$outcomes))
  check_table_size(size, "The replicates", "Ask for fewer: lower `nsim` or `ndraws`.")
  if (!is.null(newdata)) return(new_replicates(fit, newdata, chosen))
  shared_replicates(fit, chosen, in_order_of_data)
}

in_order_of_data <- function(replicate, fit) {
  in_data_order(fit, replicate)
}

#' @export
new_replicates.spatlatent_fit <- function(fit, newdata, chosen) {
  values <- new_row_draws(fit, newdata, feature = "REPLICATE", chosen = chosen)
  lapply(asplit(values, 3), replicate_rounder(fit))
}

#' Replicates of a fit's data
#'
#' A *replicate* is a data set simulated from a fit: new outcomes for its own rows, or for new ones. Each is
#' from another posterior draw. A replicate keeps that draw's fields, indices and spatial clusters. A
#' mixture's rows get new components, and a survey's new traits. In a spatial mixture or partition, an outcome
#' of whole numbers is rounded.
#'
#' @param object A fit.
#' @param nsim The number of replicates.
#' @inheritParams simulate_spatial_mixture
#' @param ... Must be empty.
#' @param newdata Other rows for which to simulate, as `predict()` takes them, with any count's total or
#'   exposure. An estimate with a known error is then simulated as its true value.
#' @return A data frame with a row for each row of the data and a column for each replicate, which is a
#'   matrix if there are several outcomes. For [factor_mixture()], a list of data frames of answers.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(simulate(fit, nsim = 3, seed = 1))
#' @export
simulate.spatlatent_fit <- function(object, nsim = 1, seed = NULL, ..., newdata = NULL) {
  fit <- across_modes(check_fit(object, "object"))
  check_no_dots(...)
  chosen <- random_draws(fit, check_whole(nsim, "nsim"), seed)
  values <- lapply(data_replicates(fit, newdata, chosen), replicated_data, fit = fit)
  names(values) <- paste0("sim_", seq_along(values))
  if (is.data.frame(values[[1]])) return(values)
  rows <- NROW(design_table(newdata) %||% fit$data)
  structure(lapply(values, as_rows, rows), class = "data.frame", row.names = c(NA, -rows))
}

# One row of several outcomes must stay a matrix.
as_rows <- function(values, rows) {
  if (NROW(values) == rows) values else t(values)
}

#' @export
replicated_data.spatlatent_fit <- function(fit, replicate) {
  `colnames<-`(replicate, colnames(fit$outcomes))[, , drop = TRUE]
}

# A replicate in the shape of the fit's outcomes, with the same values missing.
replicated_outcomes <- function(replicate, fit) {
  values <- replace(decoded_outcomes(fit, replicate), is.na(fit$outcomes), NA)
  structure(values, dimnames = dimnames(fit$outcomes))
}
