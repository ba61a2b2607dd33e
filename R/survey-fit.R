#' Mixture of factor analysers for survey items
#'
#' Sorts the rows of a survey into groups, such as households into strata of wealth, from binary,
#' ordinal, nominal and numeric answers as they are. Within each group, or *component*, unobserved *traits*
#' such as wealth explain why the answers go together. A trait is also called a factor.
#'
#' @section Model:
#' As in a probit regression, each answer reflects an unobserved normal score, its *latent coordinate*. The
#' score has the mean `mu` in each component, and rises with each trait by a slope called the *loading*,
#' `lambda`. The model is that of McParland et al. (2014), "the article" below.
#'
#' A row in component \eqn{g}, with the traits \eqn{\theta}, has the latent coordinates
#' \deqn{z \sim N(\mu_g + \Lambda_g \theta, I), \qquad \theta \sim N(0, I).}{
#'   z ~ N(mu_g + Lambda_g theta, I),  theta ~ N(0, I).}
#' A binary or ordinal item cuts one coordinate at thresholds that all components share, the first
#' at 0. A nominal item has a coordinate for each level after the first: the answer is the first
#' level if they are all negative, and otherwise the level of the largest. A numeric item is a
#' coordinate itself, with an error variance that all components share. With `factors = 0` this is
#' latent class analysis. The components' shares, or mixing weights, are the constants `pi`. With covariates
#' or areas they follow a logistic regression instead, as in [spatial_mixture()].
#'
#' The parameters are `mu[g,dim]`, `lambda[g,dim,f]`, `threshold[item,c]` from `c = 2`,
#' `sigma2[item]`, and `pi[g]` or else `gamma[g,term]`, `tau2[g]`, `zeta[g]` and `psi[g,area]`. A
#' `dim` is an item's name, or `item:level`.
#'
#' A row with some answers missing contributes the rest. A row with no answer, or without a covariate or an
#' area, is left out with a message.
#'
#' @section How items are read:
#' | column | type |
#' | --- | --- |
#' | logical, or any two values | binary; "yes" is modelled, or else the later value |
#' | ordered factor | ordinal |
#' | other factor, or text | nominal; text is sorted the same way in every locale |
#' | whole numbers with 3 to 10 values | ordinal, or nominal with `factors = 0`; a message says which |
#' | other numbers | numeric |
#'
#' `types` overrides this, and `print()` shows it, with the level that each binary item models. Yes and
#' no are known in any case and order, also as Y and N, true and false, or in French, Spanish, Portuguese,
#' German or Dutch. An item has at most 40 levels. An unused level is left out, and blank text counts as
#' unanswered, each with a message. A constant column, or one that looks like an id or free text, is an error.
#'
#' An ordinal item's components and traits can only shift its answers up or down the scale. They cannot
#' describe a group that favours both ends, or levels that are out of order. So a fit sets such patterns
#' between pairs of items against those in its own replicates. It warns, with the class
#' `spatlatent_ordered_misfit`, if a correlation is off by over 0.1 and by more than chance allows.
#'
#' @section Non-answers:
#' | kind | examples | by default |
#' | --- | --- | --- |
#' | plain | "Missing", "No response", "No answer", "Not stated" | unanswered, with one message |
#' | doubtful | "Don't know", "Refused", "N/A" | unanswered in an ordered item; else a level, with a warning |
#' | stray code | a 9 beside 0 and 1, or a -1 beside 1 to 5 | a level, with a warning |
#' | impossible code | -999, or a 99 beside 1 to 5 | an error, unless the item is in `I()` |
#'
#' These labels are English, and are known whatever their case or leading code, as in "9. MISSING". A plain
#' label is only doubtful where it looks like a result, as "Missing" does if the one other level is
#' "Present". "Not sure" or "No opinion" at the very middle of an ordered item is kept as its midpoint. The
#' warning's class is `spatlatent_doubtful_answers`.
#'
#' `non_answers` adds to the plain labels, and ends the warning. It must match a label or code exactly, and
#' applies to numeric items too; so where 9 is a code in one item and a count in another, give
#' `list(car = 9)`. `character()` keeps every level, also as an element of that list. `newdata` is read in the
#' same way.
#'
#' @section Priors:
#' | name | parts | default | `"published"` |
#' | --- | --- | --- | --- |
#' | `mu` | `mean`, `variance`, `sharp_variance` | N(0, 4), or N(0, 25) if sharp | N(0, 5) |
#' | `lambda` | `variance`, `sharp_variance` | N(0, 1), or N(0, 6.25) if sharp | N(0, 5) |
#' | `threshold` | `rate` | gaps exponential(0.5) | flat |
#' | `pi` | `concentration` | Dirichlet(1) | Dirichlet(0.5) |
#' | `tau2` | `sd`; or `shape`, `rate` | its root is half-t(2) of scale 1 | inverse gamma(0.01, 0.01) |
#' | `sigma2` | `shape`, `rate`, `floor` | inverse gamma(1, r), with r exponential of mean 0.1 | (1, 0.1) |
#'
#' A *sharp* item follows the traits closely, with loadings near 3, say. In a model with traits, each
#' categorical item is sharp with prior probability one half, so the data decide how far to shrink it.
#'
#' For a numeric item these are the priors of its standardised values; overrides are on the data's
#' scale, with one number or one for each coordinate. A prior that you override has no `sharp_variance` or
#' `floor` unless you give it. Giving `tau2` a `shape` or `rate` makes its prior an inverse gamma.
#' [spatial_mixture()] explains the floor, and has the priors of `gamma` and `zeta`.
#'
#' @section Labels and rotations:
#' The components' numbers are arbitrary, and can swap between draws. They are made to agree by the method
#' of Stephens (2000) on 200 rows, and component 1 is then the largest. [reorder()][reorder.spatlatent_fit]
#' changes that, and names them.
#'
#' Rotating the traits does not change the fit either. So each draw of a component's loadings is turned as
#' near as it can be (by Procrustes rotation) to the varimax form of their average, in which each item loads
#' mainly on one trait. All draws are then given one direction: on average the first item loads positively
#' on the first factor, unless a larger component has a similar trait that runs the other way. `print()`
#' says what a high trait means. A fit warns if items that are near copies have become a trait.
#'
#' @section Departures from the article:
#' The article could not compute the likelihood. Given the traits the items are independent, so we
#' integrate over a lattice of traits whose spacing follows the loadings. That gives [criteria()],
#' and a sampler with the labels, traits and latent values all integrated out. In results, a row's
#' relative error aims at 1e-9 with one factor, at 1e-7 with two and up to 3,000 rows, and otherwise at 1e-4.
#'
#' Each fit measures that error against a finer lattice, at a few draws and on 200 rows, and refines its
#' own if it can. It warns if the error stays above 1e-4, as it usually does with four or more factors. It
#' also warns if the sampler's error in the log posterior has a standard deviation above 0.05.
#'
#' With three or more factors, or mostly numeric items, the sampler draws every row's traits
#' along with the loadings, and is slower. So it is with over 1,200 means and loadings, as a message says.
#'
#' A survey is large if it has over 5,000 distinct patterns of answers, covariates and areas, or over 5,000
#' rows whose traits are drawn. A run until converged then stops at 5,000 iterations.
#' `summary(fit, kernels = TRUE)` shows where a run's time went; see [kernels]. Posterior means by row use 400
#' evenly spaced draws.
#'
#' @param formula A one-sided formula that lists the items. Its `.` leaves out the columns that
#'   the other formulas, `area` and any design use.
#' @param components The number of components, from 1 to 30, or [sparse_components()].
#' @param factors The number of traits in each component, from 0 to 10.
#' @param mixing A one-sided formula, such as `~ x`, of the covariates that predict a row's component. It
#'   needs more than one component, as `mixing_field` does.
#' @param area,graph As in [spatial_mixture()]. With either, the components' shares vary by area. With
#'   one component and one factor, a `graph` makes the trait vary by area instead.
#' @param types A vector named by item, of `"binary"`, `"ordinal"`, `"nominal"` or `"numeric"`.
#' @param mixing_field The kind of [area effects][fields] on those shares, or `NULL` for none.
#' @param coords The names of the two columns of each area's point, as in [spatial_mixture()]. With
#'   `mixing_field = field_gp()` the shares then follow a process over the villages, with a `mixing_decay[g]`.
#' @param non_answers Labels or codes that count as unanswered, besides plain ones such as "Missing"; or a
#'   list of them named by item. `character()` keeps every level.
#' @param trait A one-sided formula of the covariates of the traits; see [comparisons].
#' @param trait_field The kind of [area effects][fields] on the trait, or `NULL` for none. It needs one
#'   factor. Unless you give it, only one component with a `graph` has them.
#' @param dif A one-sided formula of the groups in which items may work differently.
#' @inheritParams spatial_mixture
#' @inheritParams sampling
#' @inheritParams survey_designs
#' @return A fit of class `c("spatlatent_factor_mixture", "spatlatent_fit")`.
#' @references McParland, D., Gormley, I. C., McCormick, T. H., Clark, S. J., Kabudula, C. W. and
#'   Collinson, M. A. (2014). Clustering South African households based on their asset status using
#'   latent variable models. *Annals of Applied Statistics*, 8, 747-776.
#' @seealso [comparisons], [clusters], [trait_scores()], [response_probabilities()], [pattern_fit()],
#'   [bivariate_residuals()], [pca_index()], [asset_index()], [cluster_weights()], [area_shares()],
#'   [plot()][plot.spatlatent_fit] and `vignette("factor-mixture")`.
#' @examples
#' \donttest{
#' items <- ~ stove + fridge + tv + car + toilet_type
#' fit <- factor_mixture(items, households, components = 1, seed = 1)
#' fit
#' }
#' @export
factor_mixture <- function(formula, data, components = 3, factors = 1, mixing = ~1, area = NULL,
                           graph = NULL, ..., types = NULL, mixing_field = field_icar(), prior = NULL,
                           prior_only = FALSE, chains = 4, iter = NULL, warmup = NULL, thin = 1,
                           seed = NULL, cores = getOption("mc.cores", 2), init = NULL,
                           progress = interactive(), checkpoint = NULL, non_answers = NULL,
                           weights = NULL, psu = NULL, strata = NULL, coords = NULL, trait = ~1,
                           trait_field = field_icar(), dif = ~1) {
  check_no_dots(...)
  job <- check_call(environment(), match.call(), check_survey_call)
  run_chains(job$fit, job$control, job$init)
}

