# The results of an outcome's regression, and its methods of R/model-generics.R.

#' @rdname predictions
#' @export
predict.spatlatent_outcome <- function(object, newdata = NULL, prob = 0.95, ..., above = NULL, by = NULL,
                                       weights = NULL, summary = TRUE) {
  check_no_dots(...)
  object <- check_fit(object, "object")
  averaging <- new_averaging(object, environment(), parent.frame())
  if (is.null(newdata) && object$latent$name %in% names(averaging$keys)) {
    stop_spatlatent(
      "`by` names the latent variable, whose value is not known for the fitted rows.",
      advice = "Give `newdata` with that column, or use component_summary()."
    )
  }
  predict_means(object, newdata, NULL, prob, above, averaging, if (is.null(newdata)) "OWN_MEAN" else "MEAN")
}

#' @export
prediction_plan.spatlatent_outcome <- function(fit, newdata, query) {
  if (is.null(newdata)) {
    stop_spatlatent("`newdata` must give the covariates, and a value of `", fit$latent$name, "`.")
  }
  prediction_plan(given_latent_values(fit), newdata, query)
}

# Given the latent values, the regression is a mixture of one component. That records three more numbers in a
# draw, which no prediction reads.
given_latent_values <- function(fit) {
  own <- which(!startsWith(fit$variables$base, "latent_"))
  fit <- keep_variables(fit, c(own, 1, 1, 1))
  fit$variables$base[-seq_along(own)] <- c("share", "size", "first_outcome_sum")
  with_model(fit, "spatial_mixture", "spatlatent_mixture")
}

# The mean outcome of the fitted rows under each of some model matrices, with a column for each draw.
standardised_means <- function(fit, matrices) {
  weights <- fit$sampling$weights %||% rep(1, nrow(fit$data))
  averaging <- list(keys = fit$data[0], weights = weights, source = "data")
  query <- new_query(
    feature = "MEAN", results = 1, targets = colnames(fit$outcomes), prob = 0.95, averaging = averaging
  )
  do.call(rbind, lapply(matrices, function(matrix) {
    plain <- given_latent_values(fit)
    plain$regressors$means$matrix <- matrix[fit$rows, , drop = FALSE]
    averaged_results(plain, prediction_plan(plain, NULL, query), query)$draws
  }))
}

#' @export
measure_fit.spatlatent_outcome <- function(fit) {
  list(component_means = if (fit$latent$name == "component") standardised_means(fit, fit$latent$levels))
}

# Each component's mean, and then each one's difference from every earlier one.
component_outcomes <- function(fit, prob) {
  if (fit$latent$name != "component") stop_lacking(fit, "components")
  means <- fit$measurements$component_means
  pairs <- which(upper.tri(diag(nrow(means))), arr.ind = TRUE)
  data.frame(
    component = named_components(fit$latent$first, c(seq_len(nrow(means)), pairs[, 2])),
    other_component = named_components(fit$latent$first, c(rep(NA, nrow(means)), pairs[, 1])),
    quantity = rep(c("mean", "difference"), c(nrow(means), nrow(pairs))),
    summarise_rows(rbind(means, means[pairs[, 2], , drop = FALSE] - means[pairs[, 1], , drop = FALSE]), prob)
  )
}

# In a trait's node spacings. A narrower normal is integrated with an error of over 1%.
least_node_deviation <- 0.52

#' @export
model_concerns.spatlatent_outcome <- function(fit) {
  switch(
    fit$latent$name, component = list(empty = unpeopled_concern(fit)),
    trait = list(sharp_outcome = sharp_outcome_concern(fit))
  )
}

