# Fields in a regression: on a mixture's means, weights, slopes or skewness, or on a survey's trait.

# The places for a field in a specification, with the names of its parts there. Its parameter is a `decay` if
# it is a rate per unit of distance, and otherwise a `dependence`.
field_slots <- list(
  field = list(values = "phi", covariance = "Lambda", dependence = "xi", decay = "decay"),
  mixingField = list(values = "psi", covariance = "tau2", dependence = "zeta", decay = "mixing_decay"),
  traitField = list(
    values = "trait_effect", covariance = "trait_tau2", dependence = "trait_zeta", decay = "trait_decay"
  ),
  skewField = list(values = "skew", covariance = "skew_Lambda", dependence = "skew_xi", decay = "skew_decay"),
  varyingField = list(
    values = "slope", covariance = "slope_Lambda", dependence = "slope_xi", decay = "slope_decay"
  )
)

# Checks the argument of that `name`, and returns its specification. That keeps a CAR's `weights` and `decay`
# unless they are the defaults.
regression_field <- function(field, name) {
  check_field(field, name, field_choices(), function(properties) TRUE)
  if (is_per_cluster(field)) {
    stop_spatlatent(
      "`", name, "` has `per_cluster`, but this model has no clusters of sites.",
      advice = "Each component has a process of its own without it."
    )
  }
  # The field's covariance sets its scale, so it is rescaled only on request.
  spec <- field_spec(field, rescale = if (!is.null(field$rescale)) isTRUE(attr(field, "asks_rescaling")))
  if (!is.null(field$weights) && (field$weights != "normalised" || field$decay > 0)) {
    spec[c("weights", "decay")] <- field[c("weights", "decay")]
  }
  spec
}

regression_fields <- function(spec) {
  spec[intersect(names(field_slots), names(spec))]
}

has_field <- function(spec) {
  length(regression_fields(spec)) > 0
}

describe_field <- function(field) {
  neighbours <- field$neighbours %||% 0
  paste(collapse = " ", c(
    field_name(field), if (!is.null(field$weights) || isTRUE(field$rescale)) field_properties(field)$options,
    if (neighbours > 0) paste("on", neighbours, "nearest neighbours")
  ))
}

has_decay <- function(field) {
  uses_distance(field) && !uses_graph(field)
}

parameter_name <- function(field, slot) {
  field_slots[[slot]][[if (has_decay(field)) "decay" else "dependence"]]
}

# The map as new_structure() takes it.
structure_map <- function(fit) {
  list(ids = fit$ids, graph = fit$graph, edge_unit = fit$edge_unit, sites = planar_points(fit))
}

# The default prior of the parameter of the field in one `slot`, in a list under its name; or NULL.
dependence_prior <- function(fit, slot) {
  field <- fit$spec[[slot]]
  if (!has_parameter(field)) return(NULL)
  prior <- if (uses_distance(field) || !is.null(field$weights)) {
    field_properties(field)$on_map(field, structure_map(fit))$prior
  } else {
    range_prior(field)
  }
  stats::setNames(list(prior), parameter_name(field, slot))
}

decay_words <- function(fit) {
  lapply(fit$prior[intersect(vapply(field_slots, `[[`, "", "decay"), names(fit$prior))], log_uniform_words)
}

# What the engine's FieldPrior reads, given the prior of the field's covariance.
regression_field_arrays <- function(fit, slot, covariance) {
  field <- fit$spec[[slot]]
  edges <- if (uses_graph(field) && !is.null(field$weights)) car_arrays(field, structure_map(fit))
  c(
    field_arrays(covariance, NULL), range_arrays(fit$prior[[parameter_name(field, slot)]], has_decay(field)),
    edges[c("edgeWeight", "diagonal")]
  )
}

# The map of a model's regression fields: any `graph`, the `ids` of its areas and any `sites`; each row's
# `area`; and what usable_rows() should know of those that are `missing`.
regression_areas <- function(data, area, graph, spec, coords = NULL) {
  graph_needed <- any(vapply(regression_fields(spec), uses_graph, NA))
  located <- !is.null(coords) || needs_points(spec)
  if (all(located, graph_needed, is.null(graph), !inherits(data, "sf"))) stop_points_without_graph()
  places <- if (!is.null(graph) || graph_needed || !(located || has_field(spec))) {
    places <- locate_rows(data, area, graph, graph_needed)
    c(places, list(ids = places$graph$ids))
  } else if (!located || !is.null(area)) {
    named_areas(data, area)
  }
  places$missing <- list(`no area` = is.na(places$area))
  if (located) with_area_points(places, data, area, graph, coords, needs_points(spec)) else places
}

stop_points_without_graph <- function() {
  stop_spatlatent(
    "There are coordinates but no `graph`, which a field on neighbouring areas needs. ",
    "The default field is one.",
    advice = "For a field on the points, give field_gp() as `field`, and as any other field that you name."
  )
}

# Without a map, the areas are those that the rows name.
named_areas <- function(data, area) {
  if (is.null(area)) stop_spatlatent("field_iid() needs `area`, to name the column of each row's area.")
  named <- named_units(data, check_column(area, "area", data), "areas")
  list(graph = NULL, ids = named$ids, area = named$of_row)
}

named_units <- function(data, column, noun) {
  units <- distinct_units(data[[column]])
  if (length(units$ids) < 2) {
    stop_spatlatent(
      "The column `", column, "` must name at least two ", noun, ", not ", describe_value(units$ids), "."
    )
  }
  units
}

distinct_units <- function(values) {
  values <- plain_column(values)
  text <- in_first_spelling(id_text(values))
  ids <- unique(text[order(values, method = "radix", na.last = NA)])
  list(ids = ids, of_row = match(text, ids))
}

# With a row in each area, an independent effect is one more error, and only the priors tell the two apart.
warn_if_effects_are_errors <- function(field, areas, variance) {
  if (!has_nugget(field) || anyDuplicated(areas)) return(invisible())
  words <- if (is_spatial(field)) {
    c("the independent part of the field", "that part's variance", "Choose a field without one.")
  } else {
    c("the effects of field_iid()", paste0("`", variance, "`"), "Set `field = NULL`.")
  }
  warn_spatlatent(
    "No area or site has more than one row, so the data cannot tell ", words[1], " from the errors. ",
    "Only the sum of ", words[2], " and `Sigma` is estimated; the priors divide it.",
    advice = words[3], class = "spatlatent_confounded_field"
  )
}

regression_map_arrays <- function(fit) {
  c(
    graph_arrays(field_graph(fit), max(1, length(fit$ids))),
    if (needs_points(fit$spec)) site_arrays(planar_points(fit))
  )
}

# A CAR's variance is conditional on its neighbours, and so grows with the weights of its edges.
field_variance_unit <- function(fit, field) {
  if (!uses_graph(field) || isTRUE(field_properties(field)$scaled)) return(1)
  if (is.null(field$weights)) return(mean(field_graph(fit)$edges$weight))
  mean(car_arrays(field, structure_map(fit))$edgeWeight)
}
