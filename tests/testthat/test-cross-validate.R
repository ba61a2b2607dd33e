test_that("a regression's held-out densities are Student's", {
  data <- regression_data()
  vague <- list(beta = list(variance = 1e6), Sigma = list(df = 1e-4, scale = 1e-4))
  result <- cross_validate(regression_fit(data, prior = vague), data$place, iter = 3000, seed = 1)
  exact <- numeric(nrow(data))
  for (place in unique(data$place)) {
    held <- data$place == place
    guess <- predict(lm(y ~ x, data[!held, ]), data[held, ], se.fit = TRUE)
    scale <- sqrt(guess$se.fit^2 + guess$residual.scale^2)
    exact[held] <- dt((data$y[held] - guess$fit) / scale, guess$df, log = TRUE) - log(scale)
  }
  expect_lt(max(abs(result$rows$log_density - exact)), 0.04)
  expect_equal(
    result$estimates["elpd_kfold", ], c(Estimate = sum(exact), SE = sqrt(60) * sd(exact)), tolerance = 0.01
  )
  expect_output(print(result), "9-fold")
})

for (model in c("mixture", "factor", "survey")) {
  test_that(paste("leaving one row out agrees with its conditional predictive ordinate:", model), {
    fit <- fit_model(model, iter = 700, warmup = 100)
    held <- 7
    job <- list(
      fit = without_draws(fit), control = new_control(2, 700, 100, 1, 2, 2, FALSE, NULL), held = held
    )
    ordinate <- pointwise_criteria(fit)[held, "log_harmonic_mean"]
    expect_lt(abs(quietly(run_fold(job))$log_density - ordinate), 0.15)
  })
}

test_that("a partition model scores held-out sites as a fit without them predicts them", {
  data <- schools[1:40, ]
  fit <- quietly(spatial_partition(score ~ education, data, iter = 20, seed = 1))
  held <- match(c(3, 17), fit$rows)
  trained <- sample_quietly(with_fewer_rows(without_draws(fit), seq_len(40)[-held]), 2, 50, 20, 1)
  expect_equal(site_count(trained), 38)
  densities <- vapply(
    c(3, 17), function(row) predict_density(trained, data[row, ], grid = list(score = data$score[row]))$mean,
    0
  )
  expect_equal(held_out_density(trained, fit, held), log(densities))
})

for (model in names(model_calls)) {
  test_that(paste("folds by area and by block keep places whole:", model), {
    fit <- model_fit(model)
    places <- row_places(fit)$of_row
    for (by in c("area", "block")) {
      folds <- assign_folds(fit, 4, by, 1)[fit$rows]
      expect_equal(nrow(unique(cbind(places, folds))), length(unique(places)))
      expect_equal(nlevels(folds), 4)
    }
    result <- quietly(cross_validate(fit, 2, "block", iter = 60, seed = 1))
    expect_equal(which(is.finite(result$rows$log_density)), sort(fit$rows))
    other <- quietly(loo::kfold(fit, K = 2, iter = 60, seed = 1))
    expect_equal(
      abs(sum(loo::loo_compare(result, other)[, "elpd_diff"])), abs(result$estimates[1] - other$estimates[1])
    )
  })
}

test_that("blocks are compact and even, from coordinates or from a graph alone", {
  points <- as.matrix(expand.grid(1:12, 1:6))
  blocks <- spatial_blocks(points, rep(1, 72), 3)
  expect_equal(blocks, (points[, 1] + 3) %/% 4)
  graph <- area_graph(1 * (as.matrix(dist(points)) == 1))
  blocks <- spatial_blocks(graph_points(graph), rep(1, 72), 4)
  expect_equal(tabulate(blocks), rep(18, 4))
  expect_gt(mean(blocks[graph$edges$from] == blocks[graph$edges$to]), 0.75)
})

test_that("bad folds are refused, and a fold that fails is reported", {
  fit <- model_fit("partition")
  expect_refusal(cross_validate(fit, 61), "from 2 to 60")
  expect_refusal(cross_validate(fit, 1:3), "each of the 60 rows")
  expect_refusal(cross_validate(fit, by = "site"), "\"block\"")
  expect_warning(
    result <- unconverged(cross_validate(fit, c(1, rep(2, 59)), iter = 20)), "1 fold",
    class = "spatlatent_failed"
  )
  expect_equal(is.na(result$folds$elpd), c(FALSE, TRUE))
  expect_output(print(result), "Fold 2: .*one site")
})

test_that("folds by area take each area for one observation in their errors", {
  data <- small_data()
  validate <- function(...) {
    quietly(cross_validate(short_fit(data, components = 1, ...), 2, "area", iter = 30, seed = 1))
  }
  error_of <- function(terms) {
    totals <- rowsum(terms - mean(terms), data$place)
    sqrt(length(totals)) * sd(totals)
  }
  spatial <- validate()
  flat <- validate(field = NULL)
  expect_equal(spatial$estimates["elpd_kfold", "SE"], error_of(spatial$rows$log_density))
  expect_equal(
    loo::loo_compare(spatial, flat)[2, "se_diff"], error_of(spatial$rows$log_density - flat$rows$log_density)
  )
})
