# The variance of a total under a design, as survey::svyrecvar() has it.

# Gives each row its stratum's `scale`, the factor on the squared deviations of the units' totals. `sampled`
# becomes infinite where those deviations are from zero.
with_stratum_scales <- function(stage, rows) {
  sampled <- stage$sampled
  scale <- (stage$reach %||% 1) * (1 - stage$fraction) * ifelse(sampled > 1, sampled / (sampled - 1), 1)
  is_lonely <- sampled == 1 & scale > 0
  lonely <- unique(stage$stratum[rows][is_lonely[rows]])
  rule <- if (length(lonely) > 0) lonely_unit_rule(lonely, length(unique(stage$stratum[rows])))
  if (identical(rule, "adjust")) sampled[is_lonely] <- Inf
  if (identical(rule, "average")) {
    # Within each earlier unit, the other strata stand in for those that have one unit.
    first <- seq_along(sampled) %in% rows[!duplicated(stage$stratum[rows])]
    within <- stage$within %||% rep(1, length(first))
    count <- function(counted) stats::ave(as.double(counted), within, FUN = sum)
    scale <- scale * count(first) / pmax(1, count(first & !is_lonely))
  }
  stratum <- match(stage$stratum, unique(stage$stratum))
  list(unit = stage$unit, stratum = stratum, sampled = sampled, scale = scale)
}

lonely_unit_rule <- function(lonely, strata) {
  rules <- c("fail", "adjust", "average", "certainty", "remove")
  rule <- check_choice(getOption("survey.lonely.psu", "fail"), "survey.lonely.psu", rules)
  if (rule == "fail" || (rule != "adjust" && length(lonely) == strata)) {
    stop_spatlatent(
      if (length(lonely) == 1) "The stratum " else "The strata ", list_values(lonely), " in `strata` ",
      if (length(lonely) == 1) "has" else "each have", " only one sampling unit, which shows no variance.",
      advice = "Merge strata, or set options(survey.lonely.psu = \"adjust\"). See ?survey_designs."
    )
  }
  rule
}

# A stage for the fitted rows: each row's `unit`, each unit's `stratum`, and each stratum's numbers.
fitted_stage <- function(stage, rows) {
  units <- rows[!duplicated(stage$unit[rows])]
  strata <- units[!duplicated(stage$stratum[units])]
  list(
    unit = match(stage$unit[rows], stage$unit[units]),
    stratum = match(stage$stratum[units], stage$stratum[strata]),
    sampled = stage$sampled[strata], scale = stage$scale[strata]
  )
}

# The standard error of a sum of terms, which are weighted and in the order of the fitted rows in the data.
standard_error_of_sum <- function(terms, fit = NULL) {
  if (is.null(fit$sampling) || anyNA(terms)) return(sqrt(length(terms)) * stats::sd(terms))
  # The weights have a fixed sum, so only the terms' departures from their weighted mean vary.
  terms <- terms - mean(terms) * row_weights(fit)[order(fit$rows)]
  sqrt(max(0, sum(vapply(lapply(fit$sampling$stages, fitted_stage, sort(fit$rows)), function(stage) {
    totals <- rowsum(terms, stage$unit)
    sum(stage$scale * (rowsum(totals^2, stage$stratum) - rowsum(totals, stage$stratum)^2 / stage$sampled))
  }, 0))))
}

# The units, less the strata.
design_freedom <- function(fit) {
  stage <- fitted_stage(fit$sampling$stages[[1]], fit$rows)
  length(stage$stratum) - sum(is.finite(stage$sampled))
}
