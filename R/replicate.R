# Replicates of a fit's data. Each has a seed of its own, so that workers can share them out.

fewest_shared_replicates <- 100

# A list of `summarise(replicate, fit, ...)` under each of some random draws. A replicate is the
# engine's matrix for the fitted rows, and a summary has about `size` numbers.
over_replicates <- function(fit, nsim, seed, summarise, ..., size = 1, shared = TRUE) {
  nsim <- check_whole(nsim, "nsim")
  check_table_size(c(nsim, size), "The replicates", "Lower `nsim`.")
  fit <- across_modes(fit)
  available <- draw_count(fit)
  chosen <- with_seed(
    seed, list(draws = sample.int(available, nsim, nsim > available), seeds = random_seed(nsim))
  )
  task_for <- function(own) {
    used <- unique(chosen$draws[own])
    list(
      fit = replace_draws(without_draws(fit), draws_at(fit, draws = used)),
      draws = match(chosen$draws[own], used), seeds = chosen$seeds[own], summarise = summarise,
      arguments = list(...)
    )
  }
  if (!shared || nsim < fewest_shared_replicates || !has_workers()) {
    return(run_replicates(task_for(seq_len(nsim))))
  }
  shares <- min(future::nbrOfWorkers(), nsim %/% (fewest_shared_replicates / 2))
  tasks <- lapply(unname(split(seq_len(nsim), ceiling(seq_len(nsim) * shares / nsim))), task_for)
  do.call(c, run_on_workers(tasks, run_replicates))
}

run_replicates <- function(task) {
  fit <- task$fit
  replicates <- engine_new("Replicates", model_inputs(fit))
  on.exit(engine_call(replicates, "V", "close"))
  # Only some models take whole numbers for rounded values.
  whole <- if (has_predictive_density(fit)) which(whole_outcomes(fit) & !is_discrete(fit))
  do.call(c, lapply(draw_batches(fit, length(fit$outcomes), seq_along(task$draws)), function(batch) {
    draws <- engine_draws(fit, task$draws[batch])
    job <- engine_call(replicates, "Job", "draw", draws, java_doubles(task$seeds[batch]))
    values <- matrix(await_job(job), ncol = length(batch))
    lapply(seq_along(batch), function(i) {
      replicate <- matrix(values[, i], length(fit$rows))
      for (j in whole) replicate[, j] <- as_recorded(replicate[, j], colnames(fit$outcomes)[j], fit)
      do.call(task$summarise, c(list(replicate, fit), task$arguments))
    })
  }))
}

#' Replicates of a fit's data
#'
#' A *replicate* is a data set simulated from a fit: new outcomes for the fit's own rows. Each comes from
#' another posterior draw. A replicate keeps that draw's fields, indices and spatial clusters. A mixture's
#' rows get new components, and a survey's new traits. In a spatial mixture or partition, an outcome of whole
#' numbers is rounded.
#'
#' @param object A fit.
#' @param nsim The number of replicates.
#' @inheritParams simulate_spatial_mixture
#' @param ... Must be empty.
#' @return A data frame with a row for each row of the data and a column for each replicate, which is a
#'   matrix if there are several outcomes. For [factor_mixture()], a list of data frames of answers.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(simulate(fit, nsim = 3, seed = 1))
#' @export
simulate.spatlatent_fit <- function(object, nsim = 1, seed = NULL, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  size <- as.double(nrow(object$data)) * ncol(object$outcomes)
  values <- over_replicates(object, nsim, seed, replicate_in_data_order, size = size)
  names(values) <- paste0("sim_", seq_along(values))
  if (is.data.frame(values[[1]])) return(values)
  structure(values, class = "data.frame", row.names = c(NA, -nrow(object$data)))
}

replicate_in_data_order <- function(replicate, fit) {
  replicated_data(fit, in_data_order(fit, replicate))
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
