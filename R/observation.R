# How each outcome or indicator is observed: plainly, with a known error, or as a count. Each argument that
# says so has the engine's Family here, counted from 0. A probit is a plain outcome that is cut at zero.
observation_families <- c(plain = 0, probit = 0, se = 0, moe = 0, totals = 1, exposures = 2)
observation_arguments <- c("se", "moe", "totals", "exposures")

# The US Census Bureau prints margins of error for 90% intervals.
margin_in_standard_errors <- 1.645

# Those of the arguments that were given, as a table of `argument`, `indicator` and `column`; or NULL.
observation_columns <- function(given, table) {
  do.call(rbind, lapply(observation_arguments, function(argument) {
    columns <- unlist(given[[argument]])
    if (is.null(columns)) return(NULL)
    if (!is.character(columns) || !rlang::is_named(columns)) {
      wanted <- "names of columns, each named by its outcome or indicator, as in c(cases = \"column\")"
      stop_argument(argument, wanted, columns)
    }
    refuse_size_with(argument, given$size, paste(
      "`size` takes all of an area's error for sampling error, which would then be counted twice.",
      "Leave it out."
    ))
    for (column in columns) check_column(column, argument, table)
    data.frame(argument, indicator = names(columns), column = unname(columns))
  }))
}

refuse_size_with <- function(argument, size, advice) {
  if (is.null(size)) return(invisible())
  stop_spatlatent("`size` (the column `", size, "`) cannot be given with `", argument, "`.", advice = advice)
}

# By indicator, its `argument` and `column`; and for each row of the data the `scales`, which are standard
# errors, totals or exposures. NULL if all indicators are plain. `absent` marks the missing indicators.
new_observation <- function(columns, indicators, table, absent = NULL, noun = "indicator") {
  if (is.null(columns)) return(NULL)
  check_observed_indicators(columns, indicators, noun)
  own <- columns[match(indicators, columns$indicator), ]
  scales <- matrix(0, nrow(table), length(indicators), dimnames = list(NULL, indicators))
  for (j in which(!is.na(own$argument))) {
    scales[, j] <- observation_scales(own$argument[j], own$column[j], table, absent[, j] %||% FALSE)
  }
  list(argument = replace(own$argument, is.na(own$argument), "plain"), column = own$column, scales = scales)
}

check_observed_indicators <- function(columns, indicators, noun) {
  unknown <- columns[!columns$indicator %in% indicators, ]
  if (nrow(unknown) > 0) {
    stop_spatlatent(
      "`", unknown$argument[1], "` gives the column `", unknown$column[1], "` to `", unknown$indicator[1],
      "`, which is not an ", noun, ".",
      advice = suggest(unknown$indicator[1], indicators) %||%
        paste0("The ", noun, "s are ", list_names(indicators), ".")
    )
  }
  first_repeat <- anyDuplicated(columns$indicator)
  if (first_repeat > 0) {
    repeated <- columns[columns$indicator == columns$indicator[first_repeat], ]
    stop_spatlatent(
      "The ", noun, " `", repeated$indicator[1], "` is named more than once in ",
      list_names(unique(repeated$argument)), ", with the columns ", list_names(repeated$column), "."
    )
  }
}

observation_scales <- function(argument, column, table, absent) {
  values <- table[[column]]
  # A margin that is absent throughout is read as a logical column.
  values <- if (all(is.na(values))) rep(NA_real_, nrow(table)) else numeric_column(column, argument, table)
  # A code beside a missing indicator does no harm.
  values[which(absent & values < 0)] <- NA
  subject <- paste0("The `", argument, "` column `", column, "`")
  if (argument %in% c("se", "moe")) check_margin_codes(values, subject)
  refuse_values(values, values < 0, subject, "is negative", "If that is a code, replace it with NA.")
  if (argument == "totals") {
    refuse_values(
      values, !is_whole(values), subject, "is not a whole number", "Round it, or give it in `exposures`."
    )
  }
  switch(argument, moe = values / margin_in_standard_errors, totals = round(values), values)
}

# The codes of the American Community Survey, and that of the indices which are built on it.
margin_codes <- -c(222222222, 333333333, 555555555, 666666666, 888888888, 999999999, 999)

check_margin_codes <- function(values, subject) {
  refuse_values(
    values, values %in% margin_codes, subject, "holds codes of the US census, which are not margins",
    paste(
      "Replace -555555555, which marks a controlled total, with 0. The other codes mean that no margin could",
      "be computed; make those margins NA, or the indicator if it is a code too."
    )
  )
}

