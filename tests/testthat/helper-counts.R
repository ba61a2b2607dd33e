# Simulated counts and binary outcomes in the 30 schools of 8 places.
count_table <- function(rows = 240, seed = 1) {
  withr::with_seed(seed, {
    data <- data.frame(
      place = sample(letters[c(1:5, 7:9)], rows, TRUE), school = rep_len(1:30, rows), x = stats::rnorm(rows),
      expected = stats::rgamma(rows, 3, 0.5), total = sample(5:40, rows, TRUE), error = stats::runif(rows)
    )
    effect <- stats::rnorm(30, 0, 0.5)[data$school]
    data$cases <- stats::rpois(rows, data$expected * exp(0.3 * data$x + effect))
    data$failed <- stats::rbinom(rows, data$total, stats::plogis(0.4 * data$x + effect - 1))
    data$died <- data$x + stats::rlogis(rows) > 0.5
    data$weight <- data$x + stats::rnorm(rows)
    data
  })
}

count_fit <- function(formula, data = count_table(), ..., field = NULL, components = 1, iter = 40) {
  suppressMessages(unconverged(spatial_mixture(
    formula, data, ..., field = field, components = components, chains = 2, iter = iter, seed = 1
  )))
}

# Sudden infant deaths in North Carolina's counties, from Cressie (1993).
infant_deaths <- function() {
  counties <- sf::st_read(system.file("gpkg/nc.gpkg", package = "sf"), quiet = TRUE)
  counties$expected <- counties$BIR74 * sum(counties$SID74) / sum(counties$BIR74)
  counties$share <- counties$NWBIR74 / counties$BIR74
  counties
}
