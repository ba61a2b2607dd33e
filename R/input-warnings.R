# A fit keeps the warnings about its input, so that print() can repeat them to whoever opens it later.

# Evaluates the check of a call, and returns its job. A run that is `resumed` was let in when it began,
# perhaps by an earlier version, so a refusal that can be waived is only a warning to it.
with_input_warnings <- function(check, resumed = FALSE) {
  concerns <- list()
  keep <- function(warning) concerns <<- unique(c(concerns, list(warning$concern)))
  job <- withCallingHandlers(spatlatent_warning = keep, {
    withCallingHandlers(check, spatlatent_waivable = function(refusal) {
      if (!resumed) return()
      if (is.null(refusal$argument)) warn_spatlatent(refusal$concern, class = class(refusal)[1])
      waive()
    })
  })
  job$fit$input_warnings <- if (length(concerns) > 0) concerns
  job
}
