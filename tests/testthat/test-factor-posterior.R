test_that("every structure matches dense algebra", {
  skip_if_not_installed("mvtnorm")
  data <- gappy_census()
  y <- as.matrix(data[5:8])
  distances <- as.matrix(dist(data[3:4]))
  fields <- c(list(NULL, field_gp()), unlist(lapply(c(TRUE, FALSE), function(rescale) {
    Map(
      field_car, c("adjacency", "neighbours", "distance", "adjacency", "normalised", "normalised"),
      c(0, 0, 0, 0.03, 0, 0.03), rescale
    )
  }), recursive = FALSE))
  for (field in fields) {
    fit <- census_fit(data, coords = c("x", "y"), field = field, chains = 1, iter = 21, warmup = 20)
    value <- function(base) if (base %in% fit$variables$base) summary(fit, variables = base)$mean
    psi <- dense_psi(field, c(value("omega"), value("decay")), as.matrix(districts), distances)
    precision <- solve(psi / sqrt(outer(data$households, data$households)))
    expected <- vapply(c(1, 3, 49, 52), function(i) {
      seen <- !is.na(y[i, ])
      index <- -sum(precision[i, -i] * value("index")[-i]) / precision[i, i]
      covariance <- tcrossprod(value("lambda")) / precision[i, i] + diag(value("sigma2")) / data$households[i]
      means <- value("beta") + value("lambda") * index
      mvtnorm::dmvnorm(y[i, seen], means[seen], covariance[seen, seen], log = TRUE)
    }, 0)
    expect_equal(pointwise_log_lik(fit)[1, c(1, 3, 49, 52)], expected, tolerance = 1e-6)
    weights <- value("lambda") / value("sigma2")
    gaps <- replace(sweep(y, 2, value("beta")), is.na(y), 0)
    information <- data$households * drop((!is.na(y)) %*% (weights * value("lambda")))
    means <- solve(precision + diag(information), data$households * drop(gaps %*% weights))
    expect_equal(area_index(fit, ranks = "expected")$rank, unname(rank(means)))
  }
})

test_that("rescaled, structures 3A and 3B are one model", {
  draw <- function(...) {
    simulate_spatial_factor(
      census[1], "district", districts, field = field_car(...), seed = 1,
      parameters = list(lambda = 1, sigma2 = 1, omega = 0.15)
    )$y1
  }
  expect_equal(draw("adjacency"), draw("neighbours"), tolerance = 1e-6)
  expect_gt(max(abs(draw("adjacency", rescale = FALSE) - draw("neighbours", rescale = FALSE))), 0.1)
})

# Random-walk Metropolis on the dense marginal likelihood, with the means and index integrated out.
dense_factor_sampler <- function(y, adjacency, start, spread, iterations) {
  n <- nrow(y)
  scaled <- adjacency / sqrt(outer(rowSums(adjacency), rowSums(adjacency)))
  spectrum <- eigen(scaled, symmetric = TRUE)
  log_posterior <- function(theta) {
    lambda <- theta[1:3]
    sd <- exp(theta[4:6] / 2)
    omega <- tanh(theta[7] / 2)
    deviations <- sqrt(drop(spectrum$vectors^2 %*% (1 / (1 - omega * spectrum$values))))
    field <- (diag(n) - omega * scaled) * tcrossprod(deviations)
    cross <- matrix(lambda / sd^2, n, 3, byrow = TRUE)
    root <- chol(rbind(
      cbind(field + diag(sum(lambda^2 / sd^2), n), cross), cbind(t(cross), diag(n / sd^2 + 1 / 4))
    ))
    explained <- backsolve(root, c(y %*% (lambda / sd^2), colSums(y) / sd^2), transpose = TRUE)
    sum(log(1 - omega * spectrum$values)) / 2 + sum(log(deviations)) - sum(log(diag(root))) -
      n * sum(log(sd)) + (sum(explained^2) - sum(colSums(y^2) / sd^2)) / 2 -
      sum(lambda^2) / 8 - sum(2 * theta[4:6] + 0.5 / sd^2) + log(1 - omega^2)
  }
  draws <- matrix(start, iterations, 7, byrow = TRUE)
  current <- log_posterior(start)
  for (i in 2:iterations) {
    proposal <- draws[i - 1, ] + drop(rnorm(7) %*% spread)
    proposed <- if (proposal[1] > 0) log_posterior(proposal) else -Inf
    accept <- log(runif(1)) < proposed - current
    draws[i, ] <- if (accept) proposal else draws[i - 1, ]
    if (accept) current <- proposed
  }
  draws
}

