source("tools/bench/measure.R")
source("tools/published-data.R")

article_masses <- c(5e-5, 0.1, 1, 0.5)
article_sweeps <- 30000

article_cohesion <- function(number) {
  names <- c("centroid", "boundary", "auxiliary", "double_dipper")
  getExportedValue("spatlatent", paste0("cohesion_", names[number]))(article_masses[number])
}

# Sites in twelve overlapping neighbourhoods.
simulated_sites <- function(count) {
  set.seed(1)
  home <- sample(12, count, replace = TRUE)
  points <- matrix(stats::rnorm(24), 12)[home, ] + stats::rnorm(2 * count, sd = 0.4)
  correlated <- matrix(c(0.5, 0.3, 0.3, 0.5), 2)
  spatlatent::simulate_spatial_partition(
    ~1, data.frame(x = points[, 1], y = points[, 2]), clusters = home,
    parameters = list(mu0 = cbind(score = 0, education = 0), `T` = correlated, Sigma = correlated)
  )
}

# The first 600 SIMCE schools in 2011, standardised, or else as many simulated sites.
six_hundred_schools <- function() {
  simce <- published_data("SIMCE")
  if (is.null(simce)) message("Simulated sites stand in for the schools.")
  columns <- simce[1:600, c("coords.x1", "coords.x2", "SIMCE11", "EDmad11")]
  schools <- data.frame(scale(if (is.null(simce)) simulated_sites(600) else columns))
  stats::setNames(schools, c("x", "y", "score", "education"))
}

# Seconds for a whole call of ppmSuite's sampler, with our cohesions' constants as far as it takes them. A
# sweep's cost changes with the number of clusters, so no part of a run can stand for the whole.
sppm_seconds <- function(schools, number, sweeps) {
  if (!requireNamespace("ppmSuite", quietly = TRUE)) {
    message("ppmSuite is not installed, so there is no rival.")
    return(NA)
  }
  sites <- as.matrix(schools[c("x", "y")])
  set.seed(1)
  seconds_of(ppmSuite::sppm(
    schools$score, sites, cohesion = number, M = article_masses[number],
    cParms = c(1, stats::median(stats::dist(sites)), 0, 1, 2, 1), draws = sweeps, burn = sweeps / 2, thin = 10
  ))
}

# Seconds a sweep of one chain, as the difference between a long call and a short one, after a
# first call in which Java compiles.
our_sweep <- function(sites, partition, iterations) {
  with_heap(function(sites, partition, iterations) {
    seconds <- function(iter) {
      system.time(suppressWarnings(spatlatent::spatial_partition(
        score ~ 1, sites, partition = partition, chains = 1, warmup = 30, iter = 30 + iter, sweeps = 10,
        seed = 1
      )))[["elapsed"]]
    }
    seconds(iterations / 4)
    (seconds(iterations + 10) - seconds(10)) / (10 * iterations)
  }, list(sites, partition, iterations))
}

bench_sweeps <- function(numbers = 1:4) {
  schools <- six_hundred_schools()
  for_each(numbers, function(number) {
    rival <- sppm_seconds(schools, number, article_sweeps)
    whole <- time_fit(
      "spatial_partition", score ~ 1, schools, partition = article_cohesion(number), chains = 1,
      iter = article_sweeps / 10, sweeps = 10, seed = 1
    )$seconds
    ours <- time_fit("spatial_partition", score ~ 1, schools, partition = article_cohesion(number), seed = 1)
    data.frame(cohesion = number, call_seconds = whole, rival_seconds = rival, ratio = rival / whole, ours)
  })
}

bench_joint <- function() {
  schools <- six_hundred_schools()
  rival <- sppm_seconds(schools, 4, 25000)
  ours <- time_fit(
    "spatial_partition", cbind(score, education) ~ 1, schools, partition = article_cohesion(4),
    field = spatlatent::field_gp(), seed = 1
  )
  data.frame(ours, rival_seconds = rival, time_ratio = ours$seconds / rival)
}

bench_sites <- function() {
  priors <- list(
    C3 = article_cohesion(3), C4 = article_cohesion(4), regions = spatlatent::contiguous_regions()
  )
  for_each(names(priors), function(prior) {
    small <- our_sweep(simulated_sites(5000), priors[[prior]], 200)
    large <- our_sweep(simulated_sites(50000), priors[[prior]], 100)
    data.frame(prior, ms_at_5000 = 1000 * small, ms_at_50000 = 1000 * large, ratio = large / small)
  })
}

list(sweeps = bench_sweeps, auxiliary = function() bench_sweeps(3), jls = bench_joint, sites = bench_sites)
