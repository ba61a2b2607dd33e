#' Averages, gaps and other claims
#'
#' Intervals cannot be averaged or subtracted, but draws can. `by` averages rows within each draw, so that an
#' area's prevalence or a group's mean has an interval of its own. `summary = FALSE` gives the draws
#' themselves, so that two results can be subtracted or divided. They work in `predict()` for every model, in
#' [predict_probability()], in [component_shares()] and, for larger areas, in [area_index()].
#'
#' | claim | call |
#' | --- | --- |
#' | each area's prevalence | `predict_probability(fit, upper = 345, by = "district")` |
#' | a post-stratified estimate | `predict(fit, census_cells, by = "district", weights = "people")` |
#' | a rate standardised to another population | the same, with that population's weights in every area |
#' | a raw gap between groups | `predict(fit, by = "sex", summary = FALSE)`, and subtract the two lines |
#' | a standardised gap, or marginal effect | the same rows twice, with one column changed; see the example |
#'
#' @section Which rows:
#' Without `newdata` they are the fitted rows, with any sampling weights. A column that the model does not use
#' is then looked for in the `data` of the call, if that was given by name. A row that cannot be predicted is
#' left out of its average. For a rate of [counts], give the population or the exposure as `weights`.
#'
#' The interval is for these rows' covariates, and does not allow for having sampled them. Groups differ only
#' through the model, so put a column in the model before you compare its groups.
#'
#' In [factor_mixture()], a row's prediction is given its own answers. For the prevalence of an answer in a
#' population, give `newdata` with the covariates and areas alone.
#'
#' @section Draws:
#' Draws line up between calls on one fit, unless a call sets `draws`. Those of [component_shares()] and
#' [area_index()] are of the heaviest [mode][posterior_modes] alone. An area or group that was not fitted has
#' the same effect in every call. A process is drawn jointly at all new points, except one that each cluster
#' has to itself. In [spatial_partition()] each new site joins a cluster independently, and `given` outcomes
#' do not weigh the draws.
#'
#' @param by The names of columns. Rows that share their values are averaged, and those columns replace `row`
#'   in the result. `character()` averages all the rows. See [averages].
#' @param weights The name of a column of weights for those averages. By default any sampling weights.
#' @param summary `FALSE` gives a column `draws`, of class [posterior::rvar], in place of `mean`, `lower` and
#'   `upper`.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(predict_probability(fit, upper = 345, by = "district"))
#'
#' mean_if <- function(value) {
#'   predict(fit, transform(pupils, lunch = value), by = character(), summary = FALSE)$draws
#' }
#' gap <- mean_if(1) - mean_if(0)
#' quantile(gap, c(0.025, 0.5, 0.975))
#' @name averages
NULL

# What a call's `by`, `weights` and `summary` ask for, or NULL for summaries by row. With `by`, it has the
# `keys` and `weights` of all the rows. `given` is the call's frame, and `caller` the frame that made it.
new_averaging <- function(fit, given, caller) {
  check_column_arguments(given)
  summary <- check_flag(given$summary, "summary")
  if (!summary && was_given("prob", given)) refuse_unused("prob", "with `summary = FALSE`")
  if (is.null(given$by)) {
    if (!is.null(given$weights)) {
      refuse_unused("weights", "without `by`", "To average all the rows, add by = character().")
    }
    return(if (!summary) list(summary = FALSE))
  }
  source <- if (is.null(given$newdata)) "data" else "newdata"
  table <- averaged_table(fit, given$newdata, c(given$by, given$weights), caller)
  keys <- key_columns(table, given$by, source)
  note_unmodelled_keys(fit, table, given$by)
  weights <- if (!is.null(given$weights)) {
    weight_column(table, given$weights, source)
  } else if (is.null(given$newdata)) {
    fit$sampling$weights
  } else {
    new_weights(fit, given$newdata)
  }
  list(summary = summary, keys = keys, weights = weights %||% rep(1, nrow(table)), source = source)
}

