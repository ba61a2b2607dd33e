source("tools/bench/mixture-data.R")
library(spatlatent)

# The total variation distance of each county's predicted density from its true one, by the sn package.
county_distances <- function(fit, truth) {
  steps <- seq(-100, 100, by = 4)
  grid <- list(math = 350 + steps, reading = 360 + steps)
  fit$draws <- fit$draws[, round(seq(1, ncol(fit$draws), length.out = 100))]
  predicted <- predict_density(fit, data.frame(county = fit$ids), grid = grid)
  vapply(seq_along(fit$ids), function(county) {
    true <- sn::dmst(
      as.matrix(expand.grid(grid)), drop(second_study$beta[[1]]) + truth$phi[[1]][county, ],
      second_study$Sigma[[1]], second_study$alpha[[1]] + truth$skew[[1]][county, ], second_study$nu[[1]]
    )
    4^2 * sum(abs(predicted$mean[predicted$row == county] - true)) / 2
  }, 0)
}

study_skewed_counties <- function() {
  map <- north_carolina()
  pupils <- second_study_data(map, 1)
  fit_to <- function(...) {
    spatial_mixture(cbind(math, reading) ~ 1, pupils, "county", map$graph, seed = 1, ...)
  }
  fits <- list(
    `one normal` = fit_to(components = 1), `two normal` = fit_to(components = 2),
    `one skew t` = fit_to(components = 1, family = "skew_t", skew_field = field_icar())
  )
  for_each(names(fits), function(model) {
    distances <- county_distances(fits[[model]], attr(pupils, "truth"))
    data.frame(
      model, glance(fits[[model]])[c("converged", "dic3")], median_distance = stats::median(distances),
      largest_distance = max(distances)
    )
  })
}

# Up to four groups at the corners of a square of side 6, with fields in their means and weights.
separated_groups <- function(groups) {
  corners <- list(c(0, 0), c(6, 0), c(0, 6), c(6, 6))[seq_len(groups)]
  simulate_spatial_mixture(~1, data.frame(
    district = rep(districts$ids, each = 20)
  ), "district", districts, list(
    beta = lapply(corners, rbind), Sigma = rep(list(symmetric(1, 0.3, 1)), groups),
    Lambda = rep(list(0.2), groups), gamma = as.list(stats::rnorm(groups - 1, 0, 0.4)),
    tau2 = rep(0.3, groups - 1)
  ))
}

# As many latent classes in 16 binary items, with one trait.
separated_strata <- function(groups) {
  items <- stats::setNames(rep(list(factor(c("no", "yes"))), 16), letters[1:16])
  signs <- cbind(
    rep(c(1, -1), 8), rep(c(1, -1), each = 8), rep(c(-1, 1), each = 2, 4), rep(c(-1, 1), each = 4, 2)
  )
  simulate_factor_mixture(items, 1000, list(
    mu = signs[, seq_len(groups), drop = FALSE], lambda = rep(list(rep(0.6, 16)), groups),
    pi = stats::runif(groups, 1, 2)
  ))
}

# How often the likeliest number in use is the true one.
study_number <- function(fit_to, replicates) {
  for_each(1:4, function(groups) {
    study <- simulation_study(replicates, seed = groups, function(replicate) {
      counts <- component_count(fit_to(groups))
      data.frame(found = which.max(counts$probability), probability = counts$probability[groups])
    })
    data.frame(
      groups, replicates, right = sum(study$found == groups, na.rm = TRUE),
      mean_probability = mean(study$probability),
      with_warnings = sum(!is.na(study$problem))
    )
  })
}

study_groups <- function() {
  study_number(replicates = 10, function(groups) {
    spatial_mixture(cbind(y1, y2) ~ 1, separated_groups(groups), "district", districts, sparse_components())
  })
}

study_strata <- function() {
  study_number(replicates = 10, function(groups) {
    factor_mixture(~., separated_strata(groups), sparse_components(), chains = 2, iter = 300, warmup = 100)
  })
}

list(skewed_counties = study_skewed_counties, groups = study_groups, strata = study_strata)
