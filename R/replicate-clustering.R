# Replicates have independent rows, but for any effects in the model, so under a clustered design their
# statistics vary less than the data's would. The missing variance is added, by jostling the units' weights.

# Enough pairs to measure the two variances to about a seventh.
jostled_replicates <- 100

# Small enough to keep every weight positive, as in the method of Fay.
jostle <- 0.4

# `replicated` has a row for each statistic, and a column for each replicate.
with_clustered_variance <- function(replicated, fit, observed, groups, statistics, seed) {
  if (!is_clustered(fit)) return(replicated)
  count <- min(jostled_replicates, ncol(replicated))
  sets <- over_replicates(fit, count, seed, replicated_outcomes, shared = FALSE)
  changes <- with_seed(seed, lapply(sets, function(set) {
    factors <- pmax(0, 1 + jostle * weight_deviations(fit))
    jostled <- replace(groups, "weights", list(groups$weights * factors))
    cbind(
      group_statistics(fit$outcomes, jostled, statistics) - observed,
      group_statistics(set, jostled, statistics) - group_statistics(set, groups, statistics)
    ) / jostle
  }))
  squares <- Reduce(`+`, lapply(changes, `^`, 2)) / count
  lacking <- pmax(0, squares[, 1] - squares[, 2], na.rm = TRUE)
  replicated + outer(sqrt(lacking), with_seed(seed, sample(stats::qnorm(stats::ppoints(ncol(replicated))))))
}
