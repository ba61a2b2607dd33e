# Which sampler a survey model gets, and what follows from its size. The engine's SurveyConditions decide.

# A longer run of a large survey would take too long to be of use.
large_survey_iterations <- 5000

with_survey_sampler <- function(fit) {
  survey <- survey_conditions(fit)
  fit$spec$augmented <- survey$augmented
  if (survey$large) {
    fit$most_iterations <- large_survey_iterations
    fit$rare_items <- survey$rare_items
  }
  inform_of_many_coefficients(fit)
  fit
}

survey_conditions <- function(fit) {
  arrays <- c(data_arrays(fit), list(weight = if (has_unequal_weights(fit)) row_weights(fit)))
  answer <- await_job(engine_call("Surveys", "Job", "conditions", model_inputs(fit, arrays)))
  list(augmented = answer[1] == 1, large = answer[2] == 1, rare_items = names(fit$items)[answer[-(1:2)] + 1])
}

# A rare level's rows can fit any of several components. Only a large survey is slow to try each in turn.
#' @export
items_with_rare_levels.spatlatent_factor_mixture <- function(fit) {
  fit$rare_items
}

coefficient_count <- function(fit) {
  fit$spec$components * ncol(fit$outcomes) * (fit$spec$factors + 1)
}

inform_of_many_coefficients <- function(fit) {
  most <- engine_threshold("DENSE_METRIC_COEFFICIENTS")
  if (coefficient_count(fit) <= most || fit$spec$augmented || fit$spec$priorOnly) return()
  inform_spatlatent(
    "The model has ", count_text(coefficient_count(fit)), " means and loadings. Beyond ", count_text(most),
    if (needs_dense_metric(fit)) {
      paste(if (compares_groups(fit)) " comparisons" else " unequal `weights`", "take much time and memory. ")
    } else {
      " they are sampled one at a time, which is much slower. "
    },
    "Use fewer components, or merge rare levels."
  )
}

needs_dense_metric <- function(fit) {
  has_unequal_weights(fit) || compares_groups(fit)
}

# Such a metric holds two sums of information, a matrix and its factor.
#' @export
chain_numbers.spatlatent_factor_mixture <- function(fit) {
  if (fit$spec$augmented) return(2 * fit$spec$components * as.double(length(fit$rows)))
  globals <- coefficient_count(fit) + length(variable_rows(fit, "dif"))
  if (needs_dense_metric(fit) && !fit$spec$priorOnly) 4 * globals^2 else 0
}
