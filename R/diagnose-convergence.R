largest_rhat <- 1.01
least_ess <- 400
most_divergent_share <- 0.01

# Applies a function to each variable's matrix of iterations by chains.
by_variable <- function(fit, rows, statistic) {
  vapply(rows, function(row) {
    # posterior warns of its own cap on the ESS of antithetic chains, which needs no action.
    suppressWarnings(statistic(chain_matrix(fit, row)))
  }, 0)
}

# The verdict asks for these again and again as a run grows, so the engine computes them.
diagnose <- function(fit) {
  rows <- select_variables(fit)
  values <- lapply(batches(length(rows), draw_count(fit)), function(batch) {
    await_job(engine_call(
      "Diagnostics", "Job", "of", java_doubles(draws_at(fit, rows[batch])), length(batch),
      as.integer(fit$control$chains), as.integer(fit$control$cores)
    ))
  })
  values <- matrix(unlist(values), 3)
  values[is.nan(values)] <- NA
  diagnostics_table(fit, rows, values[1, ], values[2, ], values[3, ])
}

# The same for any variables of a saved fit, where there may be no Java.
diagnose_in_r <- function(fit, rows) {
  statistic <- function(of) by_variable(fit, rows, scale_free(of))
  diagnostics_table(
    fit, rows, statistic(posterior::rhat), statistic(posterior::ess_bulk), statistic(posterior::ess_tail)
  )
}

# Those of the main variables. An older fit has no tail ESS, and a stretch changes it.
main_diagnostics <- function(fit) {
  diagnostics <- fit$diagnostics
  if (is.null(diagnostics$ess_tail) || !is.null(fit$sampling)) {
    diagnostics$ess_tail <- by_variable(fit, select_variables(fit), scale_free(posterior::ess_tail))
  }
  diagnostics
}

diagnostics_table <- function(fit, rows, rhat, ess_bulk, ess_tail) {
  certain <- is_certain(fit, rows)
  data.frame(
    rhat = replace(rhat, certain, 1), ess_bulk = replace(ess_bulk, certain, draw_count(fit)), ess_tail
  )
}

# A count can be the same in every draw of every chain. That is agreement, but has no R-hat.
is_certain <- function(fit, rows, draws = seq_len(draw_count(fit))) {
  vapply(rows, function(row) {
    fit$variables$base[row] %in% c("n_clusters", "n_components") &&
      diff(range(draws_at(fit, row, draws))) == 0
  }, NA)
}

# posterior takes draws that differ by less than machine epsilon for constant, whatever their units.
scale_free <- function(statistic) {
  function(draws) statistic(draws / 2^floor(log2(max(abs(draws), .Machine$double.xmin))))
}

has_converged <- function(diagnostics) {
  (diagnostics$rhat <= largest_rhat & diagnostics$ess_bulk >= least_ess) %in% TRUE
}

is_converged <- function(fit) {
  all(has_converged(fit$diagnostics)) && NROW(disputed_maps(fit)) == 0
}

# Whether every mode has converged, and none is left out.
is_complete_answer <- function(fit) {
  all(vapply(mode_fits(fit), is_converged, NA)) && is.null(fit$other_mode)
}

all_diagnostics <- function(fit) {
  do.call(rbind, lapply(mode_fits(fit), `[[`, "diagnostics"))
}

convergence_row <- function(fit) {
  diagnostics <- all_diagnostics(fit)
  data.frame(
    converged = is_complete_answer(fit), max_rhat = max(diagnostics$rhat),
    min_ess_bulk = min(diagnostics$ess_bulk)
  )
}

sampler_row <- function(fit) {
  data.frame(
    divergences = count_divergences(fit), restarts = fit$run$restarts, modes = length(mode_fits(fit))
  )
}

# NA for chains that began in format 1, which did not count them.
count_divergences <- function(fit) {
  counts <- unlist(fit$run$state[grepl("^chain[0-9]+\\.divergences$", names(fit$run$state))])
  if (is.null(counts) || anyNA(counts)) NA_real_ else sum(counts)
}

# Each concern is a sentence and its advice, named by the class of its warning.
fit_concerns <- function(fit) {
  concerns <- c(
    list(unsound = unsound_concern(fit), unconverged = convergence_concern(fit)),
    list(divergences = divergence_concern(fit), few_units = few_units_concern(fit)),
    if (!fit$spec$priorOnly) model_concerns(fit)
  )
  concerns[lengths(concerns) > 0]
}

divergence_concern <- function(fit) {
  count <- count_divergences(fit)
  iterations <- fit$run$sampled * fit$control$chains
  if (!isTRUE(count > most_divergent_share * iterations)) return(NULL)
  c(
    paste0(
      "The sampler diverged ", count_of(count, "time"), " in ", count_of(iterations, "iteration"),
      ", which is over ", 100 * most_divergent_share,
      "%, so the draws may miss a narrow part of the posterior."
    ),
    "Fit it again with a longer `warmup`, or simplify the model. See ?diagnostics."
  )
}

convergence_concern <- function(fit) {
  fit <- Find(Negate(is_converged), mode_fits(fit)) %||% return(discarded_mode_concern(fit))
  failing <- which(!has_converged(fit$diagnostics))
  worst_first <- failing[order(-fit$diagnostics$rhat[failing])]
  names <- fit$variables$name[select_variables(fit)][worst_first]
  maps <- disputed_maps(fit)
  reasons <- c(
    if (length(names) > 0) list_values(names, quote = "", most = 4),
    if (NROW(maps) > 0) describe_disputed_maps(maps)
  )
  c(
    paste0(
      "The chains have not converged (", describe_diagnostics(fit), "): ",
      paste(reasons, collapse = "; and "), "."
    ),
    if (is_stuck(fit)) stuck_advice(fit) else extension_advice(fit)
  )
}

# The ESS grows with the iterations, but a very small one is too rough to extrapolate far.
extension_advice <- function(fit) {
  multiple <- min(10, max(2, ceiling(least_ess / fit$diagnostics$ess_bulk), na.rm = TRUE))
  paste0(
    # terra and raster have an extend() too.
    "Run them further with spatlatent::extend(fit, iter = ",
    format(multiple * fit$run$sampled, scientific = FALSE), "), or simplify the model. See ?sampling."
  )
}

describe_diagnostics <- function(fit) {
  sprintf(
    "largest R-hat %.3f, smallest bulk ESS %.0f",
    max(all_diagnostics(fit)$rhat), min(all_diagnostics(fit)$ess_bulk)
  )
}
