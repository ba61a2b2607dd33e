# Floors and ceilings of outcomes, and of counted indicators. A value at a limit is censored.

# A matrix with the rows `lower` and `upper` and a column for each outcome; or NULL. It keeps them
# as they were `written` too, which may be rounded.
new_limits <- function(limits, outcomes, observation = NULL) {
  if (is.null(limits)) return(NULL)
  if (!is.list(limits) || length(limits) == 0 || !rlang::is_dictionaryish(limits)) {
    stop_argument("limits", "a list named by outcome, such as list(score = c(0, 10))", limits)
  }
  check_subset(names(limits), "names(limits)", colnames(outcomes))
  table <- matrix(c(-Inf, Inf), 2, ncol(outcomes), dimnames = list(c("lower", "upper"), colnames(outcomes)))
  written <- table
  for (name in names(limits)) {
    table[, name] <- check_limits(limits[[name]], name, outcomes[, name], observation)
    written[, name] <- limits[[name]]
  }
  differs <- signif(table, most_written_digits) != signif(written, most_written_digits)
  for (end in which(differs & written != 0)) {
    name <- colnames(table)[col(table)[end]]
    inform_spatlatent(
      "The limit ", written[end], " of `", name, "` is taken for its value ", signif(table[end], 8), "."
    )
  }
  structure(table, written = written)
}

check_limits <- function(ends, name, values, observation = NULL) {
  if (!is.numeric(ends) || length(ends) != 2 || anyNA(ends) || ends[1] >= ends[2]) {
    stop_argument(paste0("limits$", name), "a floor and a higher ceiling, with -Inf or Inf for none", ends)
  }
  subject <- paste0("The outcome `", name, "`")
  kind <- observation$argument[match(name, colnames(observation$scales))] %||% "plain"
  if (kind != "plain") check_count_limits(ends, name, values, kind)
  if (kind == "plain") ends <- c(-meant_ceiling(-ends[1], -values), meant_ceiling(ends[2], values))
  refuse_beyond <- function(beyond, end, fault) {
    beyond <- beyond & !same_but_for_arithmetic(values, end, value_range(values))
    refuse_values(values, beyond, subject, paste(fault, "of", end, "in `limits`"))
  }
  refuse_beyond(values < ends[1], ends[1], "is below its floor")
  refuse_beyond(values > ends[2], ends[2], "is above its ceiling")
  if (!any(values > ends[1] & values < ends[2], na.rm = TRUE)) {
    stop_spatlatent(
      subject, " has no value between its `limits`, so its spread cannot be estimated.",
      advice = "Treat it as a binary item in factor_mixture()."
    )
  }
  ends
}

# A larger count's limit is a step that is too sharp for the quadrature of its error.
largest_count_limit <- 100

check_count_limits <- function(ends, name, values, kind) {
  if (!kind %in% count_families) {
    stop_spatlatent("`limits` cannot be given for `", name, "`, which is binary or has known errors.")
  }
  finite <- ends[is.finite(ends)]
  if (!all(is_whole(finite) & finite >= 0 & finite <= largest_count_limit)) {
    wanted <- paste("whole numbers from 0 to", largest_count_limit, "for a count, or infinite")
    stop_argument(paste0("limits$", name), wanted, ends)
  }
  if (is.finite(ends[1]) && anyNA(values) && !any(values <= ends[1], na.rm = TRUE)) {
    stop_spatlatent(
      "No count of `", name, "` is at its floor of ", ends[1], " in `limits`, and NA means unknown.",
      advice = suppression_advice(name, ends[1])
    )
  }
}

# The limit, or the highest of the values if that is the same but for rounding.
meant_ceiling <- function(limit, values) {
  values <- values[!is.na(values)]
  if (length(values) == 0) return(limit)
  span <- value_range(values)
  highest <- values[same_but_for_arithmetic(values, max(values), span)]
  # A pile of values is evidence of a limit, so the limit then needs fewer digits.
  rounded <- same_but_for_rounding(highest[1], limit, fewest_digits = if (length(highest) > 1) 2 else 3) &&
    abs(highest[1] - limit) <= most_limit_rounding * span
  if (rounded || same_but_for_arithmetic(highest[1], limit, span)) min(highest) else limit
}

value_range <- function(values) {
  if (all(is.na(values))) 0 else diff(range(values, na.rm = TRUE))
}

# A limit may be off by this share of its outcome's range.
most_limit_rounding <- 0.01

# By fitted row and outcome: 1 at the ceiling, -1 at the floor, and otherwise 0. NULL without limits.
limit_sides <- function(fit) {
  if (is.null(fit$limits)) return(NULL)
  sides <- t((t(fit$outcomes) >= fit$limits["upper", ]) - (t(fit$outcomes) <= fit$limits["lower", ]))
  replace(sides, is.na(sides), 0)
}

# The outcomes, with NA where they are censored, counted or binary.
exact_outcomes <- function(fit) {
  replace(fit$outcomes, (limit_sides(fit) %||% 0) != 0 | is_discrete(fit)[col(fit$outcomes)], NA)
}

# The engine keeps the limits of counts apart, and knows a probit by two limits of 0.
limit_arrays <- function(fit) {
  probit <- which(is_probit(fit$observation))
  if (is.null(fit$limits) && length(probit) == 0) return(NULL)
  none <- matrix(c(-Inf, Inf), 2, ncol(fit$outcomes))
  counted <- col(none) %in% which(is_count(fit$observation))
  limits <- replace(unname(fit$limits %||% none), col(none) %in% probit, 0)
  ends <- function(table) list(lowerLimits = table[1, ], upperLimits = table[2, ])
  c(
    ends(replace(limits, counted, none[counted])),
    list(counts = ends(replace(none, counted, limits[counted])))
  )
}

outcome_limits <- function(fit, name) {
  if (is.null(fit$limits)) c(-Inf, Inf) else unname(fit$limits[, name])
}

# Some values of an outcome, with each limit in place of those that stand for it.
at_limits <- function(values, fit, name) {
  limits <- outcome_limits(fit, name)
  for (end in which(is.finite(limits))) {
    same <- vapply(values, same_but_for_rounding, NA, limits[end], fewest_digits = 4)
    values[same | values %in% attr(fit$limits, "written")[end, name]] <- limits[end]
  }
  values
}

check_given_within_limits <- function(given, fit) {
  if (is.null(fit$limits)) return(given)
  ends <- fit$limits[, names(given), drop = FALSE]
  meant <- vapply(names(given), function(name) at_limits(given[[name]], fit, name), 0)
  outside <- which(meant <= ends["lower", ] | meant >= ends["upper", ])
  if (length(outside) > 0) {
    stop_spatlatent(
      "`given` must lie between the `limits`, but `", names(given)[outside[1]], "` is ",
      given[outside[1]], "."
    )
  }
  given
}

describe_limits <- function(fit) {
  if (is.null(fit$limits)) return(NULL)
  limited <- which(colSums(is.finite(fit$limits)) > 0)
  shares <- colSums(limit_sides(fit) != 0) / colSums(!is.na(fit$outcomes))
  paste(collapse = "; ", sprintf(
    "%s from %g to %g, with %.0f%% censored", colnames(fit$limits), fit$limits["lower", ],
    fit$limits["upper", ], 100 * shares
  )[limited])
}
