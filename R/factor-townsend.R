#' The Townsend index, and where the model disagrees with it
#'
#' The Townsend index is the unweighted sum of standardised indicators. Townsend's own four are the
#' percentages unemployed, in crowded homes, without a car and renting, with `log(x + 1)` taken of
#' the first two; write such transformations in the formula.
#'
#' @param x A one-sided formula of indicators, or a fit from [spatial_factor()] to use its
#'   indicators as they were fitted, with counts as proportions or rates.
#' @param data A data frame, when `x` is a formula.
#' @param fit A fit from [spatial_factor()]. Its first factor is compared.
#' @param townsend The index to compare with: a number for each row of the fitted data.
#' @param n The number of areas to list.
#' @inheritParams area_index
#' @return `townsend_index()` gives a number for each row of the data, or `NA` where an indicator is
#'   missing. It rises with every indicator, so all of them should point the same way.
#'
#'   `index_disagreements()` lists the areas whose two ranks differ most, with the columns `area`,
#'   `size`, `neighbours`, `townsend_rank`, the model's `rank`, `rank_lower` and `rank_upper`, and
#'   `z_` followed by each indicator's name for its standardised value. If some areas have no
#'   Townsend index, the others' ranks are spread over all the areas. With `time`, ranks are within
#'   each time, which is one more column.
#' @examples
#' townsend <- townsend_index(~ log(crowded + 1) + log(unemployed + 1) + no_car + renting, census)
#' fit <- spatial_factor(
#'   ~ crowded + unemployed + no_car + renting, census, "district", districts, seed = 1
#' )
#' index_disagreements(fit, townsend)
#' @export
townsend_index <- function(x, data = NULL) {
  if (inherits(x, "spatlatent_fit")) {
    if (!is.null(data)) {
      refuse_unused("data", "with a fit, which has its own", "For other data, give `x` as a formula.")
    }
    return(rowSums(standardised_indicators(check_fit(x, "x", "spatial_factor"))))
  }
  table <- plain_table(check_data_frame(data, "data"))
  formula <- split_factor_formula(check_formula(x, "x", sides = 1), table, NULL)$indicators
  measured <- formula_columns(formula, "x", table)
  indicators <- outcome_matrix(formula, measured)
  check_outcomes_vary(indicators)
  check_coded_columns(measured, indicators, formula)
  rowSums(scale(indicators))
}

standardised_indicators <- function(fit) {
  scale(with_repeats(fit, crude_outcomes(fit)))[, , drop = FALSE]
}

#' @rdname townsend_index
#' @export
index_disagreements <- function(fit, townsend = townsend_index(fit), n = 5, prob = 0.95, ranks = "draws") {
  fit <- check_fit(fit, model = "spatial_factor")
  check_whole(n, "n")
  table <- townsend_comparison(fit, townsend, prob, ranks)
  z <- standardised_indicators(fit)[table$row, , drop = FALSE]
  colnames(z) <- paste0("z_", colnames(z))
  table <- data.frame(table[names(table) != "row"], z, check.names = FALSE)
  largest <- utils::head(order(-abs(table$rank - table$townsend_rank)), n)
  data.frame(table[largest, ], row.names = NULL, check.names = FALSE)
}

townsend_comparison <- function(fit, townsend, prob = 0.95, ranks = "draws") {
  index <- area_index(fit, prob, ranks)
  if (!is.numeric(townsend) || length(townsend) != nrow(fit$data) || all(is.na(townsend))) {
    stop_argument("townsend", paste("a number for each of the", nrow(fit$data), "rows"), townsend)
  }
  cells <- cell_numbers(fit, fit$row_areas, fit$time$of_row)
  rows <- which(!is.na(townsend) & !is.na(cells))
  areas <- fit$row_areas[rows]
  spread_ranks <- function(values) rank(values) * (length(fit$ids) + 1) / (length(values) + 1)
  times <- fit$time$of_row[rows] %||% rep(1, length(rows))
  ends <- c(fit$graph$edges$from, fit$graph$edges$to)
  data.frame(
    row = rows, index[cells[rows], intersect(c("area", "time"), names(index)), drop = FALSE],
    size = fit$sizes[areas],
    neighbours = if (is.null(ends)) NA_integer_ else tabulate(ends, length(fit$ids))[areas],
    townsend_rank = stats::ave(as.double(townsend[rows]), times, FUN = spread_ranks),
    index[cells[rows], c("rank", "rank_lower", "rank_upper")]
  )
}
