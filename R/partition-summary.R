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
#' @param parameters A list of values for `T`, `Sigma`, `tau2` and `decay`; by default the medians of
#'   the draws. `beta` is the covariance of the global coefficients, which Proposition 3.3 counts as
#'   random; by default zero.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams clusters
#' @return `partition_summary()` gives a data frame with the `mean`, `sd`, `lower` and `upper` of
#'   each `quantity`: the number of `clusters`, the number of `singletons` (clusters of one site), and the
#'   `mean_size` and `largest_size` in sites.
#'
#'   `partition_draws()` gives an integer matrix of draws by rows of the data. Its labels have no
#'   meaning from one draw to the next.
#'
#'   `implied_correlations()` gives a matrix of rows by rows. It takes a fit of one outcome.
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
implied_correlations <- function(fit, rows = NULL, parameters = list()) {
  fit <- check_fit(fit, model = "spatial_partition")
  if (ncol(fit$outcomes) > 1) {
    stop_spatlatent("`fit` must have one outcome, not ", ncol(fit$outcomes), ".")
  }
  values <- correlation_parameters(fit, parameters)
  together <- cluster_similarity(fit, rows)
  position <- match(rows %||% seq_len(nrow(fit$data)), fit$rows)
  regressors <- fit$regressors$means
  through <- function(terms, variance) {
    covariates <- regressors$matrix[position, terms, drop = FALSE]
    if (any(terms)) covariates %*% tcrossprod(variance, covariates) else 0
  }
  covariance <- together * through(regressors$local, values[["T"]]) + through(!regressors$local, values$beta)
  if (is_field(fit$spec$field)) {
    points <- unscaled_sites(fit)[fit$sites$of_row[position], , drop = FALSE]
    distances <- unname(as.matrix(stats::dist(points)))
    shared <- if (is_per_cluster(fit$spec$field)) together else 1
    correlation <- field_properties(fit$spec$field)$correlation
    covariance <- covariance + shared * values$tau2 * correlation(values$decay, distances)
  }
  diag(covariance) <- diag(covariance) + values$Sigma
  covariance / tcrossprod(sqrt(diag(covariance)))
}

correlation_parameters <- function(fit, parameters) {
  bases <- intersect(c("T", "Sigma", "tau2", "decay", "beta"), fit$variables$base)
  check_subset(rlang::names2(parameters), "names(parameters)", bases)
  local <- fit$regressors$means$local
  sizes <- c(`T` = sum(local), beta = sum(!local), Sigma = 1, tau2 = 1, decay = 1)
  sapply(bases, simplify = FALSE, function(base) {
    if (!is.null(parameters[[base]])) {
      drop(check_covariance(parameters[[base]], paste0("parameters$", base), sizes[[base]]))
    } else if (base == "beta") {
      diag(0, sizes[[base]])
    } else {
      drop(unpack_covariance(apply(base_draws(fit, base), 2, stats::median), sizes[[base]]))
    }
  })
}

# Sites by draws.
site_labels <- function(fit, draws = NULL) {
  labels <- draws_at(fit, variable_rows(fit, "cluster"), draws)
  storage.mode(labels) <- "integer"
  labels
}
