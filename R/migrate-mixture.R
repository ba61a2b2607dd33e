# What format 4 changed in spatial_mixture(); see model_migration().

mixture_migrations <- function() {
  list(model = function(fit, given, format) {
    with_conjugate_priors(with_exact_limits(with_released_spec(fit, given), given$limits))
  })
}

# Thin areas changed no default, the slopes' field was intrinsic, and an unused `diagonal` was kept.
with_released_spec <- function(fit, given) {
  varying_field <- if (was_given("varying_field", given)) given$varying_field else field_icar()
  spec <- mixture_spec(given, varying_field = varying_field)
  if (identical(spec, fit$spec)) return(fit)
  released <- suppressWarnings(suppressMessages(complete_mixture(mixture_reader(given)(spec), given)))
  replace(released, "call", list(fit$call))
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
