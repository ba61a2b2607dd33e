source("tools/bench/mixture-data.R")
source("tools/validate/study.R")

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
study_number <- function(name, fit_to) {
  found <- over_cases(name, cases_of(groups = 1:4, set = 1:10), function(case) {
    chances <- component_count(fit_to(case$groups))$probability
    data.frame(right = which.max(chances) == case$groups, probability = chances[case$groups])
  })
  summarise_by(found, "groups", function(own) {
    data.frame(
      sets = nrow(own), right = sum(own$right), mean_probability = mean(own$probability),
      warned = warned(own)
    )
  })
}

study_groups <- function() {
  study_number("groups", function(groups) {
    spatial_mixture(cbind(y1, y2) ~ 1, separated_groups(groups), "district", districts, sparse_components())
  })
}

study_strata <- function() {
  study_number("strata", function(groups) {
    factor_mixture(~., separated_strata(groups), sparse_components(), chains = 2, iter = 300, warmup = 100)
  })
}

list(groups = study_groups, strata = study_strata)
