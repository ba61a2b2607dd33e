# What this model supplies to the shared code; see model_parts().
partition_parts <- function() {
  list(
    data_arrays = partition_data_arrays, prior_arrays = partition_model_arrays,
    align_draws = replace_draws, aligns_without_maps = TRUE,
    concerns = partition_concerns, describe = describe_partition,
    print_estimates = print_partition_estimates, plots = partition_plots, criteria = partition_criteria,
    coefficients = c("beta", "mu0"),
    clusters = list(labels = partition_labels, probabilities = partition_probabilities,
                    similarity = partition_similarity),
    predictions = partition_predictions, conditional_predictions = TRUE, given_by_row = TRUE,
    conditional_likelihood = TRUE, linked_rows = TRUE,
    data_places = data_sites, plot_places = plot_site_values,
    places = partition_places, with_fewer_rows = partition_with_fewer_rows,
    held_out_density = partition_held_out_density, prior_words = partition_prior_words,
    compared_memberships = partition_memberships, measure = measure_partition, slow_packages = "Matrix"
  )
}
