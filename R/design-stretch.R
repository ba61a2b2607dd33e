# Gives a weighted posterior's draws the design's spread; see the engine's DesignAdjustment.

# Fewer draws than this have no spread to speak of.
fewest_stretched_draws <- 2

with_stretched_draws <- function(fit) {
  if (is.null(fit$sampling) || fit$spec$priorOnly || draw_count(fit) < fewest_stretched_draws) return(fit)
  # The data say nothing of a spare component, so the design has nothing to widen there.
  stretch <- design_stretch(without_spares(fit))
  stretched <- among_spares(fit, stretch$draws)
  fit$sampling$mean_effect <- stretch$mean_effect
  fit$sampling$effects <- design_effects(fit, stretched)
  with_aligned_draws(fit, original_draws(fit), stretched, seq_len(draw_count(fit)))
}

# The stretched `draws`, and the `mean_effect` of the design.
design_stretch <- function(fit) {
  stretcher <- engine_new("Stretcher", model_inputs(fit, c(sampler_arrays(fit), design_arrays(fit))))
  on.exit(engine_call(stretcher, "V", "close"))
  stream_draws(stretcher, fit, "observe")
  scored <- spaced_draws(fit, engine_call(stretcher, "I", "drawsToScore"))
  mean_effect <- await_job(engine_call(stretcher, "Job", "fit", engine_draws(fit, scored)))
  draws <- draws_at(fit)
  for (batch in draw_batches(fit)) {
    draws[, batch] <- await_job(engine_call(stretcher, "Job", "stretch", engine_draws(fit, batch)))
  }
  list(draws = draws, mean_effect = mean_effect)
}

# The fit with the draws that its chains made. Their labels may not agree, which no likelihood minds.
unstretched <- function(fit) {
  if (is.null(fit$sampling$effects) && is.null(fit$latent)) return(fit)
  replace(replace_draws(fit, original_draws(fit)), "relabelled", list(NULL))
}

sampled_draws <- function(fit) {
  draws_at(unstretched(fit))
}

# The factor by which the design raises the chance of overfitting (Lumley and Scott 2015).
mean_design_effect <- function(fit) {
  fit$sampling$mean_effect %||% 1
}

design_arrays <- function(fit) {
  flags <- c(sampledAreas = has_sampled_areas(fit), sampledGroups = has_sampled_groups(fit))
  c(
    variance_arrays(fit$sampling, fit$rows), as.list(which(flags)), averaging_arrays(fit),
    list(population = weight_arrays(fit))
  )
}

# The fields' own parameters are not stretched.
stretched_bases <- c(
  "beta", "Sigma", "alpha", "nu", "gamma", "pi", "mu", "lambda", "threshold", "sigma2", "dif"
)

design_effects <- function(fit, stretched) {
  rows <- select_variables(fit)
  rows <- rows[fit$variables$base[rows] %in% stretched_bases]
  variances <- function(draws) apply(draws[rows, , drop = FALSE], 1, stats::var)
  stats::setNames(variances(stretched) / variances(draws_at(fit)), fit$variables$name[rows])
}

describe_sampling <- function(fit) {
  if (is.null(fit$sampling)) return(NULL)
  stage <- fitted_stage(fit$sampling$stages[[1]], fit$rows)
  span <- function(values) paste(id_text(signif(range(values), 2)), collapse = " to ")
  effects <- Filter(is.finite, fit$sampling$effects)
  weights <- paste("weights", span(row_weights(fit)), "times their mean")
  paste0(
    if (has_unequal_weights(fit)) weights else "equal weights",
    if (!is.null(fit$sampling$calibration)) "; calibrated",
    if (!is.null(fit$sampling$replicates)) {
      paste0("; ", count_of(length(fit$sampling$replicates$scales), "replicate"))
    } else if (is_clustered(fit)) {
      paste0("; ", count_of(length(stage$stratum), "unit"))
    },
    if (length(stage$sampled) > 1) paste0("; ", count_of(length(stage$sampled), "stratum", "strata")),
    if (length(effects) > 0) {
      paste0("\ndesign effects ", span(effects), ", median ", id_text(signif(stats::median(effects), 2)))
    }
  )
}

# With fewer, even one parameter's interval is over a tenth too narrow, as a t distribution shows.
least_design_freedom <- 10

few_units_concern <- function(fit) {
  parameters <- length(fit$sampling$effects)
  if (parameters == 0 || design_freedom(fit) >= max(parameters, least_design_freedom)) return(NULL)
  c(
    paste0(
      "There are too few sampling units for the ", count_of(parameters, "parameter"),
      ": the units less the strata are ", count_text(design_freedom(fit)), "."
    ),
    "The intervals are then uncertain, and tend to be too narrow. Fit a smaller model. See ?survey_designs."
  )
}
