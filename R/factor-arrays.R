#' @export
data_arrays.spatlatent_factor <- function(fit, rows = seq_along(fit$rows)) {
  c(cell_arrays(fit, seq_along(fit$ids)), list(structure = fit$structure$arrays))
}

# The engine's arrays for some areas at every time. The observations of any rows that the fit has `withheld`
# are evaluated, but inform nothing.
cell_arrays <- function(fit, areas) {
  times <- rep(seq_len(time_count(fit)), each = length(areas))
  cells <- cell_numbers(fit, areas, times)
  position <- match(cells, fitted_cells(fit))
  arrays <- list(
    sizes = rep(fit$sizes[areas], time_count(fit)), outcomes = linear_outcomes(fit)[position, ],
    regressors = cell_regressors(fit, position, times),
    index.regressors = fit$index_regressors[cells, , drop = FALSE]
  )
  if (!is.null(fit$observation)) {
    arrays <- c(arrays, family_arrays(fit))
    arrays$observed <- fit$outcomes[position, ]
    arrays$scales <- row_scales(fit)[position, ]
  }
  arrays$timeGaps <- fit$time$gaps
  arrays$withheld <- if (!is.null(fit$withheld)) which(position %in% fit$withheld) - 1
  arrays
}

# The covariates of a cell without a row do not affect the posterior. Over time they are those of another row
# at that time, since the engine is quicker for a column that is the same in all areas.
cell_regressors <- function(fit, position, times) {
  if (!is.null(fit$time)) {
    stand_ins <- match(times, fit$time$of_row[fit$rows], nomatch = 1L)
    position <- ifelse(is.na(position), stand_ins, position)
  }
  regressors <- fit$regressors$means$matrix[position, ]
  replace(regressors, is.na(regressors), 0)
}

# Whether the engine draws the indicators' true values.
has_true_values <- function(fit) {
  !is.null(fit$observation) || !is.null(fit$time)
}
