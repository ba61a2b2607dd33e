#' Multivariate spatial mixture
#'
#' Finds unobserved groups among people, such as pupils with high and with low scores, and shows how the
#' groups differ from place to place. Each group, or *component*, has its own regression of one or more
#' outcomes. The components' means and their shares of the population, the *mixing weights*, vary smoothly
#' over a map. So every area has its own joint distribution of the outcomes.
#'
#' @section Model:
#' Within a component, the outcomes follow a linear regression with the coefficients `beta`, the error
#' covariance `Sigma`, and a random effect `phi` of each area. Which component a row belongs to follows a
#' multinomial logistic regression, with the coefficients `gamma` and a random effect `psi` of each area.
#' The model is that of Neelon, Gelfand and Miranda (2014), "the article" below.
#'
#' For row \eqn{r} in area \eqn{i} and component \eqn{k}, with covariates \eqn{x_r} and \eqn{w_r},
#' \deqn{y_r \sim \sum_k \pi_{rk} N(B_k' x_r + \phi_{ik}, \Sigma_k), \qquad
#'   \pi_{rk} \propto \exp(w_r' \gamma_k + \psi_{ik}),}{
#'   y_r ~ sum_k pi_rk N(B_k' x_r + phi_ik, Sigma_k),  pi_rk ~ exp(w_r' gamma_k + psi_ik),}
#' where \eqn{\gamma_1} and \eqn{\psi_1} are zero. Each \eqn{\phi_k} is a [field][fields] with
#' covariance \eqn{\Lambda_k}, and each \eqn{\psi_k} one with variance \eqn{\tau^2_k}. Area-level
#' covariates are ordinary columns. Outcomes may also be [counts], binary, or estimates with known errors.
#'
#' The parameters are `beta[k,outcome,term]`, `Sigma[k,outcome,outcome]`,
#' `Lambda[k,outcome,outcome]`, `gamma[k,term]` and `tau2[k]`; any [fields]' dependences
#' `xi[k]` of `phi` and `zeta[k]` of `psi`, or with [field_gp()] `decay[k]` and `mixing_decay[k]`; and by
#' area, `phi[k,outcome,area]` and `psi[k,area]`.
#'
#' A row with some outcomes missing contributes the rest. A row with no outcome, or without a
#' covariate or an area, is left out with a message.
#'
#' Without a `field`, the data may hardly say which component in one level of a factor goes with which in
#' another. The chains then visit each pairing, and that term's coefficients have two peaks and wide
#' intervals. Predictions are much the same under either.
#'
#' @section Few rows in each area:
#' With under four rows in the average area, the data cannot tell a component from an area's effect on the
#' means. The default is then one component. If you ask for more, through `components`, `mixing` or
#' `mixing_field`, the field goes in the weights alone, unless you give both `field` and `mixing_field`. A
#' message says what was chosen.
#'
#' @section Skewed and heavy-tailed components:
#' Under `family = "skew_t"`, a component is the skew t of Azzalini and Capitanio (2003), as
#' `sn::dmst()` defines it: its regression gives the location `xi`, `Sigma` is the scale `Omega`, and it
#' has the skewness `alpha[k,outcome]` and the degrees of freedom `nu[k]`. `"skew_normal"` has no `nu`, and
#' `"t"` no `alpha`. The location is then not the mean, nor `Sigma` the covariance; `predict()` and
#' `fitted()` give means. With a `skew_field`, an area's skewness is `alpha` plus `skew[k,outcome,area]`,
#' a field with the covariance `skew_Lambda`.
#'
#' @section Coefficients that vary by area:
#' Each term in `varying` adds `slope[k,outcome,term,area]` to its coefficient, a field with the
#' covariance `slope_Lambda[k,term,outcome,outcome]`; see [area_coefficients()]. The slope multiplies the
#' term minus its mean, so that `phi` describes a typical row and the term's origin does not matter. Any
#' parameters of these fields are `skew_xi` and `slope_xi`, or `skew_decay` and `slope_decay`.
#'
#' @section Villages and other points:
#' With `field = field_gp(), coords = c("longitude", "latitude")`, places are alike by their distance, and
#' need no graph. A row of `newdata` is placed by a fitted id or else by its coordinates, so a grid of new
#' points gives a map, with the uncertainty of what lies between the villages.
#'
#' @section Schools and other groups:
#' Pupils in one school are alike, and ignoring that makes every interval too narrow. Without a map, write
#' `area = "school", field = field_iid()`: each school then has its own effects on the means and weights.
#'
#' `groups` adds such effects for a second grouping, beside the field. It may be nested in the areas, as
#' schools are in districts, or crossed with them, as markers are. With `groups` equal to `area` and
#' [field_icar()], each area has both a spatial and an independent effect: the model of Besag, York and Mollie
#' (1991). [area_effects()] then gives their sum.
#'
#' A name that recurs in several areas, or without `area` in several `strata`, can mean either:
#'
#' | `groups` | school 1 of each district is |
#' | --- | --- |
#' | `~ district:school`, or `c("district", "school")` | a different school, with an id such as `"7:1"` |
#' | `~ I(school)`, or `I("school")` | the same school |
#' | `~ school`, or `"school"` | a different school, unless the data show otherwise; a message says which |
#'
#' The data show otherwise if a name clearly has the same effect in all its areas, or if it has only a few
#' rows outside its main one. In `newdata`, a nested group is named by both columns.
#'
#' The new parameters are the covariances `group_Lambda[k,outcome,outcome]` and `group_tau2[k]`. Their priors
#' are those of `Lambda` and `tau2` under [field_iid()]. The effects are `group[k,outcome,id]` and
#' `group_psi[k,id]`; `summary(fit, variables = "group")` lists them. Predictions are averaged over all
#' groups, to within about 0.001 of a probability, unless `newdata` names one. A group or independent area
#' that was not fitted is a new one, and its interval allows for its unknown effect. [survey_designs] says how
#' `groups` meet a sampling design.
#'
#' @section Floors and ceilings:
#' When many rows have a test's top score, a component can collapse on them. `limits = list(score = c(0, 10))`
#' instead reads a 10 as "10 or more", and a 0 as "0 or less". That is censoring, as in a tobit model.
#'
#' `beta` and `Sigma` then describe the scores as they would be without limits. Fitted values, predictions,
#' simulations and criteria describe the recorded scores. The bounds of [predict_probability()] are
#' inclusive, so `lower = c(score = 10)` gives the chance of the top score; [predict_density()] leaves that
#' chance out. A value in `given` must lie between its limits. Rows with three or more outcomes at a limit
#' are slow, and their likelihood is good to about 0.1%. In a skewed family, rows with two are slow.
#'
#' A limit may be rounded: 2.3026 is taken for values of `log(10)`, with a message.
#'
#' @section Priors:
#' With \eqn{d} outcomes, and \eqn{V} the diagonal matrix of their least-squares residual
#' variances:
#'
#' | name | parts | default | `"published"` |
#' | --- | --- | --- | --- |
#' | `beta` | `mean`, `variance` | N(0, 2.5^2) on standardised data | N(0, 1000) |
#' | `gamma` | `mean`, `variance` | N(0, 2.5^2) on standardised covariates | N(0, 1000) |
#' | `Sigma` | `df`, `scale`, `floor` | inverse Wishart(d + 2, S), with S of mean V / 4 | (d + 1, I) |
#' | `Lambda` | `sd` | half-t, with the square roots of V as scales | inverse Wishart(d + 1, I) |
#' | `tau2` | `sd` | half-t of scale 1 | inverse gamma(0.01, 0.01) |
#' | `xi`, `zeta` | `lower`, `upper` | uniform over their [field's][fields] range | the same |
#' | `decay`, `mixing_decay` | `lower`, `upper` | log-uniform, scaled to the map | the same |
#' | `alpha` | `variance` | N(0, 4^2) | the same |
#' | `nu` | `shape`, `rate` | 1 + gamma(2, 0.1) | the same |
#' | `skew_Lambda` | `sd` | half-t of scale 1 | inverse Wishart(d + 1, I / 5) |
#' | `slope_Lambda` | `sd` | as `Lambda`, for the term scaled to variance 1 | as `Lambda` |
#'
#' Standardised covariates are centred, uncorrelated and of variance 1, so the defaults do not
#' depend on how terms are coded.
#'
#' "Half-t" means that each standard deviation is the size of a t variable with two degrees of freedom, and
#' that each correlation is uniform. That is flat down to zero and has a long tail, so even six areas or
#' groups can show that they hardly differ, or that they differ greatly.
#'
#' S is diagonal, and each element has an exponential prior (Huang and Wand 2013). A tight component
#' then keeps its own variance, however far away the others are. A `floor` is added to S. For `Sigma` it
#' is tiny unless values tie, when it keeps a variance from falling far below the gaps between them.
#'
#' Under the default priors only the edges' relative weights count: they are divided by their mean. They
#' are used as they are under `"published"`, or if you give the prior of a field's variance.
#'
#' Override single parts on the data's scale, as in `prior = list(tau2 = list(sd = 0.5))`. A
#' `mean` is one number, one per term, or a matrix of terms by outcomes. A `variance` or `scale` is
#' one number, a diagonal or a matrix. In a diagonal matrix each variance has the prior that it
#' would have in the full one. A prior that you override has a fixed `scale`, unless you give its `floor`,
#' which may be 0.
#'
#' For an inverse Wishart in place of a half-t, give `df`, `scale` or `floor`; for `tau2`, give an inverse
#' gamma's `shape` or `rate`. The parts that you leave out are d + 1 and V / 50 (I / 5 for `skew_Lambda`,
#' which has no `floor`), and 1 and 0.1.
#'
#' @section Labels:
#' The components' numbers are arbitrary, and can swap between draws. They are made to agree by the method
#' of Stephens (2000), on up to 1,000 evenly spaced rows. Component 1 is then the one whose members have the
#' lowest mean of the first outcome, component 2 the next, and so on. Draws from the prior are left as they
#' are. A fit warns if a component empties.
#'
#' With three or more components the prior depends on which is the reference, against which the others' log
#' odds are taken, so warm-up makes all chains agree on it. If a later draw has another reference, its
#' `gamma` and `psi` are converted exactly but its `tau2` and `zeta` cannot be; a fit warns if that happens
#' in over 5% of draws.
#'
#' @section Departures from the article:
#' The intrinsic fields' sums are constrained exactly, where the article re-centres them after each
#' sweep, which changes the posterior. Detached pieces of the map get their own level. The sampler
#' alternates Gibbs sweeps with Hamiltonian Monte Carlo in which the labels are summed out.
#'
#' @param formula The outcomes and the covariates of their means, as in `cbind(y1, y2) ~ x`. It may have an
#'   `offset()`, as in [lm()], with one column or one for each outcome.
#' @param data A data frame, or a [survey design][survey_designs]. sf polygons with one row per area also
#'   supply the graph.
#' @param area The name of the column of area ids. Here and in every such argument, write `"district"` or
#'   `~ district`. It may be `NULL` if there is no field, or if `data` has one row per area in the graph's
#'   order.
#' @param graph The map, in any form that [area_graph()] takes. Polygons take their ids from a column named
#'   like `area`, if they have one. [field_iid()] and [field_gp()] need none.
#' @param components The number of components, from 1 to 30, or [sparse_components()]. `NULL` means 2, or 1
#'   with under four rows an area.
#' @param mixing A one-sided formula, such as `~ x`, of the covariates that predict a row's component.
#'   `NULL` repeats the covariates of the means.
#' @param field,mixing_field The kind of [area effects][fields] on the components' means and on their mixing
#'   weights, or `NULL` for none.
#' @param ... Must be empty; later arguments are named in full.
#' @param diagonal Covariance matrices to make diagonal: `"Sigma"`, `"Lambda"` or both. `"Lambda"` covers the
#'   fields in the slopes and the skewness too.
#' @param family The distribution of the errors: `"normal"`, `"t"`, `"skew_normal"` or `"skew_t"`. Or, for
#'   [counts], `"poisson"` or `"binomial"`, or a vector of those named by outcome. `NULL` means normal, or
#'   what the outcome's type, `totals` or `exposures` implies.
#' @param se,moe,totals,exposures The columns of standard errors, 90% margins of error, totals or exposures,
#'   named by outcome if there are several; see [counts].
#' @param skew_field A [field][fields] in the skewness, or `NULL` for none.
#' @param varying A one-sided formula of terms of `formula` whose coefficients vary by area.
#' @param varying_field The kind of [field][fields] in those coefficients; by default that of `field`.
#' @param groups The name of a column of a second grouping, such as schools; or of two, the outer one first.
#' @param limits A list named by outcome, of each one's floor and ceiling; use `-Inf` or `Inf` for none.
#'   A value at one stands for any beyond it too, as for suppressed [counts].
#' @param coords The names of the two columns of each area's point, for [field_gp()]. They are also used for
#'   maps, [moran_test()] and folds by block. Without `area` or `graph`, each distinct point is an area, named
#'   by its first row. `NULL` takes the centres of sf `data`, or else of an sf `graph`. Columns named like
#'   longitude and latitude are projected to kilometres, unless you put `coords` in `I()`.
#' @inheritParams sampling
#' @inheritParams survey_designs
#' @return A fit of class `c("spatlatent_mixture", "spatlatent_fit")`. It is plain R data, and can
#'   be saved with [saveRDS()].
#' @references Neelon, B., Gelfand, A. E. and Miranda, M. L. (2014). A multivariate spatial mixture
#'   model for areal data: examining regional differences in standardized test scores. *Applied
#'   Statistics*, 63, 737-761.
#'
#'   Huang, A. and Wand, M. P. (2013). Simple marginally noninformative prior distributions for covariance
#'   matrices. *Bayesian Analysis*, 8, 439-452.
#'
#'   Azzalini, A. and Capitanio, A. (2003). Distributions generated by perturbation of symmetry with
#'   emphasis on a multivariate skew t-distribution. *Journal of the Royal Statistical Society B*, 65,
#'   367-389.
#' @seealso [summary()][summary.spatlatent_fit], [component_summary()], [predictions],
#'   [plot()][plot.spatlatent_fit], [area_effects()], [clusters], [criteria()], [moran_test()] and
#'   `vignette("spatial-mixture")`.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(
#'   cbind(math, reading) ~ male + lunch, pupils,
#'   area = "district", graph = districts, seed = 1
#' )
#' fit
#' }
#' @export
spatial_mixture <- function(formula, data, area = NULL, graph = NULL, components = NULL, mixing = NULL,
                            field = field_icar(), mixing_field = field, ..., diagonal = NULL,
                            family = NULL, skew_field = NULL, varying = NULL,
                            varying_field = field %||% field_icar(), prior = NULL, prior_only = FALSE,
                            chains = 4, iter = NULL, warmup = NULL, thin = 1, seed = NULL,
                            cores = getOption("mc.cores", 2), init = NULL, progress = interactive(),
                            checkpoint = NULL, weights = NULL, psu = NULL, strata = NULL, groups = NULL,
                            limits = NULL, coords = NULL, se = NULL, moe = NULL, totals = NULL,
                            exposures = NULL) {
  check_no_dots(...)
  job <- check_call(environment(), match.call(), check_mixture_call)
  run_chains(job$fit, job$control, job$init)
}

