#' The mass that gives a wanted number of clusters
#'
#' Finds the `mass` at which a prior on the partition expects a given number of clusters on your
#' sites. It samples the prior, so the expected number is right to about a twentieth of that number's prior
#' standard deviation. To let the data choose instead, give a cohesion `mass = NULL`.
#'
#' @param clusters The wanted mean number of clusters: above 1, and below the number of sites.
#' @param partition One of the [cohesions]; any `mass` of its own is where the search starts.
#' @inheritParams spatial_partition
#' @return A number.
#' @examples
#' mass <- find_mass(5, schools[1:60, ], partition = cohesion_auxiliary(), seed = 1)
#' cohesion_auxiliary(mass)
#' @export
find_mass <- function(clusters, data, coords = c("x", "y"), partition = cohesion_double_dipper(),
                      scale_coords = "common", ..., area = NULL, seed = NULL) {
  check_no_dots(...)
  if (missing(coords) && inherits(data, "sf")) coords <- NULL
  check_column_arguments()
  partition <- with_starting_mass(partition)
  fit <- prior_partition_fit(~1, data, coords, partition, ~1, NULL, scale_coords, area, NULL)
  refuse_unused_scaling(fit, environment())
  most <- fit$partition$constants$sticks %||% site_count(fit)
  if (!is_number(clusters) || clusters <= 1 || clusters >= most) {
    stop_argument("clusters", paste("a number between 1 and", most), clusters)
  }
  with_seed(seed, exp(search_log_mass(fit, clusters)))
}

with_starting_mass <- function(partition) {
  if (is.null(partition) || (is.list(partition) && is_regions(partition))) {
    stop_argument("partition", "a cohesion or stick_breaking(), which have a `mass`", partition)
  }
  partition <- check_partition_prior(partition)
  if (learns_mass(partition)) with_fixed_mass(partition, 1) else partition
}

# A fit of the prior without draws, whose outcome is a placeholder.
prior_partition_fit <- function(formula, data, coords, partition, local, field, scale_coords, area, graph) {
  outcome <- make.unique(c(names(check_data_frame(data, "data")), "outcome"))[ncol(data) + 1]
  data[[outcome]] <- 0
  formula <- stats::as.formula(call("~", as.name(outcome), formula[[2]]), environment(formula))
  partition <- check_partition_prior(partition)
  spec <- partition_spec(partition, field, FALSE, default_sweeps(NULL, partition), NULL, TRUE)
  partition <- with_site_graph(partition, graph, field, data, coords)
  fit <- new_partition_fit(formula, data, coords, partition, local, field, scale_coords, area, spec)
  # Any offset belongs to the outcomes that are yet to be simulated.
  fit$offset <- fit$regressors$means$offset
  fit$regressors$means$offset <- NULL
  with_partition_priors(fit, field, NULL)
}

sample_prior_partitions <- function(fit, iter) {
  sample_quietly(fit, chains = 2, iter = iter, warmup = 50)
}

# Newton's method, within a bracket and a reach that doubles. Under a cohesion, the mean number of
# clusters has its own variance as its slope in log mass.
search_log_mass <- function(fit, clusters) {
  at <- log(fit$partition$constants$mass)
  bracket <- c(-Inf, Inf)
  iter <- 50
  for (round in seq_len(40)) {
    fit$partition$constants$mass <- exp(at)
    counts <- base_draws(sample_prior_partitions(fit, iter), "n_clusters")
    gap <- clusters - mean(counts)
    step <- gap / max(stats::var(drop(counts)), 1e-3)
    near <- abs(gap) <= 0.25 * stats::sd(counts)
    if (near && iter > 50) return(at + step)
    if (near) iter <- 300 else bracket[1 + (gap < 0)] <- at
    at <- at + sign(step) * min(abs(step), 2^round)
    if (at <= bracket[1] || at >= bracket[2]) at <- mean(bracket)
    if (abs(at) > 600) break
  }
  stop_spatlatent(
    "No `mass` gives ", clusters, " clusters; the nearest was ", signif(mean(counts), 3), ".",
    advice = "Change the other constants of `partition`."
  )
}
