#' Put a mixture's components in your order, and name them
#'
#' A fit numbers its components by a rule that knows nothing of their meaning. Once you have seen what they
#' are, `reorder()` numbers them as you say. The first is the reference, against which `gamma` gives the
#' others' log odds. No chain is run again, and no prediction changes.
#'
#' Names take the place of the numbers in results by component, in plots, and in an [outcome_regression()].
#' The parameters keep the new numbers, as in `mu[1,car]`, and `print()` says which is which. [extend()]
#' numbers the components afresh, so reorder a fit last.
#'
#' @param x A fit from [factor_mixture()] or [spatial_mixture()]. If it has several modes, take one of its
#'   [posterior_modes()].
#' @param order The components' present numbers, each once, in the order that you want. Any names name them.
#' @param ... Not used.
#' @return The fit.
#' @examples
#' fit <- factor_mixture(~ stove + fridge + tv + video, households, components = 2, factors = 0, seed = 1)
#' modal_responses(fit)
#' component_shares(reorder(fit, c(poorer = 2, richer = 1)))
#' @importFrom stats reorder
#' @export
reorder.spatlatent_fit <- function(x, order, ...) {
  check_no_dots(...)
  fit <- check_fit(x, "x", mixture_models)
  if (!is.null(fit$modes)) {
    stop_spatlatent(
      "`x` has several modes, each with components of its own.", advice = "Reorder one of posterior_modes(x)."
    )
  }
  if (fit$spec$priorOnly) stop_spatlatent("`x` has only prior draws, whose components are all alike.")
  check_order(if (!missing(order)) order, components_in_use(fit))
  present <- fit$ordering %||% list(order = seq_along(order))
  fit$ordering <- list(order = present$order[order], names = names(order) %||% present$names[order])
  fit <- align_draws(fit, original_draws(fit))
  fit$diagnostics <- diagnose(fit)
  fit$agreement <- map_agreement(fit)
  finish_fit(fit)
}

check_order <- function(order, count) {
  if (!is.numeric(order) || length(order) != count || !setequal(order, seq_len(count))) {
    stop_argument("order", paste("the numbers from 1 to", count, "in any order"), order)
  }
  if (!is.null(names(order)) && !rlang::is_dictionaryish(order)) {
    stop_argument("names(order)", "a different name for each component", names(order))
  }
}

# Components as a result shows them: their numbers, or a factor of their names. Spares have only numbers.
named_components <- function(fit, components) {
  names <- fit$ordering$names
  if (is.null(names)) return(components)
  levels <- seq_len(max(length(names), components, na.rm = TRUE))
  factor(components, levels, make.unique(replace(as.character(levels), seq_along(names), names)))
}

describe_names <- function(fit) {
  names <- fit$ordering$names
  if (!is.null(names)) paste(seq_along(names), names, collapse = ", ")
}

# More draws could swap two components of the fit's own order, and the names would then be wrong.
without_ordering <- function(fit) {
  if (!is.null(fit$ordering)) inform_spatlatent("The components are numbered afresh. Use reorder() again.")
  fit$ordering <- NULL
  fit
}
