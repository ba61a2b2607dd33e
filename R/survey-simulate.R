#' Simulate from a mixture of factor analysers
#'
#' Draws answers from parameters that you choose. For replicates of a fit's data, use
#' [simulate()][simulate.spatlatent_fit].
#'
#' @param items A named list with an element for each item: a factor whose levels are its answers,
#'   ordered if it is ordinal, or `numeric()`. A data frame of such columns will do. The parameters of
#'   a yes-or-no item are those of "yes", as in [factor_mixture()].
#' @param data A data frame with a row for each row to simulate, or just their number.
#' @param parameters A list of the parameters of [factor_mixture()]:
#'   * `mu`: a matrix of latent coordinates by components.
#'   * `lambda`: for each component, a matrix of coordinates by factors; none by default.
#'   * `threshold`: for each ordinal item by name, its rising thresholds after the first.
#'   * `sigma2`: the numeric items' error variances.
#'   * `pi`, the weights; or `gamma`, with any `tau2`, `zeta` or `mixing_decay`, as in
#'     [simulate_spatial_mixture()].
#' @inheritParams factor_mixture
#' @inheritParams simulate_spatial_mixture
#' @return `data` with a column for each item. Its attribute `"truth"` holds each row's `component` and
#'   `traits`, and any `psi`.
#' @examples
#' items <- list(car = factor(c("no", "yes")), rooms = ordered(1:3), income = numeric())
#' survey <- simulate_factor_mixture(items, 200, seed = 1, parameters = list(
#'   mu = cbind(c(1, 1.5, 30), c(-1, 0, 20)), lambda = list(c(0.8, 0.5, 4), c(0.5, 0.5, 2)),
#'   threshold = list(rooms = 1.2), sigma2 = 9, pi = c(0.6, 0.4)
#' ))
#' summary(survey)
#' @export
simulate_factor_mixture <- function(items, data, parameters, mixing = ~1, area = NULL, graph = NULL,
                                    seed = NULL, mixing_field = NULL, coords = NULL) {
  if (missing(parameters) || !is.list(parameters)) stop_spatlatent("`parameters` must be a list.")
  check_column_arguments()
  if (!is.data.frame(data)) data <- data.frame(row.names = seq_len(check_whole(data, "data")))
  items <- described_items(items)
  spec <- simulated_fields(parameters, NULL, mixing_field, mixing_named = TRUE)
  places <- simulated_places(data, area, graph, coords, spec)
  check_formula(mixing, "mixing", sides = 1)
  regressors <- simulation_regressors(mixing, "mixing", data, c(area, coords))$matrix
  refuse_unused_parameters(parameters, items, mixing, graph)
  parameters <- check_survey_parameters(parameters, items, ncol(regressors))
  truth <- with_seed(seed, {
    parameters$psi <- simulated_mixing_fields(parameters, spec$mixingField, places)
    draw_survey_rows(items, parameters, regressors, places$area)
  })
  data[names(items)] <- truth$answers
  structure(data, truth = c(truth[c("component", "traits")], parameters["psi"]))
}

described_items <- function(items) {
  if (!is.list(items) || !rlang::is_dictionaryish(items) || length(items) == 0) {
    stop_argument("items", "a list named by item", items)
  }
  Map(function(example, name) {
    if (is.numeric(example)) return(list(name = name, type = "numeric", dims = name))
    if (nlevels(example) < 2) {
      stop_argument(paste0("items$", name), "numeric, or a factor of two or more levels", example)
    }
    values <- factor(levels(example), levels(example), ordered = is.ordered(example))
    with_yes_last(read_item(values, name, guess_item_type(values)))
  }, items, names(items))
}

refuse_unused_parameters <- function(parameters, items, mixing, graph) {
  has <- function(name) length(parameters[[name]]) > 0
  types <- item_values(items, "type")
  if (length(all.vars(mixing)) > 0 && !has("gamma")) refuse_unused("mixing", "without `parameters$gamma`")
  if (!is.null(graph) && !has("tau2")) refuse_unused("graph", "without `parameters$tau2`")
  if (has("pi") && has("gamma")) refuse_unused("parameters$pi", "beside `parameters$gamma`")
  if (has("sigma2") && !"numeric" %in% types) refuse_unused("parameters$sigma2", "without a numeric item")
  for (name in setdiff(names(parameters$threshold), names(items)[types == "ordinal"])) {
    refuse_unused(paste0("parameters$threshold$", name), "unless that is an ordinal item")
  }
}

check_survey_parameters <- function(parameters, items, terms) {
  known <- c("mu", "lambda", "threshold", "sigma2", "pi", "gamma", "tau2", "zeta", "mixing_decay")
  check_subset(rlang::names2(parameters), "names(parameters)", known)
  dims <- length(item_dims(items))
  components <- NCOL(parameters$mu)
  if (components > 1 && is.null(parameters$gamma)) {
    weights <- check_positives(parameters$pi, "parameters$pi", components)
    parameters$gamma <- as.list(log(weights[-1] / weights[1]))
  }
  numeric <- names(items)[item_values(items, "type") == "numeric"]
  loadings <- parameter_list(
    parameters, "lambda", components, check_coefficients, dims, NCOL(parameters$lambda[[1]]), optional = TRUE
  )
  c(check_mixing_parameters(parameters, components, terms), list(
    mu = check_coefficients(parameters$mu, "parameters$mu", dims, components),
    lambda = if (length(loadings) > 0) loadings else rep(list(matrix(0, dims, 0)), components),
    threshold = lapply(
      Filter(function(item) item$type == "ordinal", items), check_thresholds, parameters$threshold
    ),
    sigma2 = if (length(numeric) > 0) {
      stats::setNames(check_positives(parameters$sigma2, "parameters$sigma2", length(numeric)), numeric)
    }
  ))
}

check_thresholds <- function(item, thresholds) {
  values <- as.list(thresholds)[[item$name]]
  count <- length(item$values) - 2
  if (!all_finite(values) || length(values) != count || any(diff(c(0, values)) <= 0)) {
    stop_argument(
      paste0("parameters$threshold$", item$name), count_of(count, "rising positive number"), values
    )
  }
  values
}

draw_survey_rows <- function(items, parameters, regressors, areas) {
  component <- draw_components(parameters$gamma, parameters$psi, regressors, areas)
  count <- length(component)
  traits <- matrix(stats::rnorm(count * ncol(parameters$lambda[[1]])), count)
  means <- t(parameters$mu)[component, , drop = FALSE]
  for (k in unique(component)) {
    own <- component == k
    means[own, ] <- means[own, ] + tcrossprod(traits[own, , drop = FALSE], parameters$lambda[[k]])
  }
  owners <- item_values(items, "name", by_dim = TRUE)
  answers <- lapply(items, function(item) {
    deviation <- if (item$type == "numeric") sqrt(parameters$sigma2[[item$name]]) else 1
    latent <- means[, owners == item$name, drop = FALSE] +
      stats::rnorm(count * length(item$dims), sd = deviation)
    switch(item$type,
      numeric = latent[, 1],
      nominal = item$values[max.col(cbind(0, latent), ties.method = "first")],
      item$values[findInterval(latent, c(0, parameters$threshold[[item$name]])) + 1]
    )
  })
  list(answers = data.frame(answers, check.names = FALSE), component = component, traits = traits)
}
