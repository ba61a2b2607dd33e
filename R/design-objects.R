# Designs made by the survey package. Their parts are copied, so that a fit does not need it.

read_survey_design <- function(design) {
  check_design_kind(design)
  if (!is.null(design$postStrata)) {
    inform_spatlatent("The design's calibrated weights are used, but not calibration's gain in precision.")
  }
  table <- check_data_frame(design$variables, "data")
  sampled <- design$fpc$sampsize
  fractions <- sampled / (design$fpc$popsize %||% Inf)
  # Later stages add to the variance only where the earlier ones took a real share of the population.
  first_only <- is.null(design$fpc$popsize) || isTRUE(getOption("survey.ultimate.cluster"))
  stages <- list()
  unit <- reach <- rep(1, nrow(table))
  for (stage in seq_len(if (first_only) 1 else ncol(sampled))) {
    stratum <- id_text(design$strata[[stage]])
    if (stage > 1) stratum <- paste(stratum, "of unit", unit)
    within <- unit
    unit <- nested_units(paste(stratum, design$cluster[[stage]]), stratum, NULL)
    stages[[stage]] <- list(
      unit = unit, stratum = stratum, sampled = as.vector(sampled[, stage]),
      fraction = as.vector(fractions[, stage]), reach = reach, within = within
    )
    reach <- reach * stages[[stage]]$fraction
  }
  weights <- check_weights(1 / design$prob, "The design in `data`")
  psu <- Find(function(column) column %in% names(table), names(design$cluster)[1])
  sampling <- list(columns = design_columns(design), psu = psu, weights = weights, stages = stages)
  list(table = table, sampling = sampling)
}

check_design_kind <- function(design) {
  kind <- if (inherits(design, "svyrep.design")) {
    "has replicate weights"
  } else if (inherits(design, c("twophase", "twophase2"))) {
    "is a two-phase design"
  } else if (inherits(design, "pps")) {
    "needs joint probabilities of selection"
  } else if (!inherits(design, "survey.design2") || is.null(design$variables)) {
    "does not hold its own table"
  }
  if (!is.null(kind)) {
    stop_spatlatent(
      "The survey design in `data` ", kind, ", which is not supported.",
      advice = "Give a data frame, with its `weights`, `psu` and `strata`."
    )
  }
}

design_columns <- function(design) {
  named <- c(
    names(design$cluster), if (isTRUE(design$has.strata)) names(design$strata), names(design$allprob),
    colnames(design$fpc$popsize)
  )
  written <- as.list(design$call)[names(design$call) %in% c("id", "ids", "strata", "weights", "probs", "fpc")]
  intersect(c(named, unlist(lapply(written, all.vars))), names(design$variables))
}
