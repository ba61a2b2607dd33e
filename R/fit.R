# docs/architecture.md lists the fields of a fit. Changing them needs a new version and a migration.
fit_version <- 4L

new_fit <- function(model, ...) {
  structure(
    list(format_version = fit_version, model = model, ...),
    class = c(paste0("spatlatent_", sub("^spatial_", "", model)), "spatlatent_fit")
  )
}

# Returns the fit in the current format, which callers must use in its place.
check_fit <- function(fit, name = "fit", model = NULL) {
  if (!inherits(fit, "spatlatent_fit")) stop_argument(name, "a spatlatent fit", fit)
  if (fit$format_version > fit_version) {
    stop_spatlatent(
      "`", name, "` was saved by a newer version of spatlatent.", advice = "Update the package."
    )
  }
  if (!is.null(model) && !fit$model %in% model) {
    stop_spatlatent("`", name, "` must come from ", model[1], "(), not ", fit$model, "().")
  }
  migrated_fit(fit)
}

stop_lacking <- function(fit, noun) {
  stop_spatlatent("`fit` comes from ", fit$model, "(), which has no ", noun, " of this kind.")
}

check_graph <- function(fit) {
  fit$graph %||% stop_spatlatent("The fit has no graph.", advice = "Fit it with `area` and `graph`.")
}

model_arrays <- function(fit, arrays = data_arrays(fit)) {
  c(prior_arrays(fit), arrays)
}

model_inputs <- function(fit, arrays = data_arrays(fit)) {
  new_inputs(model_arrays(fit, arrays), fit$model, fit$spec)
}

without_draws <- function(fit) {
  fit[c("draws", "relabelled", "in_use", "ordering", "run", "control")] <- NULL
  fit[c("diagnostics", "agreement", "other_mode", "measurements", "modes", "log_mass")] <- NULL
  fit
}

# `target` with some of a fit's rows, counted in that fit's order, in place of its own.
with_rows_of <- function(fit, kept, target = fit) {
  target[c("rows", "areas")] <- list(fit$rows[kept], fit$areas[kept])
  for (name in intersect(c("outcomes", "answers"), names(fit))) {
    target[[name]] <- fit[[name]][kept, , drop = FALSE]
  }
  for (name in names(fit$regressors)) {
    target$regressors[[name]] <- regressor_rows(fit$regressors[[name]], kept)
  }
  target
}

# The fit as if it had been given other rows, for results by row under the same draws.
with_new_rows <- function(fit, newdata) {
  if (is.null(newdata)) fit else with_rows_from(fit, located_table(fit, newdata))
}

with_draws <- function(fit, control, run) {
  fit <- with_judged_parameters(fit, control, run)
  fit$agreement <- map_agreement(fit)
  fit
}

with_judged_parameters <- function(fit, control, run) {
  fit$control <- control[c("chains", "thin", "cores")]
  fit$migrated_from <- NULL
  fit$run <- run[c("seed", "warmup", "restarts", "sampled")]
  fit$run$discarded <- run$discarded
  fit$run$unsound <- run$unsound
  fit$run$kernels <- run$kernels
  fit$run$walls <- run$walls
  fit <- align_draws(fit, run$draws)
  fit$diagnostics <- diagnose(fit)
  fit$agreement <- NULL
  fit
}

with_measurements <- function(fit) {
  fit$measurements <- NULL
  fit$measurements <- if (!fit$spec$priorOnly) measure_fit(fit)
  fit
}

finish_fit <- function(fit) {
  fit <- completed_fit(fit)
  warn_of_concerns(fit_concerns(fit))
  fit
}

# Adds to a judged fit all that needs its final draws.
completed_fit <- function(fit) {
  fit$other_mode <- compare_discarded(fit)
  with_measurements(adjusted_draws(fit))
}

warn_of_concerns <- function(concerns) {
  for (kind in names(Filter(length, concerns))) {
    warn_spatlatent(concerns[[kind]][1], advice = concerns[[kind]][2], class = paste0("spatlatent_", kind))
  }
}

draws_per_chain <- function(fit) {
  draw_count(fit) %/% fit$control$chains
}

# Puts results for the fitted rows in the order of the user's data, with NA for rows left out.
in_data_order <- function(fit, values) {
  values[match(seq_len(nrow(fit$data)), fit$rows), , drop = FALSE]
}

#' @export
nobs.spatlatent_fit <- function(object, ...) {
  # stats::step() and others pass this.
  check_known_dots(..., .known = "use.fallback")
  length(object$rows)
}
