#' Spatial fields
#'
#' A *field* is a set of random effects, one for each area or site, in which nearby places are alike. It
#' lets a place with few data borrow from those around it. These functions choose the kind of field.
#'
#' In a conditional autoregression (CAR), an area's effect is drawn towards those of its neighbours on the
#' [graph][area_graph]. `field_car()` estimates the strength of that pull, and `field_icar()` fixes it at
#' its greatest. In a Gaussian process, `field_gp()`, correlation falls with distance, so it needs
#' coordinates.
#'
#' `field_leroux()` lies between independent effects and the intrinsic CAR (Leroux, Lei and Breslow 2000).
#' With `W` the graph's weights, its precision is `xi * (diag(rowSums(W)) - W) + (1 - xi) * I`, over the
#' variance `Lambda`. The spatial share `xi` is uniform from 0 to 1. It is called `zeta` in a mixture's
#' weights, and `omega` in an index.
#'
#' `field_bym2()` adds the two (Riebler et al. 2016). Its effect is `sqrt(xi) * u + sqrt(1 - xi) * v`, times
#' the square root of `Lambda`, and results give that whole effect. `v` is independent, and `u` is an
#' intrinsic CAR that sums to zero and has a typical variance of 1 in each piece of the map. An island has
#' only `v`, at full variance. So on any map `Lambda` is the variance of a typical area, and `xi` is the
#' spatial share of it, with the same prior and names as above.
#'
#' `field_iid()` gives each area an independent normal effect, as in a multilevel model. It needs `area` but
#' no map, and every model takes it. In [spatial_factor()] it is the same as `NULL`. In [spatial_partition()]
#' each site has an effect, and `area` may name the sites. Effects on the means need several rows in an area,
#' or they cannot be told from the errors.
#'
#' @section In the mixtures:
#' `field_icar()` is the intrinsic CAR. Its effects sum to zero on the largest connected piece of the map.
#' Every other piece, islands included, has its own mean, with the field's covariance as its prior
#' covariance.
#'
#' `field_car()` is a proper CAR with the precision, or inverse covariance, `diag(rowSums(W)) - xi W`, where
#' `W` holds the graph's weights and `xi` is the dependence between neighbours. Its other `weights` and
#' `decay` are those of the table below, with `xi` for `omega`. It is rescaled only if you give
#' `rescale = TRUE`.
#'
#' `field_gp()` is a process over the areas' points, which `coords` gives. `Lambda` is its variance, and its
#' correlation at a distance `d` is `exp(-decay * d)`. That `decay` is per unit of the coordinates, or per
#' kilometre if they are degrees. In the weights, slopes and skewness it is called `mixing_decay`,
#' `slope_decay` and `skew_decay`. Its prior is log-uniform, from a process that is nearly flat over the map
#' to one in which neighbours are unrelated. Predictions at new points are kriged, and their intervals allow
#' for that. A process has no independent part; for one, give the area column as `groups` too.
#'
#' @section In `spatial_partition()`:
#' A field on a graph covers all its areas, with or without rows.
#'
#' @section In `spatial_factor()`:
#' With `R` the graph's weights, `n` the numbers of neighbours, `d` the distances and
#' `W = R * exp(-decay * d)`, these are the structures of Hogan and Tchernis (2004), under their numbers in
#' that article:
#'
#' | article | `field` | precision `P`, or correlation `Psi` | estimates |
#' | --- | --- | --- | --- |
#' | 1 | `NULL` | `Psi = I` | |
#' | 2 | `field_gp()` | `Psi = exp(-decay * d)` | `decay` |
#' | 3A, 3D | `field_car("adjacency", decay)` | `I - omega W` | `omega` |
#' | 3B | `field_car("neighbours")` | `diag(n) - omega sqrt(n_i n_j) W` | `omega` |
#' | 3C | `field_car("distance")` | `I - exp(-decay * d)` off the diagonal | `decay` |
#' | 3E | `field_car("normalised", decay)` | `diag(rowSums(W)) - omega W` | `omega` |
#'
#' In every proper CAR an island has 1 on the diagonal of `P`. Rescaled, 3A and 3B are the same
#' model, although the article ranks them apart; they differ only with `rescale = FALSE`.
#'
#' `field_car("distance")` and the exact Gaussian process link every pair of areas, and take at most 1,000.
#' Their time grows with the cube of that number, so beyond a few hundred prefer another structure.
#'
#' @param weights `"normalised"`, `"adjacency"`, `"neighbours"` or `"distance"`: how much each neighbour
#'   counts, as in the table below.
#' @param decay The fixed rate at which an edge's weight falls, per unit of the coordinates.
#' @param rescale Whether to give every area's effect the same variance, whatever its number of neighbours.
#'   `Psi` is then the correlation matrix of the inverse of `P`, and otherwise that inverse itself.
#' @param ... Must be empty.
#' @param neighbours How many nearby areas each area depends on, up to 50, or `Inf` for the exact
#'   process. By default it is exact up to 250 areas, or 60 in a mixture, and has 10 neighbours beyond that.
#' @param per_cluster In [spatial_partition()], whether each cluster has an independent process with
#'   its own variance and decay. These are exact, and take at most 1,500 values of the outcomes.
#' @return An object of class `spatlatent_field`, for the `field` arguments of a fitting function.
#' @references Leroux, B. G., Lei, X. and Breslow, N. (2000). Estimation of disease rates in small areas: a
#'   new mixed model for spatial dependence. In *Statistical Models in Epidemiology, the Environment, and
#'   Clinical Trials*, 179-191.
#'
#'   Riebler, A., Sorbye, S. H., Simpson, D. and Rue, H. (2016). An intuitive Bayesian spatial model for
#'   disease mapping that accounts for scaling. *Statistical Methods in Medical Research*, 25, 1145-1165.
#' @examples
#' field_iid()
#' field_icar()
#' field_leroux()
#' field_bym2()
#' field_car("adjacency", rescale = FALSE)
#' field_gp(neighbours = 15)
#' @name fields
NULL

