#' Compare fits
#'
#' `criteria()` scores fits to the same rows by how well each would predict new data, much as AIC does for a
#' regression. Start with `waic`, the widely applicable information criterion (WAIC): lower is better, and
#' only differences between fits mean anything. `lpml`, the log pseudo marginal likelihood (LPML), estimates
#' how well each row would be predicted if it were left out: higher is better.
#'
#' [fit_grid()] adds standard errors of the differences; see also [cross_validate()] and [loo-methods]. Fits
#' to different rows or outcomes are refused. `pointwise_log_lik()` gives each row's log likelihood in each
#' draw, a matrix that can be large and that `criteria()` does without.
#'
#' @section The likelihood of a row:
#' In [spatial_mixture()], a row's likelihood is averaged over the components that it might belong to and
#' over its missing outcomes, given the area effects. In [spatial_factor()] it is averaged over the area's
#' own index, given the other areas' indices. With `time`, a row's own index and errors are averaged over,
#' given those of all other rows. For counts that average is good to about 0.01 in its logarithm.
#'
#' In [spatial_partition()] it is the row's density given all other rows, averaged over its site's cluster
#' and spatial effect and over the clusters' coefficients; this takes time in proportion to the sites times
#' the clusters. Page and Quintana (2016) condition on all of those instead, as `conditional = TRUE` does.
#' Both estimate the same LPML, but the conditional estimate is noisy and too high.
#'
#' In [factor_mixture()] it is averaged over the row's component, traits and missing answers.
#'
#' The criteria use evenly spaced draws: at most 2 million over the number of rows, or 1,000 if that is more.
#' A [factor_mixture()] with three or more `factors` uses 400.
#'
#' @section When WAIC and LPML are unreliable:
#' Both approximate leave-one-out cross-validation from a single fit, and fail for a row on which that fit
#' leans heavily: a gross outlier, or the only row of an area with a flexible field. They then tend to
#' flatter the fit. As in the loo package, a row is flagged for WAIC if its part of `p_waic` is above 0.4,
#' and for LPML if its Pareto k, which measures how far a few draws dominate its estimate, is above 0.7
#' (Vehtari, Gelman and Gabry 2017).
#'
#' Most sound fits have a few flagged rows, so a warning of class `spatlatent_unreliable_criteria` comes only
#' when they could matter to the total: by more than 4 in log density, which is 8 in WAIC, and on large data
#' by more than a third of `sqrt(rows / 2)`. For LPML, what is at stake is the flagged rows' whole penalty.
#' For WAIC it is that, or twice the flagged rows' disagreement between the two criteria. The warning names
#' rows by their position in the data, the worst first. Compare such fits with [cross_validate()].
#'
#' @param fit A fit.
#' @param ... More fits to the same rows; names label them.
#' @param k For the column `gg` below. By default its two parts count equally; a smaller `k` gives
#'   `gg_penalty` the weight `k / (k + 1)`.
#' @param conditional For [spatial_partition()], whether to take each site's cluster as known in each draw.
#' @param newdata Held-out rows with their outcomes, for [spatial_mixture()] or [spatial_partition()].
#' @return `criteria()` gives a data frame with a row per fit:
#'   * `model`: its label.
#'   * `dic3`: the deviance information criterion for mixtures, DIC3, of Celeux et al. (2006), the sum of
#'     `mean_deviance` and the effective number of parameters `p_dic3`. Lower is better.
#'   * `waic`, and its effective number of parameters `p_waic`. Like `dic3` it is on the scale of deviance,
#'     which is -2 times a log likelihood.
#'   * `lpml`: the sum over the rows of each one's log density given all the others. Higher is better.
#'   * For [spatial_factor()], `gg`: the criterion named after Gelfand and Ghosh (1998). It simulates the
#'     data again from the fit, and adds two sums: the squared distances of the data from the simulations'
#'     means, `gg_fit`, and the simulations' variances, `gg_penalty`. Lower is better. It depends on the
#'     indicators' units, and favours an index that copies one indicator, so prefer `waic`.
#'   * For [factor_mixture()] without a field or sparse components, the Bayesian information criterion `bic`
#'     and its number of free `parameters`. Lower is better. It takes the likelihood at the posterior mean,
#'     or at the best of 100 draws if that is higher.
#'   * For [spatial_partition()], `mse`: the mean squared [residuals()].
#'   * With `newdata`, `mspe`: the mean squared error of its predictions. With several outcomes,
#'     this and `mse` are followed by each outcome's name.
#'   * `n_high_p_waic` and `n_high_pareto_k`: the numbers of flagged rows. Beyond 20,000 rows, Pareto k is
#'     found only for those flagged for WAIC, and for at most the worst 20,000. It takes the draws as
#'     independent, as `r_eff = 1` does in loo.
#'
#'   `pointwise_log_lik()` gives a matrix of draws, in the order of `posterior::as_draws()`, by
#'   rows of the data, with `NA` for a row that was left out.
#' @examples
#' \donttest{
#' one <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' flat <- update(one, field = NULL)
#' criteria(one, flat)
#' dim(pointwise_log_lik(one))
#' }
#' @export
criteria <- function(fit, ..., k = Inf, conditional = FALSE, newdata = NULL) {
  if (!identical(k, Inf)) check_positive(k, "k", zero = TRUE)
  expressions <- as.list(substitute(list(fit, ...)))[-1]
  if (missing(fit)) expressions <- expressions[-1]
  fits <- if (missing(fit)) list(...) else list(fit, ...)
  if (length(fits) == 0) stop_spatlatent("`criteria()` needs at least one fit.")
  labels <- fit_labels(expressions)
  fits <- Map(check_fit, fits, labels)
  check_same_rows(fits, labels)
  if (!missing(k) && !any(vapply(fits, function(fit) fit$model == "spatial_factor", NA))) {
    refuse_unused("k", "unless a fit is from spatial_factor()")
  }
  if (has_unequal_weights(fits[[1]])) inform_spatlatent("Each row's terms of the criteria are weighted.")
  pointwise <- lapply(fits, pointwise_criteria, conditional)
  rows <- Map(total_criteria, fits, pointwise, k)
  if (!is.null(newdata)) rows <- Map(cbind, rows, lapply(fits, held_out_errors, newdata))
  findings <- Map(unreliable_criteria, fits, pointwise)
  warn_if_unreliable(stats::setNames(findings, if (length(fits) > 1) labels), conditional)
  counts <- lapply(pointwise, flagged_counts)
  data.frame(model = labels, bind_filled(rows), bind_filled(counts), check.names = FALSE)
}

