#' Priors on the partition
#'
#' A *partition* is a division of the sites into clusters. A *cohesion* says which clusters
#' [spatial_partition()] should find plausible before it sees the outcomes: those whose sites lie close
#' together. The default is `cohesion_double_dipper(mass = NULL)`, which learns from the data how many
#' clusters there are. These clusters may overlap on the map; for connected zones, use
#' [contiguous_regions()].
#'
#' A partition's prior probability is proportional to the product, over its clusters `S`, of
#' `mass * gamma(|S|) * c(S)`. The table gives each cohesion's `c`, and its name in the article of Page and
#' Quintana (2016). A cohesion and its constants, such as `radius`, belong to the map as `scale_coords` leaves
#' it. `|S|` counts sites, not rows.
#'
#' | article | function | `c(S)` |
#' | --- | --- | --- |
#' | C1 | `cohesion_centroid()` | `1 / gamma(alpha * D)`, or `1 / D` if `D < 1`, or 1 for one site |
#' | C2 | `cohesion_boundary()` | 1 if all pairs are within `radius` or neighbours, otherwise 0 |
#' | C3 | `cohesion_auxiliary()` | the sites' marginal likelihood under a normal-inverse-Wishart prior |
#' | C4 | `cohesion_double_dipper()` | the same, under the posterior that the sites give |
#'
#' `D` is the sum of the sites' distances from their centroid.
#'
#' @section The mass:
#' A fixed `mass` all but fixes the number of clusters, at a number that depends on the cohesion and grows
#' with the sites. [find_mass()] gives the mass for a number that you choose.
#'
#' With `mass = NULL` it is learned, as the parameter `log_mass`. Under a cohesion its prior reaches from the
#' mass that gives the fewest clusters, usually one, to that which gives half as many as there are sites. For
#' `n` sites the log density falls evenly by `10 + n / 30`, as far as the mass that gives five more clusters
#' than the fewest, and is level from there. So the prior favours one cluster, and the data must earn any
#' more: a pattern that explains only a few percent of the variance may be left in the errors.
#'
#' Before it samples, such a fit simulates the partition's prior at a few dozen masses, to find that range and
#' the prior's normalising constant. Each chain then tries those masses, and starts at the most probable.
#'
#' @section Covariates:
#' With `covariates`, `c(S)` is also multiplied by their marginal likelihood (Muller, Quintana and Rosner
#' 2011), so the prior favours sites that are alike in them. Each number is standardised over the sites, and
#' is normal with variance 0.5 about a cluster's mean, which is standard normal. A factor's shares in a
#' cluster are Dirichlet(0.5). The double dipper uses them twice, as it does the sites. Each site has one
#' value of each, and new sites need them too.
#'
#' @section Stick-breaking:
#' `stick_breaking()` is another kind of prior, with which the article compares the cohesions: that of Reich
#' and Fuentes (2007). Each possible cluster is a *stick*, with a centre called its knot. Each stick in turn
#' takes the part `V * exp(-(d / bandwidth)^2)` of what the earlier ones left of a site's probability, and
#' the last takes the rest. `V` is beta(1, `mass`), and `d` is the distance to the knot, which may lie
#' anywhere in the sites' bounding box. With `mass = NULL`, the mass has an exponential prior of mean 1.
#'
#' @param mass A positive number, of which more gives more clusters; or `NULL` to learn it.
#' @param alpha How strongly `cohesion_centroid()` penalises distance.
#' @param radius The largest distance within a cluster. By default the median distance between
#'   sites, taken from 2,000 of them if there are more.
#' @param graph For areal data, anything that [area_graph()] takes, in place of `radius`.
#' @param ... Must be empty.
#' @param mu0,kappa0,nu0,Lambda0 The normal-inverse-Wishart prior's mean, that mean's weight, its
#'   degrees of freedom (above 1) and its scale. `mu0 = NULL` is each cluster's own centroid.
#'   `Lambda0` is one number, a diagonal or a 2 by 2 matrix.
#' @param covariates A one-sided formula of numbers and factors, such as `~ income + kind`, in which a
#'   cluster's sites should be alike too.
#' @param sticks The number of sticks, from 2 to 200, and so the most clusters.
#' @param bandwidth The distance over which a stick's pull fades, in the units of the coordinates. By default
#'   it is estimated, with a uniform prior up to the bounding box's diagonal.
#' @return An object for the `partition` argument of [spatial_partition()].
#' @references Reich, B. J. and Fuentes, M. (2007). A multivariate semiparametric Bayesian spatial
#'   modeling framework for hurricane surface wind fields. *Annals of Applied Statistics*, 1, 249-264.
#'
#'   Muller, P., Quintana, F. and Rosner, G. L. (2011). A product partition model with regression on
#'   covariates. *Journal of Computational and Graphical Statistics*, 20, 260-278.
#' @examples
#' cohesion_centroid(mass = 1e-4)
#' cohesion_boundary(graph = districts)
#' cohesion_auxiliary(mass = 0.1)
#' cohesion_double_dipper(mass = NULL, kappa0 = 0.5)
#' stick_breaking()
#' @name cohesions
NULL

