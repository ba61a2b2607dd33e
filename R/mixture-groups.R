# Independent effects of a second grouping, in a spatial mixture's means and weights.

# The `column`, its `ids`, and the group `of_row` for each row of the data; or NULL.
new_groups <- function(groups, sample, spec) {
  if (is.null(groups)) return(NULL)
  check_column(groups, "groups", sample$table)
  if (!is.null(sample$sampling)) {
    stop_spatlatent(
      "`groups` cannot be combined with `weights`, `psu`, `strata` or a survey design.",
      advice = paste0("To allow for the clustering alone, use `psu = \"", groups, "\"`.")
    )
  }
  if (isTRUE(spec$sparse)) {
    stop_spatlatent("`groups` takes a number of `components`, and not sparse_components().")
  }
  named <- named_units(sample$table, groups, "groups")
  list(column = groups, ids = named$ids, of_row = named$of_row)
}

fitted_groups <- function(fit) {
  fit$groups$of_row[fit$rows]
}

# Two independent effects of the same units, or an effect and an error of one row, only have a sum.
warn_if_groups_are_confounded <- function(fit) {
  groups <- fitted_groups(fit)
  if (is.null(groups)) return(invisible())
  same_units <- identical(match(groups, groups), match(fit$areas, fit$areas))
  other <- if (!anyDuplicated(groups)) {
    c("has one row in each group", "Sigma")
  } else if (same_units && is_field(fit$spec$field) && !uses_graph(fit$spec$field)) {
    c("has the same groups as `area`, whose effects are independent too", "Lambda")
  }
  if (is.null(other)) return(invisible())
  warn_spatlatent(
    "The `groups` column `", fit$groups$column, "` ", other[1], ". Only the sum of `group_Lambda` and `",
    other[2], "` is estimated; the priors divide it.",
    advice = "Leave `groups` out.", class = "spatlatent_confounded_field"
  )
}

# The priors of the groups' variances are those of an independent field's.
group_priors <- function(fit, covariance_prior, mixing_prior) {
  if (is.null(fit$groups)) return(NULL)
  fit$spec$mixingField <- field_spec(field_iid())
  priors <- list(group_Lambda = covariance_prior(fit, fit$spec$mixingField))
  priors$group_tau2 <- if (fit$spec$components > 1) mixing_prior(fit)$tau2
  priors
}

group_count_arrays <- function(fit, count = length(fit$groups$ids)) {
  if (!is.null(fit$groups)) list(means.group.areas = count, mixing.group.areas = count)
}

# Each variable's group, or NA.
variable_groups <- function(fit) {
  own <- fit$variables$base %in% c("group", "group_psi")
  replace(rep(NA_integer_, length(own)), own, rep_len(seq_along(fit$groups$ids), sum(own)))
}

# How many effects a row has from its area and its group together.
effect_columns <- function(fit) {
  sum(fit$variables$area %in% 1) + sum(variable_groups(fit) %in% 1)
}

describe_groups <- function(fit) {
  if (!is.null(fit$groups)) paste0(count_text(length(fit$groups$ids)), " of `", fit$groups$column, "`")
}

# What the engine's AreaShares needs of some cells' groups.
group_share_arrays <- function(fit, groups, draws) {
  if (is.null(groups)) return(NULL)
  distinct <- unique(groups)
  sent <- unit_variables(replace(variable_groups(fit), fit$variables$base != "group_psi", NA), distinct)
  list(
    groups = length(distinct), group = match(groups, distinct) - 1,
    group_psi = draws_at(fit, sent$row, draws) * sent$kept
  )
}
