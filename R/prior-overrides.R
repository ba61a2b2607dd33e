# A user's `prior`, checked against the priors that the model has.

# `default` and `published` hold the priors that this submodel has.
resolve_prior <- function(prior, default, published) {
  if (is.null(prior)) return(default)
  if (identical(prior, "published")) return(published)
  if (!is.list(prior) || !(length(prior) == 0 || rlang::is_named(prior))) {
    stop_argument("prior", "NULL, \"published\" or a named list", prior)
  }
  check_subset(names(prior), "names(prior)", names(default))
  for (name in names(prior)) {
    override <- if (default[[name]]$family == "half_t") override_half_t else override_prior
    default[[name]] <- override(default[[name]], prior[[name]], paste0("prior$", name))
  }
  default
}

override_prior <- function(prior, parts, name) {
  allowed <- setdiff(names(prior), c("family", "limits"))
  if (!rlang::is_named(parts)) {
    usual <- setdiff(allowed, mixing_parts)
    stop_argument(name, paste("a list of", paste0("`", usual, "`", collapse = " and ")), parts)
  }
  prior <- unmixed_prior(prior, kept = names(parts))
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
  if (!is.null(prior$floor) && !is.null(prior$scale) && any(prior$scale[lower.tri(prior$scale)] != 0)) {
    stop_argument(paste0(name, "$scale"), "diagonal when there is a `floor`", parts$scale)
  }
  prior
}

override_half_t <- function(prior, parts, name) {
  if (!rlang::is_named(parts)) stop_argument(name, "a list of `sd`, or of a conjugate prior's parts", parts)
  check_subset(names(parts), paste0("names(", name, ")"), c("sd", setdiff(names(prior$conjugate), "family")))
  if (!"sd" %in% names(parts)) return(override_prior(prior$conjugate, parts, name))
  if (length(parts) > 1) {
    stop_spatlatent(
      "`", name, "$sd` belongs to the half-t prior, and ", list_names(setdiff(names(parts), "sd")),
      " to the conjugate one.", advice = "Give the parts of one of them."
    )
  }
  sd <- check_positives(parts[["sd"]], paste0(name, "$sd"), length(prior$sd))
  half_t_prior(sd, prior$conjugate, pmin(prior$least, (least_relative_deviation * sd)^2))
}

check_prior_floor <- function(value, name, prior) {
  count <- length(prior$floor)
  if (!length(value) %in% c(1, count) || any(value < 0)) {
    stop_argument(name, paste("one number from 0, or", count, "of them"), value)
  }
  rep_len(as.double(value), count)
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
  sharp_variance = function(value, name, prior) check_positives(value, name, length(prior$variance)),
  df = check_prior_df,
  floor = check_prior_floor,
  scale = function(value, name, prior) {
    if (prior$family == "sparse") return(check_positives(value, name, length(prior$scale)))
    check_covariance(value, name, nrow(prior$scale))
  },
  shape = function(value, name, prior) check_positive(value, name),
  concentration = function(value, name, prior) check_positive(value, name),
  rate = function(value, name, prior) check_positives(value, name, length(prior$rate)),
  lower = check_prior_bound,
  upper = check_prior_bound
)
