# Simulated data in the shape of Neelon, Gelfand and Miranda's (2014) studies.

symmetric <- function(first, between, second) {
  matrix(c(first, between, between, second), 2)
}

north_carolina <- function() {
  counties <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)
  list(graph = spatlatent::area_graph(counties, id = "NAME"), births = counties$BIR79)
}

# Their Table 4. Income is in thousands of dollars from the median.
table_4 <- list(
  beta = list(
    cbind(math = c(349.25, -0.19, -3.12, -2.5, 0.03), reading = c(344.5, -1.74, -2.95, -2.98, 0.05)),
    cbind(math = c(358.04, 0.91, -3.35, -2.71, 0.02), reading = c(354.15, -0.37, -3.55, -2.73, 0.05))
  ),
  Sigma = list(symmetric(57.58, 35.26, 67.56), symmetric(36.08, 21.76, 40.52)),
  Lambda = list(symmetric(7.95, 4.58, 5.04), symmetric(3.35, 1.65, 1.69)),
  gamma = list(c(0.15, -0.04, -1.26, -0.89, 0.02)),
  tau2 = 0.43
)

# Their Table 2.
table_2 <- list(
  beta = list(cbind(math = 340, reading = 330), cbind(math = 360, reading = 345)),
  Sigma = list(symmetric(20, 10, 36), symmetric(50, 20, 40)),
  Lambda = list(symmetric(9, 3, 4), symmetric(4, 6, 16)),
  gamma = list(0.75),
  tau2 = 1
)

article_formula <- cbind(math, reading) ~ male + black + lunch + income

# Counties are sized by their births, and covariates have the frequencies of their Table 1.
article_data <- function(map, seed) {
  set.seed(seed)
  rows <- 78380
  home <- sample(100, rows, replace = TRUE, prob = map$births)
  pupils <- data.frame(
    county = map$graph$ids[home],
    male = stats::rbinom(rows, 1, 0.505),
    black = stats::rbinom(rows, 1, 0.322),
    lunch = stats::rbinom(rows, 1, 0.433),
    income = stats::rnorm(100, 0, 8.5)[home]
  )
  spatlatent::simulate_spatial_mixture(~ male + black + lunch + income, pupils, "county", map$graph, table_4)
}

equation_9_data <- function(map, seed) {
  pupils <- data.frame(county = rep(map$graph$ids, each = 80))
  spatlatent::simulate_spatial_mixture(~1, pupils, "county", map$graph, table_2, seed = seed)
}

lattice_graph <- function(rows, columns) {
  spatlatent::area_graph(spdep::cell2nb(rows, columns, type = "queen"))
}

# Table 4's components, with one continuous covariate, so that no two rows share a predictor.
large_data <- function(graph, rows, seed) {
  set.seed(seed)
  pupils <- data.frame(county = sample(graph$ids, rows, replace = TRUE), x = stats::rnorm(rows))
  parameters <- table_4
  parameters$beta <- lapply(table_4$beta, function(beta) beta[c(1, 4), ])
  parameters$gamma <- list(table_4$gamma[[1]][c(1, 4)])
  spatlatent::simulate_spatial_mixture(~x, pupils, "county", graph, parameters)
}

# Their second study: one skew t whose location and skewness vary by county. The article does not give
# the fields' covariances.
second_study <- list(
  beta = list(cbind(math = 350, reading = 360)), Sigma = list(symmetric(300, 50, 400)),
  alpha = list(c(2, -2)), nu = list(5),
  Lambda = list(symmetric(100, 30, 100)), skew_Lambda = list(symmetric(4, 0, 4))
)

second_study_data <- function(map, seed) {
  pupils <- data.frame(county = rep(map$graph$ids, each = 80))
  spatlatent::simulate_spatial_mixture(~1, pupils, "county", map$graph, second_study, seed = seed)
}

# Equation (9), with more parameters and a gender gap.
extended_data <- function(map, seed, more = list(), ...) {
  pupils <- data.frame(county = rep(map$graph$ids, each = 80), male = 0:1)
  parameters <- c(table_2, more)
  parameters$beta <- lapply(table_2$beta, rbind, c(1, -2))
  parameters$gamma <- list(c(0.75, 0))
  spatlatent::simulate_spatial_mixture(~male, pupils, "county", map$graph, parameters, seed = seed, ...)
}
