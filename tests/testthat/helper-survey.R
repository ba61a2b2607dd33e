mixed_items <- list(
  car = factor(c("no", "yes")), rooms = ordered(c("one", "two", "more"), c("one", "two", "more")),
  fuel = factor(c("wood", "gas", "power"), c("wood", "gas", "power")), income = numeric(),
  tv = factor(c("no", "yes"))
)

mixed_parameters <- list(
  mu = cbind(c(1, 1.5, -0.3, 1, 30, 0.8), c(-1, -0.2, 0.2, -1, 18, -0.5)),
  lambda = list(c(0.9, 0.7, -0.3, 0.8, 3, 0.6), c(0.6, 0.9, 0.2, 0.5, 2, 0.8)),
  threshold = list(rooms = 1.2), sigma2 = 6, pi = c(0.6, 0.4)
)

mixed_survey <- function(rows = 80, parameters = mixed_parameters, seed = 1) {
  simulate_factor_mixture(mixed_items, rows, parameters, seed = seed)
}

# Rows 2 to 5 each lack an answer, and row 6 lacks them all.
gappy_survey <- function(...) {
  survey <- mixed_survey(...)
  for (row in 2:5) survey[row, row - 1] <- NA
  survey[6, ] <- NA
  survey
}

survey_fit <- function(data = gappy_survey(), formula = ~., components = 2, ..., iter = 30, chains = 2,
                       seed = 1) {
  suppressMessages(suppressWarnings(
    factor_mixture(formula, data, components, ..., iter = iter, chains = chains, seed = seed),
    classes = c("spatlatent_unconverged", "spatlatent_empty")
  ))
}

# The chance or density of one row's answers given its traits, from the public names of a draw alone.
answers_given_traits <- function(draw, row, component, traits) {
  mean_of <- function(dim) {
    loadings <- draw[sprintf("lambda[%d,%s,%d]", component, dim, seq_along(traits))]
    draw[[sprintf("mu[%d,%s]", component, dim)]] + sum(loadings * traits)
  }
  fuel <- c(mean_of("fuel:gas"), mean_of("fuel:power"))
  largest <- function(own, other) {
    stats::integrate(
      function(t) stats::dnorm(t - own) * stats::pnorm(t - other), 0, Inf, rel.tol = 1e-10
    )$value
  }
  chosen <- as.integer(row$fuel) - 1
  cuts <- c(-Inf, 0, draw[["threshold[rooms,2]"]], Inf)
  prod(
    stats::pnorm(c(-1, 1)[row$car] * mean_of("car")), stats::pnorm(c(-1, 1)[row$tv] * mean_of("tv")),
    diff(stats::pnorm(cuts - mean_of("rooms")))[row$rooms],
    switch(paste(chosen), `NA` = NA, `0` = stats::pnorm(-fuel), largest(fuel[chosen], fuel[3 - chosen])),
    stats::dnorm(row$income, mean_of("income"), sqrt(draw[["sigma2[income]"]])),
    na.rm = TRUE
  )
}

# The integral of that, times a function of one trait, against the trait's prior.
over_trait <- function(draw, row, component, times = function(trait) 1) {
  integrand <- Vectorize(function(trait) {
    answers_given_traits(draw, row, component, trait) * stats::dnorm(trait) * times(trait)
  })
  stats::integrate(integrand, -9, 9, rel.tol = 1e-9, abs.tol = 1e-14)$value
}

survey_draws <- function(fit) {
  named_draws(fit, intersect(fit$base_order, fit$variables$base[fit$variables$role == "main"]))
}
