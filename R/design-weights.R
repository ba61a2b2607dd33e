# The fitted rows' sampling weights, and statistics that use them.

# Rounding makes the weights the same numbers whatever constant they were multiplied by.
weight_digits <- 7

# They average 1 over the rows that have any.
row_weights <- function(fit) {
  weights <- fit$sampling$weights[fit$rows]
  if (is.null(weights)) return(rep(1, length(fit$rows)))
  weights <- weights / max(weights)
  signif(weights / mean(weights[weights > 0]), weight_digits)
}

has_unequal_weights <- function(fit) {
  !is.null(fit$sampling) && any(row_weights(fit) != 1)
}

weight_arrays <- function(fit, rows = seq_along(fit$rows)) {
  if (has_unequal_weights(fit) && !fit$spec$priorOnly) list(weight = row_weights(fit)[rows])
}

# The rows, for a total over the population.
weighted_data_arrays <- function(fit, rows = seq_along(fit$rows)) {
  c(data_arrays(fit, rows), weight_arrays(fit, rows))
}

# Some of the fitted rows' positions, each repeated about in proportion to its weight.
representative_rows <- function(fit, positions = seq_along(fit$rows), count = length(positions)) {
  positions[systematic_sample(row_weights(fit)[positions], count)]
}

systematic_sample <- function(weights, count = length(weights)) {
  ends <- cumsum(weights)
  findInterval((seq_len(count) - 0.5) * ends[length(ends)] / count, ends) + 1L
}

# The weights of new rows: those of a design, or else those in the column from which the fit had its own.
new_weights <- function(fit, table) {
  if (is_design_object(table)) return(design_weights(table, "newdata"))
  if (!has_unequal_weights(fit)) return(rep(1, nrow(table)))
  for (column in intersect(fit$sampling$columns, names(table))) {
    power <- power_giving_weights(fit, column)
    if (is.null(power)) next
    source <- paste0("The column `", column, "` of `newdata`")
    return(check_weights(design_column(table, column, "weights")^power, source))
  }
  inform_spatlatent("`newdata` lacks the fit's `weights`, so its rows count equally.")
  rep(1, nrow(table))
}

# 1 for a column of the fit's weights, -1 for one of its probabilities, and otherwise NULL.
power_giving_weights <- function(fit, column) {
  values <- fit$data[[column]][fit$rows]
  if (!is.numeric(values)) return(NULL)
  Find(function(power) isTRUE(stats::sd(log(abs(values^power / row_weights(fit)))) < 1e-5), c(1, -1))
}

# Columns with weighted mean 0 and variance 1, and 0 where they are missing or constant.
standardised <- function(columns, weights = rep(1, NROW(columns))) {
  columns <- as.matrix(columns)
  present <- !is.na(columns)
  mean_of <- function(values) colSums(values * weights, na.rm = TRUE) / colSums(present * weights)
  centred <- sweep(columns, 2, mean_of(columns))
  columns <- sweep(centred, 2, sqrt(mean_of(centred^2) / (1 - 1 / colSums(present & weights > 0))), "/")
  replace(columns, !is.finite(columns), 0)
}

# The smallest values at or below which these shares of the weight lie.
weighted_quantiles <- function(values, weights, shares) {
  order <- order(values)
  reached <- cumsum(weights[order]) / sum(weights)
  values[order][findInterval(shares * (1 - 1e-12), reached) + 1]
}

# Keeps what is needed to classify rows of weight zero. `measured` is named by the fit's matrices of rows, and
# like `covariates` and `areas` has all the table's rows.
with_weightless_rows <- function(fit, usable, covariates, areas, measured) {
  if (is.null(fit$sampling)) return(fit)
  rows <- which(usable & fit$sampling$weights == 0)
  for (own in fit$regressors) if (length(rows) > 0) rows <- rows[has_known_levels(own, covariates, rows)]
  if (length(rows) == 0) return(fit)
  fit$sampling$weightless <- c(
    list(rows = rows, areas = areas[rows]), lapply(measured, function(values) values[rows, , drop = FALSE]),
    list(matrices = lapply(fit$regressors, regressor_matrix, covariates[rows, , drop = FALSE], rows))
  )
  fit
}

has_known_levels <- function(regressors, covariates, rows) {
  frame <- covariate_frame(regressors$terms, "formula", covariates[rows, , drop = FALSE], rows)
  known <- Map(`%in%`, frame[names(regressors$levels)], regressors$levels)
  Reduce(`&`, known, rep(TRUE, length(rows)))
}

# The fit as if it had those rows too, or else the rows of `newdata`.
with_classified_rows <- function(fit, newdata = NULL) {
  if (!is.null(newdata)) return(with_new_rows(fit, newdata))
  more <- fit$sampling$weightless
  if (is.null(more)) return(fit)
  fit$sampling$weightless <- NULL
  for (name in c("rows", "areas")) fit[[name]] <- c(fit[[name]], more[[name]])
  for (name in intersect(c("outcomes", "answers"), names(more))) {
    fit[[name]] <- rbind(fit[[name]], more[[name]])
  }
  for (name in names(fit$regressors)) {
    fit$regressors[[name]]$matrix <- rbind(fit$regressors[[name]]$matrix, more$matrices[[name]])
  }
  fit
}
