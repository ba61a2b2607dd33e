# Counts, binary outcomes and known errors in the two regressions: spatial_mixture() and spatial_partition().

# The row's errors beneath these are integrated on a grid, which has an axis for each.
most_inexact_outcomes <- 6

# Whether the outcomes are not all exact and continuous. The index has its own ways with such indicators.
is_measured <- function(fit) {
  !is.null(fit$observation) && fit$model != "spatial_factor"
}

# By outcome.
is_discrete <- function(fit) {
  seq_len(ncol(fit$outcomes)) %in% which(is_count(fit$observation) | is_probit(fit$observation))
}

is_lone_binary <- function(fit) {
  identical(is_binary(fit$observation, in_data_order(fit, fit$outcomes)), TRUE)
}

# Adds what read_outcomes() found, and checks the fitted rows.
with_observation <- function(fit, read) {
  fit$observation <- read$observation
  fit$limits <- read$limits
  if (!is_measured(fit)) return(fit)
  inexact <- colnames(fit$outcomes)[!is_plain(fit$observation)]
  if (length(inexact) > most_inexact_outcomes) {
    stop_spatlatent(
      "`formula` has ", length(inexact), " counts or outcomes with known errors, and the limit is ",
      most_inexact_outcomes, ".", advice = "For an index of many, use spatial_factor()."
    )
  }
  fit
}

# A count may be constant, and two may be in proportion, as long as something happened.
check_fitted_outcomes <- function(fit, values = crude_outcomes(fit)) {
  for (j in which(is_discrete(fit))) {
    own <- values[!is.na(values[, j]), j]
    if (all(own == 0) || (fit$observation$argument[j] != "exposures" && all(own == 1))) {
      stop_spatlatent(
        "The outcome `", colnames(values)[j], "` never varies: it is ",
        if (all(own == 0)) "0" else "at its total", " in ",
        describe_rows(sort(fit$rows[!is.na(values[, j])])),
        ", which are all that are fitted."
      )
    }
  }
  if (!all(is_discrete(fit))) check_outcomes_vary(values[, !is_discrete(fit), drop = FALSE])
}

# The names of those that could hold codes. The largest areas' counts lie far from the rest, as codes would.
uncounted_columns <- function(fit, measured) {
  counts <- c(colnames(fit$outcomes)[is_count(fit$observation)], fit$observation$failures)
  parts <- outcome_parts(fit$formula)
  setdiff(names(measured), unlist(lapply(parts[part_labels(parts) %in% counts], all.vars)))
}

# Whether nothing could tell the rows' errors from the rest of the model. `has_own_effects` says that each row
# has an independent effect already.
lacks_row_errors <- function(fit, has_own_effects) {
  scales <- row_scales(fit)
  is_lone_binary(fit) ||
    (has_own_effects && all(scales > 0 | is.na(fit$outcomes)) && !any(is_plain(fit$observation)))
}

is_plain <- function(observation) {
  observation$argument %in% c("plain", "probit")
}

has_row_errors <- function(fit) {
  !isTRUE(fit$observation$error_free)
}

# The outcomes whose errors have no variance to estimate.
unit_variances <- function(fit) {
  which(is_probit(fit$observation) | !has_row_errors(fit))
}

# Overdispersion may well be absent, so its prior is flat down to zero.
measured_error_prior <- function(fit) {
  variances <- fit$least_squares$variances
  size <- length(variances)
  conjugate <- inverse_wishart_prior(size + 1, diag(variances / 50, size), floor = numeric(size))
  floors <- (least_relative_deviation^2) * variances
  for (j in which(fit$observation$argument == "plain")) {
    floors[j] <- variance_floor(fit$outcomes[, j], variances[j])
  }
  half_t_prior(sqrt(variances), conjugate, floors)
}

error_arrays <- function(fit) {
  units <- unit_variances(fit)
  prior <- fit$prior$Sigma %||% measured_error_prior(fit)
  if (length(units) == 0) return(covariance_arrays(prior, "error"))
  if (prior$family != "half_t") {
    stop_spatlatent(
      "`", colnames(fit$outcomes)[units[1]], "` is a probit, so the prior of `Sigma` must be the half-t.",
      advice = "Use the default `prior`, or give only `prior$Sigma$sd`."
    )
  }
  prior$least[units] <- 0
  c(covariance_arrays(prior, "error"), list(errorUnit = units - 1))
}

# The engine holds variances of 1 in their places, which are no parameters.
without_unit_variances <- function(variables, fit) {
  own <- which(variables$base %in% c("Sigma", "site_Sigma"))
  diagonal <- own[variables$lowest[own] == 0]
  fixed <- diagonal[rep_len(seq_len(ncol(fit$outcomes)), length(diagonal)) %in% unit_variances(fit)]
  variables$role[if (has_row_errors(fit)) fixed else own] <- "internal"
  variables
}

