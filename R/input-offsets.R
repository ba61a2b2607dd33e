# An offset is a part of an outcome's mean that is known, as in lm().

# The sum of a model frame's offsets, with one column or one for each outcome; or NULL.
frame_offset <- function(frame, name) {
  parts <- frame[attr(attr(frame, "terms"), "offset")]
  if (length(parts) == 0) return(NULL)
  for (column in names(parts)[!vapply(parts, is.numeric, NA)]) {
    stop_spatlatent(
      "In `", name, "`, `", column, "` must be numbers, not ", describe_value(parts[[column]]), "."
    )
  }
  total <- with_context(paste0("The offsets in `", name, "` differ in shape"), stats::model.offset(frame))
  unname(as.matrix(total))
}

check_offset_width <- function(regressors, outcomes) {
  if (!NCOL(regressors$offset) %in% c(1, ncol(outcomes))) {
    stop_spatlatent(
      "The offset in `formula` has ", ncol(regressors$offset), " columns, for ",
      count_of(ncol(outcomes), "outcome"), ".", advice = "Give one for all, or one for each in their order."
    )
  }
}

# By row and outcome, or NULL. The rows are the fitted ones, or else complete rows of new data.
all_offsets <- function(fit, newdata = NULL, rows = NULL) {
  means <- fit$regressors$means
  if (is.null(means$offset)) return(NULL)
  offset <- means$offset
  if (!is.null(newdata)) {
    offset <- frame_offset(covariate_frame(means$terms, "newdata", newdata, rows), "newdata")
  }
  matrix(offset, nrow(offset), ncol(fit$outcomes))
}

# Those in the means. A Poisson count's is part of its exposure, so that its mean is a rate.
mean_offsets <- function(fit, ...) {
  offsets <- all_offsets(fit, ...)
  if (!is.null(offsets)) offsets[, which(fit$observation$argument == "exposures")] <- 0
  offsets
}

exposure_factors <- function(fit, ...) {
  exp((all_offsets(fit, ...) %||% 0) - (mean_offsets(fit, ...) %||% 0))
}

# What the other terms must explain, and so what sets the scale of their priors.
outcomes_less_offsets <- function(fit) {
  linear_outcomes(fit) - (mean_offsets(fit) %||% 0)
}

with_offset_added <- function(outcomes, regressors) {
  check_offset_width(regressors, outcomes)
  outcomes + as.vector(regressors$offset %||% 0)
}
