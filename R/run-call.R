# A fitting function takes two steps: it checks its call, and then samples. fit_grid() takes the first step
# for every cell before it takes the second for any.

# Returns a job: the `fit` without its draws, and its `control` and `init`. `given` is the frame of a
# fitting function, which holds its arguments, and `check` is the model's own part of the step.
check_call <- function(given, call, check, checkpoint = given$checkpoint, peers = NULL) {
  if (eval(quote(missing(formula) || missing(data)), given)) {
    stop_spatlatent("`formula` and `data` are both needed.")
  }
  check_column_arguments(given)
  control <- new_control(
    given$chains, given$iter, given$warmup, given$thin, given$seed, given$cores, given$progress,
    given$checkpoint
  )
  job <- with_input_warnings(check(given), resumed = any(file.exists(as.character(c(checkpoint, peers)))))
  job$fit$call <- call
  job <- with_saved_model(list(fit = job$fit, control = control, init = job$init), given, checkpoint, peers)
  # This is only to refuse bad starting values now.
  starting_values(job$init, job$fit, control$chains)
  replace(job, "fit", list(without_caller(job$fit)))
}

# The model's part of the first step, or NULL if this is not one of the fitting functions.
model_check <- function(fitter) {
  fitters <- list(spatial_mixture, spatial_factor, spatial_partition, factor_mixture)
  checks <- list(check_mixture_call, check_factor_call, check_partition_call, check_survey_call)
  for (i in seq_along(fitters)) if (identical(fitter, fitters[[i]])) return(checks[[i]])
  NULL
}

# The frame that a fitting function would have for these arguments.
argument_frame <- function(fitter, arguments) {
  body(fitter) <- quote({
    check_no_dots(...)
    environment()
  })
  do.call(fitter, arguments, quote = TRUE)
}
