#' Spatial factor index
#'
#' Estimates an index of each area, such as its deprivation, from several indicators. The data
#' weight the indicators, neighbouring areas inform one another, and every index and rank comes
#' with its uncertainty.
#'
#' @section Model:
#' Each indicator is a regression on one unobserved variable, the *index*, also called a *factor*. An
#' indicator's slope is its *loading*, `lambda`, and its error variance is `sigma2`. The indices of
#' neighbouring areas are correlated. The model is that of Hogan and Tchernis (2004), "the article" below.
#'
#' For area \eqn{i} of size \eqn{m_i}, with indicators \eqn{y_i} and indices \eqn{\delta_i},
#' \deqn{y_i \sim N(B' x_i + \lambda \delta_i, \mathrm{diag}(\sigma^2) / m_i), \qquad
#'   \delta_{\cdot f} \sim N(Z \alpha_f, M^{-1/2} \Psi_f M^{-1/2}),}{
#'   y_i ~ N(B' x_i + lambda delta_i, diag(sigma2) / m_i),
#'   delta_f ~ N(Z alpha_f, M^-1/2 Psi_f M^-1/2),}
#' where \eqn{x_i} holds any covariates of the indicators and \eqn{Z} those of the index.
#' \eqn{M} is the diagonal matrix of sizes, which are all 1 unless `size` is given. The `field` sets the
#' correlation between areas, \eqn{\Psi}; see [fields] for the article's seven structures. Each factor `f`
#' has its own spatial parameter: `omega`, the dependence between neighbours, or `decay`, the rate at which
#' correlation falls with distance, per unit of the coordinates. Under [field_leroux()] and [field_bym2()],
#' `omega` is the spatial share, from 0 for independent areas to 1 for an intrinsic CAR.
#'
#' The parameters are `beta[indicator,term]`, `lambda[indicator,f]`, `sigma2[indicator]`,
#' `omega[f]` or `decay[f]`, `alpha[f,term]`, and by area `index[area,f]`.
#'
#' An area with some indicators missing contributes the rest. An area that has none, has no row, or lacks a
#' covariate or a positive size still gets an index, from its neighbours. Since the prior variance of an
#' index is \eqn{1 / m_i}, an area without a positive size is given the median size. The columns of \eqn{Z}
#' are centred, and an area without them is given their means.
#'
#' @section Counts and margins of error:
#' An indicator can be given as it was published. The model above then describes its *true value*
#' \eqn{\eta}, of which the data are an observation:
#'
#' | argument | the indicator is | distribution |
#' | --- | --- | --- |
#' | `se` | an estimate with a standard error | normal(\eqn{\eta}, se^2) |
#' | `moe` | an estimate with a 90% margin of error | the same, with se = moe / 1.645 |
#' | `totals` | a count out of a total | binomial, with logit \eqn{\eta} |
#' | `exposures` | a count against an expected count or a population | Poisson, with log rate \eqn{\eta} |
#'
#' These mix freely with plain indicators. A small area's index is drawn towards its neighbours'. A large
#' area's is not overconfident, since `sigma2` remains however large the sample. Counts of 0, or of the whole
#' total, need no adjustment. `beta`, `lambda` and `sigma2` of a count are on the logit or log scale.
#'
#' Only an error of 0 means that the value is exact. A missing one, as for a top-coded median, is taken to be
#' the indicator's median error, with a message; if that is 0, the median of the positive errors. Errors that
#' dwarf the indicator's spread are refused, as are the negative codes that the US census prints in place of
#' margins. A count whose total or exposure is 0 or missing is itself missing.
#'
#' [predict()][predict.spatlatent_factor] gives each area's smoothed proportion, rate or value. `fitted()`,
#' `residuals()` and `simulate()` give a count as a count. Maps and tests of residuals use the errors of the
#' true values, which do not grow with the area.
#'
#' @section Change over time:
#' With `time`, the data have a row for each area and time. The times may be unevenly spaced, and rows may be
#' missing. All times share the loadings, intercepts and variances, which puts the index on one scale. Ranks
#' are within each time, and [index_change()] compares two times. A model with `time` adds these
#' parameters, of which each factor `f` has its own `level` and `rho`:
#'
#' * `level[f,time]`: how far the whole map's index has moved since the first time. If the covariates or
#'   `index` include the time, under any name, they describe that move instead.
#' * `shift[indicator,time]`: how far an indicator has moved beyond what the index explains, as when its
#'   definition changes. Most shifts are taken to be small, but any may be large. So the level follows most of
#'   the indicators, and not the most precise one. An indicator has a shift at each time with data after its
#'   first, unless the covariates already give it a mean for each time.
#' * `shift_scale`: the size of a typical shift, in standard deviations of its indicator.
#' * `rho[f]`: the correlation of an area's index, about that level, across the smallest gap between the
#'   times. Across a gap \eqn{g} times as long it is \eqn{\rho^g}.
#' * `kappa[indicator]`: the same for an indicator's errors. Without it, an area's lasting quirks would pass
#'   for its index.
#'
#' The index is then `index[area,f,time]`. No model can tell a real change from a drift that most of the
#' indicators share, such as inflation in sums of money.
#'
#' An indicator that repeats its earlier values in nearly all areas, such as one from the last census, counts
#' once. Its later copies are taken as missing, with a message. Sampling errors are taken to be independent
#' between times, which is wrong for estimates whose periods overlap, such as successive five-year averages.
#'
#' @section Ways to write times:
#' | times | examples | gaps are counted in |
#' | --- | --- | --- |
#' | quarters | `"2020 Q4"`, `"Q4/2020"`, 20204, 2020.4, zoo's `yearqtr` | quarters |
#' | months | 202011, `"2020-11"`, `"2020M11"`, `"Nov 2020"`, zoo's `yearmon` | months |
#' | dates | a `Date`, `"2020-11-30"`, 20201130 | days; months if all are on one day of the month |
#' | date-times | a `POSIXct` | elapsed time; as dates if all are at one time of day |
#' | school or financial years | `"2011/12"`, `"2011-2012"` | years |
#' | other numbers | 2011, 2016.5 | their own units |
#'
#' The months' last days count as one day of the month. Names of months must be in English.
#'
#' To take codes such as 202011 or dates for plain numbers, write `time = I("month")`. Give weeks as dates.
#' In `newdata`, [index_change()] and plots, a time can be written in any of these ways, and a date-time in
#' any zone.
#'
#' @section Priors:
#' With \eqn{s^2} an indicator's size-weighted variance about its least-squares fit:
#'
#' | name | parts | default | `"published"` |
#' | --- | --- | --- | --- |
#' | `beta` | `mean`, `variance` | N(0, 2.5^2) on standardised data | N(0, 1000) |
#' | `lambda` | `variance` | N(0, (2.5 s)^2) | N(0, 10000) |
#' | `sigma2` | `shape`, `rate` | inverse gamma(0.1, s^2 / 100) | (0.0005, 0.0005) |
#' | `alpha` | `variance` | N(0, 2.5^2) on standardised data | N(0, 1000) |
#' | `omega` | `lower`, `upper` | uniform over the values that give a valid covariance | the same |
#' | `decay` | `lower`, `upper` | uniform in its logarithm | the same |
#' | `level` | `variance` | N(0, 2.5^2) | N(0, 1000) |
#' | `rho`, `kappa` | `lower`, `upper` | uniform(0, 1) | the same |
#' | `shift_scale` | `shape`, `rate` | gamma(1, 10) | the same |
#'
#' Each `shift` has a Cauchy prior about 0, whose scale is \eqn{s} times `shift_scale`.
#'
#' For a count, \eqn{s} is that of its logits or log rates, and at least 1 for `beta` and `lambda`.
#'
#' For [field_gp()] on \eqn{n} areas whose bounding box has diagonal \eqn{D}, `decay` runs from
#' \eqn{0.1 / D} to \eqn{100 \sqrt{n} / D}{100 sqrt(n) / D}. For `field_car("distance")` it runs
#' from the least value that gives a valid covariance to 100 times that. The article does not give the
#' constants of its own prior for `decay`.
#'
#' Edge weights are divided by their mean, unless `prior` is `"published"` or gives `omega`.
#'
#' Real indicators often push one `sigma2` towards zero, so that this indicator alone is the index.
#' The default prior keeps it off zero, and the fit warns.
#'
#' @section Which way the index runs:
#' An index and its negative fit the data equally well. All the draws are therefore turned the same way, so
#' that the index rises with the first indicator: its mean loading is positive. So reordering the indicators
#' can reverse the ranks, but not otherwise change them. List first an indicator that surely rises with what
#' you mean to rank.
#'
#' `print()` says what a high index means, by up to four of the largest standardised loadings whose
#' intervals exclude zero. Turning the draws can make even noise look like a loading, so it gives a meaning
#' only if two indicators clearly share the factor. With `prior_only = TRUE`, the first loading is positive
#' in every draw.
#'
#' @section Several factors:
#' The likelihood does not change when factors are rotated. With a field or `time`, only the differences
#' between the factors' spatial parameters and `rho` fix the rotation, so similar parameters mean wide
#' intervals for the loadings; draws are aligned by order and sign alone. With neither, draws are rotated
#' towards the varimax solution, in which each indicator loads mainly on one factor. Factors are numbered by
#' the variance that they explain. Each later factor's largest mean loading is positive.
#'
#' @section When the model does not suit the data:
#' Chains can converge on an index that misleads. The fit then warns, and `print()` repeats it. Each
#' warning's class is `spatlatent_` and the name below.
#'
#' * `unexplained_indicators`: the indicators measure more things than there are factors, so the
#'   ranks leave one out. The indices leave some pairs with correlations of 0.2 or more, beyond
#'   chance, whose matrix has an eigenvalue of at least 0.35. Drop indicators, or add a factor.
#' * `near_copies`: indicators that nearly repeat each other have 85% of an index's weight, so their
#'   shared error passes for signal. They correlate at 0.98; or at 0.9, and leave the other indicators
#'   correlated. Keep one, or combine them.
#' * `dominant_indicator`: one indicator has 85% of the weight, and an error of under a tenth of its
#'   variance. The others add little to the ranks.
#' * `drifting_indicator`: over time, an indicator has moved by a fifth of its standard deviation or more,
#'   beyond chance, from what the others imply. The index does not follow it. Check its definition and units.
#' * `size_misfit`: between the smallest and largest fifths of the areas, the ratio of the error
#'   variances differs threefold or more from what `size` assumes. Intervals are then too narrow at
#'   one end and too wide at the other. Give counts or margins in place of `size`.
#'
#' Checks of the residuals use at most 5,000 evenly spaced areas. With few areas only a gross misfit
#' can be told from chance, and three indicators cannot show that they measure several things.
#'
#' @section Departures from the article:
#' The posterior precision of the index has the inverse that the article's equation (3) drops.
#' Ranks are by default those of draws of the index; see [area_index()]. The sampler integrates the
#' index out.
#'
#' @param formula The indicators, as in `~ a + b + c`, where `.` means every column that no other
#'   argument uses; or with covariates, `cbind(a, b, c) ~ x`. One factor needs three indicators, two
#'   need five and three need six.
#' @param data A data frame with at most one row per area, or per area and time. sf polygons also supply
#'   the graph and the coordinates; longitude and latitude are projected to kilometres.
#' @param area The name of the column of area ids. If `NULL`, the rows are in the graph's order.
#' @param coords The names of two columns of planar coordinates, for structures that use distance.
#'   Columns that look like degrees get a message.
#' @param size The name of a column of sample sizes, if every variance falls as 1 / size. That holds
#'   when the indicators are means of small samples, whose sampling error is most of their error. Do
#'   not give populations: large areas differ from the model about as much as small ones do. It cannot be
#'   combined with `se`, `moe`, `totals`, `exposures` and `time`.
#' @param factors The number of factors.
#' @param field [field_car()], [field_leroux()], [field_bym2()], [field_gp()], or [field_iid()] or `NULL` for
#'   independent areas.
#' @param index A one-sided formula of covariates of the index itself.
#' @param se,moe The columns of standard errors, or of 90% margins of error, named by their indicators as in
#'   `c(income = "income_se")` or `c(income = ~ income_se)`. For a transformed indicator they must be on the
#'   transformed scale.
#' @param totals,exposures The columns of totals or exposures, named by the indicators that are counts, as in
#'   `c(unemployed = "active")`.
#' @param limits A list, named by counted indicators, of each one's floor and ceiling; see "Suppressed counts"
#'   in [counts].
#' @param time The name of a column of numbers, months, quarters, dates or date-times, or of an ordered factor
#'   of equally spaced times; see "Ways to write times".
#' @inheritParams spatial_mixture
#' @inheritParams sampling
#' @return A fit of class `c("spatlatent_factor", "spatlatent_fit")`.
#' @references Hogan, J. W. and Tchernis, R. (2004). Bayesian factor analysis for spatially
#'   correlated data, with application to summarizing area-level material deprivation from census
#'   data. *Journal of the American Statistical Association*, 99, 314-324.
#' @seealso [area_index()], [index_change()], [townsend_index()], [plot()][plot.spatlatent_fit], [criteria()],
#'   [simulate_spatial_factor()] and `vignette("spatial-factor")`.
#' @examples
#' fit <- spatial_factor(
#'   ~ crowded + unemployed + no_car + renting, census,
#'   area = "district", graph = districts, seed = 1
#' )
#' fit
#' head(area_index(fit))
#'
#' # These simulated indicators have variances that fall as 1 / the number of households sampled.
#' update(fit, size = "households")
#' @export
spatial_factor <- function(formula, data, area = NULL, graph = NULL, coords = NULL, size = NULL,
                           factors = 1, field = field_car(), ..., index = NULL, prior = NULL,
                           prior_only = FALSE, chains = 4, iter = NULL, warmup = NULL, thin = 1,
                           seed = NULL, cores = getOption("mc.cores", 2), init = NULL,
                           progress = interactive(), checkpoint = NULL, se = NULL, moe = NULL,
                           totals = NULL, exposures = NULL, time = NULL, limits = NULL) {
  check_no_dots(...)
  job <- check_call(environment(), match.call(), check_factor_call)
  run_chains(job$fit, job$control, job$init)
}

