#' Spatial product partition model
#'
#' Groups sites into an unknown number of clusters that tend to be compact, gives each cluster its
#' own mean or regression, and predicts between the sites.
#'
#' @section Model:
#' A *site* is a distinct location, and a *partition* is a division of the sites into clusters. The outcomes
#' follow a linear regression in which the `local` terms, by default the intercept, have different
#' coefficients in each cluster. Those coefficients vary about the mean `mu0` with the covariance `T`. The
#' other coefficients are `beta`, and the errors have the covariance `Sigma`. The model is that of Page and
#' Quintana (2016), "the article" below. Outcomes may also be [counts], binary, or estimates with known
#' errors.
#'
#' For row \eqn{r} at site \eqn{s} in cluster \eqn{c}, with the `local` terms \eqn{z_r} and the other terms
#' \eqn{x_r},
#' \deqn{y_r \sim N(B' x_r + M_c' z_r + \theta_s, \Sigma), \qquad M_c \sim N(\mu_0, T),}{
#'   y_r ~ N(B' x_r + M_c' z_r + theta_s, Sigma),  M_c ~ N(mu0, T),}
#' and the partition has one of the priors in [cohesions]. \eqn{\theta} is zero without a `field`.
#' With [field_gp()] it is \eqn{A u}, where each outcome has an independent process \eqn{u} with
#' covariance `tau2 * exp(-decay * distance)`, and \eqn{A} has 1 on its diagonal and `gamma` off it.
#' With [field_car()], [field_leroux()] or [field_bym2()] the sites are the areas of a graph, and each
#' \eqn{u} has the variance `Lambda` and the dependence `xi`. Such a field covers every area of the graph,
#' with or without rows, so `predict()` answers for all of those and for no others.
#'
#' | model | call | in the article |
#' | --- | --- | --- |
#' | a mean for each cluster | `y ~ 1` | equation (20) |
#' | and a slope that all share | `y ~ x` | CPS |
#' | a slope for each cluster | `y ~ x, local = ~ x` | Proposition 3.1 |
#' | and a smooth surface | `y ~ x, local = ~ x, field = field_gp()` | 3.2 |
#' | a surface for each cluster | `y ~ x, local = ~ 0, field = field_gp(per_cluster = TRUE)` | 3.3 |
#' | two outcomes together | `cbind(y1, y2) ~ 1` | JPS |
#' | and a smooth surface | `cbind(y1, y2) ~ 1, field = field_gp()` | JLS |
#' | spatial stick-breaking | `partition = stick_breaking()` | SSB |
#' | spatial regression, without clusters | `partition = NULL, field = field_gp()` | SR |
#'
#' The parameters are `beta[outcome,term]`, `mu0[outcome,term]`, `T[outcome,term,outcome,term]`,
#' `Sigma[outcome,outcome]`, `n_clusters`, `log_mass`, `tau2[outcome]`, `decay[outcome]`,
#' `Lambda[outcome]`, `xi[outcome]`, `gamma[outcome,outcome]` and `bandwidth`. Those by site are
#' `cluster[site]`, `effect[outcome,term,site]` (its cluster's \eqn{M}) and `theta[outcome,site]`, where a
#' site is named by its first row in `data`, or by its area. If clusters have their own `Sigma`, or `tau2`
#' and `decay`, those names hold the average over the sites, and `site_Sigma`, `site_tau2` and `site_decay`
#' hold each site's.
#'
#' `decay` is per unit of the coordinates and `bandwidth` is in those units, which are kilometres for
#' longitudes and latitudes. The same holds in `prior` and `init`.
#'
#' Rows at one site share its cluster and its \eqn{\theta}. A row with some outcomes missing
#' contributes the rest. A row with no outcome, or without a covariate or a place, is left out with
#' a message; `predict()` still answers for it if it can.
#'
#' @section Priors:
#' With \eqn{d} outcomes, \eqn{V} the diagonal matrix of their least-squares residual variances,
#' \eqn{m} coefficients in a cluster, and \eqn{n} sites whose bounding box has the diagonal \eqn{L}:
#'
#' | name | parts | default | `"published"` |
#' | --- | --- | --- | --- |
#' | `beta`, `mu0` | `mean`, `variance` | N(0, 2.5^2) on standardised data | N(0, 100) |
#' | `T` | `sd`; or `df`, `scale` | half-t standard deviations of scale 2.5 sqrt(V) | (m, I) |
#' | `Sigma` | `df`, `scale`, `floor` | inverse Wishart(d + 1, S), with S of mean V / 50 | (d, I) |
#' | `tau2`, `Lambda` | `shape`, `rate` | gamma(1, 1 / V) | (1, 1) |
#' | `decay` | `lower`, `upper` | log-uniform(1 / L, 6 sqrt(n) / L) | uniform(0.5, 30) |
#' | `xi` | `lower`, `upper` | uniform over its range; see [fields] | the same |
#'
#' With several `local` terms, the default `T` is inverse Wishart(m, V / 10) on standardised covariates.
#' [cohesions] gives the prior of `log_mass`. The published range of `decay` is that on the scaled map.
#' For one outcome, the published `T` is diagonal, and its standard deviations and `Sigma`'s are
#' uniform(0, 10); they suit standardised data. `gamma` is uniform over the correlation matrices,
#' and links the outcomes in units of `1 / sqrt(rate)`. Parameters that clusters have to themselves
#' are independent, with these priors. With a field or `cluster_variance`, the mean of S is V / 10.
#' Under `"published"` a cluster's own `Sigma` has that as its fixed scale, since tied outcomes
#' would otherwise draw it to zero. [spatial_mixture()] explains S, and how to override priors.
#'
#' @section The number of clusters:
#' By default the cohesion's `mass` is learned, and with it the number of clusters. Zones that differ sharply
#' get about one cluster each if they are compact and few. On thousands of sites with several sharp borders,
#' further clusters may line those borders; [contiguous_regions()] suits such maps, and zones of any shape. A
#' smooth surface is followed by many, as by the steps of a staircase: read its map from `fitted()` or
#' `predict()`, or add `field = field_gp()` to leave only the breaks to the clusters.
#'
#' If you fix `mass`, `n_clusters` stays near the number that the prior alone expects, which `print()` then
#' shows. Such a fit warns if its neighbouring clusters resemble each other beyond chance, by Moran's I, or
#' typically differ by under half a standard deviation of the errors, unless it has over twice the prior's
#' number.
#'
#' @section Sweeps:
#' A *sweep* is one pass of the sampler. It lets every site move to a cluster near it, tries to split and
#' merge clusters, and updates the parameters. Successive sweeps are alike and every draw stores all the
#' sites, so a run until converged takes 10 sweeps in each iteration: 4 with [contiguous_regions()], and 30
#' with a `field` that all clusters share. If `iter` is given, or there are no clusters, an iteration is one
#' sweep. `sweeps` overrides all of these.
#'
#' @section Departures from the article:
#' The clusters' coefficients are integrated out of the moves. [criteria()] sums each site's label
#' out of its likelihood. A global process on over 250 sites is by default a nearest-neighbour one.
#' Both axes share one scale by default. With another outcome `given`, `predict()` also lets that
#' outcome inform the new site's cluster. For two sites with scatter matrix `S`, `A = |I + S|` and
#' `B = |I + 2 S|`, the chance of one cluster is `1 / (1 + 3 mass A^2 / 8)` under [cohesion_auxiliary()] and
#' `81 A^2 / (81 A^2 + 20 mass B^3)` under [cohesion_double_dipper()], unlike in Table 1 of the article.
#'
#' @param formula The outcomes and covariates, as in `y ~ x` or `cbind(y1, y2) ~ 1`. An `offset()` is a
#'   known part of the mean, as in `lm()`: one column for all the outcomes, or one for each.
#' @param data A data frame. An sf object supplies the coordinates, unless `coords` is given; its
#'   longitudes and latitudes are projected.
#' @param coords The names of the two columns of coordinates. Degrees in columns named as longitude and
#'   latitude, such as `lon` and `lat`, are projected. Others are planar, as are any whose names are in `I()`.
#' @param partition One of the [cohesions], [contiguous_regions()] for connected zones, or `NULL` for one
#'   cluster.
#' @param local A one-sided formula of the terms whose coefficients differ by cluster. They need not
#'   be repeated in `formula`. Use `~ 0 + x` to keep the intercept global.
#' @param field One of the [fields] but [field_icar()], or `NULL` for none. [field_iid()] gives each site an
#'   independent effect.
#' @param scale_coords `"common"` centres the sites and divides both axes by one scale, so that their
#'   variances average 1; `"each"` standardises each axis, as the article does, and so leaves `decay` and
#'   `bandwidth` in standard deviations; `"none"` gives the cohesions distances in the units of the data.
#' @param area With a graph or polygons, the name of the column of area ids. It may be `NULL` if `data` has
#'   one row per area in the graph's order. With [field_iid()] or [field_gp()], it may name the sites.
#' @param graph Anything that [area_graph()] takes, for a `field` on a graph or for [contiguous_regions()]. By
#'   default that of `partition`, or else the polygons of `data`. The sites are then its areas.
#' @param cluster_variance Whether each cluster has its own `Sigma`.
#' @param init Starting values, as in [sampling]. `cluster` may give a label to each row.
#' @param family `"poisson"` or `"binomial"`, or a vector of those named by outcome; see [counts].
#' @param sweeps The number of sweeps in an iteration.
#' @inheritParams spatial_mixture
#' @inheritParams sampling
#' @return A fit of class `c("spatlatent_partition", "spatlatent_fit")`.
#' @references Page, G. L. and Quintana, F. A. (2016). Spatial product partition models. *Bayesian
#'   Analysis*, 11, 265-298.
#' @seealso [predict()][predict.spatlatent_partition], [clusters], [partition_summary()],
#'   [find_mass()], [plot()][plot.spatlatent_fit], [criteria()] and `vignette("spatial-partition")`.
#' @examples
#' \donttest{
#' fit <- spatial_partition(score ~ education, schools, seed = 1)
#' fit
#' plot(fit, "clusters")
#' }
#' @export
spatial_partition <- function(formula, data, coords = c("x", "y"),
                              partition = cohesion_double_dipper(mass = NULL), local = ~1, field = NULL,
                              scale_coords = "common", ..., area = NULL, graph = NULL,
                              cluster_variance = FALSE, sweeps = NULL, prior = NULL, prior_only = FALSE,
                              chains = 4, iter = NULL, warmup = NULL, thin = 1, seed = NULL,
                              cores = getOption("mc.cores", 2), init = NULL, progress = interactive(),
                              checkpoint = NULL, family = NULL, se = NULL, moe = NULL, totals = NULL,
                              exposures = NULL, limits = NULL) {
  check_no_dots(...)
  job <- check_call(environment(), match.call(), check_partition_call)
  run_chains(job$fit, job$control, job$init)
}

