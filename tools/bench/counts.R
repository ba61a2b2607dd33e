# Disease maps of simulated counts.
source("tools/bench/measure.R")

# A lattice whose expected counts average 5. The risk is a noisy wave with a covariate, or three regions.
lattice_counts <- function(width, height, regions = FALSE) {
  set.seed(1)
  areas <- expand.grid(x = seq_len(width), y = seq_len(height))
  count <- nrow(areas)
  areas <- cbind(areas, id = seq_len(count), expected = stats::rgamma(count, 2, 0.4), z = stats::rnorm(count))
  log_risks <- if (regions) {
    0.6 * (areas$x > width / 2 & areas$y > height / 3) - 0.5 * (areas$x + areas$y < width / 2)
  } else {
    0.4 * sin(areas$x / 6) * cos(areas$y / 5) + 0.2 * areas$z + stats::rnorm(count, 0, 0.2)
  }
  areas$cases <- stats::rpois(count, areas$expected * exp(log_risks))
  from <- c(which(areas$x < width), which(areas$y < height))
  to <- c(which(areas$x < width) + 1, which(areas$y < height) + width)
  ids <- list(areas$id, areas$id)
  list(areas = areas, graph = Matrix::sparseMatrix(c(from, to), c(to, from), x = 1, dimnames = ids))
}

time_bym2 <- function(map, ...) {
  time_fit(
    "spatial_mixture", cases ~ z + offset(log(expected)), map$areas, "id", map$graph, family = "poisson",
    field = spatlatent::field_bym2(), seed = 1, ...
  )
}

# Two default chains on two cores, of which only the sampling is timed, warm-up included.
time_brms <- function(map) {
  # Debian keeps Boost's headers outside the package BH.
  boost <- c(Sys.glob(file.path(.libPaths(), "BH", "include")), "/usr/include")[1]
  fit <- brms::brm(
    cases ~ z + offset(log(expected)) + car(graph, gr = id, type = "bym2"), map$areas, stats::poisson(),
    data2 = list(graph = map$graph), chains = 2, cores = 2, seed = 1, refresh = 0,
    stan_model_args = list(boost_lib = boost)
  )
  draws <- posterior::as_draws_array(fit, variable = c("b_Intercept", "b_z", "sdcar", "rhocar"))
  c(seconds = max(rowSums(rstan::get_elapsed_time(fit$fit))), ess = smallest_ess(draws))
}

# Each rate is that of the slowest of the same four parameters. Ours includes starting Java.
bench_bym2 <- function() {
  map <- lattice_counts(50, 40)
  ours <- time_bym2(map)
  stan <- time_brms(map)
  rates <- c(ours$ess / ours$seconds, stan[["ess"]] / stan[["seconds"]])
  data.frame(ours, stan = t(stan), rate = rates[1], stan_rate = rates[2], ratio = rates[1] / rates[2])
}

bench_count_regions <- function() {
  map <- lattice_counts(60, 50, regions = TRUE)
  time_fit(
    "spatial_partition", cases ~ offset(log(expected)), map$areas, area = "id", family = "poisson",
    partition = spatlatent::contiguous_regions(graph = map$graph), seed = 1
  )
}

list(
  bym2 = bench_bym2, count_regions = bench_count_regions,
  large_bym2 = function() time_bym2(lattice_counts(340, 250), heap = "-Xmx3g")
)