averaged_table <- function(fit, newdata, columns, caller) {
  if (inherits(newdata, "sfc")) return(data.frame(row.names = seq_along(newdata)))
  if (!is.null(newdata)) return(plain_table(check_data_frame(design_table(newdata), "newdata")))
  absent <- setdiff(columns, names(fit$data))
  if (length(absent) == 0 || !is.character(columns)) return(fit$data)
  whole <- called_data(fit, caller) %||% stop_spatlatent(
    "The fit does not keep the column ", list_names(absent), ", and its `data` cannot be found.",
    advice = suggest(absent[1], names(fit$data)) %||% "Give a table that has it as `newdata` or `lookup`."
  )
  add_columns(fit$data, whole)
}

# The table that the fit's call named, in the fit's order; or NULL unless it still holds those rows.
called_data <- function(fit, caller) {
  data <- fit$call$data
  if (is.name(data)) data <- get0(as.character(data), caller)
  if (!is.data.frame(data) && !is_design_object(data)) return(NULL)
  data <- design_table(data)
  rows <- if (all(names(fit$data) %in% c(names(data), fit$latent$name))) matching_rows(fit, data)
  if (setequal(rows, seq_len(nrow(fit$data)))) plain_table(data)[match(seq_len(nrow(fit$data)), rows), ]
}

key_columns <- function(table, by, source) {
  if (!is.character(by) || anyDuplicated(by)) stop_argument("by", "names of columns, each once", by)
  for (column in by) {
    values <- table[[check_column(column, "by", table, source)]]
    if (!is.atomic(values) || NCOL(values) != 1) {
      stop_spatlatent("The column `", column, "` in `by` must hold one value for each row.")
    }
  }
  table[by]
}

weight_column <- function(table, column, source) {
  values <- table[[check_column(column, "weights", table, source)]]
  check_no_text_numbers(values, column, "weights")
  if (!is.numeric(values) || NCOL(values) != 1) {
    stop_spatlatent("The column `", column, "` in `weights` must hold one number for each row.")
  }
  structure(as.double(values), column = column)
}

# Larger areas are the usual exception: they differ through the effects of the areas within them.
note_unmodelled_keys <- function(fit, table, by) {
  areas <- table[[area_column(fit)]]
  if (is.null(areas) && !is.null(fit$sites)) return(invisible())
  for (column in setdiff(by, names(fit$data))) {
    known <- !is.na(areas) & !is.na(table[[column]])
    if (any(known) && lies_within(areas[known], table[[column]][known])) next
    inform_spatlatent(
      "`", column, "` is not in the model, so its groups differ only as far as the model's columns do."
    )
  }
}

# The groups of some rows: their `keys`, in order, and those rows' group, `of_row`, and `weights`, which add
# up to 1 in each. `totals` has what they added up to, and `column` any that they came from.
averaged_groups <- function(averaging, rows) {
  keys <- averaging$keys
  weights <- averaging$weights
  used <- seq_along(weights) %in% rows
  for (column in names(keys)) {
    subject <- paste0("The column `", column, "` in `by`")
    absent <- which(used & is.na(keys[[column]]))
    if (length(absent) > 0) stop_spatlatent(subject, " is missing in ", describe_rows(absent), ".")
  }
  column <- attr(weights, "column")
  subject <- if (is.null(column)) "The sampling weight" else paste0("The column `", column, "` in `weights`")
  refuse_values(weights, used & !is.finite(weights), subject, "is missing or infinite")
  refuse_values(weights, used & weights < 0, subject, "is negative")
  codes <- lapply(keys, function(values) match(values[rows], sort(unique(values[rows]), method = "radix")))
  groups <- distinct_rows(do.call(cbind, c(list(rep(1L, length(rows))), unname(codes))))
  totals <- as.vector(rowsum(weights[rows], groups$of_row))
  keys <- `row.names<-`(keys[rows[groups$first], , drop = FALSE], NULL)
  if (any(totals == 0)) {
    where <- if (ncol(keys) > 0) paste0(" of ", list_values(key_text(keys)[totals == 0]))
    stop_spatlatent(subject, " is 0 in every row", where, ", which leaves nothing to average.")
  }
  shares <- weights[rows] / totals[groups$of_row]
  list(keys = keys, of_row = groups$of_row, weights = shares, totals = totals, column = column)
}