check_survey_call <- function(given) {
  survey_job(given, answer_reader())
}

survey_job <- function(given, reader, default_trait_field = TRUE) {
  located <- !is.null(given$area) || !is.null(given$graph) || !is.null(given$coords)
  on_points <- inherits(given$mixing_field, "spatlatent_field") && uses_distance(given$mixing_field)
  field <- if (located || on_points) given$mixing_field
  spec <- survey_spec(given$components, given$factors, field, given$prior_only)
  spec$traitField <- trait_field_spec(given, spec, default_trait_field)
  refuse_unused_mixing(given, spec)
  fit <- survey_data(given, spec, reader)
  fit <- with_whole_spec(with_sparsity(fit, given$components))
  fit$edge_unit <- edge_unit(fit$graph, given$prior)
  fit$prior <- survey_prior(given$prior, fit)
  fit$variables <- survey_variables(fit)
  fit$base_order <- c(
    "pi", "gamma", "tau2", "group_tau2", "zeta", "mixing_decay", "mu", "lambda", "threshold", "sigma2",
    "n_components", if (compares_groups(fit)) comparison_bases
  )
  list(fit = with_survey_sampler(fit), init = given$init)
}

refuse_unused_mixing <- function(given, spec) {
  has_covariates <- has_variables(given$mixing, "mixing")
  unused_field <- was_given("mixing_field", given) && !is_field(spec$mixingField)
  if (spec$components == 1) {
    for (name in c("mixing", "mixing_field")[c(has_covariates, unused_field)]) {
      refuse_unused(name, "with one component, whose share is always 1", "Leave it out, or add `components`.")
    }
    if (!is.null(given$graph) && !has_field(spec)) {
      inform_spatlatent("Here nothing varies by area, so the map serves only to check the fit.")
    }
  } else if (unused_field) {
    refuse_unused("mixing_field", "without areas", "It needs `area`, to name the column of each row's area.")
  }
}

