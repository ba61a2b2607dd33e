# Designs made by the survey package. Their parts are copied, so that a fit does not need it.

is_design_object <- function(data) {
  inherits(data, c("survey.design", "svyrep.design"))
}

# The rows of a design. Anything else is left as it is.
design_table <- function(data) {
  if (!is_design_object(data)) return(data)
  check_design_kind(data)
  table <- check_data_frame(data$variables, "data")
  # A calibrated design keeps the rows that subset() left out, but nothing of theirs may be checked or used.
  outside <- which(is.infinite(data$prob) & is.finite(Reduce(`*`, data$allprob)))
  if (length(outside) > 0) table[outside, setdiff(names(table), design_columns(data))] <- NA
  table
}

design_weights <- function(design, name) {
  weights <- if (inherits(design, "svyrep.design")) unlist(design$pweights) else 1 / design$prob
  check_weights(weights, paste0("The design in `", name, "`"))
}

read_design_object <- function(design) {
  table <- design_table(design)
  weights <- design_weights(design, "data")
  sampling <- list(columns = design_columns(design), weights = weights)
  if (inherits(design, "svyrep.design")) {
    return(list(table = table, sampling = c(sampling, replicate_sampling(design, weights))))
  }
  sampling$psu <- Find(function(column) column %in% names(table), names(design$cluster)[1])
  sampling$stages <- design_stages(design)
  sampling$calibration <- design_calibration(design$postStrata)
  # Such a design keeps all its units in any subset, so that none is ever left alone.
  if (!is.null(design$postStrata) || isTRUE(design$pps)) sampling$keeps_units <- TRUE
  list(table = table, sampling = sampling)
}

design_stages <- function(design) {
  sampled <- design$fpc$sampsize
  fractions <- sampled / (design$fpc$popsize %||% Inf)
  # Later stages add to the variance only where the earlier ones took a real share of the population.
  first_only <- is.null(design$fpc$popsize) || isTRUE(getOption("survey.ultimate.cluster"))
  stages <- list()
  unit <- reach <- rep(1, nrow(sampled))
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
  stages
}

# Replicate weights do not name the units. Rows that every replicate treats alike stand in for them, in folds
# and beside a field.
replicate_sampling <- function(design, weights) {
  check_installed("survey", "to read replicate weights")
  factors <- unname(stats::weights(design, "analysis")) / weights
  factors[weights == 0, ] <- 1
  totals <- rowSums(factors)
  refuse_values(totals, !is.finite(totals), "The design in `data`", "lacks replicate weights")
  unit <- distinct_rows(signif(factors, replicate_digits))$of_row
  if (max(unit) < 2) stop_spatlatent("The replicate weights of the design in `data` do not differ.")
  each <- function(value) rep(value, length(unit))
  list(
    stages = list(list(unit = unit, stratum = each("all"), sampled = each(max(unit)), fraction = each(0))),
    replicates = list(
      factors = factors, scales = design$scale * rep_len(design$rscales, ncol(factors)),
      about_whole = isTRUE(design$mse)
    ),
    freedom = survey::degf(design)
  )
}

# Published replicate weights are rounded, so the ratios within one unit agree only to a few digits.
replicate_digits <- 3

check_design_kind <- function(design) {
  within_units <- function(part) inherits(part, "greg_calibration") && part$stage > 0
  kind <- if (inherits(design, c("twophase", "twophase2"))) {
    "is a two-phase design"
  } else if (inherits(design, "pps")) {
    "needs joint probabilities of selection"
  } else if (!inherits(design, c("survey.design2", "svyrep.design")) || is.null(design$variables)) {
    "does not hold its own table"
  } else if (any(vapply(design$postStrata, within_units, NA))) {
    "is calibrated within its sampling units"
  }
  if (!is.null(kind)) {
    stop_spatlatent(
      "The survey design ", kind, ", which is not supported.",
      advice = "Give a data frame, with its `weights`, `psu` and `strata`."
    )
  }
}

design_columns <- function(design) {
  named <- c(
    names(design$cluster), if (isTRUE(design$has.strata)) names(design$strata), names(design$allprob),
    colnames(design$fpc$popsize), colnames(design$repweights)
  )
  arguments <- c("id", "ids", "strata", "weights", "probs", "fpc")
  written <- as.list(design$call)[names(design$call) %in% arguments]
  intersect(c(named, unlist(lapply(written, all.vars))), names(design$variables))
}