check_partition_call <- function(given, ...) {
  check_formula(given$formula, "formula", sides = 2)
  partition <- check_partition_prior(given$partition)
  fit <- called_partition_fit(given, called_coords(given), partition, local_formula(given, partition))
  refuse_unused_scaling(fit, given)
  inform_of_standardised_distances(fit)
  if (!uses_graph(given$field)) inform_of_unused_weights(fit$graph)
  warn_if_effects_are_errors(given$field, fit$sites$of_row, field_bases(fit)["variance"])
  warn_of_separation(fit)
  list(fit = fit, init = partition_init(given$init, fit))
}

called_coords <- function(given) {
  if (was_given("coords", given) || !inherits(given$data, "sf")) given$coords
}

called_partition_fit <- function(given, coords, partition, local) {
  field <- given$field
  adaptive <- is.null(given$iter) && partition$kind != "NONE"
  sweeps <- given$sweeps %||% if (adaptive) default_sweeps(field, partition) else 1
  spec <- partition_spec(partition, field, given$cluster_variance, sweeps, given$prior, given$prior_only)
  fit <- new_partition_fit(
    given$formula, given$data, coords, with_site_graph(partition, given$graph, field, given$data, coords),
    local, field, given$scale_coords, given$area, spec, given
  )
  fit <- with_partition_priors(fit, field, given$prior)
  fit$outlines <- site_outlines(fit, given$data)
  fit
}

