#' Means, probabilities and densities for new rows
#'
#' For any covariates in any area of the graph, `predict()` gives the outcomes' means.
#' `predict_probability()` gives the chance that they lie between bounds, such as that of failing two tests,
#' and `predict_density()` gives their whole distribution. The intervals describe uncertainty about these
#' quantities, not the spread of single rows; for that, use [simulate()][simulate.spatlatent_fit].
#' For a group's mean or prevalence, or a gap between groups, see [averages].
#'
#' A row of `newdata` whose area is `NA`, or every row if there is no area column, is placed in an
#' *average area*, where all spatial effects are zero. A row without a covariate gives `NA`.
#'
#' For a fit from [spatial_partition()], `newdata` and `given` are as in its own
#' [predict()][predict.spatlatent_partition].
#'
#' Bounds are inclusive. Where an outcome has only whole numbers, such as weeks of pregnancy,
#' `predict_probability()` answers for whole numbers: `upper = 36` means 36 or fewer, and `lower = 39, upper =
#' 39` exactly 39. Each stands for the model's values that round to it. Values in even steps, such as 0, 2
#' and 4, are rounded to those steps. [predict_density()] stays a smooth curve, whose height at a value, times
#' the step, is about that value's chance.
#'
#' Probabilities are exact to about 1e-9 when one or two outcomes are bounded, and to about 1e-3
#' when more are. [counts] says what is predicted of a count. Results by row use at most 2,000 evenly spaced
#' draws, or more if the fit has under 2,000 rows.
#'
#' @param object,fit A fit from [spatial_mixture()], or one from [spatial_partition()] or
#'   [outcome_regression()].
#' @param newdata A data frame of covariates and areas. `NULL` means the fitted data.
#' @param given Values of other outcomes to condition on, named by outcome.
#' @param above A number, or numbers named by outcome. It adds the column `probability`: the chance that the
#'   mean, rate or proportion is above it.
#' @param lower,upper The bounds, named by outcome. An outcome that is not named is unbounded on that side.
#' @param outcomes The outcomes whose joint density is wanted; the rest may take any value. By default those
#'   in `grid`, or else all that are not `given`.
#' @param grid A list of values, named by outcome, whose combinations are the points at which to
#'   evaluate the density. By default an even grid a little wider than the data.
#' @param points The number of values per outcome in the default grid.
#' @inheritParams averages
#' @inheritParams summary.spatlatent_fit
#' @return A data frame in the order of `newdata`, whose rows are numbered in `row`, with the
#'   columns `mean`, `lower` and `upper`. `predict()` has a line for each `outcome`, and
#'   `predict_density()` one for each point, with a column for each outcome.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(
#'   cbind(math, reading) ~ lunch, pupils, "district", districts, components = 1, seed = 1
#' )
#' new <- data.frame(district = c("D01", "D02"), lunch = 0)
#' predict(fit, new)
#' predict_probability(fit, new, upper = c(math = 345, reading = 343))
#' predict_probability(fit, new, lower = c(math = 358), given = c(reading = 350))
#' predict_density(fit, new, grid = list(math = c(340, 350, 360)))
#' }
#' @name predictions
NULL

#' @rdname predictions
#' @export
predict.spatlatent_mixture <- function(object, newdata = NULL, given = NULL, prob = 0.95, ..., above = NULL,
                                       by = NULL, weights = NULL, summary = TRUE) {
  check_no_dots(...)
  object <- check_fit(object, "object")
  predict_means(object, newdata, given, prob, above, new_averaging(object, environment(), parent.frame()))
}

predict_means <- function(fit, newdata, given, prob, above, averaging, feature = "MEAN", ...) {
  force(averaging)
  given <- check_given(given, fit)
  targets <- setdiff(colnames(fit$outcomes), names(given))
  above <- check_above(above, targets)
  if (is.null(newdata) && length(given) == 0 && has_own_means(fit)) feature <- "OWN_MEAN"
  result <- answer_query(
    fit, newdata, targets, given, prob, results = length(targets), feature = feature, above = above,
    averaging = averaging, ...
  )
  lines <- nrow(result$keys)
  if (anyNA(above)) result$columns$probability[rep_len(is.na(above), lines)] <- NA
  bind_results(result$keys, list(outcome = rep_len(targets, lines)), result$columns)
}

#' @rdname predictions
#' @export
predict_probability <- function(fit, newdata = NULL, lower = NULL, upper = NULL, given = NULL,
                                prob = 0.95, by = NULL, weights = NULL, summary = TRUE) {
  fit <- check_predictive(check_fit(fit))
  averaging <- new_averaging(fit, environment(), parent.frame())
  given <- check_given(given, fit)
  lower <- check_outcome_values(lower, "lower", fit)
  upper <- check_outcome_values(upper, "upper", fit)
  targets <- intersect(colnames(fit$outcomes), c(names(lower), names(upper)))
  if (length(targets) == 0) stop_spatlatent("`lower` or `upper` must bound at least one outcome.")
  check_not_given(targets, given, "bounded")
  lower <- replace(stats::setNames(rep(-Inf, length(targets)), targets), names(lower), lower)
  upper <- replace(stats::setNames(rep(Inf, length(targets)), targets), names(upper), upper)
  if (any(lower > upper)) {
    crossed <- which(lower > upper)[1]
    stop_spatlatent(
      "`lower` (", lower[crossed], ") is above `upper` (", upper[crossed], ") for `", targets[crossed], "`."
    )
  }
  bounds <- model_bounds(fit, lower, upper)
  result <- answer_query(
    fit, newdata, targets, given, prob, results = 1, feature = "PROBABILITY", lower = bounds$lower,
    upper = bounds$upper, averaging = averaging
  )
  bind_results(result$keys, result$columns)
}

