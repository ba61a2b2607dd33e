#' Diagnostics from the posterior package
#'
#' posterior's `rhat()`, `ess_bulk()`, `ess_tail()` and its other measures of convergence and Monte Carlo
#' error take a fit, and give a value for each parameter. The first three are those of `summary()`.
#'
#' @inheritParams draws
#' @param ... Further arguments of the measure, such as `probs`.
#' @return A vector named by parameter; for several `probs`, a matrix with a column for each parameter.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' posterior::ess_bulk(fit)
#' posterior::mcse_mean(fit, variables = "beta")
#' @name posterior-diagnostics
NULL

# posterior's own default would take a fit's parameters for its chains.
by_parameter <- function(measure) {
  function(x, ..., variables = NULL) {
    x <- check_fit(x, "x")
    default <- utils::getS3method(measure, "default", envir = asNamespace("posterior"))
    check_known_dots(..., .known = names(formals(default)))
    rows <- select_variables(x, variables)
    values <- lapply(stats::setNames(rows, x$variables$name[rows]), function(row) {
      value <- getExportedValue("posterior", measure)(chain_matrix(x, row), ...)
      if (length(value) == 1) unname(value) else value
    })
    simplify2array(values)
  }
}

from_summary <- function(column) {
  function(x, ..., variables = NULL) {
    check_no_dots(...)
    table <- summary(x, variables = variables)
    stats::setNames(table[[column]], table$variable)
  }
}

# nolint start: object_name_linter. The linter does not know these generics.

#' @rawNamespace S3method(posterior::rhat, spatlatent_fit, posterior_rhat)
posterior_rhat <- from_summary("rhat")

#' @rdname posterior-diagnostics
#' @exportS3Method posterior::ess_bulk
ess_bulk.spatlatent_fit <- from_summary("ess_bulk")

#' @rdname posterior-diagnostics
#' @exportS3Method posterior::ess_tail
ess_tail.spatlatent_fit <- from_summary("ess_tail")

#' @exportS3Method posterior::rhat_basic
rhat_basic.spatlatent_fit <- by_parameter("rhat_basic")

#' @exportS3Method posterior::ess_basic
ess_basic.spatlatent_fit <- by_parameter("ess_basic")

#' @exportS3Method posterior::ess_mean
ess_mean.spatlatent_fit <- by_parameter("ess_mean")

#' @exportS3Method posterior::ess_sd
ess_sd.spatlatent_fit <- by_parameter("ess_sd")

#' @exportS3Method posterior::ess_quantile
ess_quantile.spatlatent_fit <- by_parameter("ess_quantile")

#' @exportS3Method posterior::mcse_mean
mcse_mean.spatlatent_fit <- by_parameter("mcse_mean")

#' @exportS3Method posterior::mcse_sd
mcse_sd.spatlatent_fit <- by_parameter("mcse_sd")

#' @exportS3Method posterior::mcse_quantile
mcse_quantile.spatlatent_fit <- by_parameter("mcse_quantile")

# nolint end
