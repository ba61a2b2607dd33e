# What format 4 changed in spatial_mixture(); see model_migration().

mixture_migrations <- function() {
  list(model = function(fit, given, format) with_conjugate_priors(fit))
}

# In either mixture, the default priors of effects' variances were the conjugate ones.
with_conjugate_priors <- function(fit) {
  fit$prior <- lapply(fit$prior, function(prior) prior$conjugate %||% prior)
  fit
}
