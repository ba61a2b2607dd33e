# A fit that has been checked but not sampled.
checked <- function(call) {
  postpone_sampling(call)$fit
}

# A call of each model with `w` as a covariate and `a` as an outcome, indicator or item.
column_models <- list(
  mixture = function(data, ...) spatial_mixture(cbind(a, b) ~ w, data, field = NULL, ...),
  factor = function(data, ...) spatial_factor(cbind(a, b, c) ~ w, data, field = NULL, ...),
  partition = function(data, ...) spatial_partition(cbind(a, b) ~ w, data, ...),
  survey = function(data, ...) factor_mixture(~ a + b + flag, data, 2, mixing = ~w, ...)
)
