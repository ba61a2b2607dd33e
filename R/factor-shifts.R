# An indicator's shifts: how far it has moved at each later time, beyond what the index explains.

# Cauchy tails, so that however far one indicator drifts, it does not drag the level after it.
shift_df <- 1

# The `indicator` and `time` of each shift, or NULL. An indicator has one at each time with data, but the
# first: its intercept describes that.
new_shifts <- function(fit) {
  regressors <- fit$regressors$means$matrix
  times <- fit$time$of_row[fit$rows]
  if (time_dimensions(regressors, times) == length(unique(times)) - 1) return(NULL)
  do.call(rbind, lapply(seq_len(ncol(fit$outcomes)), function(j) {
    own <- sort(unique(times[!is.na(fit$outcomes[, j])]))
    own <- if ("(Intercept)" %in% colnames(regressors)) own[-1] else own[own > 1]
    if (length(own) > 0) data.frame(indicator = j, time = own)
  }))
}

shift_arrays <- function(fit) {
  shifts <- fit$time$shifts
  if (is.null(shifts)) return(NULL)
  list(
    indicators = shifts$indicator - 1, times = shifts$time - 1, units = shift_units(fit), df = shift_df,
    shape = fit$prior$shift_scale$shape, rate = fit$prior$shift_scale$rate
  )
}

shift_units <- function(fit) {
  sqrt(fit$least_squares$variances)[fit$time$shifts$indicator]
}

shift_words <- function(fit) {
  if (is.null(fit$time$shifts)) return(NULL)
  distribution_words("Cauchy", centre = 0, `scale shift_scale x` = shift_units(fit))
}

# A drift is named from a fifth of the indicator's standard deviation, the usual mark of a small effect.
least_drift <- 0.2

# Enough for a few draws to lie beyond each end of the interval.
most_drift_draws <- 2000

drift_concern <- function(fit) {
  if (is.null(fit$time$shifts)) return(NULL)
  drifts <- data.frame(fit$time$shifts, summarise_rows(drift_draws(fit), 1 - misfit_level))
  drifts <- drifts[abs(drifts$mean) >= least_drift & drifts$lower * drifts$upper > 0, ]
  if (nrow(drifts) == 0) return(NULL)
  drifts <- drifts[order(-abs(drifts$mean)), ]
  drifts <- drifts[!duplicated(drifts$indicator), ]
  moves <- sprintf(
    "`%s` is %.2f standard deviations %s at %s", colnames(fit$outcomes)[drifts$indicator], abs(drifts$mean),
    ifelse(drifts$mean > 0, "higher", "lower"), fit$time$labels[drifts$time]
  )
  c(
    paste0(
      "Not all indicators moved together: ", list_values(moves, quote = ""), " than the others imply. ",
      "The index's change follows most of the indicators, and its intervals allow for their disagreement."
    ),
    "Check whether a definition or a unit changed. The parameters `shift` have the details."
  )
}

# Each shift, in standard deviations, less the move of the levels that suits most indicators at its time. The
# shifts themselves share the doubt about the levels, which this removes.
drift_draws <- function(fit) {
  shifts <- fit$time$shifts
  draws <- spaced_draws(fit, most_drift_draws)
  spreads <- sqrt(map_variances(fit))[shifts$indicator]
  values <- draws_at(fit, variable_rows(fit, "shift"), draws) / spreads
  loadings <- lapply(seq_len(fit$spec$factors), function(f) {
    draws_at(fit, variable_rows(fit, "lambda", f)[shifts$indicator], draws) / spreads
  })
  # With fewer indicators, no majority can tell which of them drifted.
  by_time <- split(seq_along(spreads), shifts$time)
  for (own in by_time[lengths(by_time) > length(loadings) + 1]) {
    values[own, ] <- median_residuals(values[own, , drop = FALSE], lapply(loadings, `[`, own, , drop = FALSE))
  }
  values
}

median_rounds <- 10

# By column, what a regression by least absolute deviations leaves. A weighted median solves it for one
# regressor. Several take turns, along directions that hardly disturb the rows that fit already.
median_residuals <- function(values, regressors) {
  scaled <- function(direction, amounts) direction * rep(amounts, each = nrow(values))
  for (round in seq_len(if (length(regressors) == 1) 1 else median_rounds)) {
    for (f in seq_along(regressors)) {
      weights <- 1 / (abs(values) + least_drift / 100)
      direction <- regressors[[f]]
      for (other in regressors[-f]) {
        slopes <- colSums(weights * direction * other) / colSums(weights * other^2)
        direction <- direction - scaled(other, slopes)
      }
      values <- values - scaled(direction, weighted_medians(values / direction, abs(direction)))
    }
  }
  values
}

# By column.
weighted_medians <- function(values, weights) {
  sorted <- order(col(values), values)
  reached <- lower.tri(diag(nrow(values)), diag = TRUE) %*% matrix(weights[sorted], nrow(values))
  below <- colSums(reached < rep(colSums(weights) / 2, each = nrow(values)))
  matrix(values[sorted], nrow(values))[cbind(below + 1, seq_len(ncol(values)))]
}