check_factor_call <- function(given, ...) {
  spec <- list(
    factors = check_whole(given$factors, "factors"), priorOnly = check_flag(given$prior_only, "prior_only")
  )
  check_no_size_over_time(given)
  data <- check_data_frame(given$data, "data")
  map <- factor_map(data, given$area, given$graph, given$coords, given$field, given$time)
  fit <- factor_data(given, plain_table(data), map, spec)
  fit$edge_unit <- edge_unit(fit$graph, given$prior)
  fit$structure <- new_structure(given$field, fit)
  fit$spec$field <- fit$structure$spec
  list(fit = with_factor_priors(fit, given$prior), init = given$init)
}

with_factor_priors <- function(fit, prior) {
  fit$prior <- factor_prior(prior, fit)
  fit$variables <- factor_variables(fit)
  fit$base_order <- c("beta", "lambda", "sigma2", "omega", "decay", "alpha")
  if (!is.null(fit$time)) fit$base_order <- c(fit$base_order, "level", "rho", "kappa")
  if (!is.null(fit$time$shifts)) fit$base_order <- c(fit$base_order, "shift", "shift_scale")
  fit
}

factor_variables <- function(fit) {
  engine_variables(fit, list(
    outcome = colnames(fit$outcomes), term = colnames(fit$regressors$means$matrix),
    index_term = colnames(fit$index_regressors), area = fit$ids, time = fit$time$labels
  ))
}

#' @export
describe_model.spatlatent_factor <- function(fit) {
  neighbours <- fit$spec$field$neighbours %||% 0
  c(
    paste("Spatial factor model with", count_of(fit$spec$factors, "factor")),
    Formula = deparse1(fit$formula), Indicators = describe_observation(fit),
    Limits = describe_limits(fit), Times = describe_time(fit),
    Index = paste0(
      fit$structure$label, if (neighbours > 0) paste0(" on ", neighbours, " nearest neighbours"),
      if (ncol(fit$index_regressors) > 0) paste0("; covariates ", toString(colnames(fit$index_regressors))),
      if (!is.null(fit$size)) paste0("; sizes from ", fit$size)
    )
  )
}
