#' Simulate from a spatial partition model
#'
#' Draws a partition from its prior, and outcomes from parameters that you choose. For replicates of a
#' fit's data, use [simulate()][simulate.spatlatent_fit].
#'
#' @param formula A one-sided formula of the covariates and any offset.
#' @param parameters A list of the parameters of [spatial_partition()]:
#'   * `mu0` and `beta`: matrices of the local and of the global terms by outcomes, or vectors for
#'     one outcome. The column names of either name the outcomes.
#'   * `T` and `Sigma`: each one variance, a diagonal or a matrix. `T` runs by term, then outcome. Omit
#'     `Sigma` for counts without overdispersion.
#'   * With a `field`, `tau2` and `decay` for each outcome; `decay` is per unit of the coordinates. A field
#'     on a graph takes `Lambda` and `xi` instead. Several outcomes also take `gamma`: a correlation matrix,
#'     or one number for all pairs, by default 0. Processes `per_cluster` all have these values.
#' @param partition As in [spatial_partition()], but by default with a `mass` of 1. With `mass = NULL` the
#'   mass is drawn from its prior too, which under a cohesion most often gives one cluster.
#' @param clusters A label for each row, to use in place of a draw from `partition`.
#' @param family As in [simulate_spatial_mixture()].
#' @inheritParams spatial_partition
#' @inheritParams simulate_spatial_mixture
#' @return `data` with a column for each outcome. Its attribute `"truth"` holds each row's `cluster` and
#'   its `mean`, and the clusters' coefficients, `effects`. With counts or known errors it also holds `eta`,
#'   each row's true values, offset included.
#' @examples
#' sites <- simulate_spatial_partition(
#'   ~1, expand.grid(x = 1:8, y = 1:8), seed = 1,
#'   parameters = list(mu0 = cbind(yield = 10), T = 4, Sigma = 0.25)
#' )
#' table(attr(sites, "truth")$cluster)
#' @export
simulate_spatial_partition <- function(formula, data, coords = c("x", "y"), parameters,
                                       partition = cohesion_double_dipper(), local = ~1, field = NULL,
                                       scale_coords = "common", ..., area = NULL, graph = NULL,
                                       clusters = NULL, seed = NULL, family = NULL, se = NULL, moe = NULL,
                                       totals = NULL, exposures = NULL) {
  check_no_dots(...)
  if (missing(parameters) || !is.list(parameters)) stop_spatlatent("`parameters` must be a list.")
  if (missing(coords) && inherits(data, "sf")) coords <- NULL
  check_column_arguments()
  check_formula(formula, "formula", sides = 1)
  local <- local_formula(environment(), check_partition_prior(partition))
  fit <- prior_partition_fit(formula, data, coords, partition, local, field, scale_coords, area, graph)
  refuse_unused_scaling(fit, environment())
  refuse_unused_partition(fit, environment())
  names <- partition_outcome_names(parameters)
  observation <- simulated_observation(names, environment(), data)
  values <- check_partition_parameters(parameters, fit, observation)
  with_seed(seed, {
    drawn <- draw_partition_outcomes(fit, values, field, given_labels(clusters, fit))
    with_recorded_outcomes(data, in_data_order(fit, drawn$outcomes), names, observation, list(
      cluster = drawn$labels[data_sites(fit)], mean = in_data_order(fit, drawn$means), effects = drawn$effects
    ))
  })
}

partition_outcome_names <- function(parameters) {
  first <- parameters$mu0 %||% parameters$beta
  colnames(first) %||% colnames(parameters$beta) %||% paste0("outcome", seq_len(NCOL(first))[NCOL(first) > 1])
}

# Beside given clusters, a prior matters only for the graph that defines the sites.
refuse_unused_partition <- function(fit, given) {
  if (is.null(given$clusters)) return(invisible())
  if (fit$spec$partition == "NONE") refuse_unused("clusters", "with `partition = NULL`")
  if (was_given("partition", given) && is.null(fit$graph)) {
    refuse_unused("partition", "when `clusters` are given")
  }
}

given_labels <- function(clusters, fit) {
  if (!is.null(clusters)) labels_by_site(clusters, "clusters", fit)
}

check_partition_parameters <- function(parameters, fit, observation) {
  local <- fit$regressors$means$local
  count <- length(partition_outcome_names(parameters))
  linked <- is_field(fit$spec$field) && count > 1
  check_subset(rlang::names2(parameters), "names(parameters)", c(names(fit$prior), if (linked) "gamma"))
  coefficients <- function(name, terms) {
    if (terms == 0) return(matrix(0, 0, count))
    check_coefficients(parameters[[name]], paste0("parameters$", name), terms, count)
  }
  values <- list(
    mu0 = coefficients("mu0", sum(local)), beta = coefficients("beta", sum(!local)),
    spread = if (any(local)) check_covariance(parameters[["T"]], "parameters$T", count * sum(local)),
    errors = check_simulated_errors(parameters$Sigma, "parameters$Sigma", count, observation)
  )
  if (!is_field(fit$spec$field)) return(values)
  links <- parameters$gamma %||% 0
  if (is_number(links)) links <- replace(diag(count), diag(count) == 0, links)
  bases <- field_bases(fit)
  c(values, list(
    variances = check_positives(parameters[[bases[1]]], paste0("parameters$", bases[1]), count),
    decays = if (length(bases) > 1) check_field_parameters(parameters[[bases[2]]], fit, count),
    links = check_covariance(links, "parameters$gamma", count)
  ))
}

draw_partition_outcomes <- function(fit, values, field, labels) {
  labels <- labels %||% drop(site_labels(sample_prior_partitions(fit, 50), 50))
  labels <- match(labels, unique(labels))
  regressors <- fit$regressors$means
  count <- ncol(values$errors)
  means <- regressors$matrix[, !regressors$local, drop = FALSE] %*% values$beta
  effects <- if (any(regressors$local)) sweep(normal_rows(max(labels), values$spread), 2, t(values$mu0), "+")
  for (term in seq_len(sum(regressors$local))) {
    own <- effects[labels[fit$sites$of_row], (term - 1) * count + seq_len(count), drop = FALSE]
    means <- means + regressors$matrix[, which(regressors$local)[term]] * own
  }
  if (!is.null(field)) {
    means <- means + draw_partition_field(fit, field, labels, values)[fit$sites$of_row, , drop = FALSE]
  }
  means <- with_offset_added(means, fit["offset"])
  list(
    labels = labels, effects = effects, means = means,
    outcomes = means + normal_rows(nrow(means), values$errors)
  )
}

# Sites, and any further areas, by outcomes.
draw_partition_field <- function(fit, field, labels, values) {
  count <- ncol(values$errors)
  latent <- if (is_area_field(field)) {
    parameters <- stats::setNames(list(values$decays), fit$structure$parameter)
    unname(draw_latent_fields(fit$structure, parameters, count, NULL))
  } else {
    draw_point_fields(fit, field, if (is_per_cluster(field)) labels else rep(1, length(labels)), values)
  }
  latent %*% (sqrt(values$variances) * values$links)
}

# They are independent between the groups of sites.
draw_point_fields <- function(fit, field, groups, values) {
  count <- ncol(values$errors)
  latent <- matrix(stats::rnorm(length(groups) * count), ncol = count)
  for (sites in Filter(function(sites) length(sites) > 1, split(seq_along(groups), groups))) {
    points <- if (uses_distance(field)) unscaled_sites(fit)[sites, ]
    structure <- new_structure(field, list(ids = sites, sites = points))
    latent[sites, ] <- draw_latent_fields(structure, list(decay = values$decays), count, sites)
  }
  latent
}
