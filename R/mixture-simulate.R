#' Simulate from a spatial mixture
#'
#' Draws fields and outcomes from parameters that you choose. For replicates of a fit's data, use
#' [simulate()][simulate.spatlatent_fit].
#'
#' @param formula A one-sided formula for the means.
#' @param data A data frame of covariates and areas, with no missing values.
#' @param parameters A list of the parameters of [spatial_mixture()]:
#'   * `beta`: for each component, a matrix of terms by outcomes. The first one's column names name
#'     the outcomes.
#'   * `Sigma`: for each component, a covariance matrix. Omit it for counts without overdispersion.
#'   * `Lambda`: the same for the fields in the means; omit it for none.
#'   * `gamma`: for each component after the first, a vector of coefficients.
#'   * `tau2`: for each component after the first, a variance; omit it for no field in the weights.
#'   * `alpha` and `nu`, if wanted: for each component, the outcomes' skewness and the degrees of freedom.
#'   * `skew_Lambda` and `slope_Lambda`, if wanted: as `Lambda`, for the fields in the skewness and in
#'     each `varying` term.
#'   * `xi` and `zeta`: one dependence for all the components' fields and for all those in the weights.
#'     Without a `field` they are CARs, which the default of 1 makes intrinsic.
#'   * `decay` and `mixing_decay`: the same under [field_gp()].
#' @param field,mixing_field The kinds of [field][fields] in the means, slopes and skewness, and in the
#'   weights.
#' @param family `"poisson"` or `"binomial"` for counts, or a vector of those named by outcome. The
#'   parameters are then on the scale of the log rate or the logit. A binary outcome beside others is 1 where
#'   its true value is positive.
#' @inheritParams spatial_mixture
#' @param seed A whole number, or `NULL` to use R's generator as it stands.
#' @return `data` with a column for each outcome. Its attribute `"truth"` holds each row's `component` and
#'   the fields `phi`, `psi`, and any `skew` and `slope`. With counts or known errors it also holds `eta`,
#'   each row's true values, offset included.
#' @examples
#' people <- data.frame(district = rep(districts$ids, each = 20))
#' scores <- simulate_spatial_mixture(~1, people, "district", districts, seed = 1, parameters = list(
#'   beta = list(cbind(score = 0), cbind(score = 5)), Sigma = list(1, 2),
#'   Lambda = list(0.5, 0.5), gamma = list(0.7), tau2 = 1
#' ))
#' table(attr(scores, "truth")$component)
#' @export
simulate_spatial_mixture <- function(formula, data, area = NULL, graph = NULL, parameters,
                                     mixing = NULL, seed = NULL, varying = NULL, field = NULL,
                                     mixing_field = field, coords = NULL, family = NULL, se = NULL,
                                     moe = NULL, totals = NULL, exposures = NULL) {
  check_formula(formula, "formula", sides = 1)
  if (missing(parameters) || !is.list(parameters)) stop_spatlatent("`parameters` must be a list.")
  if (!is.null(mixing) && length(parameters$beta) == 1) refuse_unused("mixing", "with one component")
  if (!is.null(mixing)) check_formula(mixing, "mixing", sides = 1)
  check_column_arguments()
  spec <- simulated_fields(parameters, field, mixing_field, !missing(mixing_field))
  if (is.null(varying) != is.null(parameters$slope_Lambda)) {
    stop_spatlatent("`varying` and `parameters$slope_Lambda` must be given together.")
  }
  places <- simulated_places(data, area, graph, coords, spec)
  in_use <- c(area, coords)
  regressors <- simulation_regressors(formula, "formula", data, in_use, no_offset = NULL)
  if (!is.null(varying)) {
    varying <- varying_terms(check_formula(varying, "varying", sides = 1), regressors, plain_table(data))
  }
  rows <- list(
    area = places$area, means = regressors$matrix,
    mixing = if (is.null(mixing)) {
      regressors$matrix
    } else {
      simulation_regressors(mixing, "mixing", data, in_use)$matrix
    },
    varying = centred_varying(varying, regressors$matrix)
  )
  names <- colnames(parameters$beta[[1]]) %||% paste0("y", seq_len(NCOL(parameters$beta[[1]])))
  observation <- simulated_observation(names, environment(), data)
  parameters <- check_mixture_parameters(parameters, ncol(rows$means), ncol(rows$mixing), observation)
  with_seed(seed, {
    fields <- draw_mixture_fields(parameters, spec, places, varying$names)
    drawn <- draw_mixture_rows(c(parameters, fields), rows)
    eta <- with_offset_added(drawn$outcomes, regressors)
    with_recorded_outcomes(data, eta, names, observation, c(drawn["component"], fields))
  })
}