# Binds data frames of one row, or NULL, with NA for the columns that one lacks.
bind_filled <- function(rows) {
  columns <- stats::setNames(nm = unique(unlist(lapply(rows, names))))
  values <- lapply(columns, function(column) unlist(lapply(rows, function(row) row[[column]] %||% NA)))
  data.frame(values, row.names = NULL, check.names = FALSE)
}

likelihood_quantity <- function(fit, conditional) {
  if (!check_flag(conditional, "conditional")) return("logLikelihood")
  if (!has_conditional_rows(fit)) {
    stop_spatlatent("`conditional` is for fits from spatial_partition().")
  }
  "conditionalLogLikelihood"
}

held_out_errors <- function(fit, newdata) {
  check_predictive(fit)
  table <- new_table(fit, newdata)
  observed <- new_outcomes(fit, table)
  means <- matrix(predict(fit, newdata)$mean, ncol = ncol(observed), byrow = TRUE)
  counts <- colnames(observed)[is_count(fit$observation)]
  if (length(counts) > 0) {
    means[, is_count(fit$observation)] <- means[, is_count(fit$observation)] * new_scales(fit, table, counts)
  }
  errors <- observed - means
  if (anyNA(errors)) {
    inform_spatlatent("The held-out error leaves out ", count_of(sum(is.na(errors)), "missing value"), ".")
  }
  squared_errors("mspe", errors, new_weights(fit, newdata))
}

squared_errors <- function(name, errors, weights = rep(1, nrow(errors))) {
  names <- if (ncol(errors) == 1) name else paste0(name, "_", colnames(errors))
  means <- apply(errors^2, 2, stats::weighted.mean, weights, na.rm = TRUE)
  data.frame(stats::setNames(as.list(means), names), check.names = FALSE)
}

# The most rows whose Pareto k is found. Each keeps 3 * sqrt(draws) numbers in the heap.
most_tails <- 20000

