# A structure is a latent field made concrete on a map: the engine's FieldSpec, its arrays, and the
# name and default prior of its parameter.

most_dense_areas <- 1000
most_exact_by_default <- 250
default_neighbours <- 10L

check_latent_field <- function(field) {
  check_field(
    field, "field", field_choices(except = "icar"),
    function(properties) !isTRUE(properties$intrinsic), "An intrinsic field has no variance to fix at 1."
  )
  if (is_per_cluster(field)) stop_spatlatent("`field` has `per_cluster`, but this model has no clusters.")
}

new_structure <- function(field, map) {
  label <- if (is.null(field)) field_name(field) else format(field)
  field <- field %||% field_iid()
  if (uses_distance(field)) check_sites(map, distinct = !uses_graph(field))
  on_map <- field_properties(field)$on_map %||% plain_structure
  c(on_map(field, map), list(label = label, field = field))
}

# That of a field which needs only the areas and any graph.
plain_structure <- function(field, map) {
  arrays <- if (uses_graph(field)) graph_arrays(field_graph(map)) else list(areas = length(map$ids))
  structure <- list(spec = field_spec(field), arrays = arrays)
  if (has_parameter(field)) c(structure, list(parameter = "omega", prior = range_prior(field))) else structure
}

range_prior <- function(field) {
  range <- as.double(field_properties(field)$range)
  uniform_prior(range[1], range[2])
}

check_sites <- function(map, distinct) {
  absent <- !stats::complete.cases(map$sites)
  if (any(absent)) {
    stop_spatlatent(
      "This `field` depends on distances, but these areas have no coordinates: ",
      list_values(map$ids[absent]), ".",
      advice = "Give each area a row with its coordinates; its outcomes may be NA."
    )
  }
  points <- point_keys(map$sites)
  if (distinct && anyDuplicated(points)) {
    stop_spatlatent(
      "These areas have the same coordinates: ",
      list_values(map$ids[points == points[anyDuplicated(points)]]), "."
    )
  }
}

check_dense <- function(areas, what, advice) {
  if (areas > most_dense_areas) {
    stop_spatlatent(
      what, " links every pair of areas and takes at most ", count_of(most_dense_areas, "area"),
      ", not ", count_of(areas, "area"), ".",
      advice = advice
    )
  }
}

valid_range <- function(spec, arrays) {
  await_job(engine_call("Fields", "Job", "validRange", new_inputs(arrays, spec = spec)))
}

edge_structure <- function(field, map) {
  spec <- field_spec(field)
  arrays <- car_arrays(field, map)
  range <- if (field$weights == "normalised") c(-1, 1) else valid_range(spec, arrays)
  list(spec = spec, arrays = arrays, parameter = "omega", prior = uniform_prior(range[1], range[2]))
}

car_arrays <- function(field, map) {
  graph <- field_graph(map)
  edges <- graph$edges
  if (field$decay > 0) graph$edges$weight <- edges$weight * edge_decay(field$decay, edges, map$sites)
  diagonal <- switch(field$weights,
    adjacency = rep(1, length(map$ids)),
    neighbours = tabulate(c(edges$from, edges$to), length(map$ids)),
    normalised = weighted_degrees(graph)
  )
  diagonal[diagonal == 0] <- 1
  if (field$weights == "neighbours") {
    graph$edges$weight <- graph$edges$weight * sqrt(diagonal[edges$from] * diagonal[edges$to])
  }
  c(graph_arrays(graph), list(diagonal = diagonal))
}

edge_decay <- function(decay, edges, sites) {
  distances <- sqrt(rowSums((sites[edges$from, , drop = FALSE] - sites[edges$to, , drop = FALSE])^2))
  if (decay * max(distances) > 200) {
    stop_spatlatent(
      "`decay` is ", decay, ", which gives no weight to neighbours ", signif(max(distances), 3), " apart.",
      advice = "`decay` is per unit of the coordinates; lower it."
    )
  }
  exponential_decay(decay, distances)
}

distance_structure <- function(field, map) {
  check_dense(
    length(map$ids), "field_car(\"distance\")", "Use field_gp() or another `weights` for a larger map."
  )
  spec <- field_spec(field)
  least <- valid_range(spec, site_arrays(map$sites))[1]
  list(
    spec = spec, arrays = site_arrays(map$sites), parameter = "decay",
    prior = uniform_prior(least, 100 * least, limits = c(least, Inf))
  )
}

# How many neighbours a process conditions on, or 0 if it is exact.
process_neighbours <- function(field, areas, most_exact = most_exact_by_default) {
  neighbours <- field$neighbours %||% if (areas <= most_exact) Inf else default_neighbours
  if (neighbours < areas - 1) return(neighbours)
  check_dense(areas, "An exact Gaussian process", "Leave `neighbours` at its default.")
  0L
}

process_structure <- function(field, map) {
  areas <- length(map$ids)
  extent <- extent_of(map$sites)
  list(
    spec = field_spec(field, neighbours = process_neighbours(field, areas)),
    arrays = site_arrays(map$sites), parameter = "decay",
    prior = uniform_prior(0.1 / extent, 100 * sqrt(areas) / extent, limits = c(.Machine$double.xmin, Inf))
  )
}

# A uniform prior on a field's parameter, or on its logarithm; or NULL if there is no parameter.
range_arrays <- function(range, logarithmic = FALSE) {
  list(parameterRange = if (!is.null(range)) c(range$lower, range$upper, logarithmic))
}

# Under the default priors only the edges' relative weights count, so the engine gets them in units of
# their mean. A prior that is published, or given for a field, is on the scale of the weights as they are.
edge_scaled_priors <- c("Lambda", "slope_Lambda", "skew_Lambda", "tau2", "omega")

edge_unit <- function(graph, prior) {
  as_given <- is.null(graph) || identical(prior, "published") || any(names(prior) %in% edge_scaled_priors)
  if (as_given) 1 else mean(graph$edges$weight)
}

# A fit's graph, with the weights that its fields use.
field_graph <- function(fit) {
  graph <- fit$graph
  if (!is.null(graph)) graph$edges$weight <- graph$edges$weight / (fit$edge_unit %||% 1)
  graph
}
