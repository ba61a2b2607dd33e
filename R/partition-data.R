most_cluster_process_values <- 1500

# The checked data of a partition model, as a fit that has no priors or draws yet.
partition_data <- function(formula, local, data, places, area, spec, scale_coords, partition, observed) {
  table <- plain_table(data)
  kept <- unique(c(places$columns, area, scale_columns(observed)))
  terms <- partition_terms(formula, local, table, c(all.vars(formula[[2]]), kept, names(partition$minimum)))
  measured <- formula_columns(formula[-3], "formula", table)
  covariates <- formula_columns(terms$all, "formula", table)
  covariates <- add_columns(covariates, read_prior_columns(partition, table))
  read <- read_outcomes(formula, measured, table, observed, shapes = FALSE)
  outcomes <- read$outcomes
  rows <- usable_rows(c(
    list(`no outcome` = rowSums(!is.na(outcomes)) == 0), missing_places(places, spec$partition),
    missing_covariates(covariates)
  ))
  regressors <- new_regressors(terms$all, "formula", covariates[rows, , drop = FALSE], rows)
  sites <- distinct_sites(places, rows, scale_coords, has_scaled_sites(places, spec))
  order <- sort_rows(
    sites$of_row, regressors$matrix, regressors$offset,
    cbind(outcomes, read$observation$scales)[rows, , drop = FALSE]
  )
  rows <- rows[order]
  sites$of_row <- sites$of_row[order]
  regressors <- regressor_rows(regressors, order)
  regressors$local <- spec$partition != "NONE" & in_terms(regressors, terms$local)
  fit <- new_fit(
    "spatial_partition",
    formula = formula, spec = spec,
    data = add_columns(add_columns(measured, covariates), table[kept]),
    area = area, graph = places$graph, ids = site_ids(sites, places$graph, table, area, rows),
    rows = rows, areas = places$area[rows], sites = sites, outcomes = outcomes[rows, , drop = FALSE],
    regressors = list(means = regressors)
  )
  fit <- with_observation(fit, read)
  if (is_measured(fit)) fit$observation$error_free <- is_lone_binary(fit)
  check_codes_in_formulas(fit, uncounted_columns(fit, measured))
  fit
}

# The terms that `local` lists, and all terms, which include those.
partition_terms <- function(formula, local, table, in_use) {
  global <- covariate_terms(formula, "formula", table, in_use, no_offset = NULL)
  no_offset <- "it has no coefficient to differ by cluster, and belongs in `formula`"
  local <- covariate_terms(local, "local", table, in_use, no_offset)
  formula_columns(local, "local", table)
  intercept <- max(attr(global, "intercept"), attr(local, "intercept"))
  both <- call("~", call("+", call("+", call("(", global[[2]]), call("(", local[[2]])), as.double(intercept)))
  list(all = stats::terms(stats::as.formula(both, environment(formula))), local = local)
}

check_partition_data <- function(fit) {
  spec <- fit$spec
  check_offset_width(fit$regressors$means, fit$outcomes)
  if (!spec$priorOnly) check_fitted_outcomes(fit, unexplained_outcomes(fit))
  check_binary_partition(fit)
  differs <- any(fit$regressors$means$local) || spec$clusterErrors || is_per_cluster(spec$field)
  if (spec$partition != "NONE" && !differs) {
    stop_spatlatent(
      "Nothing differs between the clusters: `local` has no term.",
      advice = "Add one, or use `cluster_variance` or field_gp(per_cluster = TRUE)."
    )
  }
  if (is_per_cluster(spec$field) && length(fit$outcomes) > most_cluster_process_values) {
    stop_spatlatent(
      "A process per cluster takes at most ", count_of(most_cluster_process_values, "value"),
      " of the outcomes, not ", count_of(length(fit$outcomes), "value"), ".",
      advice = "Use one global field_gp(), which scales to many sites."
    )
  }
}

# A field's steps trade its variance against that of the errors, which a binary outcome fixes.
check_binary_partition <- function(fit) {
  binary <- colnames(fit$outcomes)[unit_variances(fit)]
  if (length(binary) > 0 && is_field(fit$spec$field)) {
    stop_spatlatent(
      "The outcome `", binary[1], "` is binary, and a partition of such outcomes takes no `field`.",
      advice = "Count the outcome by site and give `totals`, or use spatial_mixture()."
    )
  }
  if (!has_row_errors(fit) && fit$spec$clusterErrors) {
    stop_spatlatent("`cluster_variance` needs errors, and the binary outcome `", binary, "` has none.")
  }
}

# The crude outcomes, and the continuous ones less any offsets, under names that say so.
unexplained_outcomes <- function(fit) {
  values <- crude_outcomes(fit)
  own <- !is_discrete(fit) & !is.null(mean_offsets(fit))
  if (any(own)) values[, own] <- outcomes_less_offsets(fit)[, own]
  colnames(values)[own] <- paste(colnames(values)[own], "- offset")
  values
}

# The engine takes the local terms first.
term_order <- function(fit) {
  order(!fit$regressors$means$local)
}

#' @export
data_arrays.spatlatent_partition <- function(fit, rows = seq_along(fit$rows)) {
  partition_arrays(fit, rows)
}

# `new` holds sites at which to predict, as new_sites() gives them.
partition_arrays <- function(fit, rows, new = NULL) {
  areas <- c(fit$sites$areas, new$areas)
  # Where there are no points, independent effects need only that the sites differ.
  points <- rbind(fit$sites$scaled, new$scaled) %||% cbind(areas * is_field(fit$spec$field), 0)
  by_row <- list(
    site = fit$sites$of_row[rows] - 1,
    regressors = fit$regressors$means$matrix[rows, term_order(fit)],
    localTerms = sum(fit$regressors$means$local)
  )
  by_row$offsets <- mean_offsets(fit)[rows, ]
  prior <- c(partition_prior_arrays(fit, areas), prior_column_arrays(fit$partition, new$features))
  arrays <- c(by_row, outcome_arrays(fit, rows), site_arrays(points), list(partition = prior))
  arrays$field <- if (is_field(fit$spec$field)) fit$structure$arrays
  arrays
}
