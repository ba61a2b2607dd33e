#' A fit in the loo package
#'
#' The loo package compares models by approximate leave-one-out cross-validation. Its `loo()` and `waic()`
#' work from [pointwise_log_lik()], for the rows that were fitted. On large data they take the rows in
#' batches, and never hold them all. `loo_compare()` takes fits as well as the results of these, and
#' [kfold()][cross_validate].
#'
#' @param x A fit.
#' @param ... For `loo()`, arguments of [loo::loo.matrix()]. For `loo_compare()`, more fits; names
#'   label them.
#' @return As in the loo package. A comparison of fits has their labels as row names in every version of loo.
#' @examplesIf requireNamespace("loo", quietly = TRUE)
#' \donttest{
#' spatial <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' loo::loo_compare(spatial, flat = update(spatial, field = NULL))
#' }
#' @name loo-methods
NULL

# The most log likelihoods that are held at once.
most_log_likelihoods <- 2e7

# nolint start: object_name_linter. The linter does not know these generics.

#' @rdname loo-methods
#' @exportS3Method loo::loo
loo.spatlatent_fit <- function(x, ...) {
  x <- check_fit(x, "x")
  check_known_dots(..., .known = c("r_eff", "save_psis", "cores", "is_method"))
  loo_of(x, log_lik_source(x), ...)
}

#' @rdname loo-methods
#' @exportS3Method loo::waic
waic.spatlatent_fit <- function(x, ...) {
  x <- check_fit(x, "x")
  check_no_dots(...)
  apply_to_log_lik(loo::waic, log_lik_source(x), x)
}

#' @rdname loo-methods
#' @exportS3Method loo::loo_compare
loo_compare.spatlatent_fit <- function(x, ...) {
  # If every fit is named, none of them is `x`.
  labels <- fit_labels(as.list(if (missing(x)) substitute(list(...)) else substitute(list(x, ...)))[-1])
  fits <- Map(check_fit, if (missing(x)) list(...) else list(x, ...), labels)
  check_same_rows(fits, labels, in_order = TRUE)
  compared <- compare_scores(stats::setNames(lapply(fits, loo::loo), labels))
  # From 2.10, loo names the models only in a column.
  if (is.data.frame(compared)) rownames(compared) <- make.unique(compared$model)
  compared
}

#' @exportS3Method loo::loo_compare
loo_compare.spatlatent_score <- function(x, ...) {
  scores <- if (missing(x)) list(...) else list(x, ...)
  for (i in which(!vapply(scores, inherits, NA, "loo"))) {
    name <- rlang::names2(scores)[i]
    stop_argument(if (nzchar(name)) name else "...", "a result of loo(), waic() or kfold() too", scores[[i]])
  }
  compare_scores(scores)
}

# nolint end

# loo takes the rows for independent, so under a design its errors of the differences are replaced.
compare_scores <- function(scores) {
  if (length(unique(unlist(lapply(Filter(is_score, scores), attr, "yhash")))) > 1) {
    stop_spatlatent(
      "These results cannot be compared: their fits have different rows or outcomes, or one gives a ",
      "probability where another gives a density.",
      advice = "Give the fits themselves to criteria(), which names the difference."
    )
  }
  compared <- loo::loo_compare(scores)
  design <- attr(scores[[1]], "design")
  if (is.null(design)) return(compared)
  terms <- sapply(scores, function(score) score$pointwise[, grep("^elpd", colnames(score$pointwise))])
  terms <- terms[, order(colSums(terms), decreasing = TRUE)]
  compared[, "se_diff"] <- apply(terms - terms[, 1], 2, standard_error_of_sum, design)
  if ("p_worse" %in% colnames(compared)) {
    compared[-1, "p_worse"] <- stats::pnorm(0, compared[-1, "elpd_diff"], compared[-1, "se_diff"])
  }
  compared
}

# A result of loo(), waic() or kfold(), with what loo_compare() must know of its fit.
as_score <- function(result, fit) {
  structure(
    result, class = c("spatlatent_score", class(result)), yhash = outcome_hash(fit),
    design = error_design(fit)
  )
}

is_score <- function(result) {
  inherits(result, "spatlatent_score")
}

loo_of <- function(fit, source, ..., r_eff = relative_efficiencies(fit, source)) {
  # Before 2.7, loo takes only one for each row.
  if (length(r_eff) == 1) r_eff <- rep(r_eff, length(fit$rows))
  apply_to_log_lik(loo::loo, source, fit, r_eff = r_eff, ...)
}

relative_efficiencies <- function(fit, source) {
  chain <- rep(seq_len(fit$control$chains), each = draws_per_chain(fit))
  unlist(lapply(seq_along(source$batches), function(batch) {
    log_lik <- source$batch(batch)
    # Scaling a row's likelihood leaves its efficiency unchanged, and keeps exp() within range.
    loo::relative_eff(exp(sweep(log_lik, 2, apply(log_lik, 2, max))), chain_id = chain)
  }))
}

apply_to_log_lik <- function(method, source, fit, ...) {
  result <- if (length(source$batches) == 1) {
    method(source$batch(1), ...)
  } else {
    # The engine cannot be forked, as more cores would have it.
    options <- utils::modifyList(list(...), list(cores = 1))
    do.call(method, c(list(source$row, data = data.frame(row = seq_along(fit$rows)), draws = NA), options))
  }
  as_score(with_weighted_terms(result, fit), fit)
}

# Leaving a row out does not depend on its weight, but what that adds to the total does. The three
# totals are the log density, its penalty, and that density as a deviance.
with_weighted_terms <- function(result, fit) {
  if (is.null(fit$sampling)) return(result)
  parts <- unclass(result)
  totals <- rownames(parts$estimates)
  further <- outer((mean_design_effect(fit) - 1) * parts$pointwise[, totals[2]], c(-1, 1, 2))
  parts$pointwise[, totals] <- (parts$pointwise[, totals] + further) * row_weights(fit)[order(fit$rows)]
  parts$estimates <- totals_with_errors(parts$pointwise[, totals], fit)
  # loo keeps a copy of each figure under its own name.
  parts[c(totals, paste0("se_", totals))] <- as.list(parts$estimates)
  structure(parts, class = class(result))
}

# The fitted rows' log likelihoods in the data's order, by batch or by row. It keeps the last batch.
log_lik_source <- function(fit, most = most_log_likelihoods) {
  batches <- batches(length(fit$rows), draw_count(fit), most)
  size <- length(batches[[1]])
  position <- order(fit$rows)
  kept <- list()
  batch <- function(number) {
    if (!isTRUE(kept$number == number)) {
      kept <<- list(number = number, values = log_lik_of(fit, "logLikelihood", position[batches[[number]]]))
    }
    kept$values
  }
  list(
    batches = batches, batch = batch,
    row = function(data_i, draws, ...) batch((data_i$row - 1) %/% size + 1)[, (data_i$row - 1) %% size + 1]
  )
}
