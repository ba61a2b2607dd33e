#' spatlatent: how people and places divide into groups
#'
#' Four Bayesian models, each fitted by one call on a data frame. Start with `vignette("spatlatent")`.
#'
#' @section Which model:
#' | you have | you ask | call |
#' | --- | --- | --- |
#' | people in areas or schools | which groups they form, and how those vary by place | [spatial_mixture()] |
#' | several indicators by area | how the areas rank, and which got worse | [spatial_factor()] |
#' | values at sites or in areas | which places form a cluster or a region | [spatial_partition()] |
#' | counts of cases by area | where the risk is raised | [spatial_mixture()]; see [counts] |
#' | answers to survey items | which classes and traits lie behind them | [factor_mixture()] |
#'
#' @section Setting a model up:
#' * The map: [area_graph()].
#' * How neighbours resemble each other: [field_icar()], [field_car()], [field_gp()], [field_iid()].
#' * What a cluster looks like: [contiguous_regions()], [cohesion_double_dipper()], [cohesion_auxiliary()],
#'   [cohesion_centroid()], [cohesion_boundary()], [stick_breaking()], [find_mass()].
#' * An unknown number of groups: [sparse_components()].
#' * Counts, binary outcomes and margins of error: [counts].
#' * Sampling weights, villages and strata: [survey_designs].
#' * Running the chains: [sampling], [extend()], [update()][update.spatlatent_fit], [interrupted_fit()],
#'   [workers].
#'
#' @section From a fit to a claim:
#' * An area's prevalence, a standardised rate or a gap between groups: [averages].
#' * Each component's share of any group: [component_shares()].
#' * An index of larger areas or of new data, and classes of equal population: [area_index()].
#' * How a later outcome depends on an index, a trait or the components: [outcome_regression()].
#'
#' @section Checking and comparing:
#' * R-hat, ESS and every warning: [diagnostics]. Rival answers: [posterior_modes()].
#' * Against the data: [predictive_check()], [moran_test()], [pattern_fit()], [latent_residuals()].
#' * Against the prior: [prior_table()], [prior_posterior()].
#' * Against other models: [criteria()], [cross_validate()], [pointwise_log_lik()], [fit_grid()].
#'
#' @section Reading any fit:
#' * Tables: [summary()][summary.spatlatent_fit], [tidy()], [glance()], [augment()],
#'   [fitted()][fitted.spatlatent_fit], [confint()][model-generics].
#' * Plots and maps: [plot()][plot.spatlatent_fit], [area_effects()], [join_map()].
#' * Predictions: `predict()`, [predict_probability()], [predict_density()], [prediction_grid()].
#' * Who belongs where: [cluster_labels()], [cluster_probabilities()], [cluster_similarity()],
#'   [cluster_uncertainty()], [cluster_weights()].
#'
#' @section Results of one model:
#' * Mixtures: [component_summary()], [component_count()], [area_shares()], [area_coefficients()].
#' * An index: [area_index()], [index_change()], [index_probabilities()], [index_imputations()],
#'   [index_correlations()], [townsend_index()], [index_disagreements()].
#' * A partition: [partition_summary()], [partition_draws()], [spatially_connected()],
#'   [implied_correlations()], [rand_index()].
#' * A survey: [response_probabilities()], [modal_responses()], [trait_scores()], [hellinger_distances()],
#'   [pca_index()], [asset_index()].
#'
#' @section Simulating:
#' [simulate_spatial_mixture()], [simulate_spatial_factor()], [simulate_spatial_partition()],
#' [simulate_factor_mixture()], [simulate()][simulate.spatlatent_fit] and [simulation_study()].
#'
#' @section With other packages:
#' A fit works with [coda and posterior][draws], [posterior's diagnostics][posterior-diagnostics],
#' [loo][loo-methods], [bayesplot][bayesplot-methods] and [rstantools][rstantools-methods].
#'
#' @section Example data:
#' [pupils], [districts], [census], [schools] and [households], all simulated.
#'
#' @importFrom rlang .data %||%
#' @importFrom stats coef fitted nobs predict residuals simulate update
"_PACKAGE"

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment
