# What format 4 changed in spatial_factor(); see model_migration(). Before it, a missing margin was 0, and
# `coords` were always planar. Over time there were no shifts, repeats counted anew, and only the time's own
# column took the levels' place.

factor_migrations <- function() {
  list(fit = migrated_factor_fit, model = released_factor_model)
}

migrated_factor_fit <- function(fit) {
  if (!is.null(fit$time)) fit$time$is_relative <- fit$time$column %in% fit$designs$means$columns
  with_exact_missing_margins(fit)
}

with_exact_missing_margins <- function(fit) {
  for (j in margin_indicators(fit$observation)) {
    fit$observation$scales[is.na(plain_column(fit$data[[fit$observation$column[j]]])), j] <- 0
  }
  fit
}

released_factor_model <- function(fit, given, format) {
  if (is.character(given$coords)) {
    given$coords <- I(given$coords)
    fit <- replace(quiet_recheck(check_factor_call(given))$fit, "call", list(fit$call))
  }
  if (is.null(fit$time)) return(with_exact_missing_margins(fit))
  if (!is.null(fit$time$repeats)) fit <- with_repeats_counted(fit)
  fit <- migrated_factor_fit(fit)
  fit$time$has_levels <- !fit$time$is_relative && !fit$time$column %in% all.vars(given$index)
  fit$time$shifts <- NULL
  with_factor_priors(fit, given$prior)
}

with_repeats_counted <- function(fit) {
  repeats <- fit$time$repeats
  outcomes <- replace(in_data_order(fit, fit$outcomes), cbind(repeats$row, repeats$indicator), repeats$value)
  rows <- union(fit$rows, repeats$row)
  fit$rows <- rows[order(cell_numbers(fit, fit$row_areas, fit$time$of_row)[rows])]
  fit$areas <- fit$row_areas[fit$rows]
  fit$outcomes <- outcomes[fit$rows, , drop = FALSE]
  fit$designs$means$matrix <- design_matrix(fit$designs$means, fit$data[fit$rows, , drop = FALSE], fit$rows)
  fit$time$repeats <- NULL
  with_least_squares(fit)
}