# A count that was computed from a share may be whole only up to rounding.
is_whole <- function(values) {
  abs(values - round(values)) <= sqrt(.Machine$double.eps) * pmax(1, abs(values))
}

is_count <- function(observation) {
  observation$argument %in% c("totals", "exposures")
}

# The indicators, checked against their scales. A count without a positive total or exposure is missing.
observed_outcomes <- function(outcomes, observation) {
  for (j in which(is_count(observation))) {
    outcomes[, j] <- checked_counts(
      outcomes[, j], observation$scales[, j], colnames(outcomes)[j], scale_source(observation, j),
      observation$argument[j]
    )
  }
  outcomes
}

scale_source <- function(observation, j) {
  if (!is.null(observation$failures)) return("sum of successes and failures")
  if (is.na(observation$column[j])) return(NULL)
  paste0("`", observation$argument[j], "` column `", observation$column[j], "`")
}

checked_counts <- function(counts, scales, name, source, argument) {
  subject <- paste0("The count `", name, "`")
  advice <- paste0("Give the count itself, with `", argument, "`, and not a percentage, share or rate.")
  refuse_values(counts, counts < 0, subject, "is negative", "If that is a code, replace it with NA.")
  refuse_values(counts, !is_whole(counts), subject, "is not a whole number", advice)
  counts <- round(counts)
  if (argument == "totals" && is.null(source)) {
    refuse_values(counts, counts > 1, subject, "is binomial without a total, but is not 0 or 1", advice)
  } else if (argument == "totals") {
    refuse_values(counts, counts > scales, subject, paste("is above its total in the", source), advice)
  }
  refuse_values(counts, counts > 0 & scales == 0, subject, paste("is positive where the", source, "is 0"))
  unknown <- which(!is.na(counts) & (is.na(scales) | scales == 0))
  note_rows(unknown, "The ", source, " is 0 or missing, so `", name, "` counts as missing,")
  replace(counts, unknown, NA)
}

# The scales of the fitted rows. An exposure takes in any offset.
row_scales <- function(fit) {
  if (is.null(fit$observation)) return(NULL)
  fit$observation$scales[fit$rows, , drop = FALSE] * exposure_factors(fit)
}

# The outcomes on the scale of the model, where counts are logits or log rates. Half an event at the overall
# rate keeps those finite. They set the priors' scales and the starts, and never enter the likelihood.
linear_outcomes <- function(fit) {
  values <- fit$outcomes
  if (!any(is_discrete(fit))) return(values)
  all_scales <- replace(row_scales(fit), is.na(values), NA)
  for (j in which(is_discrete(fit))) {
    counts <- values[, j] * ifelse(values[, j] == outcome_limits(fit, colnames(values)[j])[1], 0.5, 1)
    scales <- if (is_probit(fit$observation)[j]) all_scales[, j] + 1 else all_scales[, j]
    rate <- (sum(counts, na.rm = TRUE) + 0.5) / sum(scales, na.rm = TRUE)
    share <- rate / (1 + 1 / sum(scales, na.rm = TRUE))
    added <- 0.5 / min(share, 1 - share)
    values[, j] <- switch(fit$observation$argument[j],
      totals = stats::qlogis((counts + added * share) / (scales + added)),
      probit = stats::qnorm((counts + added * share) / (scales + added)),
      log((counts + 0.5) / (scales + 0.5 / rate))
    )
  }
  values
}

# The outcomes as they are usually printed, where counts are proportions or rates.
crude_outcomes <- function(fit) {
  counts <- which(is_count(fit$observation))
  values <- fit$outcomes
  if (length(counts) > 0) values[, counts] <- values[, counts] / row_scales(fit)[, counts]
  values
}

# By indicator, the median variance that observing it adds on the scale of the model.
sampling_variances <- function(fit) {
  if (is.null(fit$observation)) return(0)
  scales <- row_scales(fit)
  linear <- linear_outcomes(fit)
  vapply(seq_len(ncol(scales)), FUN.VALUE = 0, function(j) {
    variances <- switch(fit$observation$argument[j],
      totals = 1 / (scales[, j] * stats::dlogis(linear[, j])),
      exposures = 1 / (scales[, j] * exp(linear[, j])),
      scales[, j]^2
    )
    stats::median(variances[!is.na(linear[, j])])
  })
}

describe_observation <- function(fit) {
  if (is.null(fit$observation)) return(NULL)
  words <- c(
    plain = "plain", se = "with standard errors", moe = "with margins of error",
    totals = "counted out of totals (logits)", exposures = "counted against exposures (log rates)"
  )
  counts <- table(factor(fit$observation$argument, names(words)))
  paste(counts[counts > 0], words[counts > 0], collapse = ",\n")
}
