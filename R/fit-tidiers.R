#' A fit as tidy tables
#'
#' @param x A fit.
#' @param conf.level The probability of the central intervals.
#' @param data The data that were fitted, to which columns are added. By default only the columns
#'   that the model uses. An sf object stays one.
#' @inheritParams draws
#' @return `tidy()` gives `summary()` under broom's column names. `glance()` gives one row with the
#'   size of the fit, its convergence, its [criteria()], and the `divergences` and `restarts` that
#'   [sampling] explains. A mixture adds `entropy`, which is 0 if the data say nothing of any row's component
#'   and 1 if every label is certain. `augment()` adds `.fitted` and `.resid`,
#'   followed by the outcome's name if there are several, and any `.cluster`.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @name tidiers
NULL

#' @rdname tidiers
#' @export
tidy.spatlatent_fit <- function(x, conf.level = 0.95, variables = NULL, ...) { # nolint: object_name_linter.
  table <- summary(x, prob = check_probability(conf.level, "conf.level"), variables = variables)
  names(table)[1:5] <- c("term", "estimate", "std.error", "conf.low", "conf.high")
  table
}

#' @rdname tidiers
#' @export
glance.spatlatent_fit <- function(x, ...) {
  x <- check_fit(x, "x")
  data.frame(
    nobs = nobs(x),
    chains = x$control$chains,
    draws = draw_count(x),
    convergence_row(x),
    fit_criteria(x),
    c(sampler_row(x), entropy_row(x))
  )
}

#' @rdname tidiers
#' @export
augment.spatlatent_fit <- function(x, data = x$data, ...) {
  x <- check_fit(x, "x")
  if ("newdata" %in% ...names()) stop_spatlatent("augment() takes no `newdata`.", advice = "Use predict().")
  if (nrow(check_data_frame(data, "data")) != nrow(x$data)) {
    stop_spatlatent("`data` has ", nrow(data), " rows, but the fitted data had ", nrow(x$data), ".")
  }
  fitted <- in_data_order(x, fitted_matrix(x))
  residuals <- in_data_order(x, x$outcomes) - fitted
  suffixes <- if (ncol(fitted) == 1) "" else paste0("_", colnames(fitted))
  for (j in seq_along(suffixes)) data[[paste0(".fitted", suffixes[j])]] <- fitted[, j]
  for (j in seq_along(suffixes)) data[[paste0(".resid", suffixes[j])]] <- residuals[, j]
  if (!is.null(model_parts(x)$clusters)) data$.cluster <- cluster_labels(x)
  data
}