# The engine's arrays for some fitted rows' outcomes.
outcome_arrays <- function(fit, rows) {
  if (!is_measured(fit)) return(c(list(outcomes = fit$outcomes[rows, ]), limit_arrays(fit)))
  estimates <- linear_outcomes(fit)
  estimates[, is_probit(fit$observation)] <- fit$outcomes[, is_probit(fit$observation)]
  c(family_arrays(fit), list(
    outcomes = estimates[rows, ], observed = fit$outcomes[rows, ], scales = row_scales(fit)[rows, ]
  ))
}

# Those that do not depend on the rows.
family_arrays <- function(fit) {
  families <- if (!is.null(fit$observation)) unname(observation_families[fit$observation$argument])
  c(list(families = families, errorFree = if (!has_row_errors(fit)) 1), limit_arrays(fit))
}

# What the engine's blocks of rows must share, beyond their missing outcomes.
measurement_kinds <- function(fit) {
  if (!is_measured(fit)) return(limit_sides(fit))
  known <- !is.na(fit$outcomes)
  sides <- limit_sides(fit) %||% (0 * known)
  sides[, is_count(fit$observation)] <- 0
  cbind(sides, known & row_scales(fit) == 0, (known & fit$outcomes == 1)[, is_probit(fit$observation)])
}

# The totals and exposures of new rows, by outcome. Other outcomes need none.
new_scales <- function(fit, table, wanted) {
  observation <- fit$observation
  scales <- matrix(0, nrow(table), ncol(fit$outcomes), dimnames = list(NULL, colnames(fit$outcomes)))
  for (j in which(is_count(observation) & colnames(scales) %in% wanted)) {
    column <- observation$column[j]
    if (!is.na(column)) check_new_columns(list(columns = column), table)
    scales[, j] <- if (!is.null(observation$failures)) {
      rowSums(new_outcomes(fit, table, c(colnames(scales), observation$failures)))
    } else if (is.na(column)) {
      1
    } else {
      observation_scales(observation$argument[j], column, table, FALSE)
    }
  }
  usable <- which(is_complete(table[fit$regressors$means$columns]))
  scales[usable, ] <- scales[usable, ] * exposure_factors(fit, table[usable, , drop = FALSE], usable)
  scales[, wanted, drop = FALSE]
}

# The columns that they come from.
count_columns <- function(fit) {
  if (!is.null(fit$observation$failures)) return(all.vars(fit$formula[[2]]))
  stats::na.omit(fit$observation$column[is_count(fit$observation)])
}

describe_outcomes <- function(fit) {
  if (!is_measured(fit)) return(NULL)
  observation <- fit$observation
  words <- c(
    plain = "normal", se = "normal, with standard errors", moe = "normal, with margins of error",
    totals = "binomial (logit)", exposures = "Poisson (log rate)", probit = "binary (probit)"
  )[observation$argument]
  names <- colnames(fit$outcomes)
  modelled <- vapply(observation$levels, `[`, "", 2)[names]
  paste0(
    paste0(
      names, ifelse(is.na(modelled), "", paste0(" = ", modelled)), ": ", words,
      ifelse(is.na(observation$column), "", paste0(", with ", observation$column)), collapse = "\n"
    ),
    if (!has_row_errors(fit) && !is_lone_binary(fit)) "\nthe field takes any overdispersion, so no Sigma"
  )
}

# Of every covariate on a count or a logit.
print_ratios <- function(fit) {
  variables <- fit$variables
  counts <- colnames(fit$outcomes)[is_count(fit$observation)]
  rows <- intersect(select_variables(fit), which(
    variables$base %in% c("beta", "mu0") & variables$outcome %in% counts &
      !endsWith(variables$name, ",(Intercept)]")
  ))
  if (length(rows) == 0) return(invisible())
  table <- exp(as.matrix(summarise_rows(draws_at(fit), 0.95, rows)[c("mean", "lower", "upper")]))
  dimnames(table) <- list(variables$name[rows], c("ratio", "lower", "upper"))
  kinds <- unique(fit$observation$argument[match(variables$outcome[rows], colnames(fit$outcomes))])
  title <- paste(c(totals = "odds", exposures = "rate")[kinds], collapse = " and ")
  cat("\n")
  print_table(paste0("Each covariate's ", title, " ratio, with its 95% interval:"), table, digits = 3)
}

# A count's residual over the standard deviation that it would have without overdispersion.
pearson_residuals <- function(fit) {
  fitted <- fitted_matrix(fit)
  variances <- fitted
  totals <- replace(row_scales(fit), col(fitted) %in% which(is_probit(fit$observation)), 1)
  bounded <- fit$observation$argument %in% c("totals", "probit")
  variances[, bounded] <- (fitted * (1 - fitted / totals))[, bounded]
  variances[, !is_discrete(fit)] <- 1
  (fit$outcomes - fitted) / sqrt(variances)
}
