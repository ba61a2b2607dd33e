#' R's other generics for fitted models
#'
#' `confint()` and `vcov()` describe the posterior of the parameters in `coef()`. `sigma()` gives the
#' posterior mean of each error standard deviation, or for skewed or heavy-tailed components of each scale.
#'
#' `model.frame()` gives the columns that the fit used, for the rows that it used, in the data's order.
#' `model.matrix()` and `terms()` are those of the means, or in [factor_mixture()] of the weights.
#'
#' A posterior has no single likelihood or degrees of freedom, so `logLik()`, `AIC()`, `BIC()`, `deviance()`,
#' `df.residual()` and `anova()` stop, and point to [criteria()].
#'
#' @param object,formula,x A fit.
#' @param parm Names or positions among those of `coef()`. By default all of them.
#' @param level The probability of the central credible intervals.
#' @param ... Must be empty.
#' @return As for `lm()`, except that `sigma()` has a named value for each component and outcome.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' confint(fit, level = 0.9)
#' vcov(fit)
#' sigma(fit)
#' @name model-generics
#' @importFrom stats anova confint deviance df.residual logLik model.frame model.matrix sigma terms vcov
NULL

#' @rdname model-generics
#' @export
confint.spatlatent_fit <- function(object, parm, level = 0.95, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  check_probability(level, "level")
  names <- names(stats::coef(object))
  if (missing(parm)) parm <- names
  if (is.numeric(parm) && all(parm %in% seq_along(names))) parm <- names[parm]
  rows <- match(check_subset(parm, "parm", names), object$variables$name)
  ends <- as.matrix(summarise_rows(draws_at(object), level, rows)[c("lower", "upper")])
  `dimnames<-`(ends, list(parm, paste(id_text(signif(50 * (1 + c(-1, 1) * level), 6)), "%")))
}

#' @rdname model-generics
#' @export
vcov.spatlatent_fit <- function(object, ...) {
  check_no_dots(...)
  stats::cov(as.matrix(object, variables = names(stats::coef(object))))
}

#' @rdname model-generics
#' @export
sigma.spatlatent_fit <- function(object, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  table <- object$variables
  rows <- which(table$base %in% c("Sigma", "sigma2") & table$lowest == 0 & table$role != "internal")
  rows <- setdiff(rows, which(is_spare(object)))
  if (length(rows) == 0) {
    stop_spatlatent("The fit has no numeric item or other errors, and so no error variance.")
  }
  stats::setNames(rowMeans(sqrt(draws_at(object, rows))), paste0("sqrt(", table$name[rows], ")"))
}

#' @rdname model-generics
#' @export
model.frame.spatlatent_fit <- function(formula, ...) {
  fit <- check_fit(formula, "formula")
  check_no_dots(...)
  fit$data[sort(fit$rows), , drop = FALSE]
}

#' @rdname model-generics
#' @export
model.matrix.spatlatent_fit <- function(object, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  matrix <- main_regressors(object)$matrix
  `rownames<-`(matrix[order(object$rows), , drop = FALSE], sort(object$rows))
}

#' @rdname model-generics
#' @export
terms.spatlatent_fit <- function(x, ...) {
  check_no_dots(...)
  main_regressors(check_fit(x, "x"))$terms
}

main_regressors <- function(fit) {
  fit$regressors$means %||% fit$regressors$mixing
}

refuse_likelihood <- function(object, ...) {
  stop_spatlatent(
    "A Bayesian fit has no single log likelihood, deviance or degrees of freedom.",
    advice = "Compare fits with criteria() or cross_validate(); pointwise_log_lik() gives each draw's."
  )
}

#' @export
logLik.spatlatent_fit <- refuse_likelihood

#' @export
deviance.spatlatent_fit <- refuse_likelihood

#' @export
df.residual.spatlatent_fit <- refuse_likelihood

#' @export
anova.spatlatent_fit <- refuse_likelihood

#' Fitted values and residuals
#'
#' A row's fitted value is the posterior mean of its expected outcome, given its covariates and
#' its area's effects or index, but not its own component. In [spatial_partition()] it is given the
#' site's cluster and field, and in [factor_mixture()] the row's own answers.
#'
#' @param object A fit.
#' @param ... Must be empty.
#' @return A matrix with a row for each row of the data and a column for each outcome, or a vector
#'   if there is one outcome. Rows that were left out are `NA`.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(fitted(fit))
#' sd(residuals(fit))
#' @export
fitted.spatlatent_fit <- function(object, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  in_data_order(object, fitted_matrix(object))[, , drop = TRUE]
}

#' @rdname fitted.spatlatent_fit
#' @export
residuals.spatlatent_fit <- function(object, ...) {
  object <- check_fit(object, "object")
  check_no_dots(...)
  in_data_order(object, residual_matrix(object))[, , drop = TRUE]
}

fitted_matrix <- function(fit) {
  structure(row_moments(across_modes(fit), "expectation")$mean, dimnames = dimnames(fit$outcomes))
}

residual_matrix <- function(fit) {
  fit$outcomes - fitted_matrix(fit)
}

#' @export
comparable_residuals.spatlatent_fit <- function(fit) {
  if (any(is_discrete(fit))) pearson_residuals(fit) else residual_matrix(fit)
}

#' Fit again with other arguments
#'
#' As [stats::update()], except that an argument set to `NULL` is `NULL`, and does not return to its
#' default. So `field = NULL` always removes the field. An argument of the first call that no longer has an
#' effect, as `mixing` has none with one component, is set aside with a message.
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
  object <- check_fit(object, "object")
  call <- as.list(object$call)
  changes <- as.list(substitute(list(...)))[-1]
  if (!all(nzchar(rlang::names2(changes)))) stop_spatlatent("The arguments to change must be named.")
  if (!missing(formula.)) {
    check_updated_removals(formula., object$formula)
    call$formula <- stats::update(within_scope(object$formula, parent.frame()), formula.)
  }
  call[names(changes)] <- changes
  if (!check_flag(evaluate, "evaluate")) return(as.call(call))
  caller <- parent.frame()
  waiving_unused(eval(as.call(call), caller), function(refusal) {
    inherited <- !refusal$argument %in% names(changes)
    if (inherited) inform_spatlatent(refusal$concern)
    inherited
  })
}
