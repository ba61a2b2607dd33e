# Priors are lists on the data's scale. Each family has a function that builds one, and `override`
# checks a user's parts against it.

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

# `default` and `published` hold the priors that this submodel has.
resolve_prior <- function(prior, default, published) {
  if (is.null(prior)) return(default)
  if (identical(prior, "published")) return(published)
  if (!is.list(prior) || !(length(prior) == 0 || rlang::is_named(prior))) {
    stop_argument("prior", "NULL, \"published\" or a named list", prior)
  }
  check_subset(names(prior), "names(prior)", names(default))
  for (name in names(prior)) {
    default[[name]] <- override_prior(default[[name]], prior[[name]], paste0("prior$", name))
  }
  default
}

override_prior <- function(prior, parts, name) {
  allowed <- setdiff(names(prior), c("family", "limits"))
  if (!rlang::is_named(parts)) {
    stop_argument(name, paste("a list of", paste0("`", allowed, "`", collapse = " and ")), parts)
  }
  check_subset(names(parts), paste0("names(", name, ")"), allowed)
  for (part in names(parts)) {
    if (!all_finite(parts[[part]])) {
      stop_argument(paste0(name, "$", part), "finite numbers", parts[[part]])
    }
    check <- prior_part_checks[[part]]
    prior[[part]] <- check(parts[[part]], paste0(name, "$", part), prior)
  }
  if (prior$family == "uniform" && prior$lower >= prior$upper) {
    stop_argument(name, "a `lower` that is below `upper`", c(prior$lower, prior$upper))
  }
  prior
}

check_prior_mean <- function(value, name, prior) {
  if (prior$family == "independent_normal") {
    count <- length(prior$mean)
    if (!length(value) %in% c(1, count)) stop_argument(name, paste("one number, or", count, "of them"), value)
    return(rep_len(as.double(value), count))
  }
  shape <- dim(prior$mean)
  if (!length(value) %in% c(1, shape[1]) && !identical(dim(value), shape)) {
    wanted <- paste0("one number, ", shape[1], " (by term), or a ", shape[1], " by ", shape[2], " matrix")
    stop_argument(name, wanted, value)
  }
  matrix(as.double(value), shape[1], shape[2])
}

# Takes one variance, the diagonal or the whole matrix.
check_covariance <- function(value, name, size) {
  if (is.numeric(value) && is.null(dim(value)) && length(value) %in% c(1, size)) value <- diag(value, size)
  valid <- is.numeric(value) && identical(dim(value), as.integer(c(size, size))) &&
    isSymmetric(unname(value)) && !is.null(tryCatch(chol(value), error = function(e) NULL))
  if (!valid) {
    wanted <- paste0("positive, or a ", size, " by ", size, " positive definite matrix")
    stop_argument(name, wanted, value)
  }
  unname(value) + 0
}

check_prior_df <- function(value, name, prior) {
  least <- nrow(prior$scale) - 1
  if (!is_number(value) || value <= least) stop_argument(name, paste("a number above", least), value)
  value
}

check_prior_bound <- function(value, name, prior) {
  if (!is_number(value) || value < prior$limits[1] || value > prior$limits[2]) {
    stop_argument(name, paste("a number from", paste(signif(prior$limits, 6), collapse = " to ")), value)
  }
  value
}

prior_part_checks <- list(
  mean = check_prior_mean,
  variance = function(value, name, prior) {
    if (prior$family != "normal") return(check_positives(value, name, length(prior$variance)))
    rep(list(check_covariance(value, name, nrow(prior$mean))), ncol(prior$mean))
  },
  df = check_prior_df,
  scale = function(value, name, prior) check_covariance(value, name, nrow(prior$scale)),
  shape = function(value, name, prior) check_positive(value, name),
  concentration = function(value, name, prior) check_positive(value, name),
  rate = function(value, name, prior) check_positives(value, name, length(prior$rate)),
  lower = check_prior_bound,
  upper = check_prior_bound
)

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
