# Gaps in a survey's trait between groups and places, in standard deviations of the whole trait.

# The draws of a trait's coefficients, by term; and of its effects, by area. Either may have no rows.
trait_draws <- function(fit, component = 1, factor = 1) {
  slopes <- matrix(variable_rows(fit, "alpha", component), ncol = fit$spec$factors)[, factor]
  list(
    slopes = draws_at(fit, slopes), effects = draws_at(fit, variable_rows(fit, "trait_effect", component)),
    unit_variance = colSums(draws_at(fit, variable_rows(fit, "trait_group_tau2", component)))
  )
}

# The trait's centred `covariates` by fitted row; and for the `areas` with rows, their `totals` and `means`.
area_covariates <- function(fit, weights = row_weights(fit)) {
  covariates <- centred_regressors(fit$regressors$trait) %||% matrix(0, length(fit$rows), 0)
  totals <- rowsum(weights, fit$areas)[, 1]
  areas <- sort(unique(fit$areas))
  means <- rowsum(weights * covariates, fit$areas) / totals
  list(
    areas = areas, totals = totals, means = means,
    within = covariates - means[match(fit$areas, areas), , drop = FALSE]
  )
}

# Each draw's `centre` and `scale` of a trait among rows of these weights, between and within areas together.
whole_trait <- function(fit, component = 1, factor = 1, weights = row_weights(fit)) {
  weights <- weights / sum(weights) + .Machine$double.xmin
  draws <- trait_draws(fit, component, factor)
  covariates <- area_covariates(fit, weights)
  means <- covariates$means %*% draws$slopes
  if (nrow(draws$effects) > 0) means <- means + draws$effects[covariates$areas, , drop = FALSE]
  centre <- colSums(covariates$totals * means)
  between <- colSums(covariates$totals * means^2) - centre^2
  within <- colSums(draws$slopes * (crossprod(sqrt(weights) * covariates$within) %*% draws$slopes))
  list(centre = centre, scale = sqrt(1 + draws$unit_variance + within + between))
}

# Summaries of `alpha` in those units, or NULL. A component's trait varies among its own members.
measure_trait_gaps <- function(fit) {
  if (is.null(fit$regressors$trait)) return(NULL)
  components <- components_in_use(fit)
  members <- if (components > 1) memberships_in_use(fit) else matrix(1, length(fit$rows))
  traits <- expand.grid(factor = seq_len(fit$spec$factors), component = seq_len(components))
  do.call(rbind, Map(function(k, f) {
    scale <- whole_trait(fit, k, f, row_weights(fit) * members[, k])$scale
    gaps <- summarise_rows(sweep(trait_draws(fit, k, f)$slopes, 2, scale, "/"), 0.95)
    data.frame(component = k, factor = f, term = names(fit$regressors$trait$centre), gaps)
  }, traits$component, traits$factor))
}

print_comparisons <- function(fit) {
  intervals <- function(table, labels) `rownames<-`(as.matrix(table[c("mean", "lower", "upper")]), labels)
  gaps <- fit$measurements$gaps
  if (!is.null(gaps)) {
    whose <- if (anyDuplicated(gaps$term)) mapply(trait_name, list(fit), gaps$component, gaps$factor)
    print_table(
      "\nGaps in standard deviations of the whole trait, with 95% intervals:",
      intervals(gaps, paste0(gaps$term, if (!is.null(whose)) ", ", whose)), digits = 3
    )
  }
  if (is.null(fit$regressors$dif)) return(invisible())
  shifts <- dif_table(fit, 0.95)
  shifts <- shifts[shifts$clear, ]
  if (nrow(shifts) == 0) return(cat("\nNo item clearly works differently between the groups of `dif`.\n"))
  shifts <- shifts[order(-abs(shifts$mean)), ]
  print_table(
    "\nItems that work differently, by their shift on the latent scale:",
    intervals(shifts, paste0(shifts$dim, ", ", shifts$term)), digits = 3
  )
}

# Numeric items are standardised. A shift is `clear` if its whole interval lies beyond those of no account.
dif_table <- function(fit, prob) {
  terms <- names(fit$regressors$dif$centre)
  scales <- rep(item_values(fit$items, "scale", by_dim = TRUE), each = length(terms))
  table <- data.frame(
    dim = rep(item_dims(fit$items), each = length(terms)), term = terms,
    summarise_rows(draws_at(fit, variable_rows(fit, "dif")) / scales, prob)
  )
  table$clear <- pmax(table$lower, -table$upper) > fit$prior$dif$scale
  table
}

plot_dif <- function(fit, prob = 0.95) {
  if (is.null(fit$regressors$dif)) stop_spatlatent("This fit has no `dif`, and so no shifts to plot.")
  table <- dif_table(fit, prob)
  table$verdict <- factor(table$clear, c(TRUE, FALSE), c("works differently", "no clear difference"))
  ggplot2::ggplot(table, ggplot2::aes(.data$mean, top_down(.data$dim), colour = .data$verdict)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_pointrange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), size = 0.15) +
    ggplot2::scale_colour_manual(values = c(distinct_colours[1], "grey55"), drop = FALSE) +
    ggplot2::labs(x = "Shift of the item among rows with equal traits", y = "Item", colour = NULL) +
    theme_for_lines(length(item_dims(fit$items))) +
    ggplot2::theme(legend.position = "bottom") +
    named_panels("term", min(length(unique(table$term)), most_panels), room = 0.8)
}
