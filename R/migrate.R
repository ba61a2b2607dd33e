# Fits and checkpoints of released formats become those of today's as they are opened, so that no other code
# need know of them.

# What format 4 changed in a model, as three functions, each of which may be left out:
# * fit(fit): a saved fit of format 3, in today's terms.
# * model(fit, given, format): today's checked `fit` of the call in `given`, with the defaults and the reading
#   of the data that `format` had, in today's terms.
# * checkpoint(contents, fit): the `identity` and `run` of a checkpoint of format 3, in today's terms. `fit`
#   is the model that should resume it.
model_migration <- function(model, part) {
  migrations <- switch(model,
    spatial_mixture = mixture_migrations(), spatial_factor = factor_migrations(),
    spatial_partition = partition_migrations(), factor_mixture = survey_migrations()
  )
  migrations[[part]] %||% function(unchanged, ...) unchanged
}

check_released <- function(format, subject) {
  if (format %in% c(1, 3)) return(as.integer(format))
  stop_spatlatent(subject, " is in format ", format, ", which no release wrote.", advice = "Fit it again.")
}

migrated_fit <- function(fit) {
  if (fit$format_version >= fit_version) return(fit)
  format <- check_released(fit$format_version, "The fit")
  if (format == 1) fit <- fit_from_format_1(fit)
  names(fit) <- with_regressors_named(names(fit))
  fit <- design_from_format_3(model_migration(fit$model, "fit")(fit))
  fit[c("migrated_from", "format_version")] <- list(format, fit_version)
  warn_of_concerns(list(unsound = unsound_concern(fit)))
  fit
}

# Before format 4, a fit's fields and the engine's arrays called a model matrix a design.
with_regressors_named <- function(names) {
  sub("(^|[._])designs?$", "\\1regressors", names)
}

# The format in which a checkpoint's run began, if its checkpoint does not hold its model; otherwise NULL.
first_format <- function(contents) {
  if (is.null(contents$identity$model) || contents$format_version >= checkpoint_version) return(NULL)
  if (isTRUE(contents$run$format_1_priors)) 1L else check_released(contents$format_version, "The checkpoint")
}

# The model that a call gave in an earlier format.
released_model <- function(fit, given, format) {
  fit <- without_design_effects(model_migration(fit$model, "model")(fit, given, format))
  if (format == 1) with_format_1_priors(fit) else fit
}

# An earlier checkpoint held only what identifies its model. It takes `fit` for that model, if they match.
migrated_checkpoint <- function(contents, fit, path) {
  format <- first_format(contents)
  if (is.null(format)) return(contents)
  if (contents$format_version == 1) contents <- checkpoint_from_format_1(contents)
  names(contents$identity$`data or map`) <- with_regressors_named(names(contents$identity$`data or map`))
  if (contents$identity$model[[1]] == fit$model) {
    contents <- model_migration(fit$model, "checkpoint")(contents, fit)
  }
  check_identity(contents$identity, fit_identity(fit), path)
  contents$identity <- list(fit = fit, `sampling arguments` = contents$identity$`sampling arguments`)
  run <- contents$run
  run$format_1_priors <- NULL
  run$unsound <- if (format == 1) had_unsound_step(fit$model, fit$spec)
  if (!is.null(run$unsound) && run$sampled < run$target) {
    inform_spatlatent("The checkpoint's run used a wrong step of an early version, so it starts afresh.")
    run <- NULL
  }
  replace(contents, "run", list(run))
}

inform_of_retuning <- function(run) {
  if (run$sampled < run$target && needs_retuning(run$state)) {
    inform_spatlatent(
      "These chains were saved by an earlier version. They go on from their last draws, after a short ",
      "warm-up that is not kept."
    )
  }
}
