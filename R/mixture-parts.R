# What this model supplies to the shared code; see model_parts().
mixture_parts <- function() {
  list(
    data_arrays = mixture_data_arrays, prior_arrays = mixture_prior_arrays,
    align_draws = align_mixture_draws, concerns = mixture_concerns, describe = describe_mixture,
    print_estimates = print_mixture_estimates, plots = mixture_plots, coefficients = c("beta", "gamma"),
    clusters = component_clusters(), predictions = mixture_predictions, conditional_predictions = TRUE,
    chain_numbers = mixture_chain_numbers,
    prior_words = mixture_prior_words, measure = measure_mixture,
    compared_memberships = mixture_memberships
  )
}

align_mixture_draws <- function(fit, draws) {
  relabel_draws(fit, draws, function(mean_of) mean_of("first_outcome_sum") / mean_of("size"))
}

# The memberships follow from the parameters and the maps, so a sample of the rows is check enough.
compared_membership_rows <- 200

mixture_memberships <- function(fit, draws) {
  if (fit$spec$components == 1) return(NULL)
  rows <- evenly_spaced(length(fit$rows), compared_membership_rows)
  membership_sets(fit, rows, row_draws(fit, "membership", fit$spec$components, draws, rows), draws)
}

mixture_chain_numbers <- function(fit) {
  bases <- fit$variables$base
  pairs <- if (!is.null(fit$groups)) distinct_rows(cbind(fit$areas, fitted_groups(fit)))$first
  metric_numbers(length(pairs %||% fit$ids), effect_columns(fit), sum(bases %in% c("beta", "Sigma", "gamma")))
}

# The numbers in a Hamiltonian step's metric: two sums of the information, and a factor with its indices.
metric_numbers <- function(areas, columns, globals) {
  as.double(areas) * columns * (4 * globals + 5 * columns) + 3 * globals^2
}
