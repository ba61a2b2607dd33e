# A model lists its variables in the order in which the engine writes them. Their role is "main"
# (in summary()), "area" (in area_effects()), "site" (only by name) or "internal" (for our own use).
new_variables <- function(base, indices, role = "main", component = NA, outcome = NA, area = NA,
                          lowest = -Inf, highest = Inf) {
  data.frame(
    name = paste0(base, "[", do.call(paste, c(indices, sep = ",")), "]"),
    base = base, role = role, component = as.integer(component), outcome = as.character(outcome),
    area = as.integer(area), lowest = lowest, highest = highest
  )
}

# The upper triangle, row by row. `component` may be NULL.
covariance_variables <- function(base, component, outcomes, diagonal) {
  pairs <- expand.grid(column = seq_along(outcomes), row = seq_along(outcomes))
  pairs <- pairs[if (diagonal) pairs$column == pairs$row else pairs$column >= pairs$row, ]
  new_variables(
    base, c(as.list(component), list(outcomes[pairs$row], outcomes[pairs$column])),
    component = component %||% NA, lowest = ifelse(pairs$row == pairs$column, 0, -Inf)
  )
}

dependence_variable <- function(base, component, range) {
  new_variables(base, list(component), component = component, lowest = range$lower, highest = range$upper)
}

# The variables of the mixing weights.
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

# Rows of the fit's variables, for base names or full names; by default those of summary().
select_variables <- function(fit, variables = NULL) {
  table <- fit$variables
  public <- table$role != "internal"
  if (is.null(variables)) variables <- intersect(fit$base_order, table$base[table$role == "main"])
  if (!is.character(variables) || length(variables) == 0) {
    stop_argument("variables", "names of parameters", variables)
  }
  bases <- unique(table$base[public])
  check_subset(setdiff(variables, table$name[public]), "variables", bases)
  unique(unlist(lapply(variables, function(name) which(table$base == name | table$name == name))))
}

# A matrix of draws by variables, for one base name and any role.
base_draws <- function(fit, base, draws = fit$draws) {
  t(draws[fit$variables$base == base, , drop = FALSE])
}