#' @rdname fields
#' @export
field_iid <- function() {
  new_field("iid")
}

#' @rdname fields
#' @export
field_icar <- function() {
  new_field("icar")
}

#' @rdname fields
#' @export
field_car <- function(weights = "normalised", decay = 0, rescale = TRUE) {
  field <- new_field(
    "car",
    weights = check_choice(weights, "weights", c("normalised", "adjacency", "neighbours", "distance")),
    decay = check_positive(decay, "decay", zero = TRUE),
    rescale = check_flag(rescale, "rescale")
  )
  # The mixtures rescale only on request, and must tell that from the default.
  if (!missing(rescale) && rescale) attr(field, "asks_rescaling") <- TRUE
  if (weights == "distance" && decay > 0) {
    stop_spatlatent("With weights = \"distance\", `decay` is estimated and cannot be set to ", decay, ".")
  }
  field
}

#' @rdname fields
#' @export
field_leroux <- function() {
  new_field("leroux")
}

#' @rdname fields
#' @export
field_bym2 <- function() {
  new_field("bym2")
}

#' @rdname fields
#' @export
field_gp <- function(..., neighbours = NULL, per_cluster = FALSE) {
  check_no_dots(...)
  if (!is.null(neighbours) && !identical(neighbours, Inf)) {
    neighbours <- check_whole(neighbours, "neighbours", highest = 50)
  }
  if (check_flag(per_cluster, "per_cluster") && is.finite(neighbours %||% Inf)) {
    stop_spatlatent("A process `per_cluster` is always exact, so `neighbours` cannot be ", neighbours, ".")
  }
  new_field("gp", neighbours = neighbours, per_cluster = per_cluster)
}

new_field <- function(kind, ...) {
  structure(list(kind = kind, ...), class = "spatlatent_field")
}

