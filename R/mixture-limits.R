# Floors and ceilings of a spatial mixture's outcomes. A value at a limit is censored.

# A matrix with the rows `lower` and `upper` and a column for each outcome; or NULL.
new_limits <- function(limits, outcomes, spec) {
  if (is.null(limits)) return(NULL)
  if (!is.list(limits) || length(limits) == 0 || !rlang::is_dictionaryish(limits)) {
    stop_argument("limits", "a list named by outcome, such as list(score = c(0, 10))", limits)
  }
  if (!is.null(spec$family)) {
    stop_spatlatent("`limits` takes normal components, and no other `family`.")
  }
  check_subset(names(limits), "names(limits)", colnames(outcomes))
  table <- matrix(c(-Inf, Inf), 2, ncol(outcomes), dimnames = list(c("lower", "upper"), colnames(outcomes)))
  for (name in names(limits)) table[, name] <- check_limits(limits[[name]], name, outcomes[, name])
  table
}

check_limits <- function(ends, name, values) {
  if (!is.numeric(ends) || length(ends) != 2 || anyNA(ends) || ends[1] >= ends[2]) {
    stop_argument(paste0("limits$", name), "a floor and a higher ceiling, with -Inf or Inf for none", ends)
  }
  subject <- paste0("The outcome `", name, "`")
  refuse_values(values, values < ends[1], subject, paste("is below its floor of", ends[1], "in `limits`"))
  refuse_values(values, values > ends[2], subject, paste("is above its ceiling of", ends[2], "in `limits`"))
  if (!any(values > ends[1] & values < ends[2], na.rm = TRUE)) {
    stop_spatlatent(
      subject, " has no value between its `limits`, so its spread cannot be estimated.",
      advice = "Treat it as a binary item in factor_mixture()."
    )
  }
  ends
}

# By fitted row and outcome: 1 at the ceiling, -1 at the floor, and otherwise 0. NULL without limits.
limit_sides <- function(fit) {
  if (is.null(fit$limits)) return(NULL)
  sides <- t((t(fit$outcomes) == fit$limits["upper", ]) - (t(fit$outcomes) == fit$limits["lower", ]))
  replace(sides, is.na(sides), 0)
}

# The outcomes, with NA where they are censored.
exact_outcomes <- function(fit) {
  replace(fit$outcomes, limit_sides(fit) != 0, NA)
}

limit_arrays <- function(fit) {
  if (!is.null(fit$limits)) {
    list(lowerLimits = unname(fit$limits["lower", ]), upperLimits = unname(fit$limits["upper", ]))
  }
}

# Turns inclusive bounds on recorded values into bounds on the values before censoring.
uncensored_bounds <- function(fit, lower, upper) {
  if (is.null(fit$limits)) return(list(lower = lower, upper = upper))
  floors <- fit$limits["lower", names(lower)]
  ceilings <- fit$limits["upper", names(lower)]
  impossible <- lower > ceilings | upper < floors
  list(
    lower = replace(replace(lower, lower <= floors, -Inf), impossible, 0),
    upper = replace(replace(upper, upper >= ceilings, Inf), impossible, 0)
  )
}

check_given_within_limits <- function(given, fit) {
  if (is.null(fit$limits)) return(given)
  ends <- fit$limits[, names(given), drop = FALSE]
  outside <- which(given <= ends["lower", ] | given >= ends["upper", ])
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
