source("tools/bench/measure.R")

four_indicators <- list(
  lambda = c(a = 1, b = 0.8, c = 0.7, d = 0.6), sigma2 = c(0.3, 0.4, 0.5, 0.6), omega = 0.99
)

simulated_areas <- function(graph, seed) {
  areas <- data.frame(id = graph$ids)
  spatlatent::simulate_spatial_factor(areas, "id", graph, parameters = four_indicators, seed = seed)
}

# 15,000 iterations, of which the first 1,000 are discarded.
mcmcfactanal <- function(areas) {
  seconds <- seconds_of(chain <- MCMCpack::MCMCfactanal(
    ~ a + b + c + d, factors = 1, data = areas, lambda.constraints = list(a = list(1, "+")),
    burnin = 1000, mcmc = 14000, seed = 1
  ))
  data.frame(rival_seconds = seconds, rival_ess_per_second = smallest_ess(chain) / seconds)
}

bench_counties <- function() {
  graph <- spatlatent::area_graph(spData::e80_queen)
  for_each(1:3, function(seed) {
    areas <- simulated_areas(graph, seed)
    ours <- time_fit("spatial_factor", ~., areas, "id", graph, seed = seed)
    rival <- mcmcfactanal(areas)$rival_seconds
    data.frame(seed, ours, rival_seconds = rival, time_ratio = ours$seconds / rival)
  })
}

bench_no_field <- function() {
  areas <- simulated_areas(spatlatent::area_graph(spData::e80_queen), seed = 1)
  rival <- mcmcfactanal(areas)
  calls <- list(default = list(), as_rival = list(chains = 2, iter = 7500, warmup = 500))
  for_each(names(calls), function(call) {
    arguments <- list("spatial_factor", ~., areas, "id", field = NULL, seed = 1)
    ours <- do.call(time_fit, c(arguments, calls[[call]]))
    speed <- ours$ess / ours$seconds
    data.frame(call, ours, ess_per_second = speed, rival, ratio = speed / rival$rival_ess_per_second)
  })
}

# The areas are the Voronoi cells of random points, so that they have six neighbours on average.
voronoi_fit <- function(areas) {
  set.seed(1)
  points <- sf::st_multipoint(matrix(stats::runif(2 * areas), ncol = 2))
  ends <- sf::st_coordinates(sf::st_triangulate(points, bOnlyEdges = TRUE))
  site <- matrix(match(ends[, "X"] + 1i * ends[, "Y"], points[, 1] + 1i * points[, 2]), nrow = 2)
  graph <- spatlatent::area_graph(Matrix::sparseMatrix(c(site), c(site[2:1, ]), x = 1, dims = rep(areas, 2)))
  data.frame(areas, time_fit("spatial_factor", ~., simulated_areas(graph, seed = 1), "id", graph, seed = 1))
}

bench_factor_growth <- function() {
  times <- for_each(c(3000, 30000), voronoi_fit)
  data.frame(times, ratio = times$seconds / times$seconds[1])
}

bench_tracts <- function() {
  ours <- voronoi_fit(85000)
  rival <- mcmcfactanal(simulated_areas(spatlatent::area_graph(spData::e80_queen), seed = 1))$rival_seconds
  data.frame(ours, county_rival_seconds = rival, time_ratio = ours$seconds / rival)
}

bench_elect80 <- function() {
  counties <- spData::elect80@data[-1]
  for_each(1:3, function(seed) {
    data.frame(seed, time_fit("spatial_factor", ~., counties, graph = spData::e80_queen, seed = seed))
  })
}

simulated_years <- function(graph, years) {
  spatlatent::simulate_spatial_factor(
    expand.grid(id = graph$ids, year = seq_len(years)), "id", graph, time = "year", seed = 1,
    parameters = c(four_indicators, list(rho = 0.8, kappa = 0.5, level = 0.2))
  )
}

bench_years <- function() {
  graph <- spatlatent::area_graph(spData::e80_queen)
  ours <- time_fit("spatial_factor", ~., simulated_years(graph, 5), "id", graph, time = "year", seed = 1)
  rival <- mcmcfactanal(simulated_areas(graph, seed = 1))$rival_seconds
  data.frame(ours, rival_seconds = rival, time_ratio = ours$seconds / rival)
}

# The cost of an iteration is the difference between a longer and a shorter extension of one tuned chain.
bench_year_growth <- function() {
  graph <- spatlatent::area_graph(spData::e80_queen)
  costs <- for_each(c(5, 50), function(years) {
    fit <- suppressWarnings(spatlatent::spatial_factor(
      ~., simulated_years(graph, years), "id", graph, time = "year", chains = 1, iter = 110, warmup = 100,
      thin = 10, seed = 1
    ))
    seconds <- vapply(c(10, 110), FUN.VALUE = 0, function(iter) {
      seconds_of(suppressWarnings(spatlatent::extend(fit, iter)))
    })
    data.frame(years, ms_per_iteration = 1000 * diff(seconds) / 100)
  })
  data.frame(costs, ratio = costs$ms_per_iteration / costs$ms_per_iteration[1])
}

list(
  counties = bench_counties, no_field = bench_no_field, factor_growth = bench_factor_growth,
  tracts = bench_tracts, elect80 = bench_elect80, years = bench_years, year_growth = bench_year_growth
)
