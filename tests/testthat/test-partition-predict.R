# Under one draw, the normal law of a new site's outcome in a cluster, by dense kriging.
kriged_law <- function(fit, draw, data, new, members, tau2 = "tau2[z]", decay = "decay[z]") {
  distances <- as.matrix(stats::dist(rbind(data[members, 1:2], new)))
  covariance <- draw[[tau2]] * exp(-draw[[decay]] * distances)
  last <- nrow(distances)
  weights <- solve(covariance[-last, -last], covariance[-last, last])
  c(
    mean = draw[["beta[z,(Intercept)]"]] + sum(weights * draw[paste0("theta[z,", members, "]")]),
    variance = covariance[last, last] - sum(weights * covariance[-last, last]) + draw[["Sigma[z,z]"]]
  )
}

new_site <- data.frame(x = -0.8, y = 0.1)

test_that("spatial regression predicts by kriging, from all sites or the nearest", {
  for (neighbours in c(Inf, 3)) {
    fit <- tiny_partition(
      partition = NULL, field = field_gp(neighbours = neighbours), scale_coords = "none", iter = 2000
    )
    members <- seq_len(min(7, neighbours))
    laws <- apply(named_draws(fit, c("beta", "Sigma", "tau2", "decay", "theta")), 1, function(draw) {
      kriged_law(fit, draw, seven_sites, new_site, members)
    })
    below <- function(value) mean(stats::pnorm(value, laws[1, ], sqrt(laws[2, ])))
    predicted <- predict(fit, new_site)
    expect_equal(predicted$mean, mean(laws[1, ]))
    expect_equal(predict_probability(fit, new_site, upper = c(z = -0.5))$mean, below(-0.5))
    expect_equal(
      predict_density(fit, new_site, grid = list(z = 0))$mean,
      mean(stats::dnorm(0, laws[1, ], sqrt(laws[2, ])))
    )
    # Independent draws would place each end to 0.0035.
    expect_lt(max(abs(c(below(predicted$lower), below(predicted$upper)) - c(0.025, 0.975))), 0.012)
    narrower <- predict(fit, new_site, interval = "mean")
    expect_true(narrower$lower > predicted$lower && narrower$upper < predicted$upper)
  }
})

test_that("a process per cluster is kriged within each cluster that the site may join", {
  fit <- tiny_partition(
    partition = cohesion_boundary(0.5, radius = 1.8), local = ~0, field = field_gp(per_cluster = TRUE),
    scale_coords = "none"
  )
  draws <- named_draws(fit, c("beta", "Sigma", "site_tau2", "site_decay", "theta"))
  labels <- partition_draws(fit)
  near <- as.matrix(stats::dist(rbind(seven_sites[1:2], new_site)))[8, 1:7] <= 1.8
  means <- vapply(seq_len(nrow(draws)), function(i) {
    clusters <- Filter(function(members) all(near[members]), split(1:7, labels[i, ]))
    means <- vapply(clusters, function(members) {
      own <- paste0(c("site_tau2", "site_decay"), "[z,", members[1], "]")
      kriged_law(fit, draws[i, ], seven_sites, new_site, members, own[1], own[2])[["mean"]]
    }, 0)
    stats::weighted.mean(c(means, draws[i, "beta[z,(Intercept)]"]), c(lengths(clusters), 0.5))
  }, 0)
  expect_equal(predict(fit, new_site)$mean, mean(means))
})

test_that("a fitted site keeps its cluster, and rows are answered in order whatever the threads", {
  fit <- joint_fit(field = field_gp())
  predicted <- predict(fit)
  expect_named(predicted, c("row", "outcome", "mean", "lower", "upper"))
  expect_equal(matrix(predicted$mean, ncol = 2, byrow = TRUE), unname(fitted(fit)))
  new <- schools[41:46, ]
  new$y[2] <- NA
  all_rows <- predict(fit, new, given = "education")
  expect_identical(is.na(all_rows$mean), 1:6 == 2)
  expect_equal(
    predict(fit, new[6:5, ], given = "education", cores = 1)[-1], all_rows[6:5, -1], ignore_attr = TRUE
  )
  expect_equal(
    predict(fit, new[3, ], given = c(education = new$education[3]))[-1], all_rows[3, -1], ignore_attr = TRUE
  )
  new$education[1] <- NA
  expect_equal(predict(fit, new, given = "education")$mean[1], predict(fit, new)$mean[1])
})

test_that("held-out error uses the fitted constants of a transformed outcome", {
  fit <- tiny_partition(schools[1:40, ], scale(score) ~ poly(education, 2))
  new <- schools[41:50, ]
  observed <- (new$score - mean(schools$score[1:40])) / stats::sd(schools$score[1:40])
  table <- criteria(fit, newdata = new)
  expect_equal(table$mspe, mean((observed - predict(fit, new)$mean)^2))
  expect_equal(table$mse, mean(residuals(fit)^2))
})

test_that("the conditional likelihood is the normal density about the site's own mean", {
  fit <- tiny_partition()
  draws <- named_draws(fit, c("Sigma", "effect"))
  means <- draws[, paste0("effect[z,(Intercept),", 1:7, "]")]
  exact <- stats::dnorm(rep(seven_sites$z, each = nrow(means)), means, sqrt(draws[, 1]), log = TRUE)
  expect_equal(as.vector(pointwise_log_lik(fit, conditional = TRUE)), as.vector(exact))
  expect_refusal(criteria(gappy_fit(), conditional = TRUE), "spatial_partition")
})

test_that("longitudes and latitudes are projected, also for new data in another system", {
  skip_if_not_installed("sf")
  places <- transform(schools[1:45, ], x = -70 + x / 100, y = -33 + y / 100)
  places <- sf::st_as_sf(places, coords = c("x", "y"), crs = 4326)
  expect_message(fit <- tiny_partition(places[1:40, ], score ~ 1), "projected")
  expect_equal(
    predict(fit, sf::st_transform(places[41:45, ], 32719)), predict(fit, places[41:45, ]), tolerance = 1e-6
  )
  expect_false(anyNA(predict(fit, prediction_grid(fit, 6))$mean))
  expect_refusal(predict(fit, schools), "sf object")
})

test_that("the grid lies within the sites' hull", {
  corner <- data.frame(x = c(0, 4, 0, 1), y = c(0, 0, 4, 1), z = 1:4, w = c(3, 1, 2, 9))
  grid <- prediction_grid(tiny_partition(corner, z ~ w), points = 5)
  expect_equal(nrow(grid), 15)
  expect_true(all(grid$x + grid$y <= 4 & grid$w == 2))
})

test_that("bad new data is refused", {
  fit <- joint_fit()
  expect_refusal(predict(fit, data.frame(x = 1)), "`y`, which `newdata` does not have")
  expect_refusal(predict(fit, data.frame(x = 1, y = Inf)), "`y` is Inf")
  expect_refusal(predict(fit, data.frame(x = 1, y = 1), given = "education"), "lacks the column `education`")
  expect_refusal(predict(fit, schools, given = "income"), "income")
  expect_refusal(predict(fit, schools, interval = "both"), "`interval`")
})