# All that the models know of a field, or of its field_spec(). The engine has the rest, in one class for
# each kind.
# * name, options: how it is shown.
# * graph, distances: TRUE if it needs those of the map.
# * intrinsic: TRUE if it has no finite variance. parameter: TRUE if it estimates one.
# * range: the ends of that parameter, unless they depend on the map.
# * nugget: TRUE if it has an independent part, which needs several rows in an area.
# * scaled: TRUE if its variance does not depend on the size of the graph's weights.
# * on_map(field, map): see new_structure(), if it needs more than the areas and their graph.
# * correlation(parameter, distances): only if it is defined at every point.
field_properties <- function(field) {
  if (is.null(field)) return(list(name = "no field"))
  switch(field$kind,
    iid = list(
      name = "independent effects", nugget = TRUE, correlation = function(parameter, distances) distances == 0
    ),
    icar = list(name = "intrinsic CAR", graph = TRUE, intrinsic = TRUE),
    car = car_properties(field),
    leroux = list(name = "Leroux CAR", graph = TRUE, parameter = TRUE, range = 0:1, blends = TRUE),
    bym2 = list(name = "BYM2", graph = TRUE, parameter = TRUE, range = 0:1, nugget = TRUE, scaled = TRUE),
    gp = list(
      name = "exponential Gaussian process", options = if (is_per_cluster(field)) "per cluster",
      distances = TRUE, parameter = TRUE, on_map = process_structure, correlation = exponential_decay
    )
  )
}

car_properties <- function(field) {
  by_distance <- identical(field$weights, "distance")
  decays <- isTRUE(field$decay > 0)
  options <- c(field$weights, if (decays) paste("decay", field$decay), if (!field$rescale) "unscaled")
  list(
    name = "proper CAR", options = paste0("(", toString(options), ")"), graph = !by_distance,
    distances = by_distance || decays, parameter = TRUE, range = c(-1, 1),
    scaled = field$rescale || !identical(field$weights %||% "normalised", "normalised"),
    on_map = if (by_distance) distance_structure else edge_structure
  )
}

exponential_decay <- function(decay, distances) {
  exp(-decay * distances)
}

field_name <- function(field) {
  field_properties(field)$name
}

uses_graph <- function(field) {
  isTRUE(field_properties(field)$graph)
}

uses_distance <- function(field) {
  isTRUE(field_properties(field)$distances)
}

is_spatial <- function(field) {
  uses_graph(field) || uses_distance(field)
}

has_nugget <- function(field) {
  isTRUE(field_properties(field)$nugget)
}

# A Leroux field has no part apart, but can be as nearly independent as the data ask.
has_independent_part <- function(field) {
  has_nugget(field) || isTRUE(field_properties(field)$blends)
}

has_parameter <- function(field) {
  isTRUE(field_properties(field)$parameter)
}

is_per_cluster <- function(field) {
  isTRUE(field$per_cluster)
}

is_field <- function(field) {
  !is.null(field)
}

# The engine's FieldSpec, with some options replaced. Weights on the graph reach it in the arrays instead.
field_spec <- function(field, ...) {
  if (is.null(field)) return(NULL)
  field <- utils::modifyList(unclass(field), list(...))
  if (!identical(field$weights, "distance")) field$weights <- NULL
  options <- intersect(c("kind", "weights", "rescale", "neighbours", "per_cluster"), names(field))
  Filter(Negate(is.null), field[options])
}

field_choices <- function(except = NULL) {
  kinds <- setdiff(c("icar", "car", "leroux", "bym2", "gp", "iid"), except)
  paste(toString(paste0("field_", kinds, "()")), "or NULL")
}

# `suits` tests the field's properties, and `choices` says which constructors pass.
check_field <- function(field, name, choices, suits, advice = NULL) {
  if (is.null(field)) return(NULL)
  if (!inherits(field, "spatlatent_field")) stop_argument(name, choices, field)
  if (!suits(field_properties(field))) {
    stop_spatlatent("`", name, "` must be ", choices, ", not ", format(field), ".", advice = advice)
  }
  field
}

#' @export
format.spatlatent_field <- function(x, ...) {
  format_text(paste(c(field_name(x), field_properties(x)$options), collapse = " "), ...)
}

#' @export
print.spatlatent_field <- function(x, ...) {
  check_print_dots(...)
  cat("Spatial field: ", format(x), "\n", sep = "")
  invisible(x)
}
