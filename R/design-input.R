#' Weights, sampling units and strata
#'
#' Most household surveys and school assessments give some people a higher chance of selection, and sample
#' whole villages or schools. Ignoring that gives the sample's shares in place of the population's, with
#' intervals that are too narrow. [factor_mixture()] and [spatial_mixture()] allow for it if you give
#' `weights`, `psu` or `strata`, in any combination, or a `survey::svydesign()` as `data`.
#'
#' @section What the design changes:
#' Each row's likelihood is raised to the power of its weight (Savitsky and Toth 2016). That centres the
#' estimates on the population. The weights are first scaled to average 1 and rounded to seven digits, so
#' their units do not matter.
#'
#' The finished draws are then stretched about their mean, until their spread is the design's (after Williams
#' and Savitsky 2021). With one normal component, the standard errors are those of `survey::svyglm()`. Where
#' the data say nothing, the prior's spread is kept. R-hat, effective sample sizes and checkpoints are those
#' of the draws before the stretch.
#'
#' `print()` shows the *design effects*: how many times the stretch multiplied each parameter's variance.
#' A design effect of 3 means that the survey says as much as a simple random sample a third of its size.
#'
#' With a field, each area's effect is widened too. One area has too few units to show how alike their rows
#' are, so that is estimated from all areas together. The field's own variance is not adjusted, and counts
#' some of the differences between units as differences between areas. It therefore errs upwards.
#'
#' @section Results:
#' | result | with a design |
#' | --- | --- |
#' | shares, [area_shares()], `entropy`, [pca_index()], [index_probabilities()] | weighted |
#' | [criteria()], `loo()`, grids | each row's term is weighted; BIC ignores the clustering |
#' | [cross_validate()] | weighted, and folds keep each unit whole |
#' | [predictive_check()], [pattern_fit()] | weighted; simulated data have no clustering of their own |
#' | `pp_check()`, `plot(fit, "replicates")` | rows are repeated in proportion to their weights |
#' | [pointwise_log_lik()] and other results by row | not weighted |
#'
#' Standard errors of criteria allow for the design, except those that `loo::loo_compare()` computes.
#'
#' @section Special cases:
#' * Rows of weight zero are left out of the fit, but still get cluster probabilities and trait scores. An
#'   answer that no other row gives then counts as unanswered.
#' * Unit numbers that recur in several strata are taken for different units, with a message.
#' * A stratum with one unit has no variance to estimate. As in the survey package, that is an error unless
#'   `options(survey.lonely.psu = )` is `"adjust"`, `"average"`, `"certainty"` or `"remove"`.
#' * To study part of a population, give the other rows weight zero or use `subset()` on a design. Deleting
#'   them can lose units that the variance should count.
#' * A design's later stages and finite population corrections are used. Its calibration is not, beyond the
#'   weights that it gave. Replicate weights, two-phase designs and unequal-probability designs that need
#'   joint probabilities are refused.
#' * A fit warns if the number of units minus the number of strata is below 10, or below its number of
#'   parameters.
#' * Unequal weights cannot be combined with [sparse_components()], or with over 1,200 means and loadings.
#'   They are slow with three or more factors.
#'
#' @param weights The name of the column of sampling weights. See [survey_designs].
#' @param psu The name of the column of primary sampling units, such as villages or schools.
#' @param strata The name of the column of the strata within which those units were sampled.
#' @references Savitsky, T. D. and Toth, D. (2016). Bayesian estimation under informative sampling.
#'   *Electronic Journal of Statistics*, 10, 1677-1708.
#'
#'   Williams, M. R. and Savitsky, T. D. (2021). Uncertainty estimation for pseudo-Bayesian inference under
#'   complex sampling. *International Statistical Review*, 89, 72-107.
#' @seealso `vignette("household-surveys")`.
#' @name survey_designs
NULL