check_mixture_call <- function(given) {
  spec <- mixture_spec(given)
  read <- mixture_reader(given)
  fit <- with_thin_area_defaults(read(spec), given, read)
  if (is_measured(fit)) fit <- with_error_family(with_lone_binary_default(fit, given, read))
  if (has_row_errors(fit)) warn_if_effects_are_errors(fit$spec$field, fit$areas, "Lambda")
  warn_if_groups_are_confounded(fit)
  warn_of_separation(fit)
  list(fit = complete_mixture(without_unused_settings(fit, given), given), init = given$init)
}

with_error_family <- function(fit) {
  by_area <- has_independent_part(fit$spec$field) && !anyDuplicated(fit$areas)
  by_group <- !is.null(fit$groups) && !has_implicit_groups(fit) && !anyDuplicated(fitted_groups(fit))
  fit$observation$error_free <- lacks_row_errors(fit, by_area || by_group)
  fit$spec$family <- if (has_row_errors(fit)) "LATENT" else "NONE"
  fit
}

# A function that checks the call's data for a specification.
mixture_reader <- function(given, groups = given$groups) {
  sample <- read_sampling(given)
  outer <- if (!inherits(groups, "AsIs")) given$area %||% given$strata
  function(spec) {
    mixture_data(
      given$formula, given$mixing, sample, given$area, given$graph, spec, groups, given, outer,
      given$coords
    )
  }
}

