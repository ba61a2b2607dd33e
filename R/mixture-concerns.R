#' @export
measure_fit.spatlatent_mixture <- function(fit) {
  list(tied = tied_components(fit, exact_outcomes(fit)))
}

#' @export
model_concerns.spatlatent_mixture <- function(fit) {
  list(
    empty = empty_concern(fit, ncol(fit$regressors$means$matrix)), reference = reference_concern(fit),
    few_rows = few_rows_concern(fit),
    tied_value = tied_value_concern(
      fit, component_rows(fit),
      paste(
        "Such a component describes the measuring scale rather than a group. Its variance shrinks towards",
        "zero, and the criteria reward it."
      ),
      paste(
        "If the value is a floor or a ceiling, give it in `limits`. Otherwise model those rows apart, or",
        "treat the outcome as an ordered item in factor_mixture()."
      )
    )
  )
}
