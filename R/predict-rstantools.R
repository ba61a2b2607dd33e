#' Draws by row, as in brms and rstanarm
#'
#' Methods for the generics of the rstantools package, for every model. `posterior_epred()` gives each row's
#' expected outcome under each draw, whose mean is `fitted()`. `posterior_predict()` gives
#' [replicates][simulate.spatlatent_fit], and `log_lik()` is [pointwise_log_lik()]. A count is given as a
#' count, so `newdata` needs its total or exposure.
#'
#' @param object A fit.
#' @param newdata New rows, as `predict()` takes them. `NULL` means the fitted data. `log_lik()` takes them
#'   only for [factor_mixture()].
#' @param ndraws How many evenly spaced draws to use. By default all.
#' @inheritParams simulate_spatial_mixture
#' @param ... Must be empty.
#' @return A matrix of draws by rows, or with several outcomes an array of draws by rows by outcomes. Rows
#'   that were left out are `NA`. For [factor_mixture()], the outcomes are those of its `fitted()`.
#' @seealso [averages], which needs far less memory for a group's mean.
#' @examplesIf requireNamespace("rstantools", quietly = TRUE)
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' rstantools::posterior_epred(fit, pupils[1:4, ], ndraws = 3)
#' rstantools::posterior_predict(fit, pupils[1:4, ], ndraws = 3, seed = 1)
#' @name rstantools-methods
NULL

# nolint start: object_name_linter, object_length_linter. The linter does not know these generics.

#' @rdname rstantools-methods
#' @exportS3Method rstantools::posterior_epred
posterior_epred.spatlatent_fit <- function(object, newdata = NULL, ndraws = NULL, ...) {
  fit <- across_modes(check_fit(object, "object"))
  check_no_dots(...)
  draws <- first_spaced_draws(fit, ndraws)
  if (!is.null(newdata)) return(draws_first(new_expectations(fit, newdata, draws), fit))
  values <- row_draws(fit, "expectation", ncol(fit$outcomes), draws)
  draws_first(values[match(seq_len(nrow(fit$data)), fit$rows), , , drop = FALSE], fit)
}

#' @rdname rstantools-methods
#' @exportS3Method rstantools::posterior_predict
posterior_predict.spatlatent_fit <- function(object, newdata = NULL, ndraws = NULL, seed = NULL, ...) {
  fit <- across_modes(check_fit(object, "object"))
  check_no_dots(...)
  draws <- first_spaced_draws(fit, ndraws)
  chosen <- list(draws = draws, seeds = with_seed(seed, random_seed(length(draws))))
  values <- lapply(data_replicates(fit, newdata, chosen), decoded_outcomes, fit = fit)
  draws_first(array(unlist(values), c(dim(values[[1]]), length(draws))), fit)
}

#' @rdname rstantools-methods
#' @exportS3Method rstantools::log_lik
log_lik.spatlatent_fit <- function(object, newdata = NULL, ndraws = NULL, ...) {
  fit <- across_modes(check_fit(object, "object"), sampled_draws)
  fit$relabelled <- NULL
  check_no_dots(...)
  fit <- replace_draws(fit, draws_at(fit, draws = first_spaced_draws(fit, ndraws)))
  pointwise_log_lik(with_new_rows(fit, newdata))
}

# nolint end

first_spaced_draws <- function(fit, ndraws) {
  spaced_draws(fit, check_whole(ndraws %||% draw_count(fit), "ndraws", highest = draw_count(fit)))
}

# Takes an array of rows by outcomes by draws.
draws_first <- function(values, fit) {
  values <- aperm(values, c(3, 1, 2))
  if (dim(values)[3] == 1) return(matrix(values, nrow(values)))
  `dimnames<-`(values, list(NULL, NULL, colnames(fit$outcomes)))
}

new_expectations <- function(fit, newdata, draws) {
  counts <- colnames(fit$outcomes)[is_count(fit$observation)]
  scales <- if (length(counts) > 0) new_scales(fit, new_table(fit, newdata), counts)
  values <- new_row_draws(fit, newdata, feature = "MEAN", chosen = list(draws = draws), new_errors = TRUE)
  for (name in counts) {
    j <- match(name, colnames(fit$outcomes))
    values[, j, ] <- values[, j, ] * scales[, name]
  }
  values
}
