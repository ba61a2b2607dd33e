# The one path by which every model predicts.
#
# A query asks for a number of `results` for each row, of a `feature` of the `targets`. The model's
# prediction_plan() turns the rows into numbered cases, and returns a plan:
# * of_row: each row's case, or NA if it cannot be predicted.
# * draws: the numbers of the draws to use. groups: the cases, in sets that fit the heap.
# * inputs(cases): the engine's `model`, the arrays of those `rows`, and `batch(draws)`, which gives the
#   arrays of some draws, at `width` numbers each.
answer_query <- function(fit, newdata, targets, given, prob, ...) {
  query <- list(targets = targets, given = given, prob = check_probability(prob), ...)
  fit <- across_modes(fit)
  plan <- if (query$feature == "OWN_MEAN") own_mean_plan(fit, query) else prediction_plan(fit, newdata, query)
  data.frame(
    row = rep(seq_along(plan$of_row), each = query$results),
    interval_table(run_plan(fit, plan, query)[, plan$of_row], !is.null(query$above))
  )
}

# The engine's `result`, in a column for each case.
run_plan <- function(fit, plan, query, result = "summaries") {
  asked <- c(query[intersect(c("results", "lower", "upper", "points", "above"), names(query))], list(
    targets = match(query$targets, colnames(fit$outcomes)) - 1, probability = query$prob,
    draws = length(plan$draws), threads = query$cores %||% row_threads(fit, seq_along(plan$of_row))
  ))
  values <- lapply(plan$groups, function(cases) {
    inputs <- plan$inputs(cases)
    predictions <- engine_new("Predictions", inputs$model, query$feature, new_inputs(c(inputs$rows, asked)))
    on.exit(engine_call(predictions, "V", "close"))
    for (batch in batches(length(plan$draws), inputs$width)) {
      await_job(engine_call(predictions, "Job", "observe", new_inputs(inputs$batch(plan$draws[batch]))))
    }
    await_job(engine_call(predictions, "Job", result))
  })
  cases <- unlist(plan$groups, use.names = FALSE)
  matrix(unlist(values, use.names = FALSE), ncol = length(cases))[, order(cases), drop = FALSE]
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
