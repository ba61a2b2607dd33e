regions <- transform(census, region = rep_len(c("west", "east", "east"), nrow(census)))

index_matrix <- function(...) {
  unname(posterior::draws_of(area_index(..., summary = FALSE)$draws))
}

test_that("a larger area's index is its areas' weighted mean in each draw, and is ranked among its like", {
  fit <- model_fit("factor")
  members <- outer(regions$region, c("east", "west"), `==`) * regions$households
  expected <- index_matrix(fit) %*% proportions(members, 2)
  larger <- area_index(fit, lookup = regions[52:1, ], by = "region", weights = "households")
  expect_equal(larger$region, c("east", "west"))
  expect_equal(larger$mean, colMeans(expected))
  expect_equal(larger$upper, apply(expected, 2, quantile, 0.975, names = FALSE))
  expect_equal(larger$rank, rowMeans(apply(expected, 1, rank)))
  expect_equal(
    index_probabilities(fit, 2, lookup = regions, by = "region", weights = "households")$probability[3:4],
    larger$rank - 1
  )
})

test_that("classes with weights hold equal shares of the people", {
  fit <- model_fit("factor")
  lookup <- data.frame(district = census$district, people = rank(area_index(fit)$mean)^2)
  held <- function(table) tapply(table$probability * lookup$people, table$class, sum) / sum(lookup$people)
  expect_gt(max(held(index_probabilities(fit))), 0.4)
  expect_lt(max(abs(held(index_probabilities(fit, lookup = lookup, weights = "people")) - 0.2)), 0.015)
  drawn <- index_probabilities(fit, top = 0.2, summary = FALSE)
  expect_equal(unname(mean(drawn$draws)), index_probabilities(fit, top = 0.2)$probability)
  expect_labelled_plot(plot(fit, "deciles", lookup = lookup, weights = "people"))
})

test_that("a lookup must have each area once", {
  larger <- function(lookup, ...) area_index(model_fit("factor"), lookup = lookup, by = "region", ...)
  expect_refusal(larger(regions[-(2:3), ]), "lacks 2 areas: \"D02\", \"D03\"")
  expect_refusal(larger(regions[c(1:52, 7), ]), "repeats areas: D07 in rows 7, 53")
  expect_refusal(larger(regions[-1]), "lacks the column `district`")
  expect_refusal(
    larger(transform(regions, n = 1 * (region == "east")), weights = "n"), "every row of \"west\""
  )
  expect_refusal(area_index(model_fit("factor"), lookup = regions), "without `by` or `weights`")
  expect_message(larger(rbind(regions, transform(regions[1, ], district = "X"))), "left out, in row 53")
})

test_that("an independent area's score is the normal posterior under each draw", {
  fit <- quietly(spatial_factor(~ crowded + unemployed + no_car, census, "district", field = NULL, seed = 1))
  new <- data.frame(district = "new", crowded = 9, unemployed = 12, no_car = NA)
  expect_message(scores <- index_matrix(fit, newdata = new, standardise = FALSE), "lacks `no_car`")
  draws <- function(name) as.matrix(fit, name)[, 1:2]
  index <- as.matrix(fit, "index")
  prior_precision <- 1 / (1 + mean(apply(index, 1, sd))^2)
  precision <- prior_precision + rowSums(draws("lambda")^2 / draws("sigma2"))
  pulls <- draws("lambda") * sweep(-draws("beta"), 2, c(9, 12), "+") / draws("sigma2")
  standard <- (
    scores[, 1] - (prior_precision * rowMeans(index) + rowSums(pulls)) / precision
  ) * sqrt(precision)
  expect_gt(ks.test(standard, "pnorm")$p.value, 1e-3)
})

test_that("the fitted data score as they were fitted, whatever the indicators, factors and times", {
  counted <- transform(
    census, cases = round(households * crowded / 1000), error = 0.5, other = x + 9 * sin(1:52), more = x + y
  )
  later <- rbind(cbind(census, year = 1), transform(
    census, year = 2, crowded = crowded + sin(1:52) / 2, unemployed = unemployed + cos(1:52) / 2,
    no_car = no_car + 6 + sin(2 * (1:52))
  ))
  fit_to <- function(formula, data, ...) {
    quietly(spatial_factor(formula, data, "district", districts, seed = 1, chains = 2, iter = 600, ...))
  }
  plain <- ~ crowded + unemployed + no_car
  cases <- list(
    list(fit_to(plain, census, size = "households", index = ~y), census),
    list(
      fit_to(
        ~ cases + unemployed + no_car, counted, totals = c(cases = "households"),
        se = c(unemployed = "error"), field = field_bym2()
      ), counted
    ),
    list(
      fit_to(~ crowded + unemployed + no_car + other + more + renting, counted, factors = 2, field = NULL),
      counted
    )
  )
  for (case in cases) {
    own <- area_index(case[[1]])
    scored <- quietly(area_index(case[[1]], newdata = case[[2]][52:1, ]))
    expect_lt(sqrt(mean((scored$mean - own$mean)^2)), 0.06)
    expect_equal(mean(scored$sd), mean(own$sd), tolerance = 0.1)
  }
  expect_refusal(area_index(cases[[2]][[1]], newdata = counted[-2]), "lacks its `totals` column `households`")
  over_time <- suppressWarnings(fit_to(plain, later, time = "year"))
  scored <- area_index(over_time, newdata = later)
  expect_equal(scored$time, rep(1:2, each = 52))
  expect_lt(max(abs(tapply(scored$mean - area_index(over_time)$mean, scored$time, mean))), 0.1)
})

test_that("a move of the whole map is kept, and new rows fall in the fitted classes", {
  fit <- model_fit("factor")
  moved <- census
  indicators <- colnames(fit$outcomes)
  step <- coef(fit)[paste0("lambda[", indicators, ",1]")] * mean(apply(as.matrix(fit, "index"), 1, sd))
  moved[indicators] <- sweep(as.matrix(census[indicators]), 2, step, "+")
  expect_equal(mean(area_index(fit, newdata = moved)$mean), 1, tolerance = 0.07)
  expect_gt(mean(index_probabilities(fit, top = 0.2, newdata = moved)$probability), 0.45)
  renamed <- transform(census, district = paste0("N", district))
  graph <- as.matrix(area_graph(districts))
  dimnames(graph) <- lapply(dimnames(graph), function(ids) paste0("N", ids))
  expect_equal(area_index(fit, newdata = renamed, graph = graph)$mean, area_index(fit, newdata = census)$mean)
  expect_message(area_index(fit, newdata = renamed[1:3, ]), "without its neighbours")
  survey <- quietly(factor_mixture(~ stove + fridge + tv + car, households[1:300, ], 1, iter = 100, seed = 1))
  own <- index_probabilities(survey)
  expect_equal(
    index_probabilities(survey, newdata = households[1:2, ])$probability, own$probability[own$row <= 2]
  )
})

test_that("a plot of many ranks names its ends", {
  data <- data.frame(place = paste0("p", 1:80), outer(1:80, 1:3) + 9 * sin(outer(1:80, 1:3)))
  fit <- quietly(spatial_factor(~., data, "place", field = NULL, chains = 1, iter = 100, seed = 1))
  labels <- unlist(lapply(ggplot2::ggplot_build(plot(fit, "ranks"))$data, `[[`, "label"))
  expect_match(labels[1], "Highest:.*p80")
  expect_match(labels[2], "Lowest:.*p1\n")
})