#' @rdname cohesions
#' @export
cohesion_centroid <- function(mass = 1, alpha = 1) {
  new_partition_prior("CENTROID", mass, alpha = check_positive(alpha, "alpha"))
}

#' @rdname cohesions
#' @export
cohesion_boundary <- function(mass = 1, radius = NULL, graph = NULL) {
  if (is.null(graph)) {
    if (!is.null(radius)) radius <- check_positive(radius, "radius")
    return(new_partition_prior("RADIUS", mass, radius = radius))
  }
  if (!is.null(radius)) stop_spatlatent("Give `radius` or `graph`, not both.")
  with_prior_graph(new_partition_prior("NEIGHBOURS", mass), graph)
}

# nolint start: object_name_linter. Lambda0 is the article's symbol.

#' @rdname cohesions
#' @export
cohesion_auxiliary <- function(mass = 1, ..., mu0 = NULL, kappa0 = 1, nu0 = 2, Lambda0 = 1,
                               covariates = NULL) {
  check_no_dots(...)
  marginal_cohesion("AUXILIARY", mass, mu0, kappa0, nu0, Lambda0, covariates)
}

#' @rdname cohesions
#' @export
cohesion_double_dipper <- function(mass = 1, ..., mu0 = NULL, kappa0 = 1, nu0 = 2, Lambda0 = 1,
                                   covariates = NULL) {
  check_no_dots(...)
  marginal_cohesion("DOUBLE_DIPPER", mass, mu0, kappa0, nu0, Lambda0, covariates)
}

# nolint end

#' @rdname cohesions
#' @export
stick_breaking <- function(mass = 1, ..., sticks = 20, bandwidth = NULL) {
  check_no_dots(...)
  new_partition_prior(
    "STICK_BREAKING", mass,
    sticks = check_whole(sticks, "sticks", lowest = 2, highest = 200),
    bandwidth = if (!is.null(bandwidth)) check_positive(bandwidth, "bandwidth")
  )
}

marginal_cohesion <- function(kind, mass, centre, weight, df, scale, covariates) {
  if (!is.null(centre) && (!all_finite(centre) || length(centre) != 2)) {
    stop_argument("mu0", "NULL or two coordinates", centre)
  }
  if (!is_number(df) || df <= 1) stop_argument("nu0", "a number above 1", df)
  prior <- new_partition_prior(
    kind, mass,
    mu0 = centre, kappa0 = check_positive(weight, "kappa0"), nu0 = df,
    Lambda0 = check_covariance(scale, "Lambda0", 2)
  )
  prior$covariates <- if (!is.null(covariates)) check_formula(covariates, "covariates", sides = 1)
  prior
}

# `kind` is the engine's PartitionSpec.Kind.
new_partition_prior <- function(kind, mass, ...) {
  if (!is.null(mass)) mass <- check_positive(mass, "mass")
  constants <- Filter(Negate(is.null), list(mass = mass, ...))
  structure(list(kind = kind, constants = constants), class = "spatlatent_partition_prior")
}

# The others need only a graph, if that.
needs_coordinates <- function(kind) {
  !kind %in% c("NONE", "NEIGHBOURS", "REGIONS")
}

is_stick_breaking <- function(partition) {
  partition$kind == "STICK_BREAKING"
}

learns_mass <- function(partition) {
  is.null(partition$constants$mass) && !is_regions(partition)
}

