# Whether the data or the prior set the number of clusters.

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
  if (fit$spec$partition == "NONE") return(NULL)
  draws <- evenly_spaced(ncol(fit$draws), compared_cluster_draws)
  list(
    prior = prior_cluster_count(fit),
    likeness = if (any(fit$designs$means$local)) neighbour_likeness(fit, draws)
  )
}

prior_cluster_count <- function(fit) {
  bare <- without_draws(fit)
  sweeps <- max(1L, min(10L, as.integer(prior_count_visits %/% site_count(fit))))
  bare$spec[c("priorOnly", "field", "neighbours", "clusterErrors", "sweeps")] <-
    list(TRUE, "NONE", 0L, FALSE, sweeps)
  bare$variables <- partition_variables(bare)
  sampled <- sample_quietly(bare, 2, prior_count_iterations, prior_count_iterations, fit$run$seed)
  mean(base_draws(sampled, "n_clusters"))
}

posterior_cluster_count <- function(fit) {
  mean(base_draws(fit, "n_clusters"))
}

describe_cluster_count <- function(fit) {
  if (fit$spec$partition == "NONE" || fit$spec$priorOnly) return(NULL)
  sprintf(
    "%.1f on average; the prior alone expects about %.0f",
    posterior_cluster_count(fit), fit$measurements$prior
  )
}

# Data from the model also leave the count near the prior's, but give each cluster coefficients of its own.
cluster_count_concern <- function(fit) {
  measured <- fit$measurements
  likeness <- measured$likeness
  if (is.null(likeness)) return(NULL)
  coefficients <- sum(fit$designs$means$local) * ncol(fit$outcomes)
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
    paste0("Read the map from fitted() or predict(), or ", fewer_clusters_advice(fit), ".")
  )
}

# Such clusters can differ although their means do not.
has_own_variances <- function(fit) {
  fit$spec$clusterErrors || fit$spec$field == "CLUSTER"
}

fewer_clusters_advice <- function(fit) {
  switch(fit$partition$kind,
    NEIGHBOURS = "use another cohesion: on a graph, a cluster's areas must all be neighbours",
    RADIUS = "refit with a larger `radius` and a smaller `mass`",
    "refit with a smaller `mass`: find_mass() gives one for the number of clusters that you expect"
  )
}
