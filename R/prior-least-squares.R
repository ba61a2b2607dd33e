# Each outcome's least-squares fit, which scales the default priors and seeds the chains.
least_squares <- function(outcomes, regressors, discrete = character()) {
  fits <- lapply(colnames(outcomes), function(name) {
    observed <- !is.na(outcomes[, name])
    values <- outcomes[observed, name]
    fit <- stats::lm.fit(regressors[observed, , drop = FALSE], values)
    variance <- sum(fit$residuals^2) / max(1, fit$df.residual)
    if (!name %in% discrete && variance <= 1e-12 * stats::var(values)) {
      stop_spatlatent("The covariates in `formula` determine the column `", name, "` exactly.")
    }
    c(variance, replace(fit$coefficients, is.na(fit$coefficients), 0))
  })
  estimates <- unname(do.call(cbind, fits))
  list(variances = estimates[1, ], coefficients = estimates[-1, , drop = FALSE])
}

# The same for a regression, whose `outcomes` are on the scale of the model and without their offsets.
regression_least_squares <- function(fit, outcomes = outcomes_less_offsets(fit)) {
  fitted <- least_squares(outcomes, fit$regressors$means$matrix, colnames(outcomes)[is_discrete(fit)])
  # On the scale of a logit or a log rate, 1 is a large variance whatever the data's own.
  fitted$variances[is_discrete(fit)] <- 1
  fitted
}
