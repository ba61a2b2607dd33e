# New data, scored under each draw of a spatial factor model's parameters.

# What the engine's IndexScores needs of the fitted indices.
scoring_arrays <- function(fit, typical_draw = rowMeans(draws_at(fit))) {
  spreads <- vapply(seq_len(fit$spec$factors), function(f) mean(index_standard(fit, f)$scales), 0)
  list(typicalDraw = typical_draw, spreads = spreads)
}

# A fit whose areas are those of `newdata`. It has the `fitted_map` too, against which classes are cut.
scored_areas <- function(fit, newdata, graph) {
  fit <- replace_draws(fit, draws_at(fit, draws = summary_draws(fit)))
  table <- new_table(fit, newdata)
  times <- scored_times(fit, table)
  ids <- scored_ids(fit, table, times$of_row)
  map <- scored_map(fit, newdata, ids, graph)
  wanted <- sort(unique(map$area))
  values <- lapply(seq_along(times$fitted), function(time) {
    rows <- which(times$of_row == time & !is.na(map$area))
    scores <- score_map(fit, one_time_model(fit, table, rows, map), times$fitted[time])
    scores[wanted, , , drop = FALSE]
  })
  values <- aperm(array(unlist(values), c(dim(values[[1]]), length(values))), c(1, 4, 2, 3))
  scored <- with_index_of(fit, map$ids[wanted], matrix(values, ncol = draw_count(fit)))
  for (f in seq_along(scored$standard)) {
    scored$standard[[f]]$centres <- scored$standard[[f]]$centres[times$fitted, , drop = FALSE]
  }
  scored$time$values <- times$values
  if (is.null(fit$time)) scored$time <- NULL
  scored$fitted_map <- function(f, time, draws) draws_at(fit, index_rows(fit, f, times$fitted[time]), draws)
  scored
}

# The distinct `values` of any times, each row's, and the `fitted` time that each is measured as.
scored_times <- function(fit, table) {
  column <- fit$time$column
  if (is.null(column)) return(list(of_row = rep(1L, nrow(table)), fitted = 1L))
  check_new_columns(list(columns = column), table)
  refuse_values(
    table[[column]], is.na(table[[column]]), paste0("The column `", column, "` of `newdata`"), "is missing"
  )
  values <- sort(unique(table[[column]]))
  fitted <- match_times(values, fit)
  if (anyNA(fitted) && !is.null(fit$time$shifts)) {
    inform_spatlatent(
      "At times that were not fitted, the indicators are taken to mean what they did at the last."
    )
  }
  list(
    values = values, of_row = match(table[[column]], values),
    fitted = replace(fitted, is.na(fitted), time_count(fit))
  )
}

scored_ids <- function(fit, table, times) {
  column <- area_column(fit)
  if (!column %in% names(table)) {
    if (!is.null(fit$area)) check_new_columns(list(columns = column), table)
    return(NULL)
  }
  subject <- paste0("The column `", column, "` of `newdata`")
  ids <- text_to_meet(table[[column]], fit$ids, subject)
  refuse_values(ids, is.na(ids), subject, "is missing")
  refuse_values(ids, duplicated(data.frame(ids, times)), subject, "has more than one row for an area")
  ids
}

# The `ids`, `structure` and any `graph` on which new rows are scored, and each row's `area`. Unless a map is
# known, the areas are `independent`.
scored_map <- function(fit, newdata, ids, graph) {
  field <- fit$structure$field
  if (!is_spatial(field) && !is.null(graph)) refuse_unused("graph", "where the fit's areas are independent")
  areas <- if (is.null(graph)) fitted_areas_of(fit, newdata, ids)
  if (!is.null(areas)) return(c(fit[c("ids", "structure")], list(area = areas)))
  if (is_spatial(field)) {
    if (has_own_map(fit, newdata, graph)) return(new_scored_map(fit, newdata, graph))
    inform_spatlatent("`newdata` has new areas and no `graph`, so each is scored without its neighbours.")
  }
  ids <- ids %||% id_text(seq_len(nrow(newdata)))
  map <- list(ids = unique(ids), area = match(ids, unique(ids)), independent = is_spatial(field))
  c(map, list(structure = new_structure(NULL, map)))
}