partition_variables <- function(fit) {
  variables <- engine_variables(fit, list(
    outcome = colnames(fit$outcomes), term = colnames(fit$regressors$means$matrix)[term_order(fit)],
    area = effect_ids(fit)
  ))
  without_unit_variances(variables, fit)
}

# The checked data and partition, as a fit that has no other priors or draws yet.
new_partition_fit <- function(formula, data, coords, partition, local, field, scale_coords, area, spec,
                              observed = list()) {
  check_formula(local, "local", sides = 1)
  places <- place_rows(check_data_frame(data, "data"), coords, area, partition, field)
  fit <- partition_data(formula, local, data, places, area, spec, scale_coords, partition, observed)
  if (is_process(field) && !is_per_cluster(field)) {
    fit$spec$field$neighbours <- process_neighbours(field, site_count(fit))
  }
  fit$partition <- with_site_columns_of_prior(complete_partition_prior(partition, fit$sites), fit)
  fit
}

# A fit that is complete but for its draws.
with_partition_priors <- function(fit, field, prior) {
  check_partition_data(fit)
  fit$edge_unit <- if (uses_graph(field)) edge_unit(fit$graph, prior)
  fit <- with_field_structure(fit, field)
  outcomes <- scaling_outcomes(outcomes_less_offsets(fit))
  fit$least_squares <- regression_least_squares(fit, outcomes)
  fit$least_squares$spread <- diag(unit_spread(fit)) / 2
  fit$prior <- partition_prior(prior, fit)
  fit$variables <- partition_variables(fit)
  fit$base_order <- c(
    "beta", "mu0", "T", "Sigma", "tau2", "Lambda", "decay", "xi", "gamma", "bandwidth", "log_mass",
    "n_clusters"
  )
  fit
}

