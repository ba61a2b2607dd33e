# Fields with a spatial share, against the exact posterior of a normal model on a small map.

# A 4 by 4 lattice, a detached path of three areas, and an island.
shared_map <- function() {
  weights <- matrix(0, 20, 20, dimnames = rep(list(paste0("a", 1:20)), 2))
  weights[1:16, 1:16] <- as.matrix(dist(expand.grid(1:4, 1:4))) == 1
  weights[17:19, 17:19] <- as.matrix(dist(1:3)) == 1
  weights
}

laplacian <- function(weights) diag(rowSums(weights)) - weights

leroux_covariance <- function(weights, share) {
  solve(share * laplacian(weights) + (1 - share) * diag(nrow(weights)))
}

bym2_covariance <- function(weights, share) {
  covariance <- diag(nrow(weights))
  for (piece in list(1:16, 17:19)) {
    level <- 1 / length(piece)
    intrinsic <- solve(laplacian(weights[piece, piece]) + level) - level
    covariance[piece, piece] <- share * intrinsic / exp(mean(log(diag(intrinsic)))) +
      (1 - share) * diag(length(piece))
  }
  covariance
}

cases <- list(leroux = list(field_leroux(), leroux_covariance), bym2 = list(field_bym2(), bym2_covariance))

for (kind in names(cases)) {
  test_that(paste("the posterior under", kind, "is that of exact quadrature"), {
    weights <- shared_map()
    covariance <- function(share) cases[[kind]][[2]](weights, share)
    rows <- data.frame(area = rep(rownames(weights)[-6], each = 3))
    areas <- match(rows$area, rownames(weights))
    rows$y <- withr::with_seed(
      1, drop(rnorm(20) %*% chol(covariance(0.8)))[areas] + rnorm(nrow(rows), 1, 0.7)
    )
    fit <- spatial_mixture(
      y ~ 1, rows, "area", weights, components = 1, field = cases[[kind]][[1]],
      prior = quadrature_prior, iter = 1000, warmup = 200, seed = 1
    )
    expect_exact_field_posterior(fit, "xi[1]", rows$y, areas, covariance, (1:30 - 0.5) / 30)
  })
}

test_that("with a row in each area, the independent part of BYM2 is said to be confounded", {
  rows <- data.frame(area = rownames(shared_map()), y = sin(1:20))
  expect_warning(
    spatial_mixture(y ~ 1, rows, "area", shared_map(), 1, field = field_bym2(), prior_only = TRUE, seed = 1),
    "cannot tell the independent part", class = "spatlatent_confounded_field"
  )
})

test_that("BYM2 does not depend on the size of the graph's weights", {
  rows <- data.frame(area = rep(rownames(shared_map()), 4), y = sin(1:80))
  draws <- function(unit) {
    spatial_mixture(
      y ~ 1, rows, "area", unit * shared_map(), 1, field = field_bym2(), prior = list(Lambda = list(sd = 1)),
      prior_only = TRUE, iter = 500, seed = 1
    )$draws
  }
  expect_equal(draws(50), draws(1), tolerance = 1e-6)
})
