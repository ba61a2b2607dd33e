source("tools/published-data.R")
library(spatlatent)

study_grid <- function() {
  grid <- data.frame(expand.grid(x = 1:10, y = 1:10), z = 0)
  priors <- list(
    cohesion_centroid(), cohesion_centroid(alpha = 2), cohesion_boundary(radius = 1.77),
    cohesion_auxiliary(), cohesion_double_dipper()
  )
  for_each(priors, function(partition) {
    fit <- spatial_partition(
      z ~ 1, grid, partition = partition, prior_only = TRUE, iter = 5000, sweeps = 10, seed = 1
    )
    data.frame(
      prior = format(partition),
      t(stats::setNames(partition_summary(fit)$mean, partition_summary(fit)$quantity))
    )
  })
}

# The article's Table 7, on the standardised log catches.
study_scallops <- function() {
  scallops <- published_data("scallops")
  if (is.null(scallops)) return(data.frame(scallops = "not run"))
  for_each(list(cohesion_centroid(1e-4), cohesion_double_dipper(), stick_breaking()), function(partition) {
    for_each(1:2, function(seed) {
      fit <- spatial_partition(
        scale(log(tcatch + 1)) ~ 1, scallops, c("long", "lat"), partition, scale_coords = "each",
        prior = "published", iter = 6000, warmup = 1000, sweeps = 10, seed = seed
      )
      data.frame(
        prior = substr(format(partition), 1, 28), seed, criteria(fit)[c("lpml", "mse")],
        conditional_lpml = criteria(fit, conditional = TRUE)$lpml,
        clusters = partition_summary(fit)$mean[1], rhat = max(summary(fit)$rhat)
      )
    })
  })
}

list(grid = study_grid, scallops = study_scallops)