# A global process's parameters are updated once in 10 or 30 sweeps. A sweep over regions draws a whole tree,
# and goes as far as several of a cohesion's.
default_sweeps <- function(field, partition) {
  if (is.list(field) && !is_per_cluster(field)) 30 else if (is_regions(partition)) 4 else 10
}

# The names are those of the engine's PartitionSpec.
partition_spec <- function(partition, field, cluster_variance, sweeps, prior, prior_only) {
  check_partition_field(field)
  per_cluster <- c(is_per_cluster(field), check_flag(cluster_variance, "cluster_variance"))
  if (partition$kind == "NONE" && any(per_cluster)) {
    stop_spatlatent("`per_cluster` and `cluster_variance` need clusters, but `partition` is NULL.")
  }
  Filter(Negate(is.null), list(
    partition = partition$kind,
    field = field_spec(field, neighbours = if (is_process(field)) 0L),
    clusterErrors = per_cluster[2],
    logarithmicDecay = !identical(prior, "published"),
    sweeps = check_whole(sweeps, "sweeps"),
    priorOnly = check_flag(prior_only, "prior_only")
  ))
}

partition_init <- function(init, fit) {
  if (!is.list(init) || inherits(init, "spatlatent_fit")) return(init)
  if (is.null(names(init))) return(lapply(init, partition_init, fit))
  if (!is.null(init[["cluster"]])) init$cluster <- labels_by_site(init$cluster, "init$cluster", fit)
  init
}

#' @export
describe_model.spatlatent_partition <- function(fit) {
  spec <- fit$spec
  regressors <- fit$regressors$means
  own <- c(
    colnames(regressors$matrix)[regressors$local], if (spec$clusterErrors) "Sigma",
    if (is_per_cluster(spec$field)) "the field"
  )
  c(
    if (spec$partition == "NONE") "Spatial regression" else "Spatial partition model",
    Means = deparse1(fit$formula), Family = describe_outcomes(fit), Limits = describe_limits(fit),
    Partition = describe_partition_prior(fit$partition),
    Clusters = describe_cluster_count(fit),
    `By cluster` = if (length(own) > 0) list_values(own, quote = ""),
    Field = if (is_field(spec$field)) {
      neighbours <- spec$field$neighbours
      name <- fit$structure$label %||% field_name(spec$field)
      paste0(name, if (isTRUE(neighbours > 0)) paste(" on", neighbours, "neighbours"))
    },
    Sites = site_count(fit),
    Sweeps = if (spec$sweeps > 1) paste(spec$sweeps, "in each iteration")
  )
}