# NULL unless every row is in a fitted area.
fitted_areas_of <- function(fit, newdata, ids) {
  areas <- if (!is.null(ids)) find_ids(ids, fit$ids) else if (nrow(newdata) == nrow(fit$data)) fit$row_areas
  if (!anyNA(areas)) areas
}

has_own_map <- function(fit, newdata, graph) {
  !is.null(graph) || inherits(newdata, "sf") || (!uses_graph(fit$structure$field) && !is.null(fit$coords))
}

new_scored_map <- function(fit, newdata, graph) {
  data <- check_data_frame(newdata, "newdata")
  first <- if (is.null(fit$area)) TRUE else !duplicated(data[[fit$area]])
  map <- factor_map(data[first, ], fit$area, graph, fit$coords, fit$structure$field)
  map$edge_unit <- fit$edge_unit
  structure <- new_structure(fit$structure$field, map)
  limits <- structure$prior$limits %||% c(-Inf, Inf)
  drawn <- draws_at(fit, which(fit$variables$base %in% c("omega", "decay")))
  if (any(drawn < limits[1] | drawn > limits[2])) {
    stop_spatlatent(
      "The fitted `", structure$parameter, "` gives no valid field on the new map.",
      advice = "Fit the index with the default field_car(), whose range is the same on every map."
    )
  }
  areas <- if (is.null(fit$area)) map$area else map$area[match(data[[fit$area]], data[[fit$area]][first])]
  list(ids = map$ids, structure = structure, area = areas)
}

# The fit's measurement model with some new rows of one time, on a map. `index_means` has the rows' covariates
# of the index.
one_time_model <- function(fit, table, rows, map) {
  check_new_columns(fit$regressors$means, table)
  new <- with_new_indicators(fit, table)
  check_new_columns(list(columns = fit$size), table)
  sizes <- area_sizes(table, fit$size)
  usable <- is_complete(table[fit$regressors$means$columns]) & !is.na(sizes)
  note_rows(rows[!usable[rows]], "The indicators are not used, for lack of a covariate or a size,")
  index_means <- matrix(0, length(map$ids), ncol(fit$index_regressors))
  index_means[map$area[rows], ] <- new_index_regressors(fit, table, rows)
  rows <- rows[usable[rows]]
  if (length(rows) == 0) refuse_incomplete_rows(table[c(fit$regressors$means$columns, fit$size)])
  new[c("rows", "areas", "ids", "structure")] <- list(rows, map$area[rows], map$ids, map$structure)
  new$outcomes <- new$outcomes[rows, , drop = FALSE]
  new$regressors$means$matrix <- regressor_matrix(fit$regressors$means, table[rows, , drop = FALSE], rows)
  new$sizes <- replace(rep(stats::median(fit$sizes), length(map$ids)), new$areas, sizes[rows])
  new$index_regressors <- matrix(0, length(map$ids), 0)
  new$time <- NULL
  new$spec$field <- map$structure$spec
  unused <- c(
    "alpha", "level", "rho", "kappa", "shift_scale", if (is.null(map$structure$parameter)) c("omega", "decay")
  )
  new$prior[unused] <- NULL
  new$variables <- factor_variables(new)
  list(fit = new, index_means = index_means, independent = isTRUE(map$independent))
}

