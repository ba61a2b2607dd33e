#' Weights, sampling units and strata
#'
#' Most household surveys and school assessments give some people a higher chance of selection, and sample
#' whole villages or schools. Ignoring that gives the sample's shares in place of the population's, with
#' intervals that are too narrow. [factor_mixture()] and [spatial_mixture()] allow for it if you give
#' `weights`, `psu` or `strata`, in any combination, or a design of the survey package as `data`. That may
#' come from `survey::svydesign()`, or from `survey::svrepdesign()` for the replicate weights of the American
#' Community Survey, IPUMS or PISA. A design can be `newdata` too.
#'
#' @section What the design changes:
#' Each row's likelihood is raised to the power of its weight (Savitsky and Toth 2016). That centres the
#' estimates on the population. The weights are first scaled to average 1 and rounded to seven digits, so
#' their units do not matter.
#'
#' The finished draws are then stretched about their mean, until their spread is the design's (after Williams
#' and Savitsky 2021). With one normal component and no field, the standard errors are those of
#' `survey::svyglm()`. Other models are stretched by how far the design differs from independent sampling, so
#' rows that are their own units, with equal weights, keep their intervals. A parameter that rests on few
#' units, such as a rare answer's, gets at least the average stretch. R-hat, effective sample sizes and
#' checkpoints are those of the draws before the stretch.
#'
#' `print()` shows the *design effects*: how many times the stretch multiplied each parameter's variance.
#' A design effect of 3 means that the survey says as much as a simple random sample a third of its size.
#'
#' @section Areas and groups:
#' An area's effect rests on its own rows, so a small district that was oversampled keeps the precision that
#' it was given. For that, the weights are scaled within each area. Totals, such as a class's share of the
#' whole population, keep the weights that you gave.
#'
#' Villages differ even where districts do not. So with a field, each sampling unit has effects of its own,
#' with the variances `group_Lambda` and `group_tau2`. The coefficients and `Sigma` then describe a typical
#' unit, as in a multilevel model. Shares, predictions, memberships and criteria are averaged over the units,
#' and describe the population. Such a fit takes several times as long.
#'
#' To get results for single units, name their column in `groups` as well as in `psu`. Each then counts in the
#' groups' distribution by its rows' mean weight. The same holds for areas that are themselves the units, as
#' in `area = "school", field = field_iid(), psu = "school"`. A fit has one grouping beside its
#' areas, so with other `groups` the units have no effects, and it warns of that.
#'
#' @section Results:
#' | result | with a design |
#' | --- | --- |
#' | [component_shares()], [averages], `entropy`, [pca_index()], [index_probabilities()] | weighted |
#' | [outcome_regression()] | takes the design over |
#' | [moran_test()], maps of residuals, [pattern_fit()] | weighted |
#' | [criteria()], `loo()`, grids | weighted, and each penalty is multiplied by the mean design effect |
#' | `mspe` | weighted, if `newdata` has the column of weights |
#' | [cross_validate()] | weighted, and folds keep each unit whole |
#' | [predictive_check()] | weighted, and the replicates' statistics vary as clustered data's do |
#' | `pp_check()`, `plot(fit, "replicates")` | rows are repeated by their weights; the units are not shown |
#' | [pointwise_log_lik()] and other results by row | not weighted |
#'
#' Criteria and log likelihoods come from the draws before the stretch. Their penalty follows Lumley and Scott
#' (2015), and BIC's also takes the effective number of rows. Their standard errors allow for the design, as
#' do those of `loo::loo_compare()` if you give it the fits, or their results, one by one and not in a list.
#'
#' @section Special cases:
#' * Rows of weight zero are left out of the fit, but still get cluster probabilities and trait scores. An
#'   answer that no other row gives then counts as unanswered.
#' * Unit numbers that recur in several strata are taken for different units, with a message.
#' * A stratum with one unit has no variance to estimate. As in the survey package, that is an error unless
#'   `options(survey.lonely.psu = )` is `"adjust"`, `"average"`, `"certainty"` or `"remove"`. The option
#'   `survey.adjust.domain.lonely` extends that rule to strata in which only one unit has fitted rows.
#' * To study part of a population, give the other rows weight zero or use `subset()` on a design. Deleting
#'   them can lose units that the variance should count. Rows outside a subset are not checked.
#' * A design's later stages, finite population corrections and calibration are used. Two-phase designs,
#'   calibration within units and designs that need joint probabilities are refused.
#' * Replicate weights do not name the units. Rows that every replicate treats alike are taken for one.
#' * A fit warns if the number of units minus the number of strata is below 10, or below its number of
#'   parameters.
#' * Unequal weights are slow with three or more factors. With over 1,200 means and loadings they need much
#'   time and memory, as a message says.
#' * [sparse_components()] explains what a design means for an unknown number of components.
#'
#' @param weights The name of the column of sampling weights. See [survey_designs].
#' @param psu The name of the column of primary sampling units, such as villages or schools.
#' @param strata The name of the column of the strata within which those units were sampled.
#' @references Lumley, T. and Scott, A. (2015). AIC and BIC for modeling with complex survey data. *Journal of
#'   Survey Statistics and Methodology*, 3, 1-18.
#'
#'   Savitsky, T. D. and Toth, D. (2016). Bayesian estimation under informative sampling.
#'   *Electronic Journal of Statistics*, 10, 1677-1708.
#'
#'   Williams, M. R. and Savitsky, T. D. (2021). Uncertainty estimation for pseudo-Bayesian inference under
#'   complex sampling. *International Statistical Review*, 89, 72-107.
#' @seealso `vignette("household-surveys")`.
#' @name survey_designs
NULL
