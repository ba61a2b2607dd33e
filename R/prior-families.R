# Priors are lists on the data's scale. Each family has a function that builds one.

normal_prior <- function(mean, variance) {
  list(family = "normal", mean = mean, variance = variance)
}

# With a `floor`, the scale is not fixed: each element of its diagonal is the floor plus an exponential
# variable whose mean is in `scale`. See the engine's HuangWand.
inverse_wishart_prior <- function(df, scale, floor = NULL) {
  c(list(family = "inverse_wishart", df = df, scale = scale), if (!is.null(floor)) list(floor = floor))
}

# The same in one dimension, with a `floor` for the rate.
inverse_gamma_prior <- function(shape, rate, floor = NULL) {
  c(list(family = "inverse_gamma", shape = shape, rate = rate), if (!is.null(floor)) list(floor = floor))
}

# The default prior of effects' variances. Each standard deviation is half-t with the scale `sd`, and each
# correlation is uniform (Huang and Wand 2013). That is flat down to zero and has a long tail, so a few groups
# can show either. The variances fade out below `least`, to stay clear of singular matrices. A user who gives
# any part of the `conjugate` prior gets that one instead.
half_t_prior <- function(sd, conjugate, least = (least_relative_deviation * sd)^2) {
  list(family = "half_t", sd = sd, least = least, conjugate = conjugate)
}

half_t_df <- 2

# These parts each make a prior a mixture, of inverse Wisharts or of normals.
mixing_parts <- c("floor", "sharp_variance")

unmixed_prior <- function(prior, kept = NULL) {
  prior[!names(prior) %in% setdiff(mixing_parts, kept)]
}

# Keeps the posterior of a variance proper when values tie. A component on the rows that share a value
# gets a density near 1 / gap, and so gains nothing from rounding. `most` caps it, for coarse outcomes.
variance_floor <- function(values, most = Inf) {
  runs <- rle(sort(unname(values)))
  gaps <- diff(runs$values)
  nearest <- pmin(c(Inf, gaps), c(gaps, Inf))
  min(most, max((runs$lengths - 1) * nearest^2 / (2 * pi), least_variance(values)))
}

least_variance <- function(values) {
  gaps <- diff(sort(unique(values)))
  # Unlike the variance, this spread does not grow with the distance between groups.
  (least_relative_deviation * stats::median(gaps) * length(gaps))^2
}

# Any less, and a covariance matrix could become singular in floating point.
least_relative_deviation <- 1e-4

# The default prior of an error covariance, given the means of its scale's diagonal.
error_covariance_prior <- function(df, scales, outcomes) {
  floors <- vapply(seq_along(scales), function(j) variance_floor(outcomes[, j], scales[j]), 0)
  inverse_wishart_prior(df, diag(scales, length(scales)), floors)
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
scaled_coefficient_prior <- function(regressors, centre, spread) {
  unit_variance <- unit_coefficient_variance(regressors)
  normal_prior(
    mean = outer(as.double(colnames(regressors) == "(Intercept)"), unname(centre)),
    variance = lapply(unname(spread), function(sd) sd^2 * unit_variance)
  )
}

unit_coefficient_variance <- function(regressors) {
  nrow(regressors) * chol2inv(qr.R(qr(regressors)))
}

outcome_coefficient_prior <- function(regressors, outcomes, least_spread = 0) {
  centre <- colMeans(outcomes, na.rm = TRUE) * ("(Intercept)" %in% colnames(regressors))
  spread <- sqrt(colMeans(sweep(outcomes, 2, centre)^2, na.rm = TRUE))
  scaled_coefficient_prior(regressors, centre, 2.5 * pmax(spread, least_spread))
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
  c(covariance_arrays(covariance, "field"), range_arrays(dependence))
}

covariance_arrays <- function(prior, name) {
  arrays <- if (identical(prior$family, "half_t")) {
    size <- length(prior$sd)
    scale <- diag(half_t_df * prior$sd^2, size)
    list(Df = half_t_df + size - 1, Scale = scale, Floor = prior$least, Shape = 0.5)
  } else {
    list(Df = prior$df, Scale = prior$scale, Floor = prior$floor, Upper = prior$upper)
  }
  stats::setNames(arrays, paste0(name, names(arrays)))
}
