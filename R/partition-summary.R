#' The partitions that a fit has drawn
#'
#' Each draw of a [spatial_partition()] fit divides the sites into clusters. `partition_summary()` says how
#' many and how large those are, and `partition_draws()` gives the divisions themselves. With
#' `prior_only = TRUE` in the fit, they describe the prior.
#'
#' `implied_correlations()` gives the correlations between rows that the model implies, by Page and
#' Quintana's Propositions 3.1 to 3.3. Two rows' covariance is `z_i' T z_j` times the probability that they
#' share a cluster, plus the process's covariance, which is also multiplied by that probability if it is
#' `per_cluster`.
#'
#' @param fit A fit from [spatial_partition()].
#' @param parameters A list of values for `T`, `Sigma`, and the field's `tau2` and `decay` or `Lambda` and
#'   `xi`; by default the medians of the draws. `beta` is the covariance of the global coefficients, which
#'   Proposition 3.3 counts as random; by default zero. The field's have a value for each outcome's process,
#'   and the rest are those of `outcome`.
#' @param outcome The outcome whose correlations are wanted. By default the first.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams clusters
#' @return `partition_summary()` gives a data frame with the `mean`, `sd`, `lower` and `upper` of
#'   each `quantity`: the number of `clusters`, the number of `singletons` (clusters of one site), and the
#'   `mean_size` and `largest_size` in sites.
#'
#'   `partition_draws()` gives an integer matrix of draws by rows of the data. Its labels have no
#'   meaning from one draw to the next.
#'
#'   `implied_correlations()` gives a matrix of rows by rows.
#' @examples
#' prior <- spatial_partition(
#'   score ~ 1, schools[1:60, ], partition = cohesion_double_dipper(mass = 1), prior_only = TRUE, seed = 1
#' )
#' partition_summary(prior)
#' partition_draws(prior)[1:3, 1:8]
#' implied_correlations(prior, rows = 1:4, parameters = list(T = 1, Sigma = 0.1))
#' @export
partition_summary <- function(fit, prob = 0.95) {
  fit <- check_fit(fit, model = "spatial_partition")
  sizes <- apply(site_labels(fit), 2, function(labels) {
    sizes <- tabulate(labels)
    c(sum(sizes > 0), sum(sizes == 1), mean(sizes[sizes > 0]), max(sizes))
  })
  data.frame(quantity = c("clusters", "singletons", "mean_size", "largest_size"), summarise_rows(sizes, prob))
}

#' @rdname partition_summary
#' @export
partition_draws <- function(fit) {
  fit <- check_fit(fit, model = "spatial_partition")
  t(site_labels(fit)[data_sites(fit), , drop = FALSE])
}

#' @rdname partition_summary
#' @export
implied_correlations <- function(fit, rows = NULL, parameters = list(), outcome = NULL) {
  fit <- check_fit(fit, model = "spatial_partition")
  outcome <- match(check_outcome(outcome, fit), colnames(fit$outcomes))
  values <- correlation_parameters(fit, parameters, outcome)
  together <- cluster_similarity(fit, rows)
  position <- match(rows %||% seq_len(nrow(fit$data)), fit$rows)
  regressors <- fit$regressors$means
  through <- function(terms, variance) {
    covariates <- regressors$matrix[position, terms, drop = FALSE]
    if (any(terms)) covariates %*% tcrossprod(variance, covariates) else 0
  }
  covariance <- together * through(regressors$local, values[["T"]]) + through(!regressors$local, values$beta)
  shared <- if (is_per_cluster(fit$spec$field)) together else 1
  for (j in seq_along(values$variances)) {
    process <- unit_field_covariance(fit, values$decays[j], fit$sites$of_row[position])
    covariance <- covariance + shared * values$variances[j] * process
  }
  diag(covariance) <- diag(covariance) + values$Sigma
  covariance / tcrossprod(sqrt(diag(covariance)))
}

# `variances` are what each process adds to the outcome's.
correlation_parameters <- function(fit, parameters, outcome) {
  own <- field_bases(fit)
  bases <- intersect(c("T", "Sigma", own, "beta"), fit$variables$base)
  check_subset(rlang::names2(parameters), "names(parameters)", bases)
  local <- fit$regressors$means$local
  count <- ncol(fit$outcomes)
  medians <- function(base) apply(base_draws(fit, base), 2, stats::median)
  sizes <- c(`T` = sum(local), beta = sum(!local), Sigma = 1)
  values <- sapply(intersect(names(sizes), bases), simplify = FALSE, function(base) {
    if (!is.null(parameters[[base]])) {
      return(drop(check_covariance(parameters[[base]], paste0("parameters$", base), sizes[[base]])))
    }
    if (base == "beta") return(diag(0, sizes[[base]]))
    at <- outcome + count * (seq_len(sizes[[base]]) - 1)
    unpack_covariance(medians(base), count * sizes[[base]])[at, at]
  })
  if (length(own) == 0) return(values)
  given <- function(base) parameters[[base]] %||% medians(base)
  variances <- check_positives(given(own[1]), paste0("parameters$", own[1]), count)
  links <- diag(count)
  if (count > 1) links[lower.tri(links)] <- medians("gamma")
  loadings <- (links + t(links) - diag(count))[outcome, ] * outcome_units(fit)[outcome] / outcome_units(fit)
  c(values, list(
    variances = loadings^2 * variances,
    decays = if (length(own) > 1) check_field_parameters(given(own[2]), fit, count)
  ))
}

# Sites by draws.
site_labels <- function(fit, draws = NULL) {
  labels <- draws_at(fit, variable_rows(fit, "cluster"), draws)
  storage.mode(labels) <- "integer"
  labels
}
