#' A fit in the bayesplot package
#'
#' The `mcmc_` functions take a fit as it is, through [as.array()][draws]. `pp_check()` passes one
#' outcome and its [replicates][simulate.spatlatent_fit] to any of the `ppc_` functions.
#'
#' @param object A fit.
#' @param fun A function such as [bayesplot::ppc_dens_overlay()]. One that takes `group` gets the
#'   areas, unless you give a value for each row of the data.
#' @param outcome The outcome; by default the first.
#' @param nsim The number of replicates.
#' @param ... For `pp_check()`, arguments of `fun`.
#' @inheritParams simulate_spatial_mixture
#' @return `pp_check()` gives a ggplot. `rhat()` and `neff_ratio()` give a number for each row of
#'   `summary()`.
#' @examplesIf requireNamespace("bayesplot", quietly = TRUE)
#' \donttest{
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' bayesplot::mcmc_intervals(fit, regex_pars = "lunch")
#' bayesplot::pp_check(fit, nsim = 20)
#' }
#' @name bayesplot-methods
NULL

# nolint start: object_name_linter. The linter does not know these generics.

#' @rdname bayesplot-methods
#' @exportS3Method bayesplot::pp_check
pp_check.spatlatent_fit <- function(object, fun = bayesplot::ppc_dens_overlay, outcome = NULL, nsim = 50,
                                    seed = NULL, ...) {
  object <- check_fit(object, "object")
  outcome <- check_outcome(outcome, object)
  if (!is.function(fun)) stop_argument("fun", "a function such as bayesplot::ppc_stat", fun)
  present <- which(!is.na(object$outcomes[, outcome]))
  present <- representative_rows(object, present[order(object$rows[present])])
  replicates <- over_replicates(
    object, nsim, seed, replicated_column, outcome, present, size = length(present)
  )
  arguments <- list(...)
  for (name in intersect(c("group", "x"), names(arguments))) {
    if (length(arguments[[name]]) == nrow(object$data)) {
      arguments[[name]] <- arguments[[name]][object$rows[present]]
    }
  }
  if ("group" %in% names(formals(fun)) && is.null(arguments$group)) {
    places <- row_places(object)
    arguments$group <- places$ids[places$of_row[present]]
  }
  do.call(fun, c(list(object$outcomes[present, outcome], do.call(rbind, replicates)), arguments))
}

#' @rdname bayesplot-methods
#' @exportS3Method bayesplot::rhat
rhat.spatlatent_fit <- function(object, ...) {
  check_no_dots(...)
  named_diagnostic(object, "rhat")
}

#' @rdname bayesplot-methods
#' @exportS3Method bayesplot::neff_ratio
neff_ratio.spatlatent_fit <- function(object, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  named_diagnostic(object, "ess_bulk") / draw_count(object)
}

# nolint end

replicated_column <- function(replicate, fit, outcome, rows) {
  replicated_outcomes(replicate, fit)[rows, outcome]
}

named_diagnostic <- function(fit, name) {
  fit <- check_fit(fit, "object")
  stats::setNames(fit$diagnostics[[name]], fit$variables$name[select_variables(fit)])
}
