# Simulated indicators as they are published: a share with its standard error, a count out of a total, a count
# against an exposure, and a plain one.
published_areas <- function(graph = districts, years = NULL, seed = 1, lambda = c(1, 0.7, 0.5, 0.8)) {
  data <- expand.grid(id = graph$ids, year = years %||% 1, stringsAsFactors = FALSE)
  cycle <- function(...) rep_len(c(...), nrow(data))
  data[c("error", "people", "expected")] <- list(cycle(0, 0.3, 0.6, 1.5), cycle(4, 30, 200), cycle(1, 5, 40))
  parameters <- list(
    lambda = stats::setNames(lambda, c("poor", "jobless", "deaths", "rent")), beta = c(3, -1, 0, 1),
    sigma2 = c(0.3, 0.2, 0.1, 0.4), omega = 0.8
  )
  if (!is.null(years)) parameters[c("rho", "kappa", "level")] <- list(0.8, 0.5, 0.3)
  simulate_spatial_factor(
    data, "id", graph, parameters = parameters, seed = seed, se = c(poor = "error"),
    totals = c(jobless = "people"), exposures = c(deaths = "expected"), time = if (!is.null(years)) "year"
  )
}

published_call <- function(data = published_areas(), formula = ~ poor + jobless + deaths + rent, ...,
                           se = c(poor = "error"), totals = c(jobless = "people"),
                           exposures = c(deaths = "expected"), graph = districts, chains = 2, iter = 60) {
  tolerantly(spatial_factor(
    formula, data, "id", graph, se = se, totals = totals, exposures = exposures, chains = chains, iter = iter,
    seed = 1, ...
  ))
}

published_fit <- function(...) {
  suppressMessages(published_call(...))
}

# Three uneven years, out of order, with some rows absent.
uneven_years <- function() {
  data <- published_areas(years = c(2011, 2013, 2019))
  data[rev(seq_len(nrow(data))[-c(2, 70, 130)]), ]
}

uneven_years_fit <- local({
  fit <- NULL
  function() fit <<- fit %||% published_fit(uneven_years(), time = "year")
})
