#' Simulate from a spatial mixture
#'
#' `simulate_spatial_mixture()` draws fields and outcomes from parameters that you choose.
#' `simulate()` draws new outcomes for a fit's own rows, each time from another posterior draw.
#'
#' @param formula A one-sided formula for the means.
#' @param data A data frame of covariates and areas, with no missing values.
#' @param parameters A list of the parameters of [spatial_mixture()]:
#'   * `beta`: for each component, a matrix of terms by outcomes. The first one's column names name
#'     the outcomes.
#'   * `Sigma`: for each component, a covariance matrix.
#'   * `Lambda`: the same for the fields in the means; omit it for none.
#'   * `gamma`: for each component after the first, a vector of coefficients.
#'   * `tau2`: for each component after the first, a variance; omit it for no field in the weights.
#'   * `xi` and `zeta`: one dependence for all the fields in the means and in the weights. The
#'     default, 1, makes them intrinsic.
#' @inheritParams spatial_mixture
#' @param seed A whole number, or `NULL` to use R's generator as it stands.
#' @param object A fit from [spatial_mixture()].
#' @param nsim The number of simulations.
#' @param ... Must be empty.
#' @return `simulate_spatial_mixture()` gives `data` with a column for each outcome. Its attribute
#'   `"truth"` holds each row's `component` and the fields `phi` and `psi`.
#'
#'   `simulate()` gives a data frame with a row for each row of the fitted data and a column for
#'   each simulation, which is a matrix if there are several outcomes.
#' @examples
#' people <- data.frame(district = rep(districts$ids, each = 20))
#' scores <- simulate_spatial_mixture(~1, people, "district", districts, seed = 1, parameters = list(
#'   beta = list(cbind(score = 0), cbind(score = 5)), Sigma = list(1, 2),
#'   Lambda = list(0.5, 0.5), gamma = list(0.7), tau2 = 1
#' ))
#' table(attr(scores, "truth")$component)
#' @export
simulate_spatial_mixture <- function(formula, data, area = NULL, graph = NULL, parameters,
                                     mixing = NULL, seed = NULL) {
  check_formula(formula, "formula", sides = 1)
  mixing <- check_formula(mixing %||% formula, "mixing", sides = 1)
  if (missing(parameters) || !is.list(parameters)) stop_spatlatent("`parameters` must be a list.")
  spatial <- !is.null(parameters$Lambda) || !is.null(parameters$tau2)
  places <- locate_rows(check_data_frame(data, "data"), area, graph, spatial)
  check_finite(places$area, area, seq_len(nrow(data)))
  rows <- list(
    area = places$area,
    means = simulation_design(formula, "formula", data, area),
    mixing = simulation_design(mixing, "mixing", data, area)
  )
  parameters <- check_mixture_parameters(parameters, ncol(rows$means), ncol(rows$mixing))
  truth <- with_seed(seed, {
    fields <- list(
      phi = lapply(parameters$Lambda, draw_field, places$graph, parameters$xi),
      psi = draw_mixing_fields(parameters, places$graph)
    )
    c(draw_mixture_rows(c(parameters, fields), rows), fields)
  })
  names <- colnames(parameters$beta[[1]]) %||% paste0("y", seq_len(ncol(truth$outcomes)))
  for (j in seq_along(names)) data[[names[j]]] <- truth$outcomes[, j]
  structure(data, truth = truth[c("component", "phi", "psi")])
}

#' @rdname simulate_spatial_mixture
#' @export
simulate.spatlatent_mixture <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  simulations(check_fit(object, "object"), nsim, seed)
}

mixture_simulator <- function(fit, use) {
  rows <- fitted_rows(fit)
  use(function(draw) draw_mixture_rows(mixture_parameters(fit, fit$draws[, draw]), rows)$outcomes)
}

check_mixture_parameters <- function(parameters, terms, mixing_terms) {
  known <- c("beta", "Sigma", "Lambda", "gamma", "tau2", "xi", "zeta")
  check_subset(rlang::names2(parameters), "names(parameters)", known)
  components <- max(1, length(parameters$beta))
  outcomes <- NCOL(parameters$beta[[1]])
  each <- function(name, ...) parameter_list(parameters, name, components, ...)
  c(check_mixing_parameters(parameters, components, mixing_terms), list(
    beta = each("beta", check_coefficients, terms, outcomes),
    Sigma = each("Sigma", check_covariance, outcomes),
    Lambda = each("Lambda", check_covariance, outcomes, optional = TRUE),
    xi = check_dependence(parameters$xi %||% 1, "parameters$xi")
  ))
}

draw_mixture_rows <- function(parameters, rows) {
  count <- length(rows$area)
  components <- length(parameters$beta)
  component <- draw_components(parameters$gamma, parameters$psi, rows$mixing, rows$area)
  outcomes <- matrix(stats::rnorm(count * ncol(parameters$beta[[1]])), count)
  for (k in seq_len(components)) {
    own <- component == k
    means <- rows$means[own, , drop = FALSE] %*% parameters$beta[[k]]
    if (length(parameters$phi) > 0) means <- means + parameters$phi[[k]][rows$area[own], , drop = FALSE]
    outcomes[own, ] <- means + outcomes[own, , drop = FALSE] %*% chol(parameters$Sigma[[k]])
  }
  list(outcomes = outcomes, component = component)
}
