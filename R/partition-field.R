# A partition's field is defined either at every point, or only on the areas of a graph. The second kind has
# an effect in every area, with or without rows, so that an area's prior never depends on which were
# observed.

check_partition_field <- function(field) {
  check_field(
    field, "field", field_choices(except = "icar"), function(properties) !isTRUE(properties$intrinsic),
    paste(
      "An intrinsic field sums to zero, so the other areas fix each one's effect, which could not then",
      "follow a site into another cluster. field_bym2() and field_leroux() have it as their limit."
    )
  )
}

is_area_field <- function(field) {
  is_field(field) && is.null(field_properties(field)$correlation)
}

is_process <- function(field) {
  uses_distance(field) && !is_area_field(field)
}

# The names of the field's variance and of any parameter.
field_bases <- function(fit) {
  field <- fit$spec$field
  if (is_area_field(field)) {
    return(c(variance = "Lambda", parameter = sub("omega", "xi", fit$structure$parameter)))
  }
  c(variance = if (is_field(field)) "tau2", parameter = if (has_parameter(field)) "decay")
}

# Of those, the prior of the "variance" or the "parameter"; or NULL.
field_prior <- function(fit, part) {
  base <- field_bases(fit)[part]
  if (isTRUE(!is.na(base))) fit$prior[[base]]
}

has_logarithmic_decay <- function(fit) {
  fit$spec$logarithmicDecay && !"xi" %in% field_bases(fit)
}

# The positions in the graph of the field's areas. The engine takes the fitted sites first.
field_areas <- function(fit) {
  union(fit$sites$areas, seq_along(fit$graph$ids))
}

# The ids of the sites, and then of any further areas that have an effect.
effect_ids <- function(fit) {
  if (inherits(fit, "spatlatent_partition") && is_area_field(fit$spec$field)) {
    fit$graph$ids[field_areas(fit)]
  } else {
    fit$ids
  }
}

with_field_structure <- function(fit, field) {
  if (!is_area_field(field)) return(fit)
  areas <- field_areas(fit)
  ends <- lapply(fit$graph$edges[c("from", "to")], match, areas)
  edges <- data.frame(from = do.call(pmin, ends), to = do.call(pmax, ends), weight = fit$graph$edges$weight)
  places <- fit$sites$of_data
  points <- if (uses_distance(field)) {
    projected_points(places$points, fit$sites$projection)[match(areas, places$area), , drop = FALSE]
  }
  ids <- fit$graph$ids[areas]
  fit$structure <- new_structure(
    field, list(ids = ids, graph = list(ids = ids, edges = edges), sites = points, edge_unit = fit$edge_unit)
  )
  fit
}

# The areas of new rows, in a fit on a graph.
new_row_areas <- function(fit, newdata) {
  tryCatch(required_areas(fit, newdata, fit$graph$ids), spatlatent_error = function(error) {
    if (!is_area_field(fit$spec$field)) stop(error)
    stop_spatlatent(
      conditionMessage(error),
      advice = "The field is defined by neighbours, so it says nothing of a site outside the graph."
    )
  })
}

# Among some sites, that of a process of variance 1.
unit_field_covariance <- function(fit, parameter, sites) {
  if (!is_area_field(fit$spec$field)) {
    points <- unscaled_sites(fit)
    points <- if (length(points) == 0) cbind(sites) else points[sites, , drop = FALSE]
    return(field_properties(fit$spec$field)$correlation(parameter, unname(as.matrix(stats::dist(points)))))
  }
  structure <- fit$structure
  known <- which(!is.na(sites))
  arrays <- c(
    structure$arrays, range_arrays(range_around(structure$prior, parameter), structure$parameter == "decay"),
    list(parameter = parameter, chosen = sites[known] - 1)
  )
  covariance <- matrix(NA_real_, length(sites), length(sites))
  inputs <- new_inputs(arrays, spec = structure$spec)
  covariance[known, known] <- await_job(engine_call("FieldCovariances", "Job", "among", inputs))
  covariance
}

# A default range may be narrower than what is possible.
range_around <- function(range, value) {
  list(
    lower = max(range$limits[1], min(range$lower, value / 2)),
    upper = min(range$limits[2], max(range$upper, value * 2))
  )
}

check_field_parameters <- function(values, fit, count) {
  name <- paste0("parameters$", field_bases(fit)[["parameter"]])
  if (!is_area_field(fit$spec$field)) return(check_positives(values, name, count))
  limits <- fit$structure$prior$limits
  usable <- all_finite(values) && length(values) %in% c(1, count)
  if (!usable || any(values <= limits[1] | values >= limits[2])) {
    span <- paste(signif(limits, 6), collapse = " and ")
    stop_argument(name, paste("between", span, "for each outcome"), values)
  }
  rep_len(as.double(values), count)
}
