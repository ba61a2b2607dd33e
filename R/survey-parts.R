# What this model supplies to the shared code; see model_parts().
survey_parts <- function() {
  list(
    data_arrays = survey_data_arrays, prior_arrays = survey_model_arrays, align_draws = align_survey_draws,
    concerns = survey_concerns, describe = describe_survey, print_estimates = print_survey_estimates,
    plots = survey_plots, coefficients = c("pi", "gamma", "mu", "lambda"), criteria = survey_criteria,
    clusters = component_clusters(), with_rows = survey_with_rows, most_row_draws = function(fit) 400,
    predictions = survey_predictions, has_bic = has_bic,
    replicated_outcomes = function(fit, codes) answer_outcomes(fit$items, named_codes(fit, codes)),
    replicated_data = replicated_answers, statistics = c("mean", "correlation"),
    with_fewer_rows = survey_with_fewer_rows, prior_words = survey_prior_words, measure = measure_survey,
    compared_memberships = survey_memberships, items_with_rare_levels = rare_level_items,
    chain_numbers = function(fit) 2 * fit$spec$components * as.double(length(fit$rows)) * fit$spec$augmented
  )
}

# Each draw of a survey model holds the memberships of the rows that relabelling uses.
survey_memberships <- function(fit, draws) {
  if (fit$spec$components == 1) return(NULL)
  values <- draws_at(fit, variable_rows(fit, "membership"), draws)
  count <- nrow(values) / fit$spec$components
  rows <- floor((seq_len(count) - 0.5) * length(fit$rows) / count) + 1
  membership_sets(fit, rows, array(values, c(count, fit$spec$components, length(draws))), draws)
}

# A draw beats the posterior mean only where the posterior is far from normal, which a few draws show.
bic_draws <- 100

# The highest likelihood is taken at the posterior mean, unless a draw does better.
survey_criteria <- function(fit, k) {
  if (!has_bic(fit)) return(data.frame(bic = NA_real_, parameters = NA_real_))
  spec <- fit$spec
  values <- cbind(rowMeans(draws_at(fit)), draws_at(unstretched(fit), draws = spaced_draws(fit, bic_draws)))
  candidates <- replace_draws(fit, values)
  highest <- max(colSums(row_weights(fit) * row_draws(candidates, "logLikelihood", 1)))
  free <- sum(fit$variables$base %in% c("mu", "lambda", "threshold", "sigma2", "gamma")) -
    spec$components * choose(spec$factors, 2)
  effect <- mean_design_effect(fit)
  data.frame(bic = -2 * highest + effect * free * log(length(fit$rows) / effect), parameters = free)
}

has_bic <- function(fit) {
  !is_field(fit$spec$mixingField) && !is_sparse(fit)
}
