#' Regions that are connected
#'
#' A prior for [spatial_partition()] under which every cluster is one connected region, of any shape. Use it
#' when you want zones to draw on a map. The [cohesions] instead give many clusters, which
#' may overlap.
#'
#' @section The prior:
#' Link all the sites by a random tree of neighbours, and cut some of its links at random. The pieces are the
#' regions. Their number has a geometric distribution with the mean `regions`, which is a weak belief: the
#' data can have many more. A smooth trend is cut into many steps. If you want only the sharp breaks, add
#' `field = field_gp()`.
#'
#' @section Neighbours:
#' With a `graph`, or with sf polygons as the data, the sites are areas. Otherwise they are points, and each
#' is linked to its five nearest; the shortest further links then join any separate clumps.
#'
#' Only sites with usable rows take part. An island or a detached piece of their graph is always at least one
#' region of its own, beyond the `regions` expected. A starting cluster in `init` that is not connected is
#' split.
#'
#' `plot(fit, "regions")` maps the regions, and draws each border as dark as it is likely.
#'
#' @section Prediction:
#' A new site gets the neighbours that a fitted one would have, and takes the region of a random one of them.
#' Or it is a new region, whose coefficients vary about those of its neighbours with the covariance `T`. That
#' is at least as likely as any link is to be cut. It grows with a point's distance from the nearest site, and
#' with how often the fit's links of that length cross a border. So intervals widen away from the samples.
#'
#' @param regions The number of regions expected before seeing the data; above 1.
#' @param graph Anything that [area_graph()] takes, or `NULL` to use the data's own polygons or points.
#' @param minimum A number named by a column, such as `c(population = 10000)`. Every region then holds at
#'   least that much of it, summed over its rows, and no new site founds a region of its own. The prior is
#'   restricted to such partitions, and so expects fewer than `regions`; `print()` says how many.
#' @return A prior for the argument `partition`.
#' @references Luo, Z. T., Sang, H. and Mallick, B. (2021). A Bayesian contiguous partitioning method for
#'   learning clustered latent variables. *Journal of Machine Learning Research*, 22(37), 1-52.
#' @examples
#' \donttest{
#' set.seed(1)
#' sites <- data.frame(x = runif(150), y = runif(150))
#' sites$value <- 3 * (sites$x > 0.5) + rnorm(150)
#' fit <- spatial_partition(value ~ 1, sites, partition = contiguous_regions(), seed = 1)
#' plot(fit, "regions")
#' }
#' @export
contiguous_regions <- function(regions = 5, graph = NULL, minimum = NULL) {
  if (!is_number(regions) || regions <= 1) stop_argument("regions", "a number above 1", regions)
  prior <- new_partition_prior("REGIONS", NULL, regions = as.double(regions))
  prior$minimum <- check_minimum(minimum)
  with_prior_graph(prior, graph)
}

is_regions <- function(partition) {
  identical(partition$kind, "REGIONS")
}

# Polygons are their own graph, unless `coords` asks for points.
with_own_polygons <- function(partition, data, coords) {
  own <- is_regions(partition) && is.null(partition$graph) && is.null(coords) && has_polygons(data)
  if (own) with_prior_graph(partition, data) else partition
}

# The sites have one graph, which the partition's prior carries until they are placed.
with_site_graph <- function(partition, graph, field, data, coords) {
  if (!is.null(graph)) {
    if (!is.null(partition$graph)) {
      stop_spatlatent("Both `graph` and `partition` give a graph.", advice = "Keep one.")
    }
    if (is_regions(partition) || is_area_field(field)) return(with_prior_graph(partition, graph))
    refuse_unused(
      "graph", "where neither `partition` nor `field` uses one",
      advice = "Use contiguous_regions(), cohesion_boundary(graph = ) or a field such as field_bym2()."
    )
  }
  if (!is_area_field(field) || !is.null(partition$graph)) return(with_own_polygons(partition, data, coords))
  if (!has_polygons(data)) {
    stop_spatlatent(
      "`field` is a ", format(field), ", which is defined on areas, but the sites are points.",
      advice = "Give `graph` and `area`, or polygons as `data`. For points, use field_gp()."
    )
  }
  with_prior_graph(partition, data)
}

has_polygons <- function(data) {
  inherits(data, "sf") && inherits(sf::st_geometry(data), c("sfc_POLYGON", "sfc_MULTIPOLYGON"))
}

# The pairs of neighbouring sites, as the edges of a graph.
site_edges <- function(fit) {
  if (!is.null(fit$graph)) return(subgraph(fit$graph, fit$sites$areas)$edges)
  ends <- engine_call("Partitions", "[I", "nearGraph", new_inputs(site_arrays(fit$sites$scaled))) + 1
  data.frame(from = ends[c(TRUE, FALSE)], to = ends[c(FALSE, TRUE)], weight = 1)
}

expected_regions <- function(fit) {
  pieces <- max(graph_pieces(list(ids = fit$ids, edges = site_edges(fit))))
  cuts <- 0:(site_count(fit) - pieces)
  pieces + stats::weighted.mean(cuts, (1 - 1 / fit$partition$constants$regions)^cuts)
}
