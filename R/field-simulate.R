# The field that a simulator draws in one `slot`, as a specification. Unless the user chose a `field`, it is a
# CAR, which is intrinsic if its dependence is 1.
simulated_field <- function(field, name, slot, parameters) {
  if (is.null(field)) {
    dependence <- field_slots[[slot]]$dependence
    value <- check_dependence(parameters[[dependence]] %||% 1, paste0("parameters$", dependence))
    field <- if (value == 1) field_icar() else field_car()
  } else {
    refuse_other_parameters(regression_field(field, name), slot, parameters, "dependence")
  }
  refuse_other_parameters(field, slot, parameters, "decay")
  regression_field(field, name)
}

refuse_other_parameters <- function(field, slot, parameters, kind) {
  name <- field_slots[[slot]][[kind]]
  if (!is.null(parameters[[name]]) && !(has_parameter(field) && parameter_name(field, slot) == name)) {
    refuse_unused(paste0("parameters$", name), paste("for", field_name(field)))
  }
}

# A function that draws such a field with a given covariance, as areas by columns. `places` is from
# regression_areas().
field_generator <- function(field, slot, parameters, places) {
  if (field$kind == "car") {
    field[c("weights", "decay")] <- list(field$weights %||% "normalised", field$decay %||% 0)
  }
  class(field) <- "spatlatent_field"
  structure <- new_structure(field, structure_map(places))
  structure$parameter <- parameter_name(field, slot)
  function(covariance) {
    value <- parameters[structure$parameter]
    draw_latent_fields(structure, value, ncol(covariance), places$ids, shared = TRUE) %*% chol(covariance)
  }
}

# Areas by fields, one for each value of the parameter.
draw_unit_fields <- function(spec, arrays, parameters, ids) {
  inputs <- new_inputs(arrays, spec = spec)
  fields <- await_job(engine_call("Fields", "Job", "draw", inputs, java_doubles(parameters), random_seed()))
  matrix(fields, ncol = length(parameters), dimnames = list(ids, NULL))
}

# Each of the fields has its own value of any parameter, unless that is `shared`.
draw_latent_fields <- function(structure, parameters, factors, ids, shared = FALSE) {
  count <- if (shared) 1 else factors
  values <- numeric(factors)
  range <- structure$prior
  if (!is.null(range)) {
    values <- parameters[[structure$parameter]]
    inside <- all_finite(values) && all(values > range$limits[1] & values < range$limits[2])
    if (!inside || length(values) != count) {
      limits <- paste(signif(range$limits, 6), collapse = " and ")
      wanted <- paste(count_of(count, "number"), "between", limits)
      stop_argument(paste0("parameters$", structure$parameter), wanted, values)
    }
    # The default prior's range may be narrower than what is possible.
    range$lower <- max(range$limits[1], min(range$lower, values / 2))
    range$upper <- min(range$limits[2], max(range$upper, values * 2))
  }
  arrays <- c(structure$arrays, range_arrays(range, has_decay(structure$field)))
  draw_unit_fields(structure$spec, arrays, rep_len(values, factors), ids)
}

# Sites by outcomes, independent between the groups.
draw_site_field <- function(points, groups, field, values) {
  count <- length(values$outcomes)
  latent <- matrix(stats::rnorm(nrow(points) * count), ncol = count)
  for (sites in Filter(function(sites) length(sites) > 1, split(seq_along(groups), groups))) {
    structure <- new_structure(field, list(ids = sites, sites = points[sites, ]))
    latent[sites, ] <- draw_latent_fields(structure, list(decay = values$decays), count, sites)
  }
  latent %*% (sqrt(values$variances) * values$links)
}