# Adds the priors and variables to checked data.
complete_mixture <- function(fit, given) {
  fit <- with_sparsity(fit, given$components)
  fit$varying <- varying_terms(given$varying, fit$regressors$means, fit$data)
  fit$least_squares <- regression_least_squares(fit)
  fit$edge_unit <- edge_unit(fit$graph, given$prior)
  fit$prior <- mixture_prior(given$prior, fit)
  fit$variables <- engine_variables(fit, rows = 1, list(
    outcome = colnames(fit$outcomes), term = colnames(fit$regressors$means$matrix),
    mixing_term = colnames(fit$regressors$mixing$matrix), area = fit$ids, group = fit$groups$ids
  ))
  fit$variables <- without_unit_variances(fit$variables, fit)
  fit$base_order <- c(
    "beta", "Sigma", "alpha", "nu", "Lambda", "group_Lambda", "slope_Lambda", "skew_Lambda", "gamma", "tau2",
    "group_tau2", "xi", "slope_xi", "skew_xi", "zeta", "decay", "slope_decay", "skew_decay",
    "mixing_decay", "n_components"
  )
  fit
}

# The names are those of the engine's MixtureSpec.
mixture_spec <- function(given, components = given$components %||% 2, varying_field = given$varying_field) {
  count <- components_spec(components)
  diagonal <- check_subset(given$diagonal, "diagonal", c("Sigma", "Lambda"))
  field <- regression_field(given$field, "field")
  mixing_field <- regression_field(given$mixing_field, "mixing_field")
  fields <- list(field = field, mixingField = if (count$components > 1) mixing_field)
  flags <- list(
    diagonalErrors = "Sigma" %in% diagonal, diagonalField = "Lambda" %in% diagonal,
    priorOnly = check_flag(given$prior_only, "prior_only")
  )
  c(
    count, Filter(Negate(is.null), fields), flags, shape_spec(given$family, given$skew_field),
    varying_spec(given$varying, varying_field)
  )
}

