# What a model supplies to the shared code, as functions of the fit:
# * data_arrays(fit, rows): the engine's arrays for some fitted rows, counted in the fit's order.
# * prior_arrays(fit): those for the priors, and any others that do not depend on the rows.
# * align_draws(fit, draws): the fit with the engine's draws, their arbitrary labels made to agree.
# * measure(fit): what is too costly to redo at each print(). A finished fit keeps it as `measurements`.
# * concerns(fit): what should worry the user; see fit_concerns().
# * describe(fit): a title, then lines named by their labels. print_estimates(fit): a few lines.
# * plots(): its own types of plot, as a named list of functions of the fit.
# * coefficients: the base names that coef() reports.
# * predictions(fit, newdata, query): see answer_query().
# And if it has them:
# * aligns_without_maps: TRUE if align_draws() needs none of the variables by area or site.
# * linked_rows: TRUE if a row's results need all the other rows, so that data_arrays() takes no subset.
# * places(fit): see row_places(). statistics: the defaults of predictive_check().
# * with_fewer_rows(fit, kept), held_out_density(trained, whole, held): see run_fold().
# * prior_words(fit): by base name, what prior_words() cannot tell from the prior alone.
# * criteria(fit, k): a data frame of one row, beyond the common criteria.
# * clusters: a list of labels(fit, method), probabilities(fit, method) and similarity(fit, rows).
# * compared_memberships(fit, draws): see map_agreement().
# * conditional_predictions: see check_predictive(). given_by_row: TRUE if `given` may name columns.
# * conditional_likelihood: TRUE if criteria() takes `conditional`. has_bic(fit): whether it gives a BIC.
# * replicated_outcomes(fit, codes), replicated_data(fit, codes): if the engine's replicates are coded.
# * data_places(fit): the place of each row of the data, if the rows do not meet the places in order.
# * plot_places(fit, values, legend, map, diverging): see plot_places().
# * with_rows(fit, table): see with_new_rows().
# * most_row_draws(fit): see summary_draws().
# * comparable_residuals(fit): see comparable_residuals().
# * items_with_rare_levels(fit): the names of those that could keep the chains apart; see is_stuck().
# * slow_packages: those that its checks need and that are slow to load, which R does during warm-up.
# * chain_numbers(fit): at least how many numbers each chain holds in the heap, beyond its draw.
model_parts <- function(fit) {
  switch(fit$model,
    spatial_mixture = mixture_parts(), spatial_factor = factor_parts(), spatial_partition = partition_parts(),
    factor_mixture = survey_parts()
  )
}

# One of the parts that not every model has.
fit_part <- function(fit, part, noun = part) {
  model_parts(fit)[[part]] %||%
    stop_spatlatent("`fit` comes from ", fit$model, "(), which has no ", noun, " of this kind.")
}

# The fit as if it had been given other rows, for results by row under the same draws.
with_new_rows <- function(fit, newdata) {
  if (is.null(newdata)) return(fit)
  replace_rows <- model_parts(fit)$with_rows %||%
    stop_spatlatent("`newdata` is for fits from factor_mixture(), not ", fit$model, "().")
  replace_rows(fit, new_table(fit, newdata))
}