survey_variables <- function(fit) {
  engine_variables(fit, rows = 1, list(
    outcome = item_dims(fit$items), item = names(fit$items),
    mixing_term = colnames(fit$regressors$mixing$matrix), area = fit$ids, group = fit$groups$ids,
    trait_term = names(fit$regressors$trait$centre), dif_term = names(fit$regressors$dif$centre)
  ))
}

# The names are those of the engine's SurveySpec, which with_whole_spec() completes.
survey_spec <- function(components, factors, mixing_field, prior_only) {
  count <- components_spec(components)
  field <- regression_field(mixing_field, "mixing_field")
  c(count, if (count$components > 1 && !is.null(field)) list(mixingField = field), list(
    factors = check_whole(factors, "factors", lowest = 0, highest = 10),
    priorOnly = check_flag(prior_only, "prior_only")
  ))
}

# The rows whose memberships each draw records; these few tell the components apart.
recorded_rows <- 200L

with_whole_spec <- function(fit) {
  spec <- fit$spec
  # One component keeps the rows that several would, so that their criteria can be compared.
  if (spec$components == 1) {
    fit$regressors$mixing <- new_regressors(intercept_terms(), "mixing", fit$data[fit$rows, ], fit$rows)
  }
  spec$dirichlet <- !is_field(spec$mixingField) && (is.null(fit$groups) || spec$components == 1) &&
    identical(colnames(fit$regressors$mixing$matrix), "(Intercept)")
  spec$augmented <- FALSE
  spec$recordedRows <- if (spec$components == 1) 1L else min(recorded_rows, length(fit$rows))
  replace(fit, "spec", list(spec))
}

#' @export
describe_model.spatlatent_factor_mixture <- function(fit) {
  spec <- fit$spec
  types <- factor(item_values(fit$items, "type"), item_types)
  counts <- level_counts(fit$items)
  listed <- split(
    paste0(names(fit$items), ifelse(counts > 2, paste0(" (", counts, ")"), "")), types, drop = TRUE
  )
  lines <- vapply(listed, list_values, "", quote = "", most = 40)
  names(lines) <- sub("^(.)", "\\U\\1", names(lines), perl = TRUE)
  lines <- c(lines, Models = describe_modelled_levels(fit$items))
  in_lines <- function(line) paste(strwrap(line, 85), collapse = "\n")
  c(
    paste0(
      "Mixture of factor analysers: ", describe_components(fit), ", ",
      count_of(spec$factors, "factor")
    ),
    vapply(lines, in_lines, ""),
    Weights = if (!spec$dirichlet) describe_mixing(fit), describe_comparisons(fit),
    Areas = describe_points(fit), Groups = describe_groups(fit),
    `In use` = describe_number_in_use(fit)
  )
}