# The fields that the parameters call for. That of the means also serves the slopes and the skewness.
simulated_fields <- function(parameters, field, mixing_field, mixing_named) {
  spec <- list()
  if (any(lengths(parameters[c("Lambda", "skew_Lambda", "slope_Lambda")]) > 0)) {
    spec$field <- simulated_field(field, "field", "field", parameters)
  } else {
    for (name in intersect(c("xi", "decay"), names(parameters))) {
      refuse_unused(paste0("parameters$", name), "without `parameters$Lambda`")
    }
  }
  if (length(parameters$tau2) > 0) {
    spec$mixingField <- simulated_field(mixing_field, "mixing_field", "mixingField", parameters)
  } else if (mixing_named && !is.null(mixing_field)) {
    refuse_unused("mixing_field", "without `parameters$tau2`")
  }
  serves_weights <- !mixing_named && !is.null(spec$mixingField)
  if (all(!is.null(field), is.null(spec$field), !serves_weights)) {
    refuse_unused("field", "without `parameters$Lambda`")
  }
  spec
}

draw_mixture_fields <- function(parameters, spec, places, varying) {
  draw <- if (is_field(spec$field)) field_generator(spec$field, "field", parameters, places) else identity
  fields <- list(
    phi = lapply(parameters$Lambda, draw), psi = simulated_mixing_fields(parameters, spec$mixingField, places)
  )
  more <- list(
    skew = lapply(parameters$skew_Lambda, draw),
    slope = lapply(
      parameters$slope_Lambda, function(own) sapply(varying, function(term) draw(own), simplify = FALSE)
    )
  )
  c(fields, more[lengths(more) > 0])
}

check_mixture_parameters <- function(parameters, terms, mixing_terms, observation) {
  known <- c(
    "beta", "Sigma", "Lambda", "gamma", "tau2", "xi", "zeta", "alpha", "nu", "skew_Lambda", "slope_Lambda",
    "decay", "mixing_decay"
  )
  check_subset(rlang::names2(parameters), "names(parameters)", known)
  if (!is.null(parameters$skew_Lambda) && is.null(parameters$alpha)) {
    stop_spatlatent("`parameters$skew_Lambda` needs `parameters$alpha`.")
  }
  components <- max(1, length(parameters$beta))
  outcomes <- NCOL(parameters$beta[[1]])
  each <- function(name, ...) parameter_list(parameters, name, components, ...)
  if (!is.null(observation)) {
    for (name in intersect(c("alpha", "nu"), names(parameters))) {
      refuse_unused(paste0("parameters$", name), "with counts or known errors")
    }
    parameters$Sigma <- parameters$Sigma %||% vector("list", components)
  }
  c(check_mixing_parameters(parameters, components, mixing_terms), list(
    beta = each("beta", check_coefficients, terms, outcomes),
    Sigma = each("Sigma", check_simulated_errors, outcomes, observation),
    Lambda = each("Lambda", check_covariance, outcomes, optional = TRUE),
    alpha = each("alpha", check_coefficients, outcomes, 1, optional = TRUE),
    nu = each("nu", check_positive, optional = TRUE),
    skew_Lambda = each("skew_Lambda", check_covariance, outcomes, optional = TRUE),
    slope_Lambda = each("slope_Lambda", check_covariance, outcomes, optional = TRUE),
    xi = parameters$xi, decay = parameters$decay
  ))
}

draw_mixture_rows <- function(parameters, rows) {
  component <- draw_components(parameters$gamma, parameters$psi, rows$mixing, rows$area)
  outcomes <- matrix(stats::rnorm(length(component) * ncol(parameters$beta[[1]])), length(component))
  for (k in sort(unique(component))) {
    own <- lapply(
      parameters[c("beta", "Sigma", "phi", "alpha", "nu", "skew", "slope")],
      function(all) if (length(all) > 0) all[[k]]
    )
    outcomes[component == k, ] <- draw_members(
      own, rows, component == k, outcomes[component == k, , drop = FALSE]
    )
  }
  list(outcomes = outcomes, component = component)
}

# One component's outcomes for some rows, from standard normal `noise`.
draw_members <- function(own, rows, members, noise) {
  by_row <- function(field) if (is.null(field)) 0 * noise else field[rows$area[members], , drop = FALSE]
  locations <- rows$means[members, , drop = FALSE] %*% own$beta + by_row(own$phi)
  for (term in seq_along(own$slope)) {
    locations <- locations + rows$varying[members, term] * by_row(own$slope[[term]])
  }
  skewness <- if (!is.null(own$alpha)) sweep(by_row(own$skew), 2, own$alpha, "+")
  locations + shaped_errors(noise %*% covariance_root(own$Sigma), own$Sigma, skewness, own$nu)
}

# Turns rows of normal errors into those of a skew t. `skewness` has a row for each, or is NULL.
shaped_errors <- function(errors, scale, skewness, df) {
  if (!is.null(skewness)) {
    slant <- rowSums(skewness * sweep(errors, 2, sqrt(diag(scale)), "/"))
    errors <- errors * ifelse(stats::rnorm(nrow(errors)) < slant, 1, -1)
  }
  if (is.null(df)) errors else errors / sqrt(stats::rchisq(nrow(errors), df) / df)
}
