#' Compare groups and places on a survey's trait
#'
#' Who has more wealth, or higher scores, and where? Comparing the [trait_scores()] of a plain
#' [factor_mixture()] understates every gap, because each score is drawn towards one mean. So name the groups
#' and places in the fit itself.
#'
#' @section Covariates:
#' `trait = ~ country + sex` gives each row's trait a mean of its own, with the coefficients `alpha[g,f,term]`
#' for component g and factor f. They are in standard deviations of the trait among rows that are alike.
#' `print()` gives them in standard deviations of the whole trait, as gaps are usually reported. The
#' covariates are centred, so `mu` describes an average row.
#'
#' Scores, [index_probabilities()] and predictions all use the covariates, which `newdata` must then have.
#' [index_imputations()] gives *plausible values*: draws of every row's traits, and with several components of
#' its `component`. They are on the scale of `alpha`, and are right for comparing the groups of `trait`. For
#' any other variable, use [outcome_regression()].
#'
#' @section Areas:
#' `trait_field` adds a `trait_effect` for each area, with the variance `trait_tau2`. Under a clustered design
#' each sampling unit has one too, and results average over those.
#'
#' [area_index()] then gives each area's mean trait and its rank, in standard deviations of the whole trait
#' from the population's mean. It needs one component. `plot(fit, "index")` maps it. An area's covariates are
#' averaged over its sample, and the interval allows for that sample's error. An area without a sample borrows
#' from its neighbours, and its covariates are taken to be like those of any other area. If you know them, as
#' from a census, give rows for the areas as `newdata`. A fit with `weights` weighs them by the same column.
#'
#' @section Items that work differently:
#' A bicycle may mean comfort in a village and poverty in a town. That is *differential item functioning*, and
#' it distorts the gap. `dif = ~ town` lets each item's latent mean shift between groups, by `dif[dim,term]`.
#' Its terms are added to `trait`, and to `mixing`, if they are not there. They may make up to 50 groups, and
#' each group must answer each item.
#'
#' The data cannot tell a shift of all the items from a gap in the trait. The prior settles it, by taking most
#' items to work alike, so a bias that most of them share still passes for a gap. `print()` and
#' `plot(fit, "dif")` name an item if its whole 95% interval lies further from 0 than the prior's scale.
#'
#' @section Priors and limits:
#' | name | parts | default |
#' | --- | --- | --- |
#' | `alpha` | `variance` | normal, with a standard deviation of 2.5 |
#' | `dif` | `scale` | Cauchy of scale 0.05, times a normal density 40 times as wide |
#' | `trait_tau2`, `trait_group_tau2` | `sd`; or `shape`, `rate` | its root is half-t(2) of scale 1 |
#'
#' The first two are for a change between a covariate's two values, or else of two standard deviations.
#' Overrides are for a change of 1. The `scale` of `dif` is always that of standardised items.
#'
#' These fits always integrate over the traits, which is slow with three or more. [response_probabilities()]
#' average over the rows' covariates and areas. A numeric item's Hellinger distance, and its place in the plot
#' of responses, are for an average row. There is no BIC with a field or with `dif`.
#' @examples
#' \donttest{
#' survey <- read.csv(system.file("extdata", "wealth-survey.csv", package = "spatlatent"))
#' factor_mixture(
#'   ~ tv + fridge + motorbike + piped_water + bicycle, survey, components = 1,
#'   trait = ~place, dif = ~place, weights = "weight", psu = "village", seed = 1
#' )
#' }
#' @name comparisons
NULL
