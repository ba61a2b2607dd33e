# The one path by which every model predicts.
#
# A query asks for a number of `results` for each row, of a `feature` of the `targets`. The model's
# prediction_plan() turns the rows into numbered cases, and returns a plan:
# * of_row: each row's case, or NA if it cannot be predicted.
# * draws: the numbers of the draws to use. groups: the cases, in sets that fit the heap.
# * inputs(cases): the engine's `model`, the arrays of those `rows`, and `batch(draws)`, which gives the
#   arrays of some draws, at `width` numbers each.
#
# The result has the `keys` of each line, and its other `columns`. See new_averaging() for `averaging`.
answer_query <- function(fit, newdata, targets, given, prob, ...) {
  query <- new_query(targets = targets, given = given, prob = check_probability(prob), ...)
  fit <- predicting_fit(fit, query)
  plan <- query_plan(fit, newdata, query)
  if (is.null(query$averaging)) {
    return(list(
      keys = data.frame(row = rep(seq_along(plan$of_row), each = query$results)),
      columns = interval_table(run_plan(fit, plan, query)[, plan$of_row], !is.null(query$above))
    ))
  }
  results <- averaged_results(fit, plan, query)
  list(keys = results$keys, columns = draw_columns(results$draws, prob, query$averaging$summary, query$above))
}

# It adds at most how many `averages` are wanted, if the rows are grouped.
new_query <- function(...) {
  query <- list(...)
  keys <- query$averaging$keys
  if (!is.null(keys)) query$averages <- prod(vapply(keys, function(values) length(unique(values)), 0))
  query
}

# Averages and draws need a process to be drawn at all new points together, and need no answers of a survey.
predicting_fit <- function(fit, query) {
  fit <- across_modes(fit)
  if (!is.null(query$averaging)) fit[c("kriged_jointly", "may_lack_answers")] <- TRUE
  fit
}

query_plan <- function(fit, newdata, query) {
  plan <- if (query$feature == "OWN_MEAN") own_mean_plan(fit, query) else prediction_plan(fit, newdata, query)
  replace(plan, "draws", list(query$chosen$draws %||% plan$draws))
}

# A feature of all the outcomes of new rows, as an array of those by outcomes by the `chosen` draws.
new_row_draws <- function(fit, newdata, ...) {
  outcomes <- colnames(fit$outcomes)
  query <- new_query(
    targets = outcomes, results = length(outcomes), given = numeric(), prob = 0.95,
    averaging = list(summary = FALSE), ...
  )
  fit <- predicting_fit(fit, query)
  draws <- averaged_results(fit, query_plan(fit, newdata, query), query)$draws
  aperm(array(draws, c(length(outcomes), nrow(draws) / length(outcomes), ncol(draws))), c(2, 1, 3))
}

# A case that is only added to a few averages takes about this many numbers for each result.
streamed_numbers <- 20

# Cuts cases into sets that fit the heap, at `most` numbers each.
case_batches <- function(count, query, draws, most = batch_numbers, least_numbers = 0) {
  results <- max(1, query$results)
  streamed <- isTRUE(query$averages * results * length(draws) <= 4 * batch_numbers)
  if (streamed) most <- batch_numbers
  batches(count, max(least_numbers, results * if (streamed) streamed_numbers else length(draws)), most)
}

# The engine's `result`, in a column for each case.
run_plan <- function(fit, plan, query, result = "summaries") {
  values <- lapply(seq_along(plan$groups), run_batch, fit = fit, plan = plan, query = query, result = result)
  cases <- unlist(plan$groups, use.names = FALSE)
  matrix(unlist(values, use.names = FALSE), ncol = length(cases))[, order(cases), drop = FALSE]
}

# The same for one of the plan's groups of cases, with any `more` arrays.
run_batch <- function(fit, plan, query, number, result = "summaries", more = NULL) {
  cases <- plan$groups[[number]]
  asked <- c(query[intersect(c("results", "lower", "upper", "points", "above"), names(query))], more, list(
    targets = match(query$targets, colnames(fit$outcomes)) - 1, probability = query$prob,
    draws = length(plan$draws), threads = query$cores %||% row_threads(fit, cases)
  ))
  inputs <- plan$inputs(cases)
  predictions <- engine_new("Predictions", inputs$model, query$feature, new_inputs(c(inputs$rows, asked)))
  on.exit(engine_call(predictions, "V", "close"))
  for (batch in batches(length(plan$draws), inputs$width)) {
    # Seeds lie below 2^31, so no two groups of cases share one.
    seeds <- if (!is.null(query$chosen$seeds)) list(seeds = query$chosen$seeds[batch] + number * 2^31)
    await_job(
      engine_call(predictions, "Job", "observe", new_inputs(c(inputs$batch(plan$draws[batch]), seeds)))
    )
  }
  await_job(engine_call(predictions, "Job", result))
}

# The inputs of a model that reads every variable of a draw.
whole_draw_inputs <- function(fit, arrays, rows) {
  list(
    model = model_inputs(fit, arrays), rows = c(rows, list(width = nrow(fit$variables))),
    width = nrow(fit$variables),
    batch = function(draws) list(draws = draws_at(fit, draws = draws))
  )
}

# The engine's Intervals, which lie end to end.
interval_table <- function(summaries, exceeds = FALSE) {
  columns <- c("mean", "lower", "upper", if (exceeds) "probability")
  data.frame(matrix(summaries, ncol = length(columns), byrow = TRUE, dimnames = list(NULL, columns)))
}
