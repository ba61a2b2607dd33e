# Independent effects of a second grouping, in a mixture's weights and any means.

# The `column`, its `ids`, and the group `of_row` for each row of the data; or NULL. Groups that are named
# only within another column have that as their `outer`; see nested_groups(). A sampling design may give a fit
# `implicit` groups instead, which have no column; see with_unit_effects().
new_groups <- function(groups, sample, spec) {
  if (is.null(groups)) return(NULL)
  table <- sample$table
  nested <- is.character(groups) && length(groups) == 2 && !anyDuplicated(groups)
  columns <- vapply(if (nested) as.list(groups) else list(groups), check_column, "", "groups", table)
  if (!nested) return(c(list(column = columns), named_units(table, columns, "groups")))
  groups <- nested_groups(table, columns[[1]], columns[[2]])
  if (length(groups$ids) < 2) {
    stop_spatlatent(
      "The columns ", list_names(columns), " must name at least two groups, not ",
      describe_value(groups$ids), "."
    )
  }
  groups
}

fitted_groups <- function(fit) {
  fit$groups$of_row[fit$rows]
}

# Two independent effects of the same units, or an effect and an error of one row, only have a sum.
warn_if_groups_are_confounded <- function(fit) {
  groups <- fitted_groups(fit)
  if (is.null(groups)) return(invisible())
  same_units <- are_same_units(groups, fit$areas)
  if (has_implicit_groups(fit)) return(if (same_units) warn_of_lone_units(fit))
  other <- if (!anyDuplicated(groups) && has_row_errors(fit)) {
    c("has one row in each group", "Sigma")
  } else if (same_units && has_nugget(fit$spec$field)) {
    c("has the same groups as `area`, whose effects are independent too", "Lambda")
  }
  if (is.null(other)) return(invisible())
  warn_spatlatent(
    "The `groups` column `", fit$groups$column, "` ", other[1], ". Only the sum of `group_Lambda` and `",
    other[2], "` is estimated; the priors divide it.",
    advice = "Leave `groups` out.", class = "spatlatent_confounded_field"
  )
}

warn_of_lone_units <- function(fit) {
  warn_spatlatent(
    "Each area has one sampling unit, so the data can hardly tell an area from the unit that was drawn in ",
    "it. The areas' intervals allow for that, and are wide.",
    advice = paste0("If the areas are the units themselves, give `psu = \"", fit$area, "\"`."),
    class = "spatlatent_confounded_field"
  )
}

# The priors of the groups' variances are those of an independent field's.
group_priors <- function(fit, mixing_prior, covariance_prior = function(fit, field) NULL) {
  if (is.null(fit$groups)) return(NULL)
  fit$spec$mixingField <- field_spec(field_iid())
  priors <- list()
  priors$group_Lambda <- covariance_prior(fit, fit$spec$mixingField)
  priors$group_tau2 <- if (fit$spec$components > 1) mixing_prior(fit)$tau2
  priors
}

group_arrays <- function(fit, rows) {
  if (!is.null(fit$groups)) c(list(group = fitted_groups(fit)[rows] - 1), group_count_arrays(fit))
}

group_count_arrays <- function(fit, count = length(fit$groups$ids)) {
  group_scope_arrays(fit, "areas", count)
}

# The same values for each regression that may have effects of the groups.
group_scope_arrays <- function(fit, name, values) {
  scopes <- if (!is.null(fit$groups)) c("means", "mixing", if (is_field(fit$spec$traitField)) "trait")
  stats::setNames(rep(list(values), length(scopes)), sprintf("%s.group.%s", scopes, name))
}

# Each variable's group, or NA.
variable_groups <- function(fit) {
  own <- fit$variables$base %in% c("group", "group_psi", "trait_group")
  replace(rep(NA_integer_, length(own)), own, rep_len(seq_along(fit$groups$ids), sum(own)))
}

# How many effects a row has from its area and its group together.
effect_columns <- function(fit) {
  sum(fit$variables$area %in% 1) + sum(variable_groups(fit) %in% 1)
}

describe_groups <- function(fit) {
  if (is.null(fit$groups)) return(NULL)
  count <- count_text(length(fit$groups$ids))
  if (has_implicit_groups(fit)) return(paste("the", count, "sampling units, which results average over"))
  within <- if (is_nested(fit)) paste0(" within `", fit$groups$outer$column, "`")
  paste0(count, " of `", fit$groups$column, "`", within)
}

groups_are_areas <- function(fit) {
  !is.null(fit$groups$column) && !is_nested(fit) && identical(fit$groups$column, fit$area)
}

# Where the groups are the areas, an area's effect is the sum of its two. An area without rows has no group,
# and takes draws of an unknown effect.
with_whole_area_effects <- function(fit) {
  if (!groups_are_areas(fit)) return(fit)
  group_of_area <- fitted_groups(fit)[match(seq_along(fit$ids), fit$areas)]
  values <- draws_at(fit)
  for (base in intersect(c("phi", "psi"), fit$variables$base)) {
    own <- variable_rows(fit, c(phi = "group", psi = "group_psi")[[base]])
    firsts <- rep(own[variable_groups(fit)[own] == 1], each = length(fit$ids))
    effects <- draws_at(fit, firsts + group_of_area - 1)
    unknown <- which(is.na(rep_len(group_of_area, length(firsts))))
    effects[unknown, ] <- unknown_effects(fit, firsts[unknown])
    values[variable_rows(fit, base), ] <- values[variable_rows(fit, base), ] + effects
  }
  replace_draws(fit, values)
}

# Draws for a new group, of the same kinds of effect as these rows of the variables.
unknown_effects <- function(fit, rows) {
  table <- fit$variables
  variances <- vapply(rows, FUN.VALUE = 0, function(row) {
    if (table$base[row] == "group_psi") return(variable_rows(fit, "group_tau2", table$component[row]))
    own <- variable_rows(fit, "group_Lambda", table$component[row])
    own[table$lowest[own] == 0][match(table$outcome[row], colnames(fit$outcomes))]
  })
  sqrt(draws_at(fit, variances)) * with_seed(fit$run$seed, stats::rnorm(length(rows) * draw_count(fit)))
}
