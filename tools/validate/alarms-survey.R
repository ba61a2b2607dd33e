source("tools/validate/alarms.R")

# Simulates answers to binary items, an ordinal and a numeric one, and fits the model that they came from.
survey_scenario <- function(rows, components, factors, loading = 1, count = 8) {
  binary <- stats::setNames(rep(list(factor(c("no", "yes"))), count - 2), letters[seq_len(count - 2)])
  items <- c(binary, list(grade = ordered(1:3), size = 0))
  function() {
    signs <- cbind(1, c(-1, 1), rep(c(-1, 1), each = count / 2))[, seq_len(components), drop = FALSE]
    loadings <- function() loading * matrix(stats::runif(count * factors, 0.5, 1.2), count)
    parameters <- list(
      mu = signs * stats::runif(count, 0.6, 1.2), threshold = list(grade = 1), sigma2 = 0.5,
      lambda = if (factors > 0) replicate(components, loadings(), simplify = FALSE),
      pi = if (components > 1) rev(seq_len(components)) + 1
    )
    data <- simulate_factor_mixture(items, rows, Filter(length, parameters))
    factor_mixture(~., data, components, factors)
  }
}

survey_scenarios <- list(
  `300 rows, one trait` = survey_scenario(300, 1, 1),
  `300 rows, one trait, sharp items` = survey_scenario(300, 1, 1, loading = 2.5),
  `500 rows, three classes` = survey_scenario(500, 3, 0),
  # Eight items hardly tell these components from the trait, and a fit can then take ten minutes.
  `300 rows, 20 items, two components with a trait` = survey_scenario(300, 2, 1, loading = 0.7, count = 20)
)

list(survey_alarms = function() alarm_rates("survey", survey_scenarios))
