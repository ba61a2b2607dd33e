# Fields in a regression: on a mixture's means, weights, slopes or skewness.

# Checks the argument of that `name`, and returns its specification.
regression_field <- function(field, name) {
  check_field(
    field, name, field_choices(),
    function(properties) isTRUE(properties$graph) || !isTRUE(properties$distances)
  )
  if (uses_distance(field) || !identical(field$weights %||% "normalised", "normalised")) {
    stop_spatlatent(
      "`", name, "` has weights = \"", field$weights, "\" and decay = ", field$decay,
      ", but this model's field_car() takes only the defaults.",
      advice = "To weight neighbours by distance, give `graph` weighted edges."
    )
  }
  if (isTRUE(attr(field, "asks_rescaling"))) {
    refuse_unused("rescale", paste0("in this model's `", name, "`, whose covariance sets its scale"))
  }
  # The field's covariance sets its scale.
  field_spec(field, rescale = if (!is.null(field$rescale)) FALSE)
}

regression_fields <- function(spec) {
  spec[intersect(c("field", "mixingField", "skewField", "varyingField"), names(spec))]
}

# What each of those calls its parameter.
dependence_names <- c(field = "xi", mixingField = "zeta", skewField = "skew_xi", varyingField = "slope_xi")

# The default prior of the parameter of the field in one `slot` of the specification, in a list under its
# name; or NULL.
dependence_prior <- function(fit, slot) {
  field <- fit$spec[[slot]]
  if (has_parameter(field)) stats::setNames(list(range_prior(field)), dependence_names[[slot]])
}

# What the engine's FieldPrior reads, given the prior of the field's covariance.
regression_field_arrays <- function(fit, slot, covariance) {
  field_arrays(covariance, fit$prior[[dependence_names[[slot]]]])
}

has_field <- function(spec) {
  length(regression_fields(spec)) > 0
}

# The map of a model's regression fields, and each row's area in it.
regression_areas <- function(data, area, graph, spec) {
  graph_needed <- any(vapply(regression_fields(spec), uses_graph, NA))
  if (is.null(graph) && has_field(spec) && !graph_needed) return(named_areas(data, area))
  places <- locate_rows(data, area, graph, graph_needed)
  c(places, list(ids = places$graph$ids))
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
  graph_arrays(field_graph(fit), max(1, length(fit$ids)))
}

# A CAR's variance is conditional on its neighbours, and so grows with the weights of its edges.
field_variance_unit <- function(fit, field) {
  if (uses_graph(field) && !isTRUE(field_properties(field)$scaled)) mean(field_graph(fit)$edges$weight) else 1
}
