source("tools/validate/alarms.R")

# Simulates indicators for some areas, hides a share of them, and fits the model that they came from.
factor_scenario <- function(draw_table, parameters, ..., missing = 0) {
  # A worker cannot evaluate a promise that names this file's functions.
  force(draw_table)
  function() {
    data <- simulate_spatial_factor(draw_table(), ..., parameters = parameters)
    indicators <- paste0("y", seq_len(NROW(parameters$lambda)))
    hide <- function(y) replace(y, stats::runif(length(y)) < missing, NA)
    data[indicators] <- lapply(data[indicators], hide)
    spatial_factor(stats::reformulate(indicators), data, ..., factors = NCOL(parameters$lambda))
  }
}

sized_areas <- function(count) {
  function() data.frame(size = exp(stats::rnorm(count, 5, 1.5)))
}

sized_districts <- function() {
  data.frame(district = districts$ids, size = exp(stats::rnorm(length(districts$ids), 5, 1.5)))
}

factor_scenarios <- list(
  `30 areas, 3 indicators` = factor_scenario(
    sized_areas(30), list(lambda = c(0.8, 0.7, 0.6), sigma2 = c(0.36, 0.51, 0.64)), field = NULL
  ),
  `52 areas, field, size` = factor_scenario(
    sized_districts, list(lambda = c(0.9, 0.6, 0.8, 0.6), sigma2 = c(0.2, 0.6, 0.3, 0.6), omega = 0.95),
    area = "district", graph = districts, size = "size"
  ),
  `52 areas, field, 8 indicators, a fifth missing` = factor_scenario(
    sized_districts, list(lambda = c(0, 0.8, -0.7, 0.7, 0.6, 0.5, 0.4, 0.3), sigma2 = 0.5, omega = 0.8),
    area = "district", graph = districts, missing = 0.2
  ),
  `100 areas, two precise indicators` = factor_scenario(
    sized_areas(100), list(lambda = c(1, 1, 0.7, 0.7, 0.6), sigma2 = c(0.08, 0.08, 0.5, 0.5, 0.6)),
    field = NULL
  ),
  `1,000 areas, size, a tenth missing` = factor_scenario(
    sized_areas(1000), list(lambda = c(1, 0.8, -0.7, 0.5), sigma2 = c(0.3, 0.5, 0.5, 0.7)),
    size = "size", field = NULL, missing = 0.1
  ),
  `150 areas, two factors` = factor_scenario(
    sized_areas(150),
    list(lambda = cbind(c(0.8, 0.8, 0.7, 0.7, 0, 0, 0.2), c(0, 0, 0.2, 0, 0.8, 0.7, 0.7)), sigma2 = 0.4),
    field = NULL
  )
)

list(factor_alarms = function() alarm_rates("factor", factor_scenarios))
