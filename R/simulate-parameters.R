# What the simulate_*() generators share. They are written in R on purpose, although the engine draws a fit's
# replicates: they are its independent check, and stored test references depend on their seeded output.

check_coefficients <- function(value, name, terms, responses) {
  if (!all_finite(value) || NROW(value) != terms || NCOL(value) != responses) {
    wanted <- paste("finite, with", count_of(terms, "row"), "and", count_of(responses, "column"))
    stop_argument(name, wanted, value)
  }
  as.matrix(value)
}

normal_rows <- function(count, covariance) {
  matrix(stats::rnorm(count * ncol(covariance)), count) %*% covariance_root(covariance)
}

covariance_root <- function(covariance) {
  if (all(covariance == 0)) covariance else chol(covariance)
}

simulation_regressors <- function(formula, name, data, in_use, ...) {
  table <- plain_table(data)
  terms <- covariate_terms(formula, name, table, in_use, ...)
  new_regressors(terms, name, formula_columns(terms, name, table), seq_len(nrow(table)))
}

check_dependence <- function(value, name) {
  if (!is_number(value) || value <= -1 || value > 1) {
    stop_argument(name, "a number above -1 and at most 1", value)
  }
  as.double(value)
}

# Checks a parameter that has an element for each of some components.
parameter_list <- function(parameters, name, count, check, ..., optional = FALSE) {
  values <- parameters[[name]]
  if (length(values) != count && !(optional && is.null(values))) {
    stop_spatlatent(
      "`parameters$", name, "` must have ", count_of(count, "element"), ", not ", length(values), "."
    )
  }
  lapply(values, check, paste0("parameters$", name), ...)
}

# `gamma` and any `psi` have an element for each component after the first.
draw_components <- function(gamma, psi, regressors, areas) {
  log_odds <- matrix(0, nrow(regressors), length(gamma) + 1)
  for (k in seq_along(gamma)) {
    log_odds[, k + 1] <- regressors %*% gamma[[k]] + if (length(psi) > 0) psi[[k]][areas] else 0
  }
  # The largest log weight, once each has Gumbel noise added, is a draw of the label.
  max.col(log_odds - log(stats::rexp(length(log_odds))), ties.method = "first")
}

check_mixing_parameters <- function(parameters, components, terms) {
  for (name in intersect(c("zeta", "mixing_decay"), names(parameters))) {
    if (length(parameters$tau2) == 0) refuse_unused(paste0("parameters$", name), "without `parameters$tau2`")
  }
  list(
    gamma = parameter_list(parameters, "gamma", components - 1, check_coefficients, terms, 1),
    tau2 = parameter_list(parameters, "tau2", components - 1, check_covariance, 1, optional = TRUE),
    zeta = parameters$zeta, mixing_decay = parameters$mixing_decay
  )
}

# The rows' places on the map of the fields in `spec`, of which none may be missing.
simulated_places <- function(data, area, graph, coords, spec) {
  places <- regression_areas(check_data_frame(data, "data"), area, graph, spec, coords)
  check_finite(places$area, area %||% coords[1] %||% "geometry", seq_len(nrow(data)))
  places
}

draw_mixing_fields <- function(parameters, graph) {
  field <- simulated_field(NULL, "mixing_field", "mixingField", parameters)
  simulated_mixing_fields(parameters, field, list(ids = graph$ids, graph = graph))
}

simulated_mixing_fields <- function(parameters, field, places) {
  if (length(parameters$tau2) == 0) return(list())
  draw <- field_generator(field, "mixingField", parameters, places)
  lapply(parameters$tau2, function(tau2) draw(tau2)[, 1])
}
