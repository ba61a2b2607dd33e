survey_prior <- function(prior, fit) {
  spec <- fit$spec
  types <- item_values(fit$items, "type")
  in_model <- c(
    mu = TRUE, lambda = spec$factors > 0, threshold = "ordinal" %in% types, sigma2 = "numeric" %in% types,
    pi = spec$dirichlet && spec$components > 1 && !is_sparse(fit), gamma = !spec$dirichlet,
    tau2 = is_field(spec$mixingField)
  )
  names <- names(in_model)[in_model]
  complete <- function(all, mixing_prior) {
    c(
      all[names], dependence_prior(fit, "mixingField"), sparse_prior(fit), group_priors(fit, mixing_prior),
      comparison_priors(fit)
    )
  }
  prior <- resolve_prior(
    prior, complete(default_survey_prior(fit), default_mixing_prior),
    complete(published_survey_prior(fit), published_mixing_prior)
  )
  if (spec$priorOnly && identical(prior$threshold$rate, 0)) {
    stop_spatlatent(
      "The published prior of the thresholds is flat, and cannot be sampled.",
      advice = "Use the default `prior` with `prior_only`."
    )
  }
  prior
}

# Normal priors on the latent scale, on which a numeric item is standardised.
latent_priors <- function(fit, mean_variance, loading_variance) {
  scales <- item_values(fit$items, "scale", by_dim = TRUE)
  numeric <- is_numeric_coordinate(fit)
  list(
    mu = independent_normal_prior(item_values(fit$items, "centre", by_dim = TRUE), mean_variance * scales^2),
    lambda = centred_normal_prior(loading_variance * scales^2),
    sigma2 = inverse_gamma_prior(1, 0.1 * scales[numeric]^2)
  )
}

default_survey_prior <- function(fit) {
  latent <- with_sharp_items(latent_priors(fit, 4, 1), fit)
  numeric <- which(item_values(fit$items, "type") == "numeric")
  rates <- latent$sigma2$rate
  floors <- vapply(seq_along(numeric), function(j) variance_floor(fit$answers[, numeric[j]], 2 * rates[j]), 0)
  latent$sigma2 <- inverse_gamma_prior(latent$sigma2$shape, rates, floors / 2)
  c(latent, default_mixing_prior(fit), list(threshold = exponential_prior(0.5), pi = dirichlet_prior(1)))
}

# A sharp item's prior is this many times as wide, which makes a loading of 3 an ordinary one. Its means
# widen too, since the traits then spread its latent values about as much.
sharp_item_width <- 2.5

# Makes the priors of means and loadings even mixtures with a wider normal; see the engine's CoefficientPrior.
# A numeric item needs none: its loadings cannot exceed its own spread.
with_sharp_items <- function(prior, fit) {
  categorical <- !is_numeric_coordinate(fit)
  if (fit$spec$factors == 0 || !any(categorical)) return(prior)
  for (name in c("mu", "lambda")) {
    prior[[name]]$sharp_variance <- prior[[name]]$variance * ifelse(categorical, sharp_item_width^2, 1)
  }
  prior
}

#' @export
own_prior_words.spatlatent_factor_mixture <- function(fit) {
  mixtures <- Filter(function(prior) !is.null(prior$sharp_variance), fit$prior)
  c(sparse_prior_words(fit), decay_words(fit), lapply(mixtures, function(prior) {
    words <- function(variance) distribution_words("normal", mean = prior$mean %||% 0, sd = sqrt(variance))
    paste0(
      words(prior$variance),
      ifelse(prior$sharp_variance == prior$variance, "", paste(" or", words(prior$sharp_variance)))
    )
  }))
}

published_survey_prior <- function(fit) {
  c(
    latent_priors(fit, 5, 5), published_mixing_prior(fit),
    list(threshold = exponential_prior(0), pi = dirichlet_prior(0.5))
  )
}

#' @export
prior_arrays.spatlatent_factor_mixture <- function(fit) {
  prior <- fit$prior
  types <- item_values(fit$items, "type")
  centres <- item_values(fit$items, "centre", by_dim = TRUE)
  scales <- item_values(fit$items, "scale", by_dim = TRUE)
  numeric <- is_numeric_coordinate(fit)
  arrays <- list(
    itemKind = c(binary = 0, ordinal = 0, nominal = 1, numeric = 2)[types],
    itemLevels = level_counts(fit$items),
    centre = centres, scale = scales,
    meanCentre = (prior$mu$mean - centres) / scales, meanVariance = prior$mu$variance / scales^2,
    loadingVariance = (prior$lambda$variance %||% 1) / scales^2,
    sharp = list(
      meanVariance = (prior$mu$sharp_variance %||% prior$mu$variance) / scales^2,
      loadingVariance = (prior$lambda$sharp_variance %||% prior$lambda$variance %||% 1) / scales^2
    ),
    gapRate = prior$threshold$rate %||% 1,
    errorShape = prior$sigma2$shape %||% 1,
    errorRate = replace(scales, numeric, prior$sigma2$rate) / scales^2,
    errorFloor = if (!is.null(prior$sigma2$floor)) {
      replace(scales, numeric, 2 * prior$sigma2$floor) / scales^2
    },
    mixing = mixing_arrays(fit),
    rule = as.list(fit$measurements$rule %||% first_rule(fit))
  )
  c(arrays, if (compares_groups(fit)) comparison_prior_arrays(fit))
}
