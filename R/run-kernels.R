#' Why a fit was slow
#'
#' Each iteration of the sampler applies several *kernels*, each of which moves some of the parameters.
#' Which ones depends on the model and the data. `summary(fit, kernels = TRUE)` lists those of a fit, with
#' what they did after warm-up:
#'
#' | column | meaning |
#' | --- | --- |
#' | `kernel`, `moves` | its name, and what it moves |
#' | `when` | what in the model or the data calls for it |
#' | `steps` | how many times it ran in an average iteration |
#' | `acceptance` | the share of its proposals that were taken, or `NA` if it draws without proposing |
#' | `divergences` | how many of its trajectories diverged; see [diagnostics] |
#' | `work` | its share of the arithmetic, which is roughly its share of the time |
#'
#' If most of the work goes to a kernel that one option calls for, leaving that option out will save most of
#' the time. A kernel that tries to cross between modes is useful even if it is seldom accepted.
#'
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' summary(fit, kernels = TRUE)
#' @name kernels
NULL

# Those of the last batch, of so many `iterations` in all, as counts that can be added up; or NULL.
kernel_records <- function(engine, iterations) {
  records <- jsonlite::fromJSON(engine_call(engine, "S", "kernelRecords"))
  if (length(records) == 0) return(NULL)
  counts <- c(records[c("runs", "work")], records$outcome, iterations = iterations)
  data.frame(records[c("kernel", "moves", "when")], lapply(counts, as.double))
}

add_kernel_records <- function(records, more) {
  both <- rbind(records, more)
  if (is.null(both)) return(NULL)
  counts <- vapply(both, is.numeric, NA)
  totals <- rowsum(both[counts], both$kernel, reorder = FALSE)
  data.frame(both[!duplicated(both$kernel), !counts], totals, row.names = NULL)
}

kernel_table <- function(fit) {
  records <- fit$run$kernels %||% stop_spatlatent(
    "The fit has no record of its sampler's kernels, ",
    if (fit$spec$priorOnly) "since a prior is drawn without any." else "since an earlier version made it.",
    advice = if (!fit$spec$priorOnly) "spatlatent::extend() keeps one from then on."
  )
  data.frame(
    records[c("kernel", "moves")], when = replace(records$when, records$when == "", "always"),
    steps = records$runs / max(records$iterations),
    acceptance = ifelse(records$proposed > 0, records$accepted / records$proposed, NA_real_),
    divergences = records$diverged, work = proportions(records$work)
  )
}
