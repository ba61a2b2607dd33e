# Predictions of counts, binary outcomes and estimates with known errors.

has_own_means <- function(fit) {
  is_measured(fit) && !all(is_plain(fit$observation)) && !fit$spec$priorOnly
}

# The fitted rows' own rates, each given its own count.
own_mean_plan <- function(fit, query) {
  # A partition's rows cannot be evaluated apart.
  linked <- has_linked_rows(fit)
  draws <- if (linked) predictive_draws(fit, query) else summary_draws(fit)
  rows <- seq_along(fit$rows)
  list(
    of_row = match(seq_len(nrow(fit$data)), fit$rows), draws = draws,
    groups = if (linked) list(rows) else case_batches(length(rows), query, draws, 4 * batch_numbers),
    inputs = function(cases) whole_draw_inputs(fit, c(data_arrays(fit, cases), averaging_arrays(fit)), list())
  )
}

# A value for each of the targets, whose chance of being exceeded is wanted; or NULL.
check_above <- function(above, targets) {
  if (is.null(above)) return(NULL)
  if (!all_finite(above) || !(length(above) == 1 || rlang::is_dictionaryish(above))) {
    stop_argument("above", "one number, or numbers named by outcome", above)
  }
  if (is.null(names(above))) return(rep(as.double(above), length(targets)))
  check_subset(names(above), "names(above)", targets)
  unname(above[targets])
}

refuse_discrete <- function(fit, names, role, advice) {
  inexact <- intersect(names, colnames(fit$outcomes)[is_discrete(fit)])
  if (length(inexact) > 0) {
    stop_spatlatent(list_names(inexact), " is counted or binary, and so cannot ", role, ".", advice = advice)
  }
}

# The engine's bounds for inclusive ones on a count or a binary outcome.
discrete_bounds <- function(fit, name, ends) {
  ends <- c(ceiling(exactly_whole(ends[1])), floor(exactly_whole(ends[2])))
  limits <- outcome_limits(fit, name)
  probit <- is_probit(fit$observation)[match(name, colnames(fit$outcomes))]
  if (probit) limits <- 0:1
  if (ends[1] > min(limits[2], ends[2]) || ends[2] < limits[1]) return(if (probit) c(0, 0) else c(0, -1))
  ifelse(c(ends[1] <= limits[1], ends[2] >= limits[2]), c(-Inf, Inf), if (probit) 0 else ends)
}

# The totals and exposures that a query needs for some rows of a table, or NULL.
query_scales <- function(fit, table, query) {
  if (is.null(fit$observation) || !query$feature %in% c("PROBABILITY", "REPLICATE")) return(NULL)
  new_scales(fit, table, query$targets)
}

# Whether each row of a table has all of those.
has_scales <- function(scales) {
  if (is.null(scales)) TRUE else stats::complete.cases(scales)
}

# The fitted rows' own means, with any chances of lying above a value.
own_mean_table <- function(fit, outcome, above, prob = 0.95) {
  table <- predict(fit, prob = prob, above = above_for(outcome, above))
  table[table$outcome == outcome, ][fit$rows, ]
}

mapped_means <- function(table) {
  if (is.null(table$probability)) table[c("mean", "lower", "upper")] else data.frame(mean = table$probability)
}

# What predict() gives of an outcome. Counts that are set against their expected number have relative risks.
mean_noun <- function(fit, outcome) {
  j <- match(outcome, colnames(fit$outcomes))
  if (!is_discrete(fit)[j]) return("mean")
  if (fit$observation$argument[j] != "exposures") return("proportion")
  overall <- sum(fit$outcomes[, j], na.rm = TRUE) / sum(row_scales(fit)[!is.na(fit$outcomes[, j]), j])
  if (abs(log(overall)) < log(2) && length(unique(row_scales(fit)[, j])) > 1) "relative risk" else "rate"
}

# The scale on which the model adds effects.
linear_noun <- function(fit, outcome) {
  j <- match(outcome, colnames(fit$outcomes))
  if (!is_discrete(fit)[j]) return("mean")
  c(exposures = "log rate", totals = "logit", probit = "probit")[[fit$observation$argument[j]]]
}

mean_labels <- function(fit, outcome, above) {
  noun <- mean_noun(fit, outcome)
  if (is.null(above)) {
    list(legend = sub("^(.)", "\\U\\1", noun, perl = TRUE), title = paste("Predicted", noun, "of", outcome))
  } else {
    list(
      legend = "Probability",
      title = sprintf("Probability that the %s of %s is above %g", noun, outcome, above)
    )
  }
}

# A plot's `above`, as predict() takes it.
above_for <- function(outcome, above) {
  if (!is.null(above) && !is_number(above)) stop_argument("above", "one number", above)
  if (!is.null(above)) stats::setNames(above, outcome)
}
