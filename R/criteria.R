#' Compare fits
#'
#' All of these rest on each row's likelihood. In [spatial_mixture()] it has the row's component
#' and missing outcomes summed out, and is conditional on the area effects. In [spatial_factor()] it
#' has the area's own index integrated out, given the other areas' indices.
#'
#' `criteria()` never holds a draws-by-rows matrix; `pointwise_log_lik()` and `loo::loo()` do.
#'
#' @param fit,x A fit.
#' @param ... For `criteria()`, more fits to the same rows; names label them. For `loo()`,
#'   arguments of [loo::loo.matrix()].
#' @param k The weight of Gelfand and Ghosh's penalty is `k / (k + 1)`.
#' @return `criteria()` gives a data frame with a row per fit:
#'   * `model`: its label.
#'   * `dic3`: the DIC3 of Celeux et al. (2006), the sum of `mean_deviance` and the effective number
#'     of parameters `p_dic3`. Lower is better.
#'   * `waic`, on the same deviance scale, and its effective number of parameters `p_waic`.
#'   * `lpml`: the sum of the log conditional predictive ordinates. Higher is better.
#'   * For a factor model, `gg`: the criterion of Gelfand and Ghosh (1998), from the squared errors
#'     of the replicates' means, `gg_fit` (G), and the sum of their variances, `gg_penalty` (P).
#'     Lower is better. It depends on the indicators' units, and replicates share the fitted index.
#'
#'   `pointwise_log_lik()` gives a matrix of draws, in the order of `posterior::as_draws()`, by
#'   rows of the data, with `NA` for a row that was left out.
#' @examples
#' one <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' flat <- update(one, field = NULL)
#' criteria(one, flat)
#' dim(pointwise_log_lik(one))
#' @export
criteria <- function(fit, ..., k = Inf) {
  if (!identical(k, Inf)) check_positive(k, "k", zero = TRUE)
  expressions <- as.list(substitute(list(fit, ...)))[-1]
  if (missing(fit)) expressions <- expressions[-1]
  fits <- if (missing(fit)) list(...) else list(fit, ...)
  if (length(fits) == 0) stop_spatlatent("`criteria()` needs at least one fit.")
  labels <- fit_labels(expressions)
  Map(check_fit, fits, labels)
  check_same_rows(fits, labels)
  rows <- lapply(fits, fit_criteria, k)
  columns <- unique(unlist(lapply(rows, names)))
  rows <- lapply(rows, function(row) replace(row, setdiff(columns, names(row)), NA_real_)[columns])
  data.frame(model = labels, do.call(rbind, rows), row.names = NULL)
}

fit_labels <- function(expressions) {
  written <- vapply(seq_along(expressions), function(i) {
    if (is.language(expressions[[i]])) rlang::as_label(expressions[[i]]) else paste("fit", i)
  }, "")
  ifelse(nzchar(rlang::names2(expressions)), rlang::names2(expressions), written)
}

check_same_rows <- function(fits, labels) {
  observed <- lapply(fits, function(fit) sort(fit$outcomes))
  different <- !vapply(observed, identical, NA, observed[[1]])
  if (any(different)) {
    stop_spatlatent(
      list_names(labels[different]), " and `", labels[1], "` were fitted to different rows or ",
      "outcomes, so their criteria cannot be compared.",
      advice = "Remove the rows that any of the models leaves out, and fit them again."
    )
  }
}

fit_criteria <- function(fit, k = Inf) {
  sums <- colSums(accumulate_rows(fit, "logLikelihood", "addToCriteria", "criteria"))
  names(sums) <- c("mean_log", "variance", "log_mean", "log_harmonic_mean")
  p_dic3 <- 2 * (sums[["log_mean"]] - sums[["mean_log"]])
  common <- data.frame(
    dic3 = -2 * sums[["mean_log"]] + p_dic3,
    mean_deviance = -2 * sums[["mean_log"]],
    p_dic3 = p_dic3,
    waic = -2 * (sums[["log_mean"]] - sums[["variance"]]),
    p_waic = sums[["variance"]],
    lpml = sums[["log_harmonic_mean"]]
  )
  own <- model_parts(fit)$criteria
  if (is.null(own)) common else cbind(common, own(fit, k))
}

#' @rdname criteria
#' @export
pointwise_log_lik <- function(fit) {
  with_row_summary(check_fit(fit), "logLikelihood", function(summary, batches) {
    result <- matrix(NA_real_, ncol(fit$draws), nrow(fit$data))
    for (batch in batches) {
      result[batch, fit$rows] <- matrix(row_values(summary, fit, batch), length(batch), byrow = TRUE)
    }
    result
  })
}

#' @rdname criteria
#' @exportS3Method loo::loo
loo.spatlatent_fit <- function(x, ...) { # nolint: object_name_linter.
  log_lik <- pointwise_log_lik(x)[, sort(x$rows), drop = FALSE]
  # Scaling a row's likelihood leaves its efficiency unchanged, and keeps exp() within range.
  scaled <- exp(sweep(log_lik, 2, apply(log_lik, 2, max)))
  chain <- rep(seq_len(x$control$chains), each = draws_per_chain(x))
  loo::loo(log_lik, r_eff = loo::relative_eff(scaled, chain_id = chain), ...)
}