without_unused_settings <- function(fit, given) {
  spec <- fit$spec
  refuse <- function(name, reason) if (was_given(name, given)) refuse_unused(name, reason)
  if (spec$components == 1) lapply(c("mixing", "mixing_field"), refuse, "with one component")
  if (is.null(given$varying)) refuse("varying_field", "without `varying`")
  has_lambda <- !is.null(spec$field %||% spec$varyingField %||% spec$skewField %||% fit$groups)
  if (ncol(fit$outcomes) == 1) {
    refuse("diagonal", "with one outcome")
    fit$spec[c("diagonalErrors", "diagonalField")] <- FALSE
  } else if (spec$diagonalErrors && !has_row_errors(fit)) {
    refuse_unused(
      "diagonal", "on `Sigma` where the field takes the rows' errors", "Leave \"Sigma\" out of it."
    )
    fit$spec$diagonalErrors <- FALSE
  } else if (spec$diagonalField && !has_lambda) {
    refuse_unused("diagonal", "on `Lambda` without effects on the means", "Leave \"Lambda\" out of it.")
    fit$spec$diagonalField <- FALSE
  }
  fit
}

#' @export
describe_model.spatlatent_mixture <- function(fit) {
  spec <- fit$spec
  diagonal <- c("Sigma", "Lambda")[c(spec$diagonalErrors, spec$diagonalField)]
  c(
    paste0(
      "Spatial mixture of ", describe_components(fit),
      if (length(diagonal) > 0) paste0(", with diagonal ", paste(diagonal, collapse = " and "))
    ),
    Means = paste0(deparse1(fit$formula), "; ", describe_field(spec$field)), Areas = describe_points(fit),
    Varying = describe_varying(fit), Groups = describe_groups(fit), Limits = describe_limits(fit),
    Family = describe_family(spec) %||% describe_outcomes(fit),
    Weights = if (spec$components > 1) describe_mixing(fit),
    `In use` = describe_number_in_use(fit)
  )
}
