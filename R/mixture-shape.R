# Components that are skewed or heavy-tailed.

families <- c(normal = "NORMAL", t = "T", skew_normal = "SKEW_NORMAL", skew_t = "SKEW_T")

# The parts of a specification that a normal family lacks.
shape_spec <- function(family, skew_field) {
  family <- families[[check_choice(family, "family", names(families))]]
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
  prior <- list(
    alpha = centred_normal_prior(rep(16, outcomes)),
    skew_Lambda = covariance_prior(fit, field),
    skew_xi = uniform_prior(-1, 1), nu = gamma_prior(2, 0.1)
  )
  prior[c(is_skewed(fit$spec), !is.null(field), has_parameter(field), has_df(fit$spec))]
}

shape_arrays <- function(prior) {
  c(
    list(skewnessVariance = prior$alpha$variance, dfShape = prior$nu$shape, dfRate = prior$nu$rate),
    field_arrays(prior$skew_Lambda, prior$skew_xi)
  )
}

describe_family <- function(spec) {
  if (is.null(spec$family)) return(NULL)
  paste0(
    chartr("_", " ", names(families)[families == spec$family]),
    if (!is.null(spec$skewField)) paste0("; ", field_name(spec$skewField), " in the skewness")
  )
}
