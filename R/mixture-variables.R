# In the order of the engine's MixtureState.
mixture_variables <- function(fit) {
  spec <- fit$spec
  labels <- seq_len(spec$components)
  records <- lapply(c("share", "size", "first_outcome_sum"), function(base) {
    new_variables(base, list(labels), "internal", component = labels)
  })
  mixing <- mixing_variables(
    spec$components, colnames(fit$designs$mixing$matrix), spec$mixingField, fit$prior$zeta,
    fit$graph$ids
  )
  do.call(rbind, c(lapply(labels, component_variables, fit), list(mixing), records))
}

component_variables <- function(k, fit) {
  spec <- fit$spec
  outcomes <- colnames(fit$outcomes)
  terms <- colnames(fit$designs$means$matrix)
  regression <- rbind(
    covariance_variables("Sigma", k, outcomes, spec$diagonalErrors),
    new_variables("beta", list(k, rep(outcomes, each = length(terms)), terms), component = k)
  )
  if (spec$field == "NONE") return(regression)
  ids <- fit$graph$ids
  by_area <- rep(outcomes, each = length(ids))
  rbind(
    regression,
    covariance_variables("Lambda", k, outcomes, spec$diagonalField),
    if (spec$field == "PROPER") dependence_variable("xi", k, fit$prior$xi),
    new_variables(
      "phi", list(k, by_area, ids), "area", component = k, outcome = by_area, area = seq_along(ids)
    )
  )
}

# One draw as the list that simulate_spatial_mixture() takes, with the fields' values.
mixture_parameters <- function(fit, draw) {
  values <- function(base, k) draw[fit$variables$base == base & fit$variables$component == k]
  labels <- seq_len(fit$spec$components)
  outcomes <- ncol(fit$outcomes)
  by_outcome <- function(k, base) matrix(values(base, k), ncol = outcomes)
  c(mixing_parameters(fit, draw), list(
    beta = lapply(labels, by_outcome, "beta"),
    Sigma = lapply(labels, function(k) unpack_covariance(values("Sigma", k), outcomes)),
    phi = if (fit$spec$field != "NONE") lapply(labels, by_outcome, "phi")
  ))
}
