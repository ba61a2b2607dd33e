# A ring of seven areas with one heavy chord. Area "b" has no rows, so the sites are not in the graph's order.
ring_weights <- function() {
  weights <- matrix(0, 7, 7, dimnames = rep(list(letters[1:7]), 2))
  weights[cbind(c(1:7, 1), c(2:7, 1, 4))] <- c(rep(1, 7), 3)
  weights + t(weights)
}

ring_rows <- data.frame(
  place = rep(c("g", "a", "c", "d", "e", "f"), 2), x = c(6, 0, 2, 3, 4, 5), y = c(1, 0, 2, 0, 3, 1),
  z = c(0.9, 2.1, 1.6, 0.2, -1.7, -1.2, 0.3, 1.5, 2.2, -0.3, -1.1, -1.9)
)

ring_fit <- function(field, partition = NULL, ..., data = ring_rows) {
  tiny_partition(data, partition = partition, field = field, area = "place", graph = ring_weights(), ...)
}

# From the definitions. The edges' weights are in units of their mean, unless `Lambda` is given a prior.
covariances_with <- function(weights) {
  laplacian <- diag(rowSums(weights)) - weights
  intrinsic <- solve(laplacian + 1 / 7) - 1 / 7
  list(
    car = function(xi) stats::cov2cor(solve(diag(rowSums(weights)) - xi * weights)),
    leroux = function(xi) solve(xi * laplacian + (1 - xi) * diag(7)),
    bym2 = function(xi) xi * intrinsic / exp(mean(log(diag(intrinsic)))) + (1 - xi) * diag(7)
  )
}

ring_covariances <- covariances_with(ring_weights() / 1.25)

ring_fields <- list(car = field_car(), leroux = field_leroux(), bym2 = field_bym2())

# Posterior means by quadrature, under beta ~ N(0, 1), Lambda ~ gamma(2, 1) and Sigma ~ inverse gamma(3, 1).
ring_posterior <- function(covariance, lowest) {
  logs <- seq(-4, 3, by = 0.2)
  grid <- expand.grid(Lambda = exp(logs), Sigma = exp(logs))
  areas <- match(ring_rows$place, letters)
  parts <- lapply(lowest + (1 - lowest) * (1:60 - 0.5) / 60, function(xi) {
    axes <- eigen(covariance(xi)[areas, areas], symmetric = TRUE)
    turned <- crossprod(axes$vectors, cbind(ring_rows$z, 1, covariance(xi)[areas, 2]))
    precisions <- 1 / (outer(grid$Lambda, axes$values) + grid$Sigma)
    inner <- function(a, b) drop(precisions %*% (turned[, a] * turned[, b]))
    beta <- inner(1, 2) / (1 + inner(2, 2))
    deviance <- inner(1, 1) - beta * inner(1, 2) + log1p(inner(2, 2)) - rowSums(log(precisions))
    prior <- grid$Lambda^2 * exp(-grid$Lambda) * grid$Sigma^-3 * exp(-1 / grid$Sigma)
    theta <- grid$Lambda * (inner(1, 3) - beta * inner(2, 3))
    cbind(prior * exp(-deviance / 2), xi, grid$Lambda, grid$Sigma, theta)
  })
  table <- do.call(rbind, parts)
  colSums(table[, 1] * table[, -1]) / sum(table[, 1])
}

test_that("a field on a graph has the posterior of dense algebra, in an area without rows too", {
  prior <- list(
    beta = list(mean = 0, variance = 1), Lambda = list(shape = 2, rate = 1), Sigma = list(df = 6, scale = 2)
  )
  for (kind in names(ring_fields)) {
    fit <- ring_fit(ring_fields[[kind]], prior = replace(prior, "xi", list(list(upper = 1))), iter = 4000)
    draws <- t(draws_at(fit, match(c("xi[z]", "Lambda[z]", "Sigma[z,z]", "theta[z,b]"), fit$variables$name)))
    lowest <- if (kind == "car") -1 else 0
    expect_means(draws, ring_posterior(covariances_with(ring_weights())[[kind]], lowest))
    expect_equal(
      predict(fit, data.frame(place = "b"), draws = nrow(draws))$mean,
      mean(draws[, 4]) + mean(base_draws(fit, "beta"))
    )
    expect_equal(subset(area_effects(fit), area == "b")$mean, mean(draws[, 4]))
  }
})

