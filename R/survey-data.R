most_latent_coordinates <- 1000

# The two steps in which a survey's columns are read: `answers` settles which are no answer, and `items`
# describes those of the usable rows.
answer_reader <- function() {
  list(answers = without_non_answers_in_order, items = read_survey_items)
}

# The checked data of a survey model, as a fit that has no priors or draws yet.
survey_data <- function(given, spec, reader) {
  formula <- given$formula
  formulas <- survey_formulas(given, spec)
  area <- given$area
  sample <- read_sampling(given)
  check_formula(formula, "formula", sides = 1)
  places <- regression_areas(sample$table, area, given$graph, spec, given$coords)
  table <- plain_table(sample$table)
  in_use <- c(area, given$coords, sample$sampling$columns)
  parts <- listed_variables(formula, table, c(in_use, unlist(lapply(formulas, all.vars))))
  if (length(parts) < 2) stop_spatlatent("`formula` must list at least two items, not ", length(parts), ".")
  listing <- stats::as.formula(call("~", as.call(c(quote(list), parts))), environment(formula))
  measured <- formula_columns(listing, "formula", table)
  terms <- Map(function(own, name) {
    comparison_terms(covariate_terms(own, name, table, c(in_use, names(measured))), name, names(measured))
  }, formulas, names(formulas))
  covariates <- Reduce(add_columns, Map(formula_columns, terms, names(terms), list(table)))
  columns <- item_columns(parts, measured, environment(formula))
  types <- check_item_types(given$types, names(columns))
  non_answers <- check_non_answers(given$non_answers, names(columns))
  inform_of_absent_non_answers(columns, non_answers)
  columns <- decoded_columns(reader$answers(columns, non_answers, types), names(which(types == "numeric")))
  unanswered <- Reduce(`&`, lapply(columns, is.na))
  unusable <- c(list(`no answer` = unanswered), places$missing, missing_covariates(covariates))
  rows <- usable_rows(with_weightless(unusable, sample$sampling))
  whole_columns <- columns
  columns <- lapply(columns, item_rows, rows)
  check_no_text_items(columns, types, parts, rows)
  check_item_codes(columns, types, non_answers, parts, measured)
  items <- reader$items(columns, types, spec$factors)
  warn_of_doubtful_answers(columns, items, non_answers)
  fit <- new_fit(
    "factor_mixture",
    formula = formula, spec = spec,
    data = add_columns(add_columns(measured, covariates), table[union(area, given$coords)]),
    area = area, graph = places$graph, ids = places$ids, items = items, parts = parts,
    regressors = Map(new_regressors, terms, names(terms), list(covariates[rows, , drop = FALSE]), list(rows))
  )
  fit <- with_points(fit, places)
  fit$non_answers <- non_answers
  check_coded_columns(labelled_rows(covariates, rows), all_regressors(fit), terms)
  fit$rows <- rows
  fit$areas <- places$area[rows]
  fit <- with_sampling(fit, sample$sampling, table)
  warn_if_groups_are_confounded(fit)
  fit <- with_weightless_rows(
    fit, !Reduce(`|`, unusable), covariates, places$area, known_answers(items, whole_columns)
  )
  fit <- with_answers(fit, rows, answer_codes(items, columns), places$area[rows])
  check_survey_size(with_comparisons(fit))
}

all_regressors <- function(fit) {
  do.call(cbind, unname(lapply(fit$regressors, `[[`, "matrix")))
}

# The `answers` and `outcomes` of any rows, without the levels that no fitted row gives.
known_answers <- function(items, columns) {
  known <- lapply(items, function(item) {
    column <- columns[[item$name]]
    if (item$type == "numeric") column else replace(column, !id_text(column) %in% id_text(item$values), NA)
  })
  answers <- answer_codes(items, known)
  list(answers = answers, outcomes = answer_outcomes(items, answers))
}

# The engine merges consecutive equal rows, and sorting makes the draws independent of their order.
# The fit's regressors must already be those of these rows.
with_answers <- function(fit, rows, answers, areas) {
  numbers_first <- answers[, order(level_counts(fit$items) > 0), drop = FALSE]
  order <- sort_rows(
    areas, fit$groups$of_row[rows], all_regressors(fit), numbers_first, fit$sampling$weights[rows]
  )
  fit$rows <- rows[order]
  fit$areas <- areas[order]
  fit$answers <- answers[order, , drop = FALSE]
  fit$outcomes <- answer_outcomes(fit$items, fit$answers)
  fit$regressors <- lapply(fit$regressors, regressor_rows, order)
  fit
}

check_survey_size <- function(fit) {
  dims <- ncol(fit$outcomes)
  if (dims > most_latent_coordinates) {
    stop_spatlatent(
      "The items have ", dims, " latent coordinates, and the limit is ", most_latent_coordinates, "."
    )
  }
  if (fit$spec$factors >= dims) {
    stop_spatlatent(
      "`factors` is ", fit$spec$factors, ", but the items have only ", dims, " latent coordinates."
    )
  }
  check_enough_rows(fit)
}

#' @export
data_arrays.spatlatent_factor_mixture <- function(fit, rows = seq_along(fit$rows)) {
  c(regression_map_arrays(fit), group_arrays(fit, rows), list(
    area = fit$areas[rows] - 1, answers = fit$answers[rows, ],
    mixing.regressors = fit$regressors$mixing$matrix[rows, ],
    trait.regressors = centred_regressors(fit$regressors$trait, rows),
    dif.regressors = centred_regressors(fit$regressors$dif, rows)
  ))
}

#' @export
with_fewer_rows.spatlatent_factor_mixture <- function(fit, kept) {
  fit <- with_rows_of(fit, kept)
  fit$spec$recordedRows <- min(fit$spec$recordedRows, length(kept))
  fit$variables <- survey_variables(fit)
  fit
}
