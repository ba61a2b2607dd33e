# The checked data of a spatial mixture, as a fit that has no priors or draws yet. `sample` is from
# read_sampling(). Names of `groups` may start again in each value of the column `outer`. `observed` is
# what read_outcomes() needs of the call.
mixture_data <- function(formula, mixing, sample, area, graph, spec, groups = NULL, observed = list(),
                         outer = NULL, coords = NULL) {
  check_formula(formula, "formula", sides = 2)
  if (!is.null(mixing)) check_formula(mixing, "mixing", sides = 1)
  places <- regression_areas(sample$table, area, graph, spec, coords)
  table <- plain_table(sample$table)
  groups <- new_groups(groups, sample, spec)
  grouping <- c(groups$outer$column, groups$column)
  in_use <- c(
    all.vars(formula[[2]]), area, coords, grouping, sample$sampling$columns, scale_columns(observed)
  )
  terms <- list(formula = covariate_terms(formula, "formula", table, in_use, no_offset = NULL))
  terms$mixing <- if (spec$components == 1) {
    intercept_terms()
  } else if (is.null(mixing)) {
    without_offset(terms$formula)
  } else {
    covariate_terms(mixing, "mixing", table, in_use)
  }
  measured <- formula_columns(formula[-3], "formula", table)
  covariates <- formula_columns(terms$formula, "formula", table)
  covariates <- add_columns(covariates, formula_columns(terms$mixing, "mixing", table))
  read <- read_outcomes(formula, measured, table, observed)
  outcomes <- read$outcomes
  unusable <- c(
    list(`no outcome` = rowSums(!is.na(outcomes)) == 0), places$missing,
    if (!is.null(groups)) list(`no group` = is.na(groups$of_row)), missing_covariates(covariates)
  )
  rows <- usable_rows(with_weightless(unusable, sample$sampling))
  regressors <- Map(new_regressors, terms, names(terms), list(covariates[rows, , drop = FALSE]), list(rows))
  kept <- c(area, coords, grouping, scale_columns(observed))
  fit <- new_fit(
    "spatial_mixture",
    formula = formula, spec = spec,
    data = add_columns(add_columns(measured, covariates), table[unique(kept)]),
    area = area, graph = places$graph, ids = places$ids, rows = rows, areas = places$area[rows],
    outcomes = outcomes[rows, , drop = FALSE],
    regressors = list(means = regressors$formula, mixing = regressors$mixing)
  )
  fit <- with_points(fit, places)
  check_offset_width(regressors$formula, outcomes)
  fit <- with_observation(fit, read)
  fit$spec$offset <- if (!is.null(regressors$formula$offset)) TRUE
  fit$groups <- groups
  fit <- with_recurring_groups(fit, table, outer)
  fit <- with_sampling(fit, sample$sampling, table)
  fit <- with_weightless_rows(fit, !Reduce(`|`, unusable), covariates, places$area, list(outcomes = outcomes))
  check_fitted_outcomes(fit)
  check_codes_in_formulas(fit, uncounted_columns(fit, measured))
  fit$thin_areas <- are_thin_areas(fit)
  sort_into_cells(check_enough_rows(fit))
}

# The engine merges consecutive rows that share a predictor. Sorting by the outcomes too makes the
# draws independent of the order of the user's rows.
sort_into_cells <- function(fit) {
  with_rows_of(fit, sort_rows(
    is.na(fit$outcomes), measurement_kinds(fit), fit$areas, fitted_groups(fit), fit$regressors$mixing$matrix,
    fit$regressors$means$matrix, mean_offsets(fit), fit$outcomes, row_scales(fit), row_weights(fit)
  ))
}

#' @export
data_arrays.spatlatent_mixture <- function(fit, rows = seq_along(fit$rows)) {
  by_row <- list(
    area = fit$areas[rows] - 1,
    means.regressors = fit$regressors$means$matrix[rows, ],
    mixing.regressors = fit$regressors$mixing$matrix[rows, ]
  )
  by_row$means.offset <- mean_offsets(fit)[rows, ]
  c(regression_map_arrays(fit), by_row, group_arrays(fit, rows), outcome_arrays(fit, rows))
}
