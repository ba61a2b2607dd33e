# Weighing converged modes, and mixing their draws.

least_mode_weight <- 0.01

# With errors this small in the logs of two masses, a weight's is at most 0.12.
most_log_mass_error <- 0.35

# Plain stacking can give nothing to a mode that predicts all but as well as another, and may well be the more
# probable. This much of a Dirichlet prior keeps it above 1% unless it is about 10 behind in log density.
stacking_prior <- 0.1

most_bridged_draws <- 4000

# One fit from those of its modes: the heaviest, which holds the others. `unsettled` is a draw from any
# further mode that would not converge.
finish_modes <- function(fits, unsettled = NULL) {
  weights <- if (length(fits) > 1) mode_weights(fits) else 1
  kept <- order(-weights)[seq_len(sum(weights >= least_mode_weight))]
  fits <- lapply(fits[kept], function(fit) replace(fit, "run", list(replace(fit$run, "discarded", NULL))))
  fits[[1]]$run$discarded <- unsettled
  fit <- completed_fit(fits[[1]])
  if (length(fits) > 1) {
    fit$modes <- list(
      others = lapply(fits[-1], completed_fit), weights = proportions(weights[kept]),
      method = attr(weights, "method")
    )
  }
  warn_of_concerns(fit_concerns(fit))
  fit
}

# Whether a mode is sure to be dropped, so that it need not converge first. The `known` ones have their
# masses.
is_negligible <- function(fit, known) {
  if (nrow(fit$variables) != nrow(known[[1]]$variables)) return(FALSE)
  fits <- c(list(with_log_mass(fit, enough_error = 1)), known)
  masses <- log_masses(fits)
  if (anyNA(masses)) return(stacking_weights(fits)[1] < least_mode_weight / 2)
  bounds <- masses[1, ] + 3 * masses[2, ] * c(1, rep(-1, length(known)))
  bounds[1] - max(bounds[-1]) < log(least_mode_weight)
}

# The ordinary fit of each mode, heaviest first.
mode_fits <- function(fit) {
  c(list(replace(fit, "modes", NULL)), fit$modes$others)
}

mode_weights <- function(fits) {
  masses <- log_masses(lapply(fits, with_log_mass))
  if (isTRUE(all(masses[2, ] <= most_log_mass_error))) {
    return(structure(proportions(exp(masses[1, ] - max(masses[1, ]))), method = "mass"))
  }
  structure(stacking_weights(fits), method = "stacking")
}

# Adds a mode's `log_mass` and that one's standard error, which are NA where they cannot be estimated.
with_log_mass <- function(fit, enough_error = 0.1) {
  fit$log_mass <- fit$log_mass %||% with_mode_engine(fit, function(engine) {
    # A design's likelihood overstates what its rows say, and so would the masses.
    if (!is.null(fit$sampling) || !engine_call(engine, "Z", "hasDensity")) return(c(NA_real_, NA_real_))
    draws <- engine_draws(fit, spaced_draws(fit, most_bridged_draws))
    await_job(engine_call(engine, "Job", "logMass", draws, enough_error))
  })
  fit
}

log_masses <- function(fits) {
  vapply(fits, `[[`, numeric(2), "log_mass")
}

# The weights whose mixture best predicts each row from the others (Yao, Vehtari and Gelman 2022).
stacking_weights <- function(fits) {
  logs <- vapply(fits, function(fit) {
    fit <- replace_draws(fit, draws_at(fit, draws = summary_draws(fit)))
    pointwise <- pointwise_criteria(fit, tails = 0)
    pointwise[, "log_mean"] - mean_design_effect(fit) * pointwise[, "variance"]
  }, numeric(length(fits[[1]]$rows)))
  densities <- exp(logs - logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))])
  # The prior is a few more rows, each of which only one mode can explain.
  densities <- rbind(densities, diag(length(fits)))
  powers <- c(rep_len(row_weights(fits[[1]]), nrow(logs)), rep(stacking_prior, length(fits)))
  weights_at <- function(odds) proportions(exp(odds))
  best <- stats::optim(
    numeric(length(fits)), method = "L-BFGS-B", lower = -10, upper = 10,
    function(odds) -sum(powers * log(densities %*% weights_at(odds))),
    function(odds) {
      weights <- weights_at(odds)
      weights * (sum(powers) - colSums(powers * densities / drop(densities %*% weights)))
    }
  )
  weights_at(best$par)
}

# The fit with draws from all its modes, by their weights. It serves results that no label affects. `draws_of`
# gives a mode's draws.
across_modes <- function(fit, draws_of = draws_at) {
  if (is.null(fit$modes)) return(replace_draws(fit, draws_of(fit)))
  fits <- mode_fits(fit)
  draws <- draws_at(fit)
  # The golden ratio spreads each mode evenly, also over any evenly spaced subset.
  shares <- (seq_len(ncol(draws)) * (sqrt(5) - 1) / 2) %% 1
  mode <- findInterval(shares, c(0, cumsum(fit$modes$weights)), all.inside = TRUE)
  for (m in unique(mode)) {
    own <- round(seq(1, draw_count(fits[[m]]), length.out = sum(mode == m)))
    draws[, mode == m] <- draws_of(fits[[m]])[, own]
  }
  fit[c("modes", "relabelled")] <- NULL
  replace_draws(fit, draws)
}
