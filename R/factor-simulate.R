#' Simulate from a spatial factor model
#'
#' Draws indices and indicators from parameters that you choose. For replicates of a fit's data, use
#' [simulate()][simulate.spatlatent_fit].
#'
#' @param data A data frame with one row per area, or per area and time.
#' @param parameters A list of the parameters of [spatial_factor()]:
#'   * `lambda`: a vector of loadings, or a matrix of indicators by factors. Its names or row names
#'     name the indicators.
#'   * `sigma2`: the error variances.
#'   * `beta`: the indicators' means; zero by default.
#'   * `omega` or `decay`, as the `field` requires: a value for each factor.
#'   * With `time`: `rho`, a value for each factor; and three that are zero by default. `kappa` has a value
#'     for each indicator. `level` is a matrix of the factors by the times after the first, or a vector for
#'     one factor. `shift` is a matrix of the indicators by those times.
#' @inheritParams spatial_factor
#' @inheritParams simulate_spatial_mixture
#' @return `data` with a column for each indicator. Its attribute `"truth"` holds the `index`, a matrix of
#'   areas by factors, in which the areas repeat for each time. With counts or known errors it also holds
#'   `eta`, the true values of each row.
#' @examples
#' areas <- simulate_spatial_factor(
#'   data.frame(district = districts$ids), "district", districts, seed = 1,
#'   parameters = list(lambda = c(a = 1, b = 0.8, c = 0.5), sigma2 = 0.4, omega = 0.95)
#' )
#' cor(areas[-1], attr(areas, "truth")$index)
#' @export
simulate_spatial_factor <- function(data, area = NULL, graph = NULL, coords = NULL, size = NULL,
                                    parameters, field = field_car(), seed = NULL, se = NULL, moe = NULL,
                                    totals = NULL, exposures = NULL, time = NULL) {
  if (missing(parameters) || !is.list(parameters)) stop_spatlatent("`parameters` must be a list.")
  check_column_arguments()
  map <- factor_map(check_data_frame(data, "data"), area, graph, coords, field, time)
  table <- plain_table(data)
  structure <- new_structure(field, map)
  values <- factor_parameters(parameters, structure, map)
  check_no_size_over_time(environment())
  names <- rownames(values$lambda) %||% paste0("y", seq_len(nrow(values$lambda)))
  observation <- new_observation(observation_columns(environment(), table), names, table)
  observation <- with_median_margins(observation, matrix(TRUE, nrow(table), length(names)))
  roots <- sqrt(sizes_by_area(area_sizes(table, size), map))
  with_seed(seed, {
    fields <- function() draw_latent_fields(structure, parameters, ncol(values$lambda), map$ids)
    index <- draw_over_time(fields, values$rho, map$time$gaps) / roots
    index <- index + t(cbind(numeric(ncol(index)), values$level)) %x% rep(1, length(roots))
    errors <- function() outer(1 / roots, sqrt(values$sigma2)) * stats::rnorm(length(roots) * length(names))
    eta <- sweep(index %*% t(values$lambda), 2, values$beta, "+")
    eta <- eta + t(cbind(0 * values$beta, values$shift)) %x% rep(1, length(roots))
    eta <- unname(eta + draw_over_time(errors, values$kappa, map$time$gaps))[map$cell, , drop = FALSE]
    with_recorded_outcomes(data, eta, names, observation, list(index = index))
  })
}

factor_parameters <- function(parameters, structure, map) {
  known <- c("lambda", "sigma2", "beta", structure$parameter, if (!is.null(map$time)) time_parameters)
  check_subset(rlang::names2(parameters), "names(parameters)", known)
  lambda <- parameters$lambda
  lambda <- check_coefficients(lambda, "parameters$lambda", max(1, NROW(lambda)), NCOL(lambda))
  one_each <- function(name, count) {
    values <- parameters[[name]] %||% 0
    if (length(values) == 1) values <- rep(values, count)
    as.vector(check_coefficients(values, paste0("parameters$", name), count, 1))
  }
  values <- list(
    lambda = lambda, sigma2 = check_positives(parameters$sigma2, "parameters$sigma2", nrow(lambda)),
    beta = one_each("beta", nrow(lambda))
  )
  if (is.null(map$time)) return(values)
  values$level <- level_matrix(parameters$level %||% 0, ncol(lambda), time_count(map) - 1)
  shift <- parameters$shift %||% matrix(0, nrow(lambda), time_count(map) - 1)
  values$shift <- check_coefficients(shift, "parameters$shift", nrow(lambda), time_count(map) - 1)
  values$rho <- check_correlations(parameters$rho, "parameters$rho", ncol(lambda))
  values$kappa <- check_correlations(one_each("kappa", nrow(lambda)), "parameters$kappa", nrow(lambda))
  values
}

# Factors by later times. One factor's may be a vector.
level_matrix <- function(level, factors, times) {
  if (length(level) == 1) level <- matrix(level, factors, times)
  if (factors == 1 && NCOL(level) == 1) level <- t(level)
  check_coefficients(level, "parameters$level", factors, times)
}

time_parameters <- c("level", "rho", "kappa", "shift")

check_correlations <- function(values, name, count) {
  if (!all_finite(values) || length(values) != count || any(values < 0 | values >= 1)) {
    stop_argument(name, paste(count_of(count, "number"), "from 0 up to 1"), values)
  }
  values
}

# Stacks a matrix for each time. Its columns are autoregressions, whose `innovations()` have their variances.
draw_over_time <- function(innovations, correlations, gaps) {
  slices <- list(innovations())
  for (t in seq_along(gaps)) {
    kept <- rep(correlations^gaps[t], each = nrow(slices[[t]]))
    slices[[t + 1]] <- kept * slices[[t]] + sqrt(1 - kept^2) * innovations()
  }
  do.call(rbind, slices)
}
