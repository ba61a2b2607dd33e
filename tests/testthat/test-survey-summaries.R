one_draw_fit <- survey_fit(iter = 21, warmup = 20, chains = 1)
draw <- survey_draws(one_draw_fit)[1, ]
unanswered <- gappy_survey()[6, ]

answering <- function(...) {
  row <- unanswered
  for (item in names(list(...))) row[[item]][1] <- list(...)[[item]]
  row
}

test_that("response probabilities, modal responses and Hellinger distances follow from the model", {
  table <- response_probabilities(one_draw_fit)
  fuel <- sapply(
    1:2,
    function(g) sapply(levels(unanswered$fuel), function(level) over_trait(draw, answering(fuel = level), g))
  )
  expect_equal(table$mean[table$item == "fuel"], as.vector(fuel), tolerance = 1e-7)
  car <- stats::pnorm(draw[["mu[2,car]"]] / sqrt(1 + draw[["lambda[2,car,1]"]]^2))
  expect_equal(table$mean[table$item == "car" & table$level == "yes" & table$component == 2], car)
  modes <- modal_responses(one_draw_fit, all = TRUE)
  expect_equal(
    unlist(modes[modes$item == "fuel", -1]), rownames(fuel)[apply(fuel, 2, which.max)], ignore_attr = TRUE
  )
  expect_equal(modal_responses(one_draw_fit)$item, modes$item[modes$component_1 != modes$component_2])
  distances <- hellinger_distances(one_draw_fit)$mean
  expect_equal(distances[3], sqrt(1 - sum(sqrt(fuel[, 1] * fuel[, 2]))), tolerance = 1e-6)
  density <- function(x, g) {
    variance <- draw[[sprintf("lambda[%d,income,1]", g)]]^2 + draw[["sigma2[income]"]]
    stats::dnorm(x, draw[[sprintf("mu[%d,income]", g)]], sqrt(variance))
  }
  overlap <- stats::integrate(
    function(x) sqrt(density(x, 1) * density(x, 2)), -150, 200, rel.tol = 1e-10
  )$value
  expect_equal(distances[4], sqrt(1 - overlap), tolerance = 1e-5)
})

test_that("predictions are the chances of answering again", {
  row <- answering(tv = "yes", rooms = "more")
  joint <- function(row) sum(draw[1:2] * sapply(1:2, over_trait, draw = draw, row = row))
  predicted <- predict(one_draw_fit, row)
  expect_equal(
    predicted$mean[1], joint(answering(tv = "yes", rooms = "more", car = "yes")) / joint(row),
    tolerance = 1e-7
  )
  expect_equal(
    predicted$mean[3], joint(answering(tv = "yes", rooms = "more", fuel = "gas")) / joint(row),
    tolerance = 1e-7
  )
  expect_equal(matrix(predict(one_draw_fit)$mean, ncol = 6, byrow = TRUE), unname(fitted(one_draw_fit)))
  expect_equal(
    residuals(one_draw_fit)[1, "rooms"] + fitted(one_draw_fit)[1, "rooms"],
    c(rooms = as.integer(gappy_survey()$rooms[1]))
  )
})

test_that("the tSSPR compares the commonest patterns with their expected counts", {
  result <- pattern_fit(one_draw_fit, patterns = 3)
  complete <- stats::na.omit(gappy_survey()[-4])
  expect_equal(result$patterns$.observed, as.vector(sort(table(do.call(paste, complete)), TRUE)[1:3]))
  expected <- sapply(1:3, function(i) {
    nrow(complete) * sum(
      draw[1:2] * sapply(1:2, over_trait, draw = draw, row = data.frame(result$patterns[i, ], income = NA))
    )
  })
  expect_equal(result$tsspr, sum((result$patterns$.observed - expected)^2 / expected), tolerance = 1e-6)
  replicates <- withr::with_seed(
    1, replicate(200, pattern_fit(one_draw_fit, 3, "replicated")$patterns$.expected)
  )
  expect_lt(max(abs(rowMeans(replicates) - expected) / sqrt(expected / 200)), 4.5)
})

test_that("latent residuals are standard normal under the true parameters", {
  fit <- survey_fit(gappy_survey(4000), iter = 3, warmup = 2, chains = 1)
  truth <- with(
    mixed_parameters, c(mu[, 1], lambda[[1]], mu[, 2], lambda[[2]], 1.2, sigma2, log(pi[2] / pi[1]))
  )
  fit$draws[seq_along(truth), ] <- truth
  residuals <- latent_residuals(fit, rows = 1:4000)[1, , ]
  expect_equal(unname(is.na(residuals[4, ])), 1:6 %in% 3:4)
  expect_gt(min(apply(residuals, 2, function(values) stats::ks.test(values, "pnorm")$p.value)), 1e-5)
})

test_that("the principal-component index matches prcomp, with its 40/40/20 groups", {
  survey <- mixed_survey(200)
  index <- pca_index(survey_fit(survey, iter = 2))
  indicators <- with(
    survey,
    cbind(
      car == "yes", outer(rooms, levels(rooms), "=="), outer(fuel, levels(fuel), "=="), income, tv == "yes"
    )
  )
  expect_equal(abs(stats::cor(index$score, stats::prcomp(indicators, scale. = TRUE)$x[, 1])), 1)
  expect_gt(stats::cor(index$score, survey$income), 0)
  expect_equal(tabulate(index$group), c(80, 80, 40))
})

test_that("every survey plot draws, with labelled axes", {
  fit <- survey_fit()
  expect_equal(cluster_uncertainty(fit), 1 - apply(cluster_probabilities(fit), 1, max))
  needs_more <- c("shares", "residuals", "n_components", "dif", "index", "ranks")
  for (type in setdiff(names(model_plots(fit)), needs_more)) {
    plot <- plot(fit, type)
    expect_gt(nrow(ggplot2::layer_data(plot)), 0)
    expect_true(all(nzchar(c(plot$labels$x, plot$labels$y))))
  }
  expect_equal(plot(fit, "tsspr", others = survey_fit(components = 1))$data$components, 2:1)
  expect_refusal(plot(fit, "means", items = "radio"), "radio")
})