#' @rdname predictions
#' @export
predict_density <- function(fit, newdata, outcomes = NULL, given = NULL, grid = NULL, points = 50,
                            prob = 0.95) {
  fit <- check_predictive(check_fit(fit))
  given <- check_given(given, fit)
  if (missing(newdata)) stop_spatlatent("`newdata` must give the covariates and areas.")
  all_outcomes <- colnames(fit$outcomes)
  targets <- outcomes %||% names(grid) %||% setdiff(all_outcomes, names(given))
  targets <- check_subset(targets, "outcomes", all_outcomes)
  if (length(targets) == 0) stop_argument("outcomes", "at least one outcome", outcomes)
  check_not_given(targets, given, "in `outcomes`")
  refuse_discrete(fit, targets, "have a density", "Use predict_probability(), or name other `outcomes`.")
  if (!has_row_errors(fit)) {
    stop_spatlatent("`fit` has no errors, and so no density.", advice = "Use predict().")
  }
  check_whole(points, "points", lowest = 2)
  if (!missing(points) && all(targets %in% names(grid))) {
    refuse_unused("points", "when `grid` has every outcome")
  }
  at <- density_grid(fit, targets, grid, points, NROW(design_table(newdata) %||% fit$data))
  result <- answer_query(
    fit, newdata, targets, given, prob, results = nrow(at), feature = "DENSITY", points = t(at)
  )
  names(at) <- utils::tail(make.unique(c("row", names(result$columns), targets)), length(targets))
  data.frame(result$keys, at, result$columns, check.names = FALSE)
}

most_density_points <- 2e6

density_grid <- function(fit, targets, grid, points, rows) {
  if (!is.null(grid)) {
    if (!is.list(grid) || !rlang::is_named(grid) || !all(vapply(grid, all_finite, NA))) {
      stop_argument("grid", "a list of finite numbers named by outcome", grid)
    }
    check_subset(names(grid), "names(grid)", targets)
  }
  axes <- lapply(stats::setNames(nm = targets), function(name) {
    ends <- range(fit$outcomes[, name], na.rm = TRUE)
    ends <- ends + c(-0.1, 0.1) * diff(ends)
    unique(grid[[name]]) %||% seq(ends[1], ends[2], length.out = points)
  })
  if (rows * prod(lengths(axes)) > most_density_points) {
    stop_spatlatent(
      "The grid has ", count_of(prod(lengths(axes)), "point"), " for each of ", count_of(rows, "row"), ".",
      advice = "Use fewer `points`, `outcomes` or rows of `newdata`."
    )
  }
  expand.grid(axes, KEEP.OUT.ATTRS = FALSE)
}

check_outcome_values <- function(values, name, fit) {
  if (is.null(values)) return(numeric())
  outcomes <- colnames(fit$outcomes)
  values <- unlist(values)
  if (length(outcomes) == 1 && length(values) == 1) names(values) <- names(values) %||% outcomes
  if (!is.numeric(values) || anyNA(values) || !rlang::is_dictionaryish(values)) {
    stop_argument(name, "numbers named by outcome, each once", values)
  }
  check_subset(names(values), paste0("names(", name, ")"), outcomes)
  values
}

# Values named by outcome; NA where they are to come from `newdata`.
check_given <- function(given, fit) {
  if (is.character(given) && has_conditional_rows(fit)) {
    given <- vapply(check_subset(given, "given", colnames(fit$outcomes)), function(name) NA_real_, 0)
  } else {
    given <- check_outcome_values(given, "given", fit)
    if (!all(is.finite(given))) stop_argument("given", "finite", given)
  }
  if (length(given) == ncol(fit$outcomes)) stop_spatlatent("`given` leaves no outcome to predict.")
  refuse_discrete(
    fit, names(given), "be `given`", "Divide a joint predict_probability() by that of the condition."
  )
  if (length(given) > 0 && !has_row_errors(fit)) refuse_unused("given", "where no errors link the outcomes")
  check_given_within_limits(given, fit)
}

check_not_given <- function(targets, given, role) {
  both <- intersect(targets, names(given))
  if (length(both) > 0) stop_spatlatent(list_names(both), " cannot be both ", role, " and `given`.")
}

check_predictive <- function(fit) {
  if (!has_predictive_density(fit)) stop_lacking(fit, "predictions")
  fit
}
