# The variance of a total under a design, as survey::svyrecvar() has it.

# Gives each row its unit's `scale`, the factor on the squared deviation of the unit's total. `sampled`
# becomes infinite where those deviations are from zero. `rows` are the fitted ones.
with_stratum_scales <- function(stage, rows, keeps_units) {
  sampled <- stage$sampled
  scale <- (stage$reach %||% 1) * (1 - stage$fraction) * ifelse(sampled > 1, sampled / (sampled - 1), 1)
  count <- function(counted, by) stats::ave(as.double(counted), by, FUN = sum)
  first_of <- function(values) seq_along(values) %in% rows[!duplicated(values[rows])]
  is_lonely <- sampled == 1 & scale > 0
  lonely <- unique(stage$stratum[rows][is_lonely[rows]])
  rule <- lonely_unit_rule(lonely, length(unique(stage$stratum[rows])))
  if (isTRUE(getOption("survey.adjust.domain.lonely")) && !keeps_units) {
    is_lonely <- is_lonely | (count(first_of(stage$unit), stage$stratum) == 1 & scale > 0)
  }
  if (rule == "adjust") sampled[is_lonely] <- Inf
  if (rule == "average") {
    # Within each earlier unit, the other strata stand in for those that have one unit.
    first <- first_of(stage$stratum)
    within <- stage$within %||% rep(1, length(first))
    scale <- scale * (!is_lonely) * count(first, within) / pmax(1, count(first & !is_lonely, within))
  }
  stratum <- match(stage$stratum, unique(stage$stratum))
  list(unit = stage$unit, stratum = stratum, sampled = sampled, scale = scale)
}

lonely_unit_rule <- function(lonely, strata) {
  rules <- c("fail", "adjust", "average", "certainty", "remove")
  rule <- check_choice(getOption("survey.lonely.psu", "fail"), "survey.lonely.psu", rules)
  if (length(lonely) > 0 && (rule == "fail" || (rule != "adjust" && length(lonely) == strata))) {
    stop_spatlatent(
      if (length(lonely) == 1) "The stratum " else "The strata ", list_values(lonely), " in `strata` ",
      if (length(lonely) == 1) "has" else "each have", " only one sampling unit, which shows no variance.",
      advice = "Merge strata, or set options(survey.lonely.psu = \"adjust\"). See ?survey_designs."
    )
  }
  rule
}

# A stage for some rows: each row's `unit`, each unit's `stratum` and `scale`, and each stratum's numbers.
fitted_stage <- function(stage, rows) {
  units <- rows[!duplicated(stage$unit[rows])]
  strata <- units[!duplicated(stage$stratum[units])]
  known <- which(!duplicated(stage$unit) & !is.na(stage$unit))
  mean_scales <- tapply(stage$scale[known], stage$stratum[known], mean)
  list(
    unit = match(stage$unit[rows], stage$unit[units]),
    stratum = match(stage$stratum[units], stage$stratum[strata]), scale = stage$scale[units],
    sampled = stage$sampled[strata], mean_scale = as.vector(mean_scales[as.character(stage$stratum[strata])])
  )
}

# What the engine's DesignVariance needs, for these rows of the data.
variance_arrays <- function(sampling, rows) {
  replicates <- sampling$replicates
  if (!is.null(replicates)) replicates$factors <- replicates$factors[rows, ]
  if (!is.null(sampling$calibration)) rows <- union(rows, seq_along(sampling$weights))
  stages <- lapply(lapply(sampling$stages, fitted_stage, rows), function(stage) {
    utils::modifyList(stage, list(unit = stage$unit - 1, stratum = stage$stratum - 1))
  })
  c(
    stats::setNames(stages, paste0("stage", seq_along(stages))),
    list(calibration = lapply(sampling$calibration, function(part) part[rows, ]), replicates = replicates)
  )
}

# The standard error of a sum of terms, which are weighted and in the order of the fitted rows in the data.
standard_error_of_sum <- function(terms, fit = NULL) {
  if (is.null(fit$sampling) || anyNA(terms)) return(sqrt(length(terms)) * stats::sd(terms))
  # The weights have a fixed sum, so only the terms' departures from their weighted mean vary.
  terms <- terms - mean(terms) * row_weights(fit)[order(fit$rows)]
  inputs <- new_inputs(c(list(terms = terms), variance_arrays(fit$sampling, sort(fit$rows))))
  sqrt(max(0, engine_call("Designs", "D", "varianceOfSum", inputs)))
}

# The parts of a fit's design that standard_error_of_sum() reads. Any `units`, one for each row of the data,
# take the place of the design's own: their rows err together.
error_design <- function(fit, units = NULL) {
  if (!is.null(units)) {
    count <- length(unique(units[fit$rows]))
    stage <- list(unit = units, stratum = 1L, sampled = count, scale = count / (count - 1))
    stages <- list(lapply(stage, rep_len, length(units)))
    return(list(rows = fit$rows, sampling = list(weights = fit$sampling$weights, stages = stages)))
  }
  if (is.null(fit$sampling)) return(NULL)
  parts <- intersect(c("weights", "stages", "calibration", "replicates"), names(fit$sampling))
  list(rows = fit$rows, sampling = fit$sampling[parts])
}

# Random factors on the fitted rows' weights, less 1, under which a total has about the design's variance.
weight_deviations <- function(fit) {
  signs <- function(count) sample(c(-1, 1), count, TRUE)
  replicates <- fit$sampling$replicates
  if (!is.null(replicates)) {
    scales <- sqrt(replicates$scales)
    return(drop((replicates$factors[fit$rows, ] - 1) %*% (scales * signs(length(scales)))))
  }
  Reduce(`+`, lapply(lapply(fit$sampling$stages, fitted_stage, fit$rows), function(stage) {
    own <- sqrt(stage$scale) * signs(length(stage$stratum))
    (own - (rowsum(own, stage$stratum)[, 1] / stage$sampled)[stage$stratum])[stage$unit]
  }))
}

# The units, less the strata.
design_freedom <- function(fit) {
  stage <- fitted_stage(fit$sampling$stages[[1]], fit$rows)
  fit$sampling$freedom %||% (length(stage$stratum) - sum(is.finite(stage$sampled)))
}
