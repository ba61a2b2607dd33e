# How a sampling design meets the effects of areas and groups. Its rows then count in the likelihood by
# *powers*, which differ from the weights that they have in totals.

# Decides that for a fit whose rows are known.
with_design_effects <- function(fit) {
  if (is.null(fit$sampling) || !has_field(fit$spec)) return(fit)
  units <- row_units(fit)
  are_units <- is_clustered(fit) && lies_within(fit$areas, units) &&
    (identical(fit$area, fit$sampling$psu) || !lies_within(units, fit$areas))
  independent <- !any(vapply(regression_fields(fit$spec), is_spatial, NA))
  fit$sampling$area_weights <- if (are_units && independent) "sampled" else "balanced"
  if (is_clustered(fit) && !are_units) with_unit_effects(fit) else fit
}

is_clustered <- function(fit) {
  !is.null(fit$sampling) && anyDuplicated(row_units(fit)) > 0
}

# The share of rows that are in another outer unit than the first row of their inner one.
share_outside <- function(inner, outer) {
  mean(outer != outer[match(inner, inner)])
}

lies_within <- function(inner, outer) {
  share_outside(inner, outer) == 0
}

are_same_units <- function(one, other) {
  identical(match(one, one), match(other, other))
}

# Without effects of their own, the differences between the sampling units would pass for the areas'.
with_unit_effects <- function(fit) {
  units <- row_units(fit)
  if (is.null(fit$groups)) {
    used <- sort(unique(units))
    of_row <- match(fit$sampling$stages[[1]]$unit, used, nomatch = 1L)
    fit$groups <- list(ids = unit_ids(fit, match(used, units)), of_row = of_row, implicit = TRUE)
  } else if (!are_same_units(units, fitted_groups(fit))) {
    warn_of_units_without_effects(fit)
  }
  fit
}

# Units whose names recur in several strata are numbered instead.
unit_ids <- function(fit, positions) {
  names <- if (!is.null(fit$sampling$psu)) id_text(fit$data[[fit$sampling$psu]][fit$rows[positions]])
  if (length(names) == 0 || anyDuplicated(names)) as.character(seq_along(positions)) else names
}

warn_of_units_without_effects <- function(fit) {
  warn_spatlatent(
    "A fit has one grouping beside its areas, and `groups` is not the sampling units. They get no effects, ",
    "so some of their differences count as differences between areas.",
    advice = "Leave `groups` out.", class = "spatlatent_unit_effects"
  )
}

# The design gave the fit its groups. No result is for one of them: all are averaged over.
has_implicit_groups <- function(fit) {
  isTRUE(fit$groups$implicit)
}

# Such groups stand for others that were not sampled.
has_sampled_groups <- function(fit) {
  !is.null(fit$groups) && is_clustered(fit) && lies_within(fitted_groups(fit), row_units(fit))
}

has_sampled_areas <- function(fit) {
  identical(fit$sampling$area_weights, "sampled")
}

# The engine's flag for results by row.
averaging_arrays <- function(fit) {
  if (has_implicit_groups(fit)) list(averageGroups = 1)
}

# An area's effect should rest on its own rows, however few people they stand for. So the weights lose what
# an area's rows have in common. With few rows that is partly chance, and only its reliable part goes.
balanced_weights <- function(fit) {
  weights <- row_weights(fit)
  if (!identical(fit$sampling$area_weights, "balanced")) return(weights)
  weights <- weights / stats::ave(weights, fit$areas)^reliabilities(log(weights), fit$areas)
  weights / mean(weights)
}

# For each value, the share of its unit's mean that is real, by a one-way analysis of variance.
reliabilities <- function(values, units) {
  sizes <- stats::ave(values, units, FUN = length)
  count <- length(unique(units))
  if (count == length(values) || count == 1) return(0)
  means <- stats::ave(values, units)
  within <- sum((values - means)^2) / (length(values) - count)
  between <- (sum((means - mean(values))^2) - (count - 1) * within) / (length(values) - mean(sizes))
  if (between <= 0) 0 else between / (between + within / sizes)
}

# Unequal weights make an effect's rows worth fewer equal ones (Kish 1965). Unless the powers say so, the
# extra noise passes for variance between the effects (Pfeffermann et al. 1998).
likelihood_powers <- function(fit, weights) {
  units <- fitted_groups(fit) %||% if (!is.null(fit$sampling$area_weights)) fit$areas
  if (is.null(units)) return(weights)
  kish <- rowsum(rep(1, length(units)), units) * rowsum(weights^2, units) / rowsum(weights, units)^2
  signif(weights / mean(kish), weight_digits)
}

# How often each of `count` units counts in the prior of its effects, or once if it has no rows. It is the
# mean weight of its rows. Their sum in its place makes estimates the design's, whatever the units' sizes, but
# gives small units' own effects too wide a prior.
unit_weights <- function(weights, units, count, statistic = mean) {
  weights <- tapply(weights, factor(units, seq_len(count)), statistic)
  signif(replace(as.vector(weights) / mean(weights, na.rm = TRUE), is.na(weights), 1), weight_digits)
}

# The rows as the sampler takes them. Equal powers are not sent, which leaves the engine all its steps.
sampler_arrays <- function(fit) {
  arrays <- data_arrays(fit)
  if (is.null(fit$sampling) || fit$spec$priorOnly) return(arrays)
  weights <- balanced_weights(fit)
  powers <- likelihood_powers(fit, weights)
  if (any(powers != 1)) arrays$weight <- powers
  if (has_sampled_areas(fit)) arrays$unitWeights <- unit_weights(weights, fit$areas, length(fit$ids))
  if (!is.null(fit$groups)) {
    statistic <- if (has_implicit_groups(fit)) sum else mean
    own <- unit_weights(weights, fitted_groups(fit), length(fit$groups$ids), statistic)
    arrays <- c(arrays, group_scope_arrays(fit, "unitWeights", own))
  }
  arrays
}
