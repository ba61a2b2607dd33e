# What format 4 changed in spatial_mixture(); see model_migration().

mixture_migrations <- function() {
  list(fit = with_thin_areas_noted, model = function(fit, given, format) {
    with_conjugate_priors(with_exact_limits(with_released_spec(fit, given), given$limits))
  })
}

# Format 3 called an area thin under four rows, and worked that out at each print().
with_thin_areas_noted <- function(fit) {
  fit$thin_areas <- length(fit$rows) < 4 * length(unique(fit$areas))
  fit
}

# Thin areas changed no default, the slopes' field was intrinsic, and an unused `diagonal` was kept.
# A group's name meant one group in all areas.
with_released_spec <- function(fit, given) {
  varying_field <- if (was_given("varying_field", given)) given$varying_field else field_icar()
  spec <- without_rescaling(mixture_spec(given, varying_field = varying_field))
  pooled <- is_nested(fit) && length(given$groups) == 1
  if (identical(spec, fit$spec) && !pooled) return(fit)
  if (pooled) {
    inform_spatlatent("The checkpoint's run takes each `", given$groups, "` for one group, as when it began.")
  }
  # The first reading has refused whatever it must.
  released <- withCallingHandlers(spatlatent_waivable = function(refusal) waive(), {
    read <- mixture_reader(given, if (!is.null(given$groups)) I(given$groups))
    suppressWarnings(suppressMessages(complete_mixture(read(spec), given)))
  })
  replace(released, "call", list(fit$call))
}

# In either mixture, a proper CAR was never rescaled.
without_rescaling <- function(spec) {
  for (slot in names(regression_fields(spec))) if (isTRUE(spec[[slot]]$rescale)) spec[[slot]]$rescale <- FALSE
  spec
}

# A limit was not taken for values that only round to it.
with_exact_limits <- function(fit, limits) {
  if (is.null(limits)) return(fit)
  fit$limits[, names(limits)] <- unlist(limits)
  sort_into_cells(fit)
}

# In either mixture, the default priors of effects' variances were the conjugate ones.
with_conjugate_priors <- function(fit) {
  fit$prior <- lapply(fit$prior, function(prior) prior$conjugate %||% prior)
  fit
}
