# What format 4 changed in spatial_factor(); see model_migration(). Before it, a missing margin was 0. Over
# time there were no shifts, repeats counted anew, and only the time's own column took the levels' place.
# Gaps were differences of the column's own numbers, and date-times were labelled as R prints them.

factor_migrations <- function() {
  list(fit = migrated_factor_fit, model = released_factor_model, checkpoint = with_todays_digits)
}

migrated_factor_fit <- function(fit) {
  if (!is.null(fit$time)) fit$time$is_relative <- fit$time$column %in% fit$regressors$means$columns
  with_exact_missing_margins(fit)
}

with_exact_missing_margins <- function(fit) {
  for (j in margin_indicators(fit$observation)) {
    fit$observation$scales[is.na(plain_column(fit$data[[fit$observation$column[j]]])), j] <- 0
  }
  fit
}

released_factor_model <- function(fit, given, format) {
  fit <- with_released_sites(fit, given)
  if (is.null(fit$time)) return(with_factor_priors(with_exact_missing_margins(fit), given$prior))
  if (!is.null(fit$time$repeats)) fit <- with_repeats_counted(fit)
  fit <- with_plain_times(migrated_factor_fit(fit))
  fit$time$has_levels <- !fit$time$is_relative && !fit$time$column %in% all.vars(given$index)
  fit$time$shifts <- NULL
  with_factor_priors(fit, given$prior)
}

with_plain_times <- function(fit) {
  gaps <- diff(as.double(unclass(fit$time$values)))
  if (!isTRUE(all.equal(gaps / min(gaps), fit$time$gaps))) {
    inform_spatlatent(
      "The checkpoint's run takes `", fit$time$column, "` for plain numbers, as when it began."
    )
  }
  fit$time[c("gaps", "labels")] <- list(gaps / min(gaps), id_text(fit$time$values))
  fit
}

with_repeats_counted <- function(fit) {
  repeats <- fit$time$repeats
  outcomes <- replace(in_data_order(fit, fit$outcomes), cbind(repeats$row, repeats$indicator), repeats$value)
  rows <- union(fit$rows, repeats$row)
  fit$rows <- rows[order(cell_numbers(fit, fit$row_areas, fit$time$of_row)[rows])]
  fit$areas <- fit$row_areas[fit$rows]
  fit$outcomes <- outcomes[fit$rows, , drop = FALSE]
  table <- fit$data[fit$rows, , drop = FALSE]
  fit$regressors$means$matrix <- regressor_matrix(fit$regressors$means, table, fit$rows)
  fit$time$repeats <- NULL
  with_least_squares(fit)
}
