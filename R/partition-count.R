# Whether the data or a fixed mass set the number of clusters.

# The prior is sampled in two chains of this many iterations, after as many of warm-up.
prior_count_iterations <- 20

# Each takes up to 10 sweeps, but no more than visit this many sites. The count is relatively surer on
# many sites, so they need fewer.
prior_count_visits <- 10000

# Draws in which neighbouring clusters are compared.
compared_cluster_draws <- 20

# Neighbours whose means lie closer than this, in standard deviations of the errors, hardly differ.
least_cluster_distance <- 0.5

# The number of clusters that the `prior` expects, and the `likeness` of neighbouring clusters.
measure_cluster_count <- function(fit) {
  if (fit$spec$partition == "NONE" || learns_mass(fit$partition)) return(NULL)
  if (is_regions(fit$partition)) {
    return(
      list(prior = if (is.null(fit$partition$minimum)) expected_regions(fit) else prior_cluster_count(fit))
    )
  }
  draws <- spaced_draws(fit, compared_cluster_draws)
  list(
    prior = prior_cluster_count(fit),
    likeness = if (any(fit$regressors$means$local)) neighbour_likeness(fit, draws)
  )
}

posterior_cluster_count <- function(fit) {
  mean(base_draws(fit, "n_clusters"))
}

describe_cluster_count <- function(fit) {
  if (fit$spec$partition == "NONE" || fit$spec$priorOnly) return(NULL)
  paste0(
    sprintf("%.1f on average", posterior_cluster_count(fit)),
    sprintf("; the prior alone expects about %.0f", fit$measurements$prior)
  )
}

# Data from the model also leave the count near the prior's, but give each cluster coefficients of its own.
cluster_count_concern <- function(fit) {
  measured <- fit$measurements
  likeness <- measured$likeness
  if (is.null(likeness)) return(NULL)
  coefficients <- sum(fit$regressors$means$local) * ncol(fit$outcomes)
  agree <- likeness[["moran"]] > -stats::qnorm(misfit_level / coefficients)
  close <- likeness[["distance"]] < least_cluster_distance && !has_own_variances(fit)
  posterior <- posterior_cluster_count(fit)
  # Far more clusters than the prior expects are the data's doing.
  if (!(agree || close) || posterior > 2 * measured$prior) return(NULL)
  c(
    sprintf(
      paste(
        "The number of clusters is the prior's doing: the fit has about %.0f, the prior alone expects %.0f,",
        "and neighbouring clusters %s in %s. So `n_clusters` and cluster_labels() split",
        "regions that belong together."
      ),
      posterior, measured$prior, if (close) "hardly differ" else "resemble each other",
      list_names(colnames(fit$outcomes))
    ),
    paste(fewer_clusters_advice(fit), "For connected regions, use `partition = contiguous_regions()`.")
  )
}

# Such clusters can differ although their means do not.
has_own_variances <- function(fit) {
  fit$spec$clusterErrors || is_per_cluster(fit$spec$field)
}

fewer_clusters_advice <- function(fit) {
  switch(fit$partition$kind,
    NEIGHBOURS = "Use another cohesion: on a graph, a cluster's areas must all be neighbours.",
    RADIUS = "Refit with a larger `radius`, and with `mass = NULL` to learn the mass.",
    "Refit with `mass = NULL`, to learn the mass from the data."
  )
}

# How alike the coefficients of neighbouring clusters are. In the model they are independent, wherever the
# clusters lie. But where the prior has cut one region into several clusters, those agree.

# As many as a point has on average in a triangulation.
contact_neighbours <- 6L

# Moran's I needs four clusters, and with four it can hardly vary.
fewest_compared_clusters <- 5

# Averages over some draws: the `moran` z score of the most alike coefficient, and the typical `distance`
# between neighbours' means in standard deviations of the errors. Draws of very few clusters count as unlike.
neighbour_likeness <- function(fit, draws) {
  weights <- place_weights(fit, contact_neighbours)
  by_draw <- do.call(rbind, lapply(draws, draw_likeness, fit = fit, weights = weights))
  if (is.null(by_draw)) return(c(moran = 0, distance = Inf))
  distances <- replace(rep(Inf, length(draws)), seq_len(nrow(by_draw)), by_draw[, 1])
  c(moran = max(colSums(by_draw[, -1, drop = FALSE])) / length(draws), distance = stats::median(distances))
}

# The distance, and then each local coefficient's score. A pair of clusters weighs as its neighbouring sites.
draw_likeness <- function(fit, draw, weights) {
  labels <- drop(site_labels(fit, draw))
  first <- which(!duplicated(labels))
  members <- Matrix::sparseMatrix(seq_along(labels), match(labels, labels[first]), x = 1)
  contacts <- Matrix::crossprod(members, weights %*% members)
  Matrix::diag(contacts) <- 0
  if (sum(Matrix::rowSums(contacts) > 0) < fewest_compared_clusters) return(NULL)
  by_site <- matrix(draws_at(fit, variable_rows(fit, "effect"), draw), length(labels), byrow = TRUE)
  effects <- by_site[first, , drop = FALSE]
  pairs <- Matrix::mat2triplet(contacts)
  distances <- mean_distances(fit, draw, effects[pairs$i, , drop = FALSE] - effects[pairs$j, , drop = FALSE])
  c(weighted_quantiles(distances, pairs$x, 0.5), apply(effects, 2, moran_score, contacts))
}

moran_score <- function(values, weights) {
  test <- moran(values, weights)
  # Clusters that all touch alike leave the statistic constant.
  if (isTRUE(test$sd > 1e-6)) (test$statistic - test$expected) / test$sd else 0
}

# The root mean square, over the rows, of the Mahalanobis distance that each difference makes.
mean_distances <- function(fit, draw, differences) {
  regressors <- fit$regressors$means
  errors <- unpack_covariance(draws_at(fit, variable_rows(fit, "Sigma"), draw)[, 1], ncol(fit$outcomes))
  moments <- crossprod(regressors$matrix[, regressors$local, drop = FALSE]) / length(fit$rows)
  sqrt(rowSums((differences %*% kronecker(moments, chol2inv(chol(errors)))) * differences))
}