# Splits a call's `data` into its `table` and its `sampling`, which is NULL without a design. That holds the
# `columns` it came from, any `psu` among them, the `weights` of all the table's rows, and its `stages`. A stage has each row's
# `unit` and `stratum`, the number of units `sampled` in that stratum, and the `fraction` that they are of it.
read_sampling <- function(given) {
  columns <- Filter(Negate(is.null), mget(c("weights", "psu", "strata"), given))
  if (inherits(given$data, c("survey.design", "svyrep.design"))) {
    if (length(columns) > 0) {
      stop_spatlatent("`data` is a survey design, so ", list_names(names(columns)), " must not be given too.")
    }
    return(read_survey_design(given$data))
  }
  table <- check_data_frame(given$data, "data")
  list(table = table, sampling = if (length(columns) > 0) sampling_of_columns(table, columns))
}

sampling_of_columns <- function(table, columns) {
  values <- Map(function(column, name) design_column(table, column, name), columns, names(columns))
  stratum <- values$strata %||% rep("all", nrow(table))
  unit <- nested_units(values$psu %||% seq_len(nrow(table)), stratum, columns)
  sampled <- stats::ave(as.double(!duplicated(unit)), id_text(stratum), FUN = sum)
  weights <- values$weights %||% rep(1, nrow(table))
  list(
    columns = unlist(columns, use.names = FALSE), psu = columns$psu,
    weights = check_weights(weights, paste0("The column `", columns$weights, "`")),
    stages = list(list(unit = unit, stratum = id_text(stratum), sampled = sampled, fraction = 0 * sampled))
  )
}

design_column <- function(table, column, name) {
  values <- plain_column(table[[check_column(column, name, table)]])
  if (!is.atomic(values) || NCOL(values) != 1 || (name == "weights" && !is.numeric(values))) {
    stop_spatlatent(
      "The column `", column, "` in `", name, "` must hold one ",
      if (name == "weights") "number" else "value", " for each row, not ",
      describe_value(if (is.atomic(values)) unique(values) else values), "."
    )
  }
  absent <- which(is.na(values) | (!is.numeric(values) & values %in% ""))
  if (length(absent) > 0) {
    stop_spatlatent(
      "The column `", column, "` in `", name, "` is missing in ", describe_rows(absent), ".",
      advice = if (name == "weights") "To leave a row out, give it weight 0."
    )
  }
  values
}

check_weights <- function(weights, source) {
  refuse_values(weights, weights < 0, source, "has negative `weights`")
  refuse_values(weights, !is.finite(weights), source, "has infinite `weights`")
  if (all(weights == 0)) stop_spatlatent(source, " has no `weights` above 0.")
  as.vector(weights, "double")
}

# Numbers the units in an order that does not depend on that of the rows.
nested_units <- function(units, strata, columns) {
  codes <- function(values) match(values, sort(unique(values), method = "radix"))
  nested <- distinct_rows(cbind(codes(strata), codes(units)))$of_row
  if (max(nested) > length(unique(units))) {
    inform_spatlatent(
      "Values of `", columns$psu, "` recur in several strata of `", columns$strata,
      "`, and are taken for different units."
    )
  }
  nested
}

# For usable_rows().
weightless_rows <- function(sampling) {
  if (!is.null(sampling)) list(`weight zero` = sampling$weights == 0)
}

# Completes a fit's design, once its rows are known.
with_sampling <- function(fit, sampling, table) {
  if (is.null(sampling)) return(fit)
  fit$data <- add_columns(fit$data, table[intersect(sampling$columns, names(table))])
  sampling$stages <- lapply(sampling$stages, with_stratum_scales, fit$rows)
  fit$sampling <- sampling
  if (has_unequal_weights(fit) && is_sparse(fit)) {
    stop_spatlatent(
      "Sparse `components` cannot be combined with unequal `weights`.",
      advice = "Compare numbers of components with fit_grid()."
    )
  }
  with_design_effects(fit)
}
