#' Summarise a fit
#'
#' `print()` shows the model, the data, the main estimates and whether the chains converged, and repeats any
#' warning about the input or the fit. `summary()` gives every parameter, and `coef()` the posterior means of
#' the coefficients and loadings.
#'
#' @param object,x A fit.
#' @param prob The probability that each interval holds: 0.95 gives 95% credible intervals, which leave out
#'   2.5% at each end.
#' @inheritParams draws
#' @param digits The number of significant digits of the estimates.
#' @param ... Must be empty.
#' @param kernels Whether to describe the sampler instead, to see why a fit was slow; see [kernels].
#' @return `summary()` gives a data frame with the columns `variable`, `mean`, `sd`, `lower`,
#'   `upper`, `rhat`, `ess_bulk` and `ess_tail`; the last three measure convergence, as [diagnostics]
#'   explains, and are those of the posterior package.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' summary(fit, prob = 0.9)
#' coef(fit)
#' @export
summary.spatlatent_fit <- function(object, prob = 0.95, variables = NULL, ..., kernels = FALSE) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  if (check_flag(kernels, "kernels")) {
    unused <- c("prob", "variables")[c(!missing(prob), !is.null(variables))]
    lapply(unused, refuse_unused, "with `kernels = TRUE`")
    return(kernel_table(object))
  }
  rows <- select_variables(object, variables)
  data.frame(
    variable = object$variables$name[rows],
    summarise_rows(draws_at(object), prob, rows),
    if (is.null(variables)) main_diagnostics(object) else diagnose_in_r(object, rows)
  )
}

#' @rdname summary.spatlatent_fit
#' @export
coef.spatlatent_fit <- function(object, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  public <- object$variables$role != "internal"
  bases <- intersect(coefficient_bases(object), object$variables$base[public])
  posterior_means(object, bases)
}

posterior_means <- function(fit, variables) {
  rows <- select_variables(fit, variables)
  stats::setNames(rowMeans(draws_at(fit, rows)), fit$variables$name[rows])
}

# Summarises some rows of a matrix with a column for each draw, without copying it. It stays in R, so that
# summary() of a saved fit needs no Java.
summarise_rows <- function(draws, prob, rows = seq_len(nrow(draws))) {
  levels <- (1 + c(-1, 1) * check_probability(prob)) / 2
  statistics <- vapply(rows, function(row) {
    values <- draws[row, ]
    if (anyNA(values)) values <- values[!is.na(values)]
    c(mean(values), stats::sd(values), stats::quantile(values, levels, names = FALSE))
  }, c(mean = 0, sd = 0, lower = 0, upper = 0))
  as.data.frame(t(statistics))
}