key_text <- function(keys) {
  do.call(paste, c(unname(lapply(keys, id_text)), sep = ":"))
}

# What the engine's Averages reads, and the numbers of the `groups` that it will give. Any row may recur.
average_terms <- function(row, group, weight) {
  groups <- sort(unique(group))
  order <- order(row)
  list(groups = groups, arrays = list(average = list(
    groups = length(groups), row = row[order] - 1, group = match(group, groups)[order] - 1,
    weight = weight[order]
  )))
}

# A plan's `draws`, with a line for each result of each group, and their `keys`. Without `by`, a row is a
# group.
averaged_results <- function(fit, plan, query) {
  averaging <- query$averaging
  rows <- which(!is.na(plan$of_row))
  groups <- if (is.null(averaging$keys)) {
    list(keys = data.frame(row = seq_along(plan$of_row)), of_row = rows, weights = rep(1, length(rows)))
  } else {
    if (averaging$source == "newdata") {
      note_rows(which(is.na(plan$of_row)), "The averages leave out what cannot be predicted,")
    }
    averaged_groups(averaging, rows)
  }
  draws <- averaged_draws(fit, plan, query, groups, rows)
  keys <- groups$keys[rep(seq_len(nrow(groups$keys)), each = query$results), , drop = FALSE]
  list(keys = `row.names<-`(keys, NULL), draws = draws)
}

# A matrix with a line for each result of each group, and a column for each of the plan's draws.
averaged_draws <- function(fit, plan, query, groups, rows) {
  size <- c(query$results * nrow(groups$keys), length(plan$draws))
  check_table_size(size, "The draws", "Average the rows into fewer groups with `by`, or ask for fewer rows.")
  totals <- matrix(0, size[1], size[2])
  totals[!rep(seq_len(nrow(groups$keys)) %in% groups$of_row, each = query$results), ] <- NA
  # Rows that share a case and a group are one term.
  terms <- distinct_rows(cbind(plan$of_row[rows], groups$of_row))
  weights <- as.vector(rowsum(groups$weights, terms$of_row))
  cases <- plan$of_row[rows[terms$first]]
  batches <- rep(seq_along(plan$groups), lengths(plan$groups))
  batch_of_case <- batches[order(unlist(plan$groups, use.names = FALSE))]
  for (own in split(seq_along(cases), batch_of_case[cases])) {
    batch <- batch_of_case[cases[own[1]]]
    sent <- average_terms(
      match(cases[own], plan$groups[[batch]]), groups$of_row[terms$first[own]], weights[own]
    )
    lines <- rep((sent$groups - 1) * query$results, each = query$results) + seq_len(query$results)
    totals[lines, ] <- totals[lines, ] + run_batch(fit, plan, query, batch, more = sent$arrays)
  }
  totals
}

# The columns of a result, from a matrix with a column for each draw.
draw_columns <- function(draws, prob, summary, above = NULL) {
  table <- if (summary) summarise_rows(draws, prob)[c("mean", "lower", "upper")] else rvar_column(draws)
  if (!is.null(above)) table$probability <- rowMeans(draws > above)
  table
}

rvar_column <- function(draws) {
  table <- data.frame(row.names = seq_len(nrow(draws)))
  table$draws <- posterior::rvar(t(draws))
  table
}

# Joins tables side by side. A user's column keeps its name, unless a result has that too.
bind_results <- function(keys, ...) {
  results <- do.call(c, lapply(list(...), as.list))
  clashes <- intersect(names(keys), names(results))
  if (length(clashes) > 0) {
    stop_spatlatent(
      "`by` names ", list_names(clashes), ", which is a column of the result.", advice = "Rename it."
    )
  }
  structure(c(as.list(keys), results), class = "data.frame", row.names = c(NA, -nrow(keys)))
}
