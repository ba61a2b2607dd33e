# The checked data of a spatial factor model, as a fit that has no priors or draws yet. Its rows are
# those with an indicator, in the order of their cells.
factor_data <- function(given, table, map, spec) {
  index <- if (!is.null(given$index)) check_formula(given$index, "index", sides = 1)
  observed_by <- observation_columns(given, table)
  in_use <- c(map$area_column, map$coords, map$time$column, given$size, observed_by$column, all.vars(index))
  parts <- split_factor_formula(given$formula, table, in_use)
  measured <- formula_columns(parts$indicators, "formula", table)
  outcomes <- outcome_matrix(parts$indicators, measured)
  check_enough_indicators(colnames(outcomes), spec$factors)
  observation <- new_observation(observed_by, colnames(outcomes), table, is.na(outcomes))
  outcomes <- observed_outcomes(outcomes, observation)
  observation <- with_usable_margins(observation, outcomes)
  limits <- count_limits(given$limits, outcomes, observation)
  covariates <- formula_columns(parts$covariates, "formula", table)
  if (!is.null(map$time)) map$time$repeats <- find_repeats(outcomes, map, is_complete(covariates))
  outcomes <- without_repeats(outcomes, map$time)
  sizes <- area_sizes(table, given$size)
  rows <- usable_rows(c(
    list(`no indicator` = rowSums(!is.na(outcomes)) == 0, `no area` = is.na(map$area)),
    list(`no time` = !is.na(map$area) & is.na(map$cell), `no positive size` = is.na(sizes)),
    missing_covariates(covariates)
  ), fate = "Any such area on the map still gets an index.")
  rows <- rows[order(map$cell[rows])]
  fit <- new_fit(
    "spatial_factor",
    formula = given$formula, spec = spec, area = map$area_column, size = given$size, graph = map$graph,
    ids = map$ids,
    data = add_columns(add_columns(measured, covariates), table[intersect(in_use, names(table))]),
    rows = rows, areas = map$area[rows], row_areas = map$area, outcomes = outcomes[rows, , drop = FALSE],
    regressors = list(
      means = new_regressors(parts$covariates, "formula", covariates[rows, , drop = FALSE], rows)
    ),
    index_regressors = index_regressors(index, table, map), sites = map$sites,
    sizes = sizes_by_area(sizes, map, rows)
  )
  fit$index_recipe <- attr(fit$index_regressors, "recipe")
  attr(fit$index_regressors, "recipe") <- NULL
  fit$coords <- map$coords
  fit$observation <- observation
  fit$limits <- limits
  fit$time <- map$time
  check_factor_data(fit, index, names(measured))
}

count_limits <- function(limits, outcomes, observation) {
  plain <- intersect(names(limits), setdiff(colnames(outcomes), colnames(outcomes)[is_count(observation)]))
  if (length(plain) > 0) {
    stop_spatlatent(
      "In an index `limits` are for counts, and ", list_names(plain), " has no total or exposure."
    )
  }
  limits <- new_limits(limits, outcomes, observation)
  warn_of_suppression(outcomes, observation, limits)
  limits
}

check_factor_data <- function(fit, index, measured) {
  check_outcomes_vary(crude_outcomes(fit))
  # The largest areas' counts lie far from the rest, as codes would.
  check_codes_in_formulas(fit, setdiff(measured, colnames(fit$outcomes)[is_count(fit$observation)]))
  regressors <- fit$regressors$means$matrix
  if (!is.null(index)) {
    check_full_rank(cbind(regressors, fit$index_regressors[fitted_cells(fit), , drop = FALSE]), "index")
  }
  fit <- with_least_squares(fit)
  if (!is.null(fit$time)) {
    check_varies_between_areas(fit)
    fit$time$is_relative <- is_relative(fit)
    fit$time$has_levels <- !fit$time$is_relative && !index_includes_time(fit, all.vars(index))
    fit$time$shifts <- new_shifts(fit)
    note_partial_areas(fit)
  }
  fit
}

with_least_squares <- function(fit) {
  roots <- sqrt(fit$sizes[fit$areas])
  fit$least_squares <- least_squares(roots * linear_outcomes(fit), roots * fit$regressors$means$matrix)
  fit
}

# The indicators as the left side of a formula, and the terms of their covariates.
split_factor_formula <- function(formula, table, in_use) {
  if (!inherits(formula, "formula")) {
    stop_spatlatent("`formula` must be a formula such as ~ a + b + c.")
  }
  if (length(formula) == 3) {
    covariates <- covariate_terms(formula, "formula", table, c(in_use, all.vars(formula[[2]])), paste(
      "each indicator has units of its own, so no one offset suits them all. Subtract it from an indicator,",
      "as in I(income - expected), or give a count its `exposures`"
    ))
    return(list(indicators = formula[-3], covariates = covariates))
  }
  formula[[2]] <- as.call(c(quote(cbind), listed_variables(formula, table, in_use)))
  list(indicators = formula, covariates = intercept_terms())
}

# Ledermann's bound: the covariances must be at least as many as the parameters that describe them.
check_enough_indicators <- function(indicators, factors) {
  needed <- ceiling(factors + (1 + sqrt(1 + 8 * factors)) / 2)
  if (length(indicators) < needed) {
    stop_spatlatent(
      "`factors` is ", factors, ", which needs at least ", needed, " indicators, but `formula` has ",
      length(indicators), ": ", list_names(indicators), "."
    )
  }
}

# Each row's size, or NA where it is missing or zero.
area_sizes <- function(table, size) {
  if (is.null(size)) return(rep(1, nrow(table)))
  sizes <- numeric_column(size, "size", table)
  refuse_values(sizes, sizes < 0, paste0("The `size` column `", size, "`"), "is negative")
  sizes <- replace(sizes, which(sizes == 0), NA)
  if (!inherits(table[[size]], "AsIs")) check_missing_codes(sizes, size)
  sizes
}

# An area without a size gets the median of some rows'.
sizes_by_area <- function(sizes, map, rows = which(!is.na(sizes))) {
  own <- by_area(cbind(sizes), map)[, 1]
  replace(own, is.na(own), stats::median(sizes[rows]))
}

no_index_offset <- "the index has no units in which an effect could be known. Make it an ordinary term"

# The centred covariates of the index, by cell, and zero where a cell lacks them. Their `recipe` reads new
# rows.
index_regressors <- function(index, table, map) {
  cells <- length(map$ids) * time_count(map)
  if (is.null(index)) return(matrix(0, cells, 0))
  terms <- covariate_terms(index, "index", table, c(map$area_column, map$time$column), no_index_offset)
  attr(terms, "intercept") <- 1L
  columns <- formula_columns(terms, "index", table)
  rows <- which(is_complete(columns) & !is.na(map$cell))
  recipe <- new_regressors(terms, "index", columns[rows, , drop = FALSE], rows)
  regressors <- recipe$matrix[, -1, drop = FALSE]
  check_coded_columns(labelled_rows(columns, rows), regressors, terms)
  if (length(rows) < cells) {
    inform_spatlatent(
      "The covariates in `index` are taken at their means for ",
      count_of(cells - length(rows), if (is.null(map$time)) "area" else "area-time"), " without them."
    )
  }
  centred <- matrix(0, cells, ncol(regressors), dimnames = dimnames(regressors))
  centred[map$cell[rows], ] <- sweep(regressors, 2, colMeans(regressors))
  structure(centred, recipe = c(recipe[names(recipe) != "matrix"], list(centres = colMeans(regressors))))
}