with_fixed_mass <- function(partition, mass) {
  partition$constants <- c(list(mass = mass), partition$constants[names(partition$constants) != "mass"])
  partition
}

with_prior_graph <- function(prior, graph) {
  # Polygons wait for the fit, whose `area` names their ids.
  prior$graph <- if (is.null(graph) || has_columns(graph)) graph else area_graph(graph)
  prior
}

check_partition_prior <- function(partition) {
  if (!is.null(partition) && !inherits(partition, "spatlatent_partition_prior")) {
    wanted <- "a cohesion such as cohesion_auxiliary(), contiguous_regions(), stick_breaking() or NULL"
    stop_argument("partition", wanted, partition)
  }
  partition %||% new_partition_prior("NONE", 1)
}

# A grid names its cells and their checkpoints by this, so it must not change.
#' @export
format.spatlatent_partition_prior <- function(x, ...) {
  if (x$kind == "NONE") return(format_text("one cluster", ...))
  name <- c(
    CENTROID = "centroid cohesion (C1)", RADIUS = "boundary cohesion (C2)",
    NEIGHBOURS = "boundary cohesion (C2) on a graph", AUXILIARY = "auxiliary cohesion (C3)",
    DOUBLE_DIPPER = "double dipper cohesion (C4)", STICK_BREAKING = "spatial stick-breaking",
    REGIONS = "contiguous regions"
  )[[x$kind]]
  shown <- unlist(x$constants[lengths(x$constants) == 1])
  parts <- c(name, if (learns_mass(x)) "learned mass", sprintf("%s %.3g", names(shown), as.double(shown)))
  format_text(toString(c(parts, describe_prior_columns(x))), ...)
}

#' @export
print.spatlatent_partition_prior <- function(x, ...) {
  check_print_dots(...)
  cat("Partition prior: ", describe_partition_prior(x), "\n", sep = "")
  invisible(x)
}

# The article's numbers for the cohesions mean nothing to other readers.
describe_partition_prior <- function(partition) {
  sub(" \\(C[1-4]\\)", "", format(partition))
}

most_median_sites <- 2000

# Fills in the constants whose defaults depend on the sites.
complete_partition_prior <- function(partition, sites) {
  check_radius(partition$constants$radius, sites)
  if (partition$kind == "RADIUS" && is.null(partition$constants$radius)) {
    some <- sites$scaled[evenly_spaced(nrow(sites$scaled), most_median_sites), ]
    partition$constants$radius <- stats::median(stats::dist(some))
  }
  partition$graph <- NULL
  partition
}

# A radius in the coordinates' own units would often take in the whole scaled map.
check_radius <- function(radius, sites) {
  if (is.null(radius) || sites$scaling == "none" || radius < extent_of(sites$scaled)) return(invisible())
  across <- signif(extent_of(sites$scaled), 3)
  refuse_unused(
    "radius", paste0("at ", radius, ", since the scaled map is only ", across, " across"),
    advice = "For a radius in the units of the coordinates, set scale_coords = \"none\"."
  )
}

# `areas` are the positions in the graph of the fitted sites and of any new ones.
partition_prior_arrays <- function(fit, areas) {
  constants <- fit$partition$constants
  sites <- fit$sites
  if (!is.null(constants$mu0) && sites$scaling == "none") constants$mu0 <- constants$mu0 - sites$centre
  if (learns_mass(fit$partition) && !is_stick_breaking(fit$partition)) {
    constants$massFall <- mass_prior_fall(site_count(fit))
  }
  if (!is.null(constants$bandwidth)) constants$bandwidth <- constants$bandwidth / distance_unit(fit)
  switch(fit$partition$kind,
    NEIGHBOURS = ,
    REGIONS = c(constants, if (!is.null(fit$graph)) graph_arrays(subgraph(fit$graph, areas), length(areas))),
    STICK_BREAKING = c(constants, list(
      box = apply(sites$scaled, 2, range),
      bandwidthRange = rep_len(constants$bandwidth %||% c(0, extent_of(sites$scaled)), 2)
    )),
    constants
  )
}

subgraph <- function(graph, areas) {
  edges <- data.frame(from = match(graph$edges$from, areas), to = match(graph$edges$to, areas), weight = 1)
  list(edges = stats::na.omit(edges))
}
