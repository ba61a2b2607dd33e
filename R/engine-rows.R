# Results by row. The draws stream through the engine, so no draws-by-rows matrix is built unless
# that is what was asked for.

# Each thread has its own copy of the data, so very many rows get one.
most_threaded_rows <- 250000
most_row_threads <- 16L

# Calls `use` with the engine's summary of one of a model's quantities.
with_row_summary <- function(fit, quantity, use, rows = seq_along(fit$rows),
                             arrays = data_arrays(fit, rows)) {
  inputs <- model_inputs(fit, c(arrays, averaging_arrays(fit)))
  summary <- engine_new("RowSummary", inputs, quantity, nrow(fit$variables), row_threads(fit, rows))
  on.exit(engine_call(summary, "V", "close"))
  use(summary)
}

# The numbers of some draws, in batches that fit the heap along with this many values from each.
draw_batches <- function(fit, values = 0, draws = seq_len(draw_count(fit))) {
  lapply(batches(length(draws), max(nrow(fit$variables), values)), function(batch) draws[batch])
}

# The draws behind posterior means by row, which a model may limit if each is slow.
summary_draws <- function(fit) {
  spaced_draws(fit, most_row_draws(fit))
}

stream_draws <- function(summary, fit, add, draws = seq_len(draw_count(fit))) {
  for (batch in draw_batches(fit, draws = draws)) {
    await_job(engine_call(summary, "Job", add, engine_draws(fit, batch)))
  }
}

# The fitted rows that the engine needs for results on some of them.
rows_needed <- function(fit, positions) {
  if (has_linked_rows(fit)) seq_along(fit$rows) else sort(positions)
}

# The posterior mean and variance of a quantity, each a matrix by fitted row, with any names that the engine
# gives its columns.
row_moments <- function(fit, quantity, draws = summary_draws(fit), arrays = data_arrays(fit)) {
  with_row_summary(fit, quantity, arrays = arrays, function(summary) {
    stream_draws(summary, fit, "addToMoments", draws)
    both <- matrix(engine_call(summary, "[D", "moments"), ncol = 2)
    names <- engine_call(summary, "[S", "columnNames")
    lapply(c(mean = 1, variance = 2), function(j) {
      matrix(both[, j], length(fit$rows), dimnames = if (length(names) > 0) list(NULL, names))
    })
  })
}

row_threads <- function(fit, rows) {
  if (length(rows) <= most_threaded_rows) min(fit$control$cores, most_row_threads) else 1L
}

engine_draws <- function(fit, draws) {
  java_doubles(draws_at(fit, draws = draws))
}

row_values <- function(summary, fit, batch) {
  await_job(engine_call(summary, "Job", "values", engine_draws(fit, batch)))
}

# A quantity of a few rows, as an array of rows by columns by draws.
row_draws <- function(fit, quantity, columns, draws = seq_len(draw_count(fit)), rows = seq_along(fit$rows),
                      ...) {
  check_table_size(c(length(rows), columns, length(draws)), "The result", "Ask for fewer rows or draws.")
  values <- with_row_summary(fit, quantity, rows = rows, ..., use = function(summary) {
    lapply(draw_batches(fit, length(rows) * columns, draws), row_values, summary = summary, fit = fit)
  })
  array(unlist(values), c(length(rows), columns, length(draws)))
}
