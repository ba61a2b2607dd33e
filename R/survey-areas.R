# Each area's mean trait, as an index that area_index() can summarise and rank.

check_single_trait <- function(fit) {
  if (fit$spec$components == 1 && fit$spec$factors == 1) return(fit)
  stop_spatlatent(
    "`fit` has ", count_of(fit$spec$components, "component"), " and ", count_of(fit$spec$factors, "factor"),
    ", but only one of each makes a single index.",
    advice = "Fit it with `components = 1` and `factors = 1`, or use cluster_probabilities()."
  )
}

# A fit like those of with_index_of(), for all areas or for those of `newdata`.
trait_areas <- function(fit, newdata) {
  if (!is_field(check_single_trait(fit)$spec$traitField)) {
    stop_spatlatent(
      "`fit` has no `trait_field`, and so no index of its areas.",
      advice = "Fit it with `area` and `graph`, or with `area` and `trait_field = field_iid()`."
    )
  }
  whole <- whole_trait(fit)
  fit$standard <- list(list(centres = matrix(whole$centre, 1), scales = whole$scale))
  if (is.null(newdata)) return(with_index_of(fit, fit$ids, with_seed(fit$run$seed, sampled_area_means(fit))))
  new <- with_new_rows(replace(fit, "may_lack_answers", TRUE), newdata)
  unplaced <- new$rows[is.na(new$ids[new$areas])]
  if (length(unplaced) > 0) {
    stop_spatlatent("`newdata` has no fitted area in ", describe_rows(sort(unplaced)), ".")
  }
  covariates <- area_covariates(new, new_weights(fit, newdata)[new$rows])
  draws <- trait_draws(fit)
  means <- covariates$means %*% draws$slopes + draws$effects[covariates$areas, , drop = FALSE]
  with_index_of(fit, fit$ids[covariates$areas], means)
}

# Each set serves many draws, and adds little to their Monte Carlo error.
covariate_replicates <- 200

# Areas by draws. An area's mean covariates come from its sample, and have that sample's error. An area
# without rows takes those of a random other one.
sampled_area_means <- function(fit) {
  draws <- trait_draws(fit)
  if (nrow(draws$slopes) == 0) return(draws$effects)
  covariates <- area_covariates(fit)
  means <- draws$effects
  for (own in split(seq_len(ncol(means)), seq_len(ncol(means)) %% covariate_replicates)) {
    deviations <- if (is.null(fit$sampling)) stats::rnorm(length(fit$rows)) else weight_deviations(fit)
    errors <- rowsum(deviations * row_weights(fit) * covariates$within, fit$areas) / covariates$totals
    source <- match(seq_along(fit$ids), covariates$areas)
    source[is.na(source)] <- sample.int(length(covariates$areas), sum(is.na(source)), TRUE)
    replicate <- (covariates$means + errors)[source, , drop = FALSE]
    means[, own] <- means[, own] + replicate %*% draws$slopes[, own, drop = FALSE]
  }
  means
}

plot_trait_map <- function(fit, map = NULL) {
  plot_areas(fit, data.frame(area_index(fit), panel = ""), "Standard\ndeviations", map, diverging = TRUE) +
    ggplot2::labs(title = "Each area's mean trait", subtitle = index_direction(fit))
}
