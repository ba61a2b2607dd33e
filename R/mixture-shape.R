# Components that are skewed or heavy-tailed.

# The parts of a specification that a normal family lacks.
shape_spec <- function(family, skew_field) {
  family <- c(stats::na.omit(error_families[check_family(family)]), "NORMAL")[[1]]
  field <- regression_field(skew_field, "skew_field")
  if (!is.null(field) && !is_skewed(list(family = family))) {
    refuse_unused("skew_field", "without a skewed `family`", "Choose \"skew_normal\" or \"skew_t\".")
    field <- NULL
  }
  list(family = family, skewField = field)[c(family != "NORMAL", !is.null(field))]
}

is_skewed <- function(spec) {
  isTRUE(spec$family %in% c("SKEW_NORMAL", "SKEW_T"))
}

has_df <- function(spec) {
  isTRUE(spec$family %in% c("T", "SKEW_T"))
}

default_skew_covariance <- function(fit, field) {
  sd <- rep(sqrt(field_variance_unit(fit, field)), ncol(fit$outcomes))
  half_t_prior(sd, fixed_skew_covariance(fit, field))
}

fixed_skew_covariance <- function(fit, field) {
  outcomes <- ncol(fit$outcomes)
  inverse_wishart_prior(outcomes + 1, diag(0.2 * field_variance_unit(fit, field), outcomes))
}

shape_prior <- function(fit, covariance_prior) {
  outcomes <- ncol(fit$outcomes)
  field <- fit$spec$skewField
  c(
    if (is_skewed(fit$spec)) list(alpha = centred_normal_prior(rep(16, outcomes))),
    if (is_field(field)) list(skew_Lambda = covariance_prior(fit, field)), dependence_prior(fit, "skewField"),
    if (has_df(fit$spec)) list(nu = gamma_prior(2, 0.1))
  )
}

shape_arrays <- function(fit) {
  prior <- fit$prior
  c(
    list(skewnessVariance = prior$alpha$variance, dfShape = prior$nu$shape, dfRate = prior$nu$rate),
    regression_field_arrays(fit, "skewField", prior$skew_Lambda)
  )
}

describe_family <- function(spec) {
  if (!isTRUE(spec$family %in% error_families)) return(NULL)
  paste0(
    chartr("_", " ", names(error_families)[error_families == spec$family]),
    if (!is.null(spec$skewField)) paste0("; ", describe_field(spec$skewField), " in the skewness")
  )
}
