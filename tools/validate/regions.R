source("tools/validate/study.R")

# Each site's true region in the unit square. Neighbouring regions have odd and even numbers.
region_shapes <- list(
  halves = function(x, y) 1 + (x > 0.5),
  rings = function(x, y) findInterval(sqrt((x - 0.5)^2 + (y - 0.5)^2), c(0, 0.2, 0.4)),
  `L shape` = function(x, y) 1 + (x > 0.4 & y > 0.4)
)

# The rival prunes a minimum spanning tree of the same graph, and is told the true number of regions.
skater_labels <- function(sites, regions) {
  neighbours <- spdep::knn2nb(spdep::knearneigh(as.matrix(sites[c("x", "y")]), 5), sym = TRUE)
  costs <- spdep::nbcosts(neighbours, sites["value"])
  tree <- spdep::mstree(spdep::nb2listw(neighbours, costs, style = "B"))
  spdep::skater(tree[, 1:2], sites["value"], regions - 1)$groups
}

# 2,000 sites, whose neighbouring regions are 3 standard deviations apart.
study_regions <- function() {
  over_cases("regions", cases_of(shape = names(region_shapes)), function(case) {
    sites <- data.frame(x = stats::runif(2000), y = stats::runif(2000))
    truth <- region_shapes[[case$shape]](sites$x, sites$y)
    sites$value <- stats::rnorm(2000, 3 * (truth %% 2))
    fit <- spatial_partition(value ~ 1, sites, partition = contiguous_regions())
    data.frame(
      rand = rand_index(cluster_labels(fit), truth),
      skater = rand_index(skater_labels(sites, max(truth)), truth)
    )
  })
}

list(regions = study_regions)
