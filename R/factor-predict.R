#' Expected indicators from a spatial factor model
#'
#' The posterior mean and interval of each indicator's expected value, given the covariates and the
#' area's index. It fills in indicators that are missing.
#'
#' @param object A fit from [spatial_factor()].
#' @param newdata A data frame with the areas' ids, in a column named as in the fit or else `area`,
#'   and any covariates of the indicators. `NULL` means the fitted data.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `row`, `outcome`, `mean`, `lower` and `upper`; `NA` for a
#'   row without an area or a covariate.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' predict(fit, data.frame(district = "D20"))
#' @export
predict.spatlatent_factor <- function(object, newdata = NULL, prob = 0.95, ...) {
  check_no_dots(...)
  check_probability(prob)
  fit <- check_fit(object, "object")
  table <- if (is.null(newdata)) fit$data else new_table(fit, newdata)
  areas <- if (is.null(newdata)) fit$row_areas else required_areas(fit, table, fit$ids, fit$row_areas)
  check_new_columns(fit$designs$means, table)
  usable <- which(!is.na(areas) & is_complete(table[fit$designs$means$columns]))
  if (length(usable) == 0) stop_spatlatent("Every row of `newdata` lacks an area or a covariate.")
  design <- design_matrix(fit$designs$means, table[usable, , drop = FALSE], usable)
  indicators <- colnames(fit$outcomes)
  result <- data.frame(
    row = rep(seq_along(areas), each = length(indicators)), outcome = indicators,
    mean = NA_real_, lower = NA_real_, upper = NA_real_
  )
  for (batch in batches(length(usable), ncol(fit$draws))) {
    for (j in seq_along(indicators)) {
      draws <- expected_indicator(fit, j, design[batch, , drop = FALSE], areas[usable[batch]])
      result[(usable[batch] - 1) * length(indicators) + j, 3:5] <- summarise_rows(draws, prob)[-2]
    }
  }
  result
}

# Rows by draws, for the indicator in position `j`.
expected_indicator <- function(fit, j, design, areas, draws = seq_len(ncol(fit$draws))) {
  beta <- matrix(which(fit$variables$base == "beta"), ncol(design))[, j]
  values <- design %*% fit$draws[beta, draws, drop = FALSE]
  for (f in seq_len(fit$spec$factors)) {
    index <- fit$draws[factor_rows(fit, "index")[areas, f], draws, drop = FALSE]
    values <- values + index * rep(fit$draws[factor_rows(fit, "lambda")[j, f], draws], each = length(areas))
  }
  values
}