test_that("the posterior matches a plain R sampler on real data where omega presses on its bound", {
  skip_unless_long_tests()
  for (package in c("Guerry", "spdep")) skip_if_not_installed(package)
  france <- sf::st_as_sf(Guerry::gfrance85)
  graph <- area_graph(france)
  y <- scale(with(france, cbind(literacy = Literacy, commerce = Commerce, suicides = log(Suicides))))
  prior <- list(
    beta = c(mean = 0, variance = 4), lambda = c(variance = 4), sigma2 = c(shape = 2, rate = 0.5),
    omega = c(lower = -1, upper = 1)
  )
  fit <- spatial_factor(~., data.frame(y), graph = graph, prior = prior, iter = 3000, warmup = 500, seed = 1)
  ours <- posterior::as_draws(fit, c("lambda", "sigma2", "omega"))
  expect_gt(median(ours[, , 7]), 0.99)
  ours[, , 4:6] <- log(ours[, , 4:6])
  ours[, , 7] <- 2 * atanh(ours[, , 7])
  variables <- c(sprintf("lambda[%s,1]", colnames(y)), sprintf("sigma2[%s]", colnames(y)), "omega[1]")
  inputs <- list(y = y, adjacency = as.matrix(graph), variables = variables, sampler = dense_factor_sampler)
  theirs <- reference_moments("factor", inputs, {
    # Pilot runs shape the proposal, so that it owes nothing to the sampler under test.
    draws <- sampler(y, adjacency, c(1, -1, -1, -1, -1, -1, 5), diag(0.1, 7), 3000)
    for (iterations in c(5000, 10000, 600000)) {
      draws <- sampler(y, adjacency, draws[nrow(draws), ], 0.8 * chol(cov(draws)), iterations)
    }
    `colnames<-`(draws, variables)
  })
  expect_same_posterior(ours, theirs)
})

test_that("95% rank intervals cover 95% in simulation", {
  skip_unless_long_tests()
  graph <- lattice(12)
  coverage <- vapply(1:30, function(seed) {
    data <- simulate_spatial_factor(
      data.frame(id = graph$ids, size = 1 + 1:144 %% 4), "id", graph, size = "size", seed = seed,
      parameters = list(lambda = c(1, 0.8, 0.7, 0.6), sigma2 = c(0.3, 0.4, 0.5, 0.6), omega = 0.95)
    )
    fit <- tolerantly(
      spatial_factor(~., data, "id", graph, size = "size", iter = 300, warmup = 100, seed = seed)
    )
    truth <- rank(attr(data, "truth")$index)
    with(area_index(fit), mean(rank_lower <= truth & truth <= rank_upper))
  }, 0)
  # Whole-number ends make an interval a little wider than its level.
  error <- 4.5 * sd(coverage) / sqrt(30)
  expect_gt(mean(coverage), 0.95 - error)
  expect_lt(mean(coverage), 0.96 + error)
})

test_that("two factors are found, with or without a field", {
  skip_unless_long_tests()
  graph <- lattice(25)
  lambda <- cbind(c(1, 0.9, 0.9, 0.8, 0, 0, 0), c(0, 0, 0, 0, 0.8, 0.7, 0.6))
  data <- simulate_spatial_factor(
    data.frame(id = graph$ids), "id", graph, seed = 1,
    parameters = list(lambda = lambda, sigma2 = 0.25, omega = c(0.9, -0.5))
  )
  for (field in list(NULL, field_car())) {
    fit <- expect_silent(spatial_factor(~., data, "id", graph, factors = 2, field = field, seed = 1))
    expect_lt(max(abs(summary(fit, variables = "lambda")$mean - lambda)), 0.2)
    expect_gt(min(diag(cor(matrix(area_index(fit)$mean, ncol = 2), attr(data, "truth")$index))), 0.88)
  }
  omega <- summary(fit, variables = "omega")
  expect_lt(max(abs(omega$mean - c(0.9, -0.5)) / omega$sd), 4)
})

test_that("covariates on the indicators and on the index are recovered", {
  withr::local_seed(1)
  data <- data.frame(x = rnorm(800), z = rnorm(800, 5))
  index <- 0.7 * (data$z - mean(data$z)) + rnorm(800)
  data[c("a", "b", "c")] <- outer(index, c(1, -0.8, 0.6)) + outer(data$x, 1:3) + rnorm(2400, sd = 0.5)
  fit <- spatial_factor(cbind(a, b, c) ~ x, data, field = NULL, index = ~z, seed = 1)
  table <- summary(fit, variables = c("beta", "lambda", "alpha"))
  expect_identical(table$variable[c(2, 10)], c("beta[a,x]", "alpha[1,z]"))
  expect_lt(max(abs(table$mean - c(0, 1, 0, 2, 0, 3, 1, -0.8, 0.6, 0.7)) / table$sd), 4)
})

test_that("prior_only draws the prior, with a positive first loading", {
  fit <- census_fit(prior = "published", prior_only = TRUE, iter = 1000, warmup = 0)
  draws <- named_draws(fit, c("lambda", "omega", "index"))
  p_values <- c(
    ks.test(draws[, 1]^2 / 1e4, "pchisq", 1)$p.value,
    ks.test(draws[, "omega[1]"], "punif", -1, 1)$p.value,
    ks.test(draws[, "index[D07,1]"] * sqrt(census$households[7]), "pnorm")$p.value
  )
  expect_gt(min(p_values), 1e-5)
  expect_gt(min(draws[, 1]), 0)
})

test_that("elect80 converges, islands and all, and says that one indicator has become the index", {
  skip_unless_long_tests()
  for (package in c("sp", "spData")) skip_if_not_installed(package)
  expect_warning(
    fit <- despite(
      spatial_factor(~., spData::elect80@data[-1], graph = spData::e80_queen, seed = 1),
      "unexplained_indicators"
    ),
    "`pc_college` has become the index", class = "spatlatent_dominant_indicator"
  )
  expect_output(print(fit), "1 detached piece, 4 islands.*Converged")
})
