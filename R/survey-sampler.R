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
  check_coefficient_count(fit)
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

check_coefficient_count <- function(fit) {
  spec <- fit$spec
  count <- spec$components * ncol(fit$outcomes) * (spec$factors + 1)
  most <- engine_threshold("DENSE_METRIC_COEFFICIENTS")
  if (count <= most || spec$augmented || spec$priorOnly) return()
  size <- paste0("The model has ", count_text(count), " means and loadings. Beyond ", count_text(most))
  advice <- "Use fewer components, or merge rare levels."
  if (has_unequal_weights(fit)) stop_spatlatent(size, " it cannot take unequal `weights`.", advice = advice)
  inform_spatlatent(size, " they are sampled one at a time, which is much slower. ", advice)
}
