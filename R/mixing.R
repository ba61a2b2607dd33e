# Logit mixing weights, which spatial_mixture() and factor_mixture() share.

check_enough_rows <- function(fit) {
  rows <- length(fit$rows)
  if (rows < fit$spec$components) {
    stop_spatlatent("`components` is ", fit$spec$components, ", but `data` has ", rows, " usable rows.")
  }
  fit
}

default_mixing_prior <- function(fit) {
  list(
    gamma = scaled_coefficient_prior(fit$designs$mixing$matrix, 0, 2.5),
    tau2 = inverse_gamma_prior(1, 0.1 * mean_edge_weight(fit)),
    zeta = uniform_prior(-1, 1)
  )
}

published_mixing_prior <- function(fit) {
  list(
    gamma = independent_coefficient_prior(ncol(fit$designs$mixing$matrix), 1, 1000),
    tau2 = inverse_gamma_prior(0.01, 0.01),
    zeta = uniform_prior(-1, 1)
  )
}

mixing_arrays <- function(fit) {
  prior <- fit$prior
  # Without mixing coefficients, the engine still sizes its design by their prior.
  gamma <- prior$gamma %||% independent_coefficient_prior(1, 1, 1)
  c(
    coefficient_arrays(gamma, 1), field_arrays(prior$tau2, prior$zeta),
    list(concentration = prior[["pi"]]$concentration, covariateMeans = fit$sparsity$covariate_means %||% 1)
  )
}

# Rows by components. `gamma` and any `psi` have an element for each component after the first.
mixing_log_odds <- function(gamma, psi, design, areas) {
  log_odds <- matrix(0, nrow(design), length(gamma) + 1)
  for (k in seq_along(gamma)) {
    log_odds[, k + 1] <- design %*% gamma[[k]] + if (length(psi) > 0) psi[[k]][areas] else 0
  }
  log_odds
}

draw_components <- function(gamma, psi, design, areas) {
  log_odds <- mixing_log_odds(gamma, psi, design, areas)
  # The largest log weight, once each has Gumbel noise added, is a draw of the label.
  max.col(log_odds - log(stats::rexp(length(log_odds))), ties.method = "first")
}

# One draw's `gamma` and `psi`, as draw_components() takes them.
mixing_parameters <- function(fit, draw) {
  values <- function(k, base) draw[fit$variables$base == base & fit$variables$component == k]
  others <- seq_len(fit$spec$components)[-1]
  list(
    gamma = lapply(others, values, "gamma"),
    psi = if (fit$spec$mixingField != "NONE") lapply(others, values, "psi")
  )
}

describe_mixing <- function(fit) {
  paste0("~ ", deparse1(fit$designs$mixing$terms[[2]]), "; ", describe_field_kind(fit$spec$mixingField))
}

print_mixing_estimates <- function(fit, shares) {
  weights <- rbind(shares, cbind(NA, do.call(cbind, mixing_parameters(fit, rowMeans(fit$draws))$gamma)))
  dimnames(weights) <- list(c("(share)", colnames(fit$designs$mixing$matrix)), seq_along(shares))
  print_table("\nShare of each component, and its log odds against the first:", weights, most = 7)
}

mixing_variables <- function(components, terms, field_kind, dependence, ids) {
  do.call(rbind, lapply(seq_len(components)[-1], function(k) {
    has_field <- field_kind != "NONE"
    rbind(
      new_variables("gamma", list(k, terms), component = k),
      if (has_field) new_variables("tau2", list(k), component = k, lowest = 0),
      if (field_kind == "PROPER") dependence_variable("zeta", k, dependence),
      if (has_field) new_variables("psi", list(k, ids), "area", component = k, area = seq_along(ids))
    )
  }))
}

check_mixing_parameters <- function(parameters, components, terms) {
  list(
    gamma = parameter_list(parameters, "gamma", components - 1, check_coefficients, terms, 1),
    tau2 = parameter_list(parameters, "tau2", components - 1, check_covariance, 1, optional = TRUE),
    zeta = check_dependence(parameters$zeta %||% 1, "parameters$zeta")
  )
}

draw_mixing_fields <- function(parameters, graph) {
  lapply(parameters$tau2, function(tau2) draw_field(tau2, graph, parameters$zeta)[, 1])
}
