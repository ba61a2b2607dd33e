test_that("components take a new order, reference and names, and predict as before", {
  data <- transform(households[1:400, ], x = sin(1:400), w = cos(1:400))
  fit <- quietly(factor_mixture(
    ~ stove + fridge + tv + video + car, data, 3, 0, mixing = ~x, chains = 1, iter = 60, warmup = 30, seed = 1
  ))
  order <- c(poor = 3, rich = 1, middle = 2)
  named <- quietly(reorder(fit, order))
  expect_equal(cluster_probabilities(named), `colnames<-`(cluster_probabilities(fit)[, order], names(order)))
  expect_equal(cluster_labels(named), factor(cluster_labels(fit), order, names(order)))
  expect_equal(predict(named), predict(fit))
  expect_equal(coef(named)[["gamma[3,x]"]], coef(fit)[["gamma[2,x]"]] - coef(fit)[["gamma[3,x]"]])
  shares <- component_shares(named)
  expect_equal(shares$component, factor(names(order), names(order)))
  expect_equal(shares$mean, component_shares(fit)$mean[order])
  expect_named(modal_responses(named), c("item", names(order)))
  expect_output(print(named), "Names: +1 poor, 2 rich, 3 middle")
  for (type in c("responses", "means", "hellinger")) {
    drawn <- ggplot2::ggplot_build(plot(named, type))$plot$data
    expect_match(as.character(drawn$component[1]), "poor")
  }

  again <- quietly(reorder(named, c(2, 3, 1)))
  expect_equal(coef(again), coef(fit))
  expect_equal(levels(cluster_labels(again)), c("rich", "middle", "poor"))
  expect_message(longer <- suppressWarnings(extend(named, 5)), "numbered afresh")
  expect_type(cluster_labels(longer), "integer")

  later <- quietly(outcome_regression(named, w ~ component, data, chains = 1, iter = 40, warmup = 20))
  expect_equal(names(coef(later))[2:3], c("beta[w,componentrich]", "beta[w,componentmiddle]"))
  expect_equal(as.character(component_summary(later)$other_component[4]), "poor")
  expect_refusal(reorder(fit, c(1, 1, 2)), "numbers from 1 to 3")
  expect_refusal(reorder(fit, c(a = 1, a = 2, b = 3)), "a different name")
})

test_that("a weighted spatial mixture's effects follow its components", {
  fit <- quietly(spatial_mixture(
    math ~ lunch, transform(pupils[1:600, ], w = 1:2), "district", districts, weights = "w", chains = 1,
    iter = 60, warmup = 30, seed = 1
  ))
  named <- quietly(reorder(fit, c(high = 2, low = 1)))
  effects <- function(fit, which) subset(area_effects(fit), parameter == "phi" & component == which)$mean
  expect_equal(effects(named, "high"), effects(fit, 2), tolerance = 1e-6)
  expect_equal(component_summary(named)$mean, rev(component_summary(fit)$mean), tolerance = 1e-3)
  expect_equal(colnames(cluster_weights(named)), c("high", "low"))
})
