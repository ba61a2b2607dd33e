interrupted <- new.env(parent = emptyenv())

# Returns what to call with the run when the user interrupts it. Making a fit of the draws could take
# seconds, so that waits for interrupted_fit().
draw_keeper <- function(fit, control) {
  function(run) {
    if (run$sampled < control$thin) return(invisible())
    interrupted$last <- list(fit = fit, control = control, run = run)
    inform_spatlatent(
      "Stopped after ", count_of(run$sampled, "iteration"),
      " of sampling. interrupted_fit() has the draws so far."
    )
  }
}

#' The draws of a run that was interrupted
#'
#' If Ctrl-C stops a fitting function or [extend()] after warm-up, the draws are kept until the next such
#' interruption or the end of the R session. About the last second of them is lost, or the last 2% of a long
#' run.
#'
#' @return A fit, which [extend()] continues exactly.
#' @examples
#' try(interrupted_fit())
#' @export
interrupted_fit <- function() {
  last <- interrupted$last %||% stop_spatlatent("No run has been interrupted after its warm-up.")
  run <- last$run
  chains <- last$control$chains
  columns <- chain_columns(seq_len(run$sampled %/% last$control$thin), ncol(run$draws) / chains, chains)
  run$draws <- run$draws[, columns, drop = FALSE]
  fit <- with_draws(last$fit, last$control, run)
  fit$run$state <- run$state
  finish_fit(fit)
}
