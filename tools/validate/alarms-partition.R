source("tools/validate/alarms.R")

# Simulates a partition and an outcome at random sites, and fits the model that they came from.
partition_scenario <- function(sites, spread, error, partition = cohesion_double_dipper(), digits = 9) {
  function() {
    data <- data.frame(x = stats::runif(sites), y = stats::runif(sites), w = stats::rnorm(sites))
    parameters <- list(mu0 = cbind(z = 0), beta = 1, `T` = spread, Sigma = error)
    data <- simulate_spatial_partition(~w, data, partition = partition, parameters = parameters)
    data$z <- round(data$z, digits)
    spatial_partition(z ~ w, data, partition = partition)
  }
}

partition_scenarios <- list(
  `50 sites, distinct clusters` = partition_scenario(50, 4, 0.25),
  `150 sites, overlapping clusters, rounded` = partition_scenario(150, 2, 1, digits = 1),
  `100 sites, few clusters` = partition_scenario(100, 4, 1, partition = cohesion_auxiliary(0.3))
)

list(partition_alarms = function() alarm_rates("partition", partition_scenarios))
