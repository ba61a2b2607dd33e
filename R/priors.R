# Priors are lists on the data's scale. Each family has a function that builds one.

normal_prior <- function(mean, variance) {
  list(family = "normal", mean = mean, variance = variance)
}

inverse_wishart_prior <- function(df, scale) {
  list(family = "inverse_wishart", df = df, scale = scale)
}

inverse_gamma_prior <- function(shape, rate) {
  list(family = "inverse_gamma", shape = shape, rate = rate)
}

gamma_prior <- function(shape, rate) {
  list(family = "gamma", shape = shape, rate = rate)
}

# A diagonal covariance whose standard deviations are uniform from 0.
uniform_deviation_prior <- function(upper) {
  list(family = "uniform_deviation", upper = upper)
}

independent_normal_prior <- function(mean, variance) {
  list(family = "independent_normal", mean = mean, variance = variance)
}

exponential_prior <- function(rate) {
  list(family = "exponential", rate = rate)
}

dirichlet_prior <- function(concentration) {
  list(family = "dirichlet", concentration = concentration)
}

centred_normal_prior <- function(variance) {
  list(family = "centred_normal", variance = variance)
}

# A user may move the ends anywhere within the `limits`.
uniform_prior <- function(lower, upper, limits = c(lower, upper)) {
  list(family = "uniform", lower = lower, upper = upper, limits = limits)
}

# Independent normals on the coefficients of standardised, uncorrelated covariates, written for the
# coefficients as they are. There is a `centre` and a `spread` for each response.
scaled_coefficient_prior <- function(design, centre, spread) {
  unit_variance <- unit_coefficient_variance(design)
  normal_prior(
    mean = outer(as.double(colnames(design) == "(Intercept)"), unname(centre)),
    variance = lapply(unname(spread), function(sd) sd^2 * unit_variance)
  )
}

unit_coefficient_variance <- function(design) {
  nrow(design) * chol2inv(qr.R(qr(design)))
}

outcome_coefficient_prior <- function(design, outcomes) {
  centre <- colMeans(outcomes, na.rm = TRUE) * ("(Intercept)" %in% colnames(design))
  spread <- sqrt(colMeans(sweep(outcomes, 2, centre)^2, na.rm = TRUE))
  scaled_coefficient_prior(design, centre, 2.5 * spread)
}

independent_coefficient_prior <- function(terms, responses, variance) {
  normal_prior(matrix(0, terms, responses), rep(list(diag(variance, terms)), responses))
}

coefficient_arrays <- function(prior, response) {
  list(
    coefficientMean = prior$mean[, response],
    coefficientPrecision = chol2inv(chol(prior$variance[[response]]))
  )
}

outcome_coefficient_arrays <- function(prior) {
  outcomes <- seq_len(ncol(prior$mean))
  stats::setNames(lapply(outcomes, coefficient_arrays, prior = prior), paste0("outcome", outcomes - 1))
}

# An inverse gamma is an inverse Wishart of one dimension.
field_arrays <- function(covariance, dependence) {
  if (identical(covariance$family, "inverse_gamma")) {
    covariance <- inverse_wishart_prior(2 * covariance$shape, 2 * covariance$rate)
  }
  list(
    fieldDf = covariance$df, fieldScale = covariance$scale,
    dependenceRange = c(dependence$lower, dependence$upper)
  )
}
