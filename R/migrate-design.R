# What format 4 changed in the sampling designs of both mixtures.

# Format 3 stretched the draws in a way that suits only a plain regression, and did not keep the mean design
# effect, for which the median one stands in.
design_from_format_3 <- function(fit) {
  effects <- Filter(is.finite, fit$sampling$effects)
  if (length(effects) == 0) return(fit)
  fit$sampling$mean_effect <- stats::median(effects)
  if (fit$model == "factor_mixture" || fit$spec$components > 1) {
    warn_spatlatent(
      "An earlier version gave this fit its design's spread, and could damage the intervals of rare answers ",
      "and small components.",
      advice = "spatlatent::extend(fit, iter = 1) does that again.", class = "spatlatent_unsound"
    )
  }
  fit
}

# Its rows counted by their weights in every area, and its sampling units had no effects.
without_design_effects <- function(fit) {
  if (is.null(fit$sampling)) return(fit)
  fit$sampling$area_weights <- NULL
  if (!has_implicit_groups(fit)) return(fit)
  fit$groups <- NULL
  fit$prior[c("group_Lambda", "group_tau2")] <- NULL
  fit$variables <- data.frame(fit$variables[!startsWith(fit$variables$base, "group"), ], row.names = NULL)
  if (fit$model == "spatial_mixture") return(sort_into_cells(fit))
  with_answers(fit, fit$rows, fit$answers, fit$areas)
}