# Each fitted row's summaries of its likelihood over the draws. On larger data, a second pass finds the
# Pareto k of the rows whose likelihood varies most, and the others' is NA.
pointwise_criteria <- function(fit, conditional = FALSE, tails = most_tails) {
  quantity <- likelihood_quantity(fit, conditional)
  fit <- across_modes(fit, sampled_draws)
  fit <- replace_draws(fit, draws_at(fit, draws = spaced_draws(fit, most_criteria_draws(fit))))
  rows <- seq_along(fit$rows)
  if (length(rows) <= tails) return(stream_criteria(fit, quantity, rows, followed = rows))
  pointwise <- stream_criteria(fit, quantity, rows, followed = integer())
  variance <- pointwise[, "variance"]
  followed <- utils::head(order(-variance), min(tails, sum(variance > most_row_p_waic, na.rm = TRUE)))
  if (length(followed) > 0) {
    rows <- rows_needed(fit, followed)
    pointwise[rows, "pareto_k"] <- stream_criteria(fit, quantity, rows, followed)[, "pareto_k"]
  }
  pointwise
}

stream_criteria <- function(fit, quantity, rows, followed) {
  with_row_summary(fit, quantity, rows = rows, function(summary) {
    positions <- match(followed, rows)
    engine_call(summary, "V", "followTails", java_doubles(positions), draw_count(fit))
    stream_draws(summary, fit, "addToCriteria")
    values <- matrix(engine_call(summary, "[D", "criteria"), length(rows))
    colnames(values) <- engine_call(summary, "[S", "criteriaNames")
    shapes <- await_job(engine_call(summary, "Job", "paretoShapes"))
    cbind(values, pareto_k = replace(rep(NA_real_, length(rows)), positions, shapes))
  })
}

# Each row's weighted terms of the mean deviance and of the criteria, on that scale.
row_deviances <- function(fit, pointwise) {
  fitted <- pointwise[, "log_mean"]
  penalties <- cbind(
    dic3 = 2 * (fitted - pointwise[, "mean_log"]), waic = pointwise[, "variance"],
    lpml = fitted - pointwise[, "log_harmonic_mean"]
  )
  -2 * row_weights(fit) * cbind(mean = pointwise[, "mean_log"], fitted - mean_design_effect(fit) * penalties)
}

# One fit's criteria, with a warning of any that are unreliable, whose names are in that attribute.
fit_criteria <- function(fit, pointwise = pointwise_criteria(fit)) {
  finding <- unreliable_criteria(fit, pointwise)
  warn_if_unreliable(list(finding))
  structure(cbind(total_criteria(fit, pointwise), flagged_counts(pointwise)), unreliable = names(finding))
}

total_criteria <- function(fit, pointwise, k = Inf) {
  sums <- as.list(colSums(row_deviances(fit, pointwise)))
  common <- data.frame(
    dic3 = sums$dic3, mean_deviance = sums$mean, p_dic3 = sums$dic3 - sums$mean,
    waic = sums$waic, p_waic = mean_design_effect(fit) * sum(row_weights(fit) * pointwise[, "variance"]),
    lpml = -sums$lpml / 2
  )
  own <- own_criteria(fit, k)
  if (is.null(own)) common else cbind(common, own)
}

#' @rdname criteria
#' @export
pointwise_log_lik <- function(fit, conditional = FALSE) {
  fit <- check_fit(fit)
  quantity <- likelihood_quantity(fit, conditional)
  check_table_size(
    c(draw_count(fit), nrow(fit$data)), "The log likelihoods", "Use criteria(), which builds no such table."
  )
  log_lik_of(fit, quantity, match(seq_len(nrow(fit$data)), fit$rows))
}

# Draws by some positions among the fitted rows, which may be NA.
log_lik_of <- function(fit, quantity, positions) {
  fit <- across_modes(fit, sampled_draws)
  rows <- rows_needed(fit, positions)
  with_row_summary(fit, quantity, rows = rows, function(summary) {
    result <- matrix(NA_real_, draw_count(fit), length(positions))
    for (batch in draw_batches(fit, length(rows))) {
      values <- matrix(row_values(summary, fit, batch), length(batch), byrow = TRUE)
      result[batch, ] <- values[, match(positions, rows)]
    }
    result
  })
}
