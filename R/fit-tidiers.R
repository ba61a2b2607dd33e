#' A fit as tidy tables
#'
#' @param x A fit.
#' @param conf.level The probability of the central intervals.
#' @param conf.int Whether to give those intervals.
#' @param exponentiate Whether to give odds ratios and rate ratios. The table then has only the coefficients
#'   that are their logarithms: a mixture's `gamma`, and the `beta` and `lambda` of a count in
#'   [spatial_factor()]. `estimate` is the exponential of the posterior mean, and `std.error` the ratio's own
#'   standard deviation. An intercept becomes odds or a rate.
#' @param data The data that were fitted, in any order, to which columns are added; [join_map()] says how
#'   rows are matched. By default only the columns that the model uses. An sf object stays one.
#' @inheritParams draws
#' @return `tidy()` gives `summary()` under broom's column names. `glance()` gives one row with the
#'   size of the fit, its convergence, its [criteria()], the `divergences` and `restarts` that
#'   [sampling] explains, and the number of `modes`; see [posterior_modes()]. A mixture adds `entropy`,
#'   which is 0 if the data say nothing of any row's component and 1 if every label is certain. `augment()`
#'   adds `.fitted` and `.resid`, followed by the outcome's name if there are several, and any `.cluster`.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @name tidiers
NULL

#' @rdname tidiers
#' @export
tidy.spatlatent_fit <- function(x, conf.level = 0.95, variables = NULL, ..., # nolint: object_name_linter.
                                conf.int = TRUE, exponentiate = FALSE) { # nolint: object_name_linter.
  x <- check_fit(x, "x")
  check_no_dots(...)
  if (check_flag(exponentiate, "exponentiate")) variables <- log_ratio_variables(x, variables)
  table <- summary(x, prob = check_probability(conf.level, "conf.level"), variables = variables)
  names(table)[1:5] <- c("term", "estimate", "std.error", "conf.low", "conf.high")
  if (exponentiate) {
    logarithms <- c("estimate", "conf.low", "conf.high")
    table[logarithms] <- exp(table[logarithms])
    table$std.error <- apply(exp(draws_at(x, select_variables(x, variables))), 1, stats::sd)
  }
  # Packages that make tables pass `conf.level` whether or not they want intervals.
  if (check_flag(conf.int, "conf.int")) table else table[!startsWith(names(table), "conf.")]
}

# The names of the variables that are logarithms of odds or rates, which all that the user chose must be.
log_ratio_variables <- function(fit, variables) {
  table <- fit$variables[select_variables(fit, variables), ]
  counts <- colnames(fit$outcomes)[is_count(fit$observation)]
  logarithmic <- (table$base %in% c("gamma", "psi") & !is.null(fit$regressors$mixing)) |
    (table$base %in% c("beta", "lambda", "mu0") & table$outcome %in% counts)
  if (!any(logarithmic) || (!is.null(variables) && !all(logarithmic))) {
    stop_spatlatent(
      "`exponentiate` is for log odds and log rates, and so not for this fit's ",
      list_names(unique(table$base[!logarithmic])), ".",
      advice = "It gives ratios for the covariates in `mixing`, and for counts and lone binary outcomes."
    )
  }
  table$name[logarithmic]
}

#' @rdname tidiers
#' @export
glance.spatlatent_fit <- function(x, ...) {
  x <- check_fit(x, "x")
  check_no_dots(...)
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
  check_no_dots(...)
  rows <- seq_len(nrow(x$data))
  if (!identical(data, x$data)) rows <- check_matching_rows(x, check_data_frame(data, "data"), "data")
  fitted <- in_data_order(x, fitted_matrix(x))[rows, , drop = FALSE]
  residuals <- in_data_order(x, x$outcomes)[rows, , drop = FALSE] - fitted
  suffixes <- if (ncol(fitted) == 1) "" else paste0("_", colnames(fitted))
  for (j in seq_along(suffixes)) data[[paste0(".fitted", suffixes[j])]] <- fitted[, j]
  for (j in seq_along(suffixes)) data[[paste0(".resid", suffixes[j])]] <- residuals[, j]
  if (has_clusters(x)) data$.cluster <- cluster_labels(x)[rows]
  data
}