unpeopled_concern <- function(fit) {
  coefficients <- matrix(base_means(fit, "latent_beta"), ncol(fit$latent$regressors))
  odds <- exp(cbind(0, fit$latent$regressors[fit$rows, , drop = FALSE] %*% coefficients))
  empty <- which(colSums(proportions(odds, 1)) < ncol(fit$regressors$means$matrix))
  if (length(empty) == 0) return(NULL)
  c(
    paste0(
      "Component ", list_values(empty),
      " has almost none of the rows, so its coefficients follow their prior."
    ),
    "Give the first fit fewer `components`."
  )
}

sharp_outcome_concern <- function(fit) {
  levels <- fit$latent$levels
  slopes <- (levels[[2]] - levels[[1]])[fit$rows, , drop = FALSE] %*% base_means(fit, "beta")
  noise <- has_row_errors(fit) * base_means(fit, "Sigma") + sampling_variances(fit)
  deviations <- fit$latent$deviations[fit$rows]
  precisions <- pmax(0, deviations^-2 - 1) + base_means(fit, "latent_sd")^-2 + slopes^2 / noise
  spacings <- deviations * diff(trait_nodes(fit)[1:2])
  if (stats::median(1 / sqrt(precisions) / spacings) >= least_node_deviation) return(NULL)
  c(
    "The outcome or the covariates tell the trait far better than the items do, so the estimates are rough.",
    "Such a variable is better made an item of the first fit."
  )
}

#' @export
align_draws.spatlatent_outcome <- function(fit, draws) {
  replace_draws(replace(fit, "relabelled", list(NULL)), draws)
}

#' @export
coefficient_bases.spatlatent_outcome <- function(fit) {
  "beta"
}

#' @export
has_modes.spatlatent_outcome <- function(fit) {
  FALSE
}

#' @export
has_clusters.spatlatent_outcome <- function(fit) {
  FALSE
}

#' @export
has_predictive_density.spatlatent_outcome <- function(fit) {
  TRUE
}

#' @export
model_plots.spatlatent_outcome <- function(fit) {
  list(response = plot_response, residuals = plot_residuals, effects = plot_outcome_effects)
}

plot_response <- function(fit, prob = 0.95) {
  name <- fit$latent$name
  outcome <- colnames(fit$outcomes)
  levels <- fit$latent$levels
  values <- if (name == "component") in_given_order(levels(fit$data$component)) else seq(-2, 2, by = 0.25)
  if (name != "component") {
    levels <- lapply(values, function(value) levels[[1]] + value * (levels[[2]] - levels[[1]]))
  }
  table <- data.frame(value = values, summarise_rows(standardised_means(fit, levels), prob))
  marks <- if (name == "component") {
    ggplot2::geom_pointrange()
  } else {
    list(
      ggplot2::geom_ribbon(fill = distinct_colours[1], alpha = 0.25),
      ggplot2::geom_line(colour = distinct_colours[1])
    )
  }
  ggplot2::ggplot(table, ggplot2::aes(.data$value, .data$mean, ymin = .data$lower, ymax = .data$upper)) +
    marks +
    ggplot2::labs(
      x = c(
        index = "Index, in standard deviations", trait = "Trait, in standard deviations",
        component = "Component"
      )[[name]],
      y = mean_labels(fit, outcome, NULL)$legend, title = mean_labels(fit, outcome, NULL)$title,
      subtitle = fit$latent$meaning,
      caption = sprintf("Averaged over the rows' covariates, with %g%% intervals.", 100 * prob)
    ) +
    ggplot2::theme_minimal()
}

plot_outcome_effects <- function(fit, map = NULL) {
  if (!has_field(fit$spec)) stop_spatlatent("`fit` has no `field`, and so no effects on its outcome.")
  effects <- area_effects(fit)
  outcome <- colnames(fit$outcomes)
  plot_areas(
    fit, data.frame(effects[effects$parameter == "phi", ], panel = ""), "Effect", map, diverging = TRUE
  ) +
    ggplot2::labs(title = paste0(
      "What the ", fit$latent$name, " and covariates leave of the ", linear_noun(fit, outcome),
      " of ", outcome
    ))
}
