source("tools/validate/alarms.R")

# Simulates two outcomes for rows in the districts, rounds them, and fits the model that they came from.
mixture_scenario <- function(rows, gap, ..., groups = 2, components = groups, field = field_icar(),
                             digits = 9) {
  function() {
    used <- seq_len(groups)
    parameters <- list(
      beta = lapply(used - 1, function(k) cbind(u = c(k * gap, 1), v = c(k * gap / 2, -0.5))),
      Sigma = lapply(used, function(k) k * matrix(c(1, 0.4, 0.4, 1), 2)),
      Lambda = if (!is.null(field)) lapply(used, function(k) diag(0.3, 2)),
      gamma = if (groups > 1) lapply(used[-1], function(k) c(0, 0.5)),
      tau2 = if (groups > 1 && !is.null(field)) 0.3
    )
    data <- data.frame(district = rep_len(districts$ids, rows), x = stats::rnorm(rows))
    data <- simulate_spatial_mixture(~x, data, "district", districts, Filter(length, parameters))
    data[c("u", "v")] <- round(data[c("u", "v")], digits)
    spatial_mixture(cbind(u, v) ~ x, data, "district", districts, components, field = field, ...)
  }
}

mixture_scenarios <- list(
  `1,000 rows, one component` = mixture_scenario(1000, 0, groups = 1),
  `2,000 rows, two components, fields` = mixture_scenario(2000, 4),
  `600 rows, three components, rounded` = mixture_scenario(600, 6, groups = 3, field = NULL, digits = 0),
  `500 rows, two components, sparse` = mixture_scenario(
    500, 5, components = sparse_components(4), field = NULL
  )
)

list(mixture_alarms = function() alarm_rates("mixture", mixture_scenarios))