test_that("implied correlations and simulated fields have that covariance", {
  areas <- match(ring_rows$place, letters)
  for (kind in names(ring_fields)) {
    fit <- ring_fit(ring_fields[[kind]], iter = 20)
    expect_equal(
      implied_correlations(fit, parameters = list(Lambda = 2, xi = 0.7, Sigma = 0.5)),
      stats::cov2cor(2 * ring_covariances[[kind]](0.7)[areas, areas] + diag(0.5, 12)),
      tolerance = 1e-6, ignore_attr = TRUE
    )
  }
  parameters <- list(beta = matrix(0, 1, 400), Sigma = 1, Lambda = 2, xi = 0.9)
  drawn <- simulate_spatial_partition(
    ~1, ring_rows, parameters = parameters, partition = NULL, field = field_bym2(), area = "place",
    graph = ring_weights(), seed = 1
  )
  # An element's standard error is at most about 0.2.
  sampled <- tcrossprod(attr(drawn, "truth")$mean) / 400
  expect_lt(max(abs(sampled - 2 * ring_covariances$bym2(0.9)[areas, areas])), 0.7)
})

test_that("held-out areas keep their place in the field", {
  fit <- ring_fit(field_leroux(), cohesion_auxiliary())
  fewer <- with_fewer_rows(without_draws(fit), which(ring_rows$place[fit$rows] != "d"))
  sites <- match(c("a", "b", "d"), effect_ids(fewer))
  expect_equal(
    unit_field_covariance(fewer, 0.6, sites), ring_covariances$leroux(0.6)[c(1, 2, 4), c(1, 2, 4)],
    tolerance = 1e-6, ignore_attr = TRUE
  )
  result <- suppressWarnings(cross_validate(fit, folds = rep(1:3, 4), iter = 60, seed = 1))
  expect_true(all(is.finite(result$rows$log_density)))
})

test_that("polygons are the graph, and independent effects on a graph need no coordinates", {
  skip_if_not_installed("sf")
  cells <- sf::st_make_grid(sf::st_as_sfc(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 4, ymax = 3))), 1)
  fit <- tiny_partition(sf::st_sf(z = ring_rows$z, geometry = cells), field = field_leroux())
  expect_equal(fit$graph$edges, area_graph(cells)$edges)
  expect_s3_class(plot(fit, "prediction"), "ggplot")
  bare <- ring_fit(field_iid(), contiguous_regions(), data = ring_rows[c("place", "z")])
  expect_true(is.finite(predict(bare, data.frame(place = "b"))$mean))
  expect_true(all(is.finite(implied_correlations(bare))))
})

test_that("a field on a graph refuses what it says nothing of", {
  fit <- ring_fit(field_car(), iter = 20)
  expect_refusal(predict(fit, data.frame(place = "q")), "\"q\".*nothing of a site outside the graph")
  expect_refusal(predict(fit, data.frame(x = 1, y = 2)), "nothing of a site outside the graph")
  expect_refusal(ring_fit(field_icar()), "sums to zero")
  expect_refusal(ring_fit(field_car(decay = 0.1)), "no coordinates: \"b\"")
  expect_refusal(ring_fit(field_gp()), "`graph` has no effect")
  expect_refusal(ring_fit(field_car(), contiguous_regions(graph = ring_weights())), "Both `graph` and")
  expect_refusal(implied_correlations(fit, parameters = list(xi = 1)), "between -1 and 1")
  expect_message(
    ring_fit(field_car(), cohesion_auxiliary(), data = transform(ring_rows, x = replace(x, 8, 9))),
    "first row.*row 8"
  )
})

test_that("implied correlations of one outcome of several take in every process", {
  fit <- joint_fit(field = field_gp())
  given <- list(T = 1, Sigma = 0.5, tau2 = c(2, 3), decay = c(0.1, 0.4))
  loading <- stats::median(base_draws(fit, "gamma")) * sqrt(fit$prior$tau2$rate[1] / fit$prior$tau2$rate[2])
  distance <- sqrt(sum(diff(as.matrix(schools[c(1, 3), c("x", "y")]))^2))
  covariance <- cluster_similarity(fit, c(1, 3))[1, 2] + 2 * loading^2 * exp(-0.1 * distance) +
    3 * exp(-0.4 * distance)
  expect_equal(
    implied_correlations(fit, c(1, 3), given, outcome = "education")[1, 2], covariance / (4.5 + 2 * loading^2)
  )
})
