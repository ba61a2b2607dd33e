# What this model supplies to the shared code; see model_parts().
factor_parts <- function() {
  list(
    data_arrays = factor_data_arrays, prior_arrays = factor_prior_arrays,
    align_draws = align_factor_draws, aligns_without_maps = TRUE,
    concerns = factor_concerns, measure = measure_factor,
    describe = describe_factor, print_estimates = print_factor_estimates, plots = factor_plots,
    coefficients = c("beta", "lambda", "alpha", "level", "shift"), criteria = gelfand_ghosh,
    predictions = factor_predictions,
    linked_rows = TRUE, prior_words = factor_prior_words,
    held_out_density = factor_held_out_density, comparable_residuals = factor_residuals,
    most_row_draws = factor_row_draws, chain_numbers = factor_chain_numbers,
    places = function(fit) list(ids = fit$ids, of_row = fit$areas, points = fit$sites)
  )
}

factor_prior_words <- function(fit) {
  list(decay = log_uniform_words(fit$prior$decay), shift = shift_words(fit))
}

# Drawing or integrating the true values of counts is slow, and this many draws give means to 3% of an sd.
most_count_draws <- 1000

factor_row_draws <- function(fit) {
  if (any(is_count(fit$observation))) most_count_draws else draw_count(fit)
}

# Gelfand and Ghosh's (1998) criterion, for replicates that share the data's indices.
gelfand_ghosh <- function(fit, k) {
  moments <- row_moments(fit, "expectation")
  observed <- !is.na(fit$outcomes)
  fit_term <- sum((moments$mean - fit$outcomes)[observed]^2)
  penalty <- sum((moments$variance + row_moments(fit, "variance")$mean)[observed])
  data.frame(gg = fit_term + penalty / (1 + 1 / k), gg_fit = fit_term, gg_penalty = penalty)
}

# A held-out row's errors are predicted from the area's other times, but not from other held-out rows.
factor_held_out_density <- function(trained, whole, held) {
  if (is.null(whole$time)) return(held_out_density(trained, whole, held))
  fit <- with_rows_of(whole, seq_along(whole$rows), trained)
  fit$withheld <- held
  pointwise_criteria(fit)[held, "log_mean"]
}

# The residuals of counts and margins are large where the areas are, so their errors are compared instead.
factor_residuals <- function(fit) {
  if (is.null(fit$observation)) return(residual_matrix(fit))
  errors <- row_moments(fit, "error", spaced_draws(fit, most_averaged_draws))$mean
  structure(replace(errors, is.na(fit$outcomes), NA), dimnames = dimnames(fit$outcomes))
}

# True values and their steps hold about ten numbers for each cell and indicator, and three dense matrices
# integrate the shifts out.
factor_chain_numbers <- function(fit) {
  if (!is_augmented(fit)) return(0)
  10 * as.double(nrow(fit$index_design)) * ncol(fit$outcomes)
}