# The fit with the `outcomes` and `observation` of every row of a table.
with_new_indicators <- function(fit, table) {
  names <- colnames(fit$outcomes)
  parts <- if (length(fit$formula) == 3) {
    outcome_parts(fit$formula)
  } else {
    listed_variables(fit$formula, fit$data, NULL)
  }
  if (length(fit$formula) == 2) parts <- parts[part_labels(parts) %in% names]
  present <- vapply(parts, function(part) {
    all(vapply(intersect(all.vars(part), names(fit$data)), function(column) !all(is.na(table[[column]])), NA))
  }, NA)
  if (!any(present)) stop_spatlatent("`newdata` has none of the indicators ", list_names(names), ".")
  lacking <- part_labels(parts)[!present]
  if (length(lacking) > 0) inform_spatlatent("`newdata` lacks ", list_names(lacking), ", taken as missing.")
  formula <- stats::as.formula(call("~", as.call(c(quote(cbind), parts[present]))), environment(fit$formula))
  wanted <- setdiff(names, lacking)
  outcomes <- matrix(NA_real_, nrow(table), length(names), dimnames = list(NULL, names))
  outcomes[, wanted] <- new_outcomes(replace(fit, "formula", list(formula)), table, wanted)
  if (!is.null(fit$observation)) {
    fit$observation <- with_usable_margins(new_indicator_scales(fit, table, outcomes), outcomes)
  }
  replace(fit, "outcomes", list(observed_outcomes(outcomes, fit$observation)))
}

new_indicator_scales <- function(fit, table, outcomes) {
  own <- data.frame(fit$observation[c("argument", "column")], indicator = colnames(outcomes))
  own <- own[own$argument != "plain", ]
  for (i in which(!own$column %in% names(table))) {
    if (!all(is.na(outcomes[, own$indicator[i]]))) {
      stop_spatlatent(
        "`newdata` has the indicator `", own$indicator[i], "`, but lacks its `",
        own$argument[i], "` column `",
        own$column[i], "`."
      )
    }
    table[[own$column[i]]] <- 1
  }
  new_observation(own, colnames(outcomes), table, is.na(outcomes))
}

# Centred as the fitted ones were, and zero where a row lacks them.
new_index_regressors <- function(fit, table, rows) {
  centred <- matrix(0, length(rows), ncol(fit$index_regressors))
  if (ncol(centred) == 0) return(centred)
  recipe <- fit$index_recipe %||% stop_spatlatent(
    "An earlier version made this fit, and did not keep how to read the covariates in `index`.",
    advice = "Fit it again with update(fit)."
  )
  check_new_columns(recipe, table)
  known <- is_complete(table[recipe$columns])[rows]
  note_rows(rows[!known], "The covariates in `index` are taken at their means")
  matrix <- regressor_matrix(recipe, table[rows[known], , drop = FALSE], rows[known])
  centred[known, ] <- sweep(matrix[, -1, drop = FALSE], 2, recipe$centres)
  centred
}

# An array of areas by factors by draws.
score_map <- function(fit, model, time) {
  new <- model$fit
  factors <- seq_len(fit$spec$factors)
  check_table_size(c(length(new$ids), length(factors), draw_count(fit)), "The scores", "Score fewer areas.")
  draws <- draws_at(fit, match(new$variables$name, fit$variables$name))
  for (f in factors) {
    centres <- index_moments(fit, list(factor = f, rows = index_rows(fit, f, time)))[1, ]
    explained <- model$index_means %*% draws_at(fit, variable_rows(fit, "alpha", f))
    draws[variable_rows(new, "index", f), ] <- explained + rep(centres, each = length(new$ids))
  }
  new <- replace_draws(new, with_shifted_intercepts(draws, fit, new, time))
  arrays <- scoring_arrays(fit, rowMeans(draws_at(new)))
  # Areas without neighbours vary as much as the fitted ones did.
  scale <- if (model$independent) arrays$spreads / sqrt(mean(1 / fit$sizes)) else rep(1, length(factors))
  arrays <- c(data_arrays(new), arrays, list(fieldDeviations = scale))
  row_draws(new, "score", length(factors), rows = seq_along(new$ids), arrays = arrays)
}

with_shifted_intercepts <- function(draws, fit, new, time) {
  shifts <- which(fit$time$shifts$time == time)
  if (length(shifts) == 0) return(draws)
  terms <- colnames(fit$regressors$means$matrix)
  if (terms[1] != "(Intercept)") stop_spatlatent("A fit over time needs an intercept to score `newdata`.")
  rows <- matrix(variable_rows(new, "beta"), length(terms))[1, fit$time$shifts$indicator[shifts]]
  draws[rows, ] <- draws[rows, ] + draws_at(fit, variable_rows(fit, "shift")[shifts])
  draws
}
