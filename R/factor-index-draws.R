# Summaries of the draws of an index. A map is one factor's index at one time.

# A map's rows of the fit's variables.
index_rows <- function(fit, factor, time) {
  variable_rows(fit, "index", factor)[cell_numbers(fit, seq_along(fit$ids), time)]
}

# `results` takes a map's `factor`, `time` and `rows`, and gives a data frame that runs through the areas one
# or more times.
for_each_map <- function(fit, results, factors = seq_len(fit$spec$factors)) {
  maps <- expand.grid(time = seq_len(time_count(fit)), factor = factors)
  do.call(rbind, Map(function(f, time) {
    keys <- data.frame(area = fit$ids, factor = f)
    keys$time <- fit$time$values[rep(time, nrow(keys))]
    map <- list(factor = f, time = time, rows = index_rows(fit, f, time))
    data.frame(keys, results(map), row.names = NULL)
  }, maps$factor, maps$time))
}

index_summaries <- function(fit, f, prob, standardise) {
  standard <- if (standardise) index_standard(fit, f)
  for_each_map(fit, factors = as.integer(f), function(map) {
    if (!standardise) return(summarise_rows(draws_at(fit), prob, map$rows))
    # In batches, since a large map's draws leave no room for a copy.
    do.call(rbind, lapply(batches(length(map$rows), draw_count(fit)), function(batch) {
      values <- t(draws_at(fit, map$rows[batch]))
      summarise_rows(t((values - standard$centres[map$time, ]) / standard$scales), prob)
    }))
  })
}

# A factor's draws for every cell, with a column for each of some draws.
index_draws <- function(fit, f, standardise, draws) {
  values <- draws_at(fit, variable_rows(fit, "index", f), draws)
  if (!standardise) return(values)
  standard <- index_standard(fit, f)
  centres <- standard$centres[rep(seq_len(time_count(fit)), each = length(fit$ids)), draws, drop = FALSE]
  sweep(values - centres, 2, standard$scales[draws], "/")
}

# What standardises an index: its `centres`, by time and draw, and each draw's `scales`. All times share a
# centre, so that a move of the whole map remains, unless the indicators' covariates have taken up that move.
index_standard <- function(fit, f) {
  if (!is.null(fit$standard)) return(fit$standard[[f]])
  times <- seq_len(time_count(fit))
  groups <- if (isTRUE(fit$time$is_relative)) times else rep(1, length(times))
  rows <- split(variable_rows(fit, "index", f), rep(groups, each = length(fit$ids)))
  moments <- lapply(rows, function(own) index_moments(fit, list(factor = f, rows = own)))
  part <- function(row) do.call(rbind, lapply(moments, function(own) own[row, ]))
  list(centres = part(1)[groups, , drop = FALSE], scales = sqrt(colMeans(part(2)^2)))
}

# Each draw's mean and standard deviation over a map's rows, in a column.
index_moments <- function(fit, map) {
  moments <- matrix(0, 2, draw_count(fit))
  compare_areas(fit, map, "draws", "centresAndScales", function(values, batch) moments[, batch] <<- values)
  moments
}

# Areas by draws.
rank_draws <- function(fit, map, ranks) {
  ranked <- matrix(0L, length(fit$ids), draw_count(fit))
  compare_areas(fit, map, ranks, "ranks", function(values, batch) ranked[, batch] <<- as.integer(values))
  ranked
}

# Areas by classes, whose `ends` are in the units of the `weights`. New areas count for nothing beside the
# fitted ones, and so fall in their classes.
class_shares <- function(fit, map, ranks, weights, ends, draws = seq_len(draw_count(fit))) {
  counts <- 0
  add <- function(values, batch) counts <<- counts + values
  weights <- c(if (!is.null(fit$fitted_map)) numeric(length(fit$ids)), weights)
  map$others <- if (!is.null(fit$fitted_map)) function(batch) fit$fitted_map(map$factor, map$time, batch)
  map[c("areas", "draws")] <- list(length(weights), draws)
  compare_areas(fit, map, ranks, "classCounts", add, java_doubles(weights), java_doubles(ends))
  matrix(counts / length(draws), length(weights))[seq_along(fit$ids), , drop = FALSE]
}

# Streams a map's drawn or expected indices through a method of the engine's Ranks, and calls `use` with
# each batch's result and the numbers of its draws. The map may name its `draws`, and `others` that make up so
# many `areas`.
compare_areas <- function(fit, map, ranks, method, use, ...) {
  areas <- map[["areas"]] %||% length(map$rows)
  stream <- function(indices) {
    for (batch in draw_batches(fit, areas, map$draws %||% seq_len(draw_count(fit)))) {
      use(await_job(engine_call("Ranks", "Job", method, java_doubles(indices(batch)), areas, ...)), batch)
    }
  }
  if (check_choice(ranks, "ranks", c("draws", "expected")) == "draws") {
    return(stream(function(batch) {
      rbind(draws_at(fit, map$rows, batch), if (!is.null(map$others)) map$others(batch))
    }))
  }
  if (has_true_values(fit)) {
    stop_spatlatent(
      "`ranks = \"expected\"` is for the article's model, with plain indicators at one time. ",
      "It leaves out each area's own uncertainty, which is what counts, known errors and times are there to ",
      "describe.",
      advice = "Use `ranks = \"draws\"`, whose intervals cover the true ranks."
    )
  }
  with_row_summary(fit, "expectedIndex", function(summary) {
    stream(function(batch) {
      array(row_values(summary, fit, batch), c(areas, fit$spec$factors, length(batch)))[, map$factor, ]
    })
  })
}
