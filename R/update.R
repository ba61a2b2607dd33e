#' Fit again with other arguments
#'
#' As [stats::update()], except that an argument set to `NULL` is `NULL`, and does not return to its
#' default. So `field = NULL` always removes the field.
#'
#' @param object A fit.
#' @param formula. Changes to the formula, as in [stats::update.formula()].
#' @param ... Arguments of the fitting function to add or replace, by name.
#' @param evaluate Whether to fit, or else return the call.
#' @return A fit, or a call.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' update(fit, field = NULL)
#' @export
update.spatlatent_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  call <- as.list(check_fit(object, "object")$call)
  changes <- as.list(substitute(list(...)))[-1]
  if (!all(nzchar(rlang::names2(changes)))) stop_spatlatent("The arguments to change must be named.")
  if (!missing(formula.)) {
    call$formula <- stats::update(within_scope(object$formula, parent.frame()), formula.)
  }
  call[names(changes)] <- changes
  if (evaluate) eval(as.call(call), parent.frame()) else as.call(call)
}
