# The part of a mixture's set-up that `varying` adds.

describe_varying <- function(fit) {
  if (is.null(fit$varying)) return(NULL)
  paste0(toString(fit$varying$names), "; ", describe_field(fit$spec$varyingField))
}

varying_spec <- function(varying, varying_field) {
  if (is.null(varying)) return(list())
  check_formula(varying, "varying", sides = 1)
  if (is.null(varying_field)) stop_argument("varying_field", "a field, such as field_icar()", NULL)
  list(varyingField = regression_field(varying_field, "varying_field"))
}

# The model matrix's `columns` that vary, with their `names`, `centres` and `variances`; or NULL.
varying_terms <- function(varying, regressors, table) {
  if (is.null(varying)) return(NULL)
  terms <- covariate_terms(varying, "varying", table, NULL)
  absent <- attr(terms, "term.labels")[!term_variables(terms) %in% term_variables(regressors$terms)]
  if (length(absent) > 0) {
    stop_spatlatent("`varying` lists ", list_names(absent), ", which `formula` does not have.")
  }
  columns <- which(in_terms(regressors, terms) & regressors$assign > 0)
  if (length(columns) == 0) {
    stop_spatlatent("`varying` lists no term.", advice = "The intercept varies through `field`.")
  }
  values <- regressors$matrix[, columns, drop = FALSE]
  list(
    columns = columns, names = colnames(values), centres = unname(colMeans(values)),
    variances = unname(apply(values, 2, stats::var))
  )
}

# The varying terms less their centres, for the rows of a model matrix.
centred_varying <- function(varying, matrix) {
  if (!is.null(varying)) sweep(matrix[, varying$columns, drop = FALSE], 2, varying$centres)
}

# The prior of the slopes' covariance is for a term of variance 1.
varying_prior <- function(fit, covariance_prior) {
  field <- fit$spec$varyingField
  if (is.null(field)) return(NULL)
  c(list(slope_Lambda = covariance_prior(fit, field)), dependence_prior(fit, "varyingField"))
}

slope_priors <- function(fit) {
  prior <- fit$prior$slope_Lambda
  lapply(fit$varying$variances, function(variance) {
    if (prior$family != "half_t") return(replace(prior, "scale", list(prior$scale / variance)))
    replace(prior, c("sd", "least"), list(prior$sd / sqrt(variance), prior$least / variance))
  })
}

varying_arrays <- function(fit) {
  fields <- lapply(slope_priors(fit), regression_field_arrays, fit = fit, slot = "varyingField")
  names(fields) <- sprintf("term%d", seq_along(fields) - 1L)
  c(list(terms = fit$varying$columns - 1, centres = fit$varying$centres), fields)
}
