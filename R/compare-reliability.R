# Whether WAIC and LPML can stand in for leave-one-out cross-validation.

# The limits for one row, from Vehtari, Gelman and Gabry (2017).
most_row_p_waic <- 0.4
most_pareto_k <- 0.7

# Most sound fits have a few rows past those limits, so what counts is how far they could move the total
# log density. A difference under 4 is by custom too small to act on. On large data, so is a third of the
# total's own standard error, which for normal errors is sqrt(rows / 2).
negligible_error <- function(rows) {
  max(4, sqrt(rows / 2) / 3)
}

# WAIC and LPML both err towards optimism, so their gap understates WAIC's error. Against exact leave-one-out
# in normal models with a few rows to each effect, the error was about twice the gap.
waic_error_per_gap <- 2

flagged_rows <- function(pointwise) {
  list(
    waic = which(pointwise[, "variance"] > most_row_p_waic),
    lpml = which(pointwise[, "pareto_k"] > most_pareto_k)
  )
}

flagged_counts <- function(pointwise) {
  counts <- lengths(flagged_rows(pointwise))
  data.frame(n_high_p_waic = counts[["waic"]], n_high_pareto_k = counts[["lpml"]])
}

# A list named by the unreliable criteria, of the rows of the data that make each so, the worst first.
unreliable_criteria <- function(fit, pointwise) {
  flagged <- flagged_rows(pointwise)
  weights <- row_weights(fit)
  penalty <- weights * (pointwise[, "log_mean"] - pointwise[, "log_harmonic_mean"])
  matters <- function(error) !isTRUE(abs(error) <= negligible_error(nrow(pointwise)))
  # Importance sampling cannot vouch for any of the penalty of a row with so heavy a tail.
  lpml <- matters(sum(penalty[flagged$lpml]))
  # WAIC expands the same quantity in a series, so it fails no later.
  gaps <- penalty - weights * pointwise[, "variance"]
  waic <- lpml || matters(waic_error_per_gap * sum(gaps[flagged$waic]))
  rows <- list(waic = union(flagged$waic, if (lpml) flagged$lpml), lpml = flagged$lpml)[c(waic, lpml)]
  lapply(rows, function(own) fit$rows[own[order(-penalty[own])]])
}

# One warning for any number of results of unreliable_criteria(), named by their fits' labels if there are
# several. Its first line stands alone, since a grid keeps only that.
warn_if_unreliable <- function(findings, conditional = FALSE) {
  findings <- Filter(length, findings)
  if (length(findings) == 0) return(invisible())
  warn_unreliable(
    paste(unlist(Map(describe_unreliable, findings, rlang::names2(findings))), collapse = "\n"),
    advice = c(
      "An unreliable criterion tends to flatter the fit, and so can rank fits wrongly.",
      i = paste0(
        if (conditional) "Use `conditional = FALSE`, or compare" else "Compare",
        " the fits with cross_validate(). If only a few rows are named, check them for errors."
      )
    )
  )
}

warn_unreliable <- function(..., advice) {
  warn_spatlatent(..., advice = advice, class = "spatlatent_unreliable_criteria")
}

describe_unreliable <- function(finding, label) {
  rows <- function(own) paste0(count_of(length(own), "row"), " (", list_values(own), ")")
  paste0(
    if (is.null(finding$lpml)) "WAIC is" else "WAIC and LPML are", " unreliable",
    if (nzchar(label)) paste0(" for ", list_names(label)), ": the fit leans too much on ", rows(finding$waic),
    if (!is.null(finding$lpml) && !setequal(finding$lpml, finding$waic)) {
      paste0(", and for LPML on ", rows(finding$lpml))
    },
    "."
  )
}
