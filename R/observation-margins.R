# Standard errors and margins of error, checked against their indicators.

with_usable_margins <- function(observation, outcomes) {
  for (j in margin_indicators(observation)) check_margin_scale(observation, j, outcomes[, j])
  with_median_margins(observation, !is.na(outcomes))
}

margin_indicators <- function(observation) {
  which(observation$argument %in% c("se", "moe"))
}

# Estimates spread at least as much as their errors. So no typical error is many times that spread, and no
# single one is vastly so.
most_typical_error <- 10
most_single_error <- 1000

check_margin_scale <- function(observation, j, values) {
  spread <- stats::sd(values, na.rm = TRUE)
  if (!isTRUE(spread > 0)) return(invisible())
  ratios <- replace(observation$scales[, j], is.na(values), NA) / spread
  throughout <- isTRUE(stats::median(ratios, na.rm = TRUE) > most_typical_error)
  most <- if (throughout) most_typical_error else most_single_error
  name <- colnames(observation$scales)[j]
  refuse_values(
    signif(as_given(observation$scales[, j], observation$argument[j]), 7), ratios > most,
    paste("The", scale_source(observation, j)),
    paste0(
      "gives errors of over ", count_text(most), " times the standard deviation of `", name, "`, which is ",
      two_digits(spread)
    ),
    if (throughout) {
      "Give the errors in the indicator's own units. That of log(x) is the error of x, divided by x."
    } else {
      "If this is a code, make it NA. If the value says nothing, make the indicator NA."
    }
  )
}

as_given <- function(errors, argument) {
  if (argument == "moe") errors * margin_in_standard_errors else errors
}

# A value without a margin, such as a top-coded median, is no more exact than the others. `observed` marks the
# rows that have each indicator.
with_median_margins <- function(observation, observed) {
  for (j in margin_indicators(observation)) {
    errors <- observation$scales[, j]
    absent <- which(is.na(errors) & observed[, j])
    known <- errors[!is.na(errors) & observed[, j]]
    typical <- stats::median(known)
    if (isTRUE(typical == 0)) typical <- stats::median(known[known > 0])
    subject <- paste("The", scale_source(observation, j), "is missing")
    if (length(absent) > 0 && is.na(typical)) {
      stop_spatlatent(
        subject, " in ", describe_rows(absent), ", and has no positive value to go by.",
        advice = "Give 0 for a value that is exact."
      )
    }
    given <- id_text(signif(as_given(typical, observation$argument[j]), 4))
    note_rows(absent, subject, ", and is taken to be its median of ", given, ",")
    observation$scales[is.na(errors), j] <- if (is.na(typical)) 0 else typical
  }
  observation
}
