# Equal rows are computed once, and the engine gets the effects of only a few areas and groups at a time.
#' @export
prediction_plan.spatlatent_mixture <- function(fit, newdata, query) {
  rows <- if (is.null(newdata)) fitted_rows(fit) else new_rows(fit, newdata)
  scales <- query_scales(fit, if (is.null(newdata)) fit$data else new_table(fit, newdata), query)
  scales <- scales[rows$usable, , drop = FALSE]
  rows$scales <- if (!is.null(scales)) replace(scales, is.na(scales), 0)
  rows$lacking <- !has_scales(scales)
  regression_plan(fit, rows, query, summary_draws(fit), function(map) {
    model_inputs(with_known_effects(fit), c(map, family_arrays(fit)))
  })
}

# `model` gives the engine's model for a map of some areas and groups. A row that is `lacking` gets no result.
regression_plan <- function(fit, rows, query, draws, model) {
  apart <- if (query$feature == "REPLICATE") seq_along(rows$usable)
  cells <- distinct_rows(
    cbind(rows$area, rows$group, rows$means, rows$offsets, rows$mixing, rows$scales, apart)
  )
  cells$of_row[rows$lacking] <- NA
  groups <- batch_by_units(fit, cbind(rows$area, rows$group)[cells$first, , drop = FALSE])
  if (!is.null(query$averaging)) {
    groups <- unlist(recursive = FALSE, lapply(groups, function(cases) {
      lapply(case_batches(length(cases), query, draws, 4 * batch_numbers), function(own) cases[own])
    }))
  }
  list(
    of_row = cells$of_row[match(seq_len(rows$count), rows$usable)], draws = draws, groups = groups,
    inputs = function(cases) mixture_prediction_inputs(fit, rows, cells$first[cases], query, model)
  )
}

# Rows to predict: their count, which are usable, and those rows' areas, groups, regressors and offsets.
# Areas beyond the fitted ones are at new `points`.
fitted_rows <- function(fit) {
  list(
    count = nrow(fit$data), usable = fit$rows, area = fit$areas,
    group = if (has_implicit_groups(fit)) rep(average_area, length(fit$rows)) else fitted_groups(fit),
    means = fit$regressors$means$matrix, mixing = fit$regressors$mixing$matrix, offsets = mean_offsets(fit)
  )
}

new_rows <- function(fit, newdata) {
  table <- located_table(fit, newdata)
  lapply(fit$regressors, check_new_columns, table)
  usable <- which(is_complete(table[covariate_columns(fit)]))
  if (length(usable) == 0) refuse_incomplete_rows(table[covariate_columns(fit)])
  placed <- if (is_placed_by_points(fit)) areas_by_points(fit, table)
  areas <- if (!is.null(placed)) {
    placed$of_row
  } else if (!has_field(fit$spec)) {
    rep(average_area, nrow(table))
  } else if (is.null(fit$graph)) {
    independent_units(table, fit$area, fit$ids, "area")
  } else {
    new_areas(fit, table)
  }
  groups <- if (!is.null(fit$groups)) new_row_groups(fit, table)
  c(
    list(
      count = nrow(table), usable = usable, area = areas[usable], group = groups[usable],
      points = placed$points
    ),
    lapply(fit$regressors, regressor_matrix, table[usable, , drop = FALSE], usable),
    list(offsets = mean_offsets(fit, table[usable, , drop = FALSE], usable))
  )
}

# The positions among `ids` of new rows whose effects are independent.
independent_units <- function(table, column, ids, noun) {
  text <- id_text((if (!is.null(column)) table[[column]]) %||% rep(NA, nrow(table)))
  units <- replace(rep(average_area, length(text)), !is.na(text), find_ids(text[!is.na(text)], ids))
  if (noun == "area") note_average_areas(sum(is.na(text)), column)
  with_unseen_units(units, text, column, noun)
}

# An area or group that was not fitted gets a negative number, which its id fixes and which seeds its effects.
with_unseen_units <- function(units, text, column, noun) {
  if (anyNA(units)) {
    inform_spatlatent(
      "The column `", column, "` of `newdata` has ids that were not fitted: ",
      list_values(unique(text[is.na(units)])), ". Each is predicted as a new ", noun, ", of unknown effect."
    )
  }
  unseen <- unique(text[is.na(units)])
  seeds <- strtoi(substr(vapply(enc2utf8(unseen), rlang::hash, ""), 1, 7), 16L)
  replace(units, is.na(units), -1L - seeds[match(text[is.na(units)], unseen)])
}

# `units` has a column of areas, and perhaps one of groups. The engine averages over the groups for all
# of a batch's rows or for none.
batch_by_units <- function(fit, units) {
  at_once <- max(1, floor(batch_numbers / (length(summary_draws(fit)) * effect_columns(fit))))
  averaged <- ncol(units) > 1 & units[, ncol(units)] == average_area
  split(seq_len(nrow(units)), 2 * ((distinct_rows(units)$of_row - 1) %/% at_once) + averaged)
}

mixture_prediction_inputs <- function(fit, rows, selected, query, model) {
  areas <- unique(rows$area[selected])
  groups <- unique(rows$group[selected])
  fresh <- areas > length(fit$ids) & has_field(fit$spec)
  shared <- intersect(which(is.na(fit$variables$area) & is.na(variable_groups(fit))), effect_variables(fit))
  sent <- rbind(
    data.frame(first = shared, row = shared, kept = TRUE),
    unit_variables(fit$variables$area, replace(areas, fresh, average_area)),
    unit_variables(variable_groups(fit), groups)
  )
  sent <- sent[order(sent$first), ]
  kriged <- if (any(fresh)) kriged_effects(fit, rows$points[areas[fresh] - length(fit$ids), , drop = FALSE])
  is_kriged <- which(!is.na(fit$variables$area[sent$first]))[fresh]
  position <- function(units, among) if (any(units %in% among)) match(units, among) - 1
  map <- c(graph_arrays(NULL, length(areas)), group_count_arrays(fit, length(groups)))
  unseen <- function(units) {
    if (any(units < 0)) list(positions = which(units < 0) - 1, seeds = units[units < 0])
  }
  list(
    model = model(map), width = nrow(sent),
    rows = list(
      area = position(rows$area[selected], areas), group = position(rows$group[selected], groups),
      unseenAreas = unseen(areas), unseenGroups = unseen(groups), width = nrow(sent),
      averageGroups = position(average_area, groups),
      given = c(query$given, numeric())[colnames(fit$outcomes)], means.regressors = rows$means[selected, ],
      means.offset = rows$offsets[selected, ], mixing.regressors = rows$mixing[selected, ],
      scales = rows$scales[selected, ]
    ),
    batch = function(draws) {
      values <- draws_at(fit, sent$row, draws) * sent$kept
      if (any(fresh)) values[is_kriged, ] <- kriged[, draws]
      list(draws = values)
    }
  )
}

# The `row` of each effect of some units, with the `first` row of its kind. An average or unseen unit borrows
# that first one, and is not `kept` but set to 0.
unit_variables <- function(unit_of_variable, units) {
  first <- rep(which(unit_of_variable == 1), each = length(units))
  data.frame(first, row = first + pmax(units, 1) - 1, kept = rep_len(as.logical(units > 0), length(first)))
}
