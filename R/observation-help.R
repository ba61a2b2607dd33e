#' Counts, binary outcomes and estimates with known errors
#'
#' [spatial_mixture()] and [spatial_partition()] take outcomes that are counted, that are yes or no, or that
#' come with a margin of error. The model then describes each row's *true value* \eqn{\eta}, of which the
#' outcome is an observation. `vignette("disease-mapping")` works through an example.
#'
#' @section Kinds of outcome:
#' | the outcome is | write | \eqn{\eta} is its |
#' | --- | --- | --- |
#' | a count against an expected count | `y ~ offset(log(expected)), family = "poisson"` | log relative risk |
#' | a count in a population | `exposures = "population"` | log rate |
#' | a count out of a total | `totals = "n"`; or `cbind(y, n - y)` with `family = "binomial"` | logit |
#' | yes or no | a logical or two-level column; or 0 and 1 with `family = "binomial"` | logit |
#' | an estimate with a known error | `se = "column"`, or `moe` for a 90% margin | value without that error |
#'
#' Several outcomes may be of different kinds. Name each in `family`, `exposures`, `totals`, `se` or `moe`, as
#' in `cbind(weight, death) ~ 1, family = c(death = "binomial")`. Of two levels, "yes" or else the later is
#' modelled. A count whose total or exposure is 0 or missing is itself missing. At most six outcomes can be
#' counts or have known errors.
#'
#' @section Overdispersion:
#' Counts usually vary more than a Poisson or binomial law allows. Each row's \eqn{\eta} therefore keeps its
#' normal error, with the covariance `Sigma`, which also links several outcomes. Its standard deviations have
#' half-t priors, so they can be nearly 0. No coefficient's prior is narrower than it would be for an outcome
#' with a standard deviation of 1.
#'
#' The error is left out where the data could not show it: for a lone binary outcome, and in a mixture with
#' one row an area under [field_bym2()], [field_leroux()] or [field_iid()]. A binary outcome beside others is
#' a *probit*: it is 1 where \eqn{\eta} is positive, and its variance in `Sigma` is 1. Its coefficients are
#' then about 0.6 of a logit's, and are no log odds ratios. `print()` says what each outcome is.
#'
#' A lone binary outcome has one component by default. In a partition, a binary outcome takes no `field`;
#' count it by site instead.
#'
#' @section Suppressed counts:
#' If counts under 10 were withheld, set them to 9 and give `limits = list(cases = c(9, Inf))`. A 9 then means
#' "9 or fewer". `NA` means that nothing is known, and would make those areas' rates too high. A count's limit
#' is at most 100. [spatial_factor()] takes `limits` in the same way.
#'
#' @section Results:
#' * `predict(fit)` gives each fitted row's own rate, relative risk, proportion or true value: its
#'   observation, smoothed. With `newdata` it gives the mean of such rows, before they are observed.
#' * `predict(fit, above = 1)` adds the chance that this is above 1. `plot(fit, "prediction")` maps either.
#' * `fitted()`, `residuals()` and `simulate()` give a count as a count.
#' * [predict_probability()] bounds the counts themselves, for which `newdata` needs any totals and exposures.
#'   With `lower = c(death = 1), upper = c(weight = 2500)` it gives a joint risk. A count or binary outcome
#'   cannot be `given`, and has no [predict_density()].
#' * `print()` and `tidy(exponentiate = TRUE)` give odds and rate ratios.
#'
#' If a covariate predicts an outcome perfectly, which is called *separation*, the prior keeps its coefficient
#' finite, and the fit warns with the class `spatlatent_separation`. Counts that look suppressed but are `NA`
#' warn as `spatlatent_suppressed`.
#'
#' @examples
#' \donttest{
#' areas <- simulate_spatial_mixture(
#'   ~1, data.frame(district = districts$ids, expected = 10), "district", districts, exposures = "expected",
#'   parameters = list(beta = list(cbind(cases = 0)), Lambda = list(0.3)), seed = 1
#' )
#' fit <- spatial_mixture(
#'   cases ~ 1, areas, "district", districts, exposures = "expected", field = field_bym2(), seed = 1
#' )
#' head(predict(fit, above = 1))
#' }
#' @name counts
NULL
