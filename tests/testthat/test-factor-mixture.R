test_that("the default call converges, with the stated names, order and signs", {
  skip_unless_long_tests()
  survey <- mixed_survey(600)
  expect_no_warning(fit <- factor_mixture(~., survey, components = 2, seed = 1))
  table <- summary(fit)
  dims <- c("car", "rooms", "fuel:gas", "fuel:power", "income", "tv")
  labels <- paste0(rep(1:2, each = 6), ",", dims)
  expect_equal(
    table$variable,
    c(
      "pi[1]", "pi[2]", sprintf("mu[%s]", labels), sprintf("lambda[%s,1]", labels), "threshold[rooms,2]",
      "sigma2[income]"
    )
  )
  truth <- with(mixed_parameters, c(pi, mu, unlist(lambda), 1.2, sigma2))
  expect_equal(coef(fit), stats::setNames(table$mean, table$variable)[1:26])
  expect_lt(max(abs(table$mean - truth) / table$sd), 4)
  expect_gt(rand_index(cluster_labels(fit), attr(survey, "truth")$component), 0.7)
  expect_lt(coda::gelman.diag(coda::as.mcmc.list(fit))$mpsrf, 1.1)
  expect_output(
    print(fit), "Binary: +car, tv.*Ordinal: +rooms \\(3\\).*Nominal: +fuel \\(3\\).*Numeric: +income"
  )
})

test_that("two factors are aligned across draws and chains", {
  items <- stats::setNames(rep(list(ordered(1:3)), 8), paste0("q", 1:8))
  loadings <- cbind(rep(c(1.2, 0), each = 4), rep(c(0, 0.8), each = 4))
  parameters <- list(mu = rep(0.5, 8), lambda = list(loadings), threshold = lapply(items, function(item) 1))
  survey <- simulate_factor_mixture(items, 500, parameters, seed = 1)
  fit <- survey_fit(survey, components = 1, factors = 2, iter = 250, warmup = 100)
  table <- summary(fit, variables = "lambda")
  expect_lt(max(table$rhat), 1.1)
  expect_lt(max(abs(table$mean - loadings) / table$sd), 4)
  scores <- matrix(trait_scores(fit)$mean, ncol = 2, byrow = TRUE)
  expect_gt(min(diag(stats::cor(scores, attr(survey, "truth")$traits))), 0.7)
})

spatial_survey <- function() {
  data <- withr::with_seed(
    1, data.frame(place = sample(letters[c(1:5, 7:9)], 200, replace = TRUE), x = stats::rnorm(200))
  )
  parameters <- c(mixed_parameters[1:4], list(gamma = list(c(-0.3, 1)), tau2 = 1))
  simulate_factor_mixture(mixed_items, data, parameters, ~x, "place", small_weights(), seed = 1)
}

variants <- list(
  classes = list(factors = 0), two_factors = list(factors = 2), augmented = list(factors = 3),
  field = list(data = spatial_survey(), mixing = ~x, area = "place", graph = small_weights())
)

for (name in names(variants)) {
  test_that(paste("a seed fixes the draws, and extending continues them:", name), {
    if (name == "augmented") skip_unless_long_tests()
    arguments <- variants[[name]]
    arguments$data <- arguments$data %||% gappy_survey()
    fit_with <- function(...) do.call(survey_fit, c(arguments, list(warmup = 10, ...)))
    fit <- fit_with(iter = 20)
    expect_identical(suppressWarnings(extend(fit_with(iter = 15, cores = 1), 5))$draws, fit$draws)
    arguments$data <- arguments$data[rev(seq_len(nrow(arguments$data))), ]
    expect_equal(summary(fit_with(iter = 20)), summary(fit))
    expect_true(is.finite(glance(fit)$waic))
    expect_equal(augment(fit)$.cluster, cluster_labels(fit))
  })
}

test_that("area shares average the weights, and new rows are classified in or outside an area", {
  survey <- spatial_survey()
  fit <- survey_fit(survey, mixing = ~x, area = "place", graph = small_weights())
  draws <- named_draws(fit, c("gamma", "psi"))
  weights <- function(x, place) {
    stats::plogis(
      draws[, 1] + outer(draws[, 2], x) + draws[, paste0("psi[2,", place, "]")]
    )
  }
  shares <- area_shares(fit)
  in_b <- rowMeans(weights(survey$x[survey$place == "b"], "b"))
  expect_equal(
    unlist(shares[4, 3:5]), c(mean(in_b), stats::quantile(in_b, c(0.025, 0.975))), ignore_attr = TRUE
  )
  expect_equal(as.vector(tapply(shares$mean, shares$area, sum)), rep(1, 9))
  expect_equal(cluster_probabilities(fit, survey[5:1, ]), cluster_probabilities(fit)[5:1, ])
  blank <- data.frame(place = c("f", NA, "a"), x = c(1, 1, NA), car = NA)
  probabilities <- suppressMessages(cluster_probabilities(fit, blank))[, 2]
  expect_equal(probabilities, c(mean(weights(1, "f")), mean(stats::plogis(draws[, 1] + draws[, 2])), NA))
  expect_s3_class(plot(fit, "shares"), "ggplot")
  expect_equal(nrow(area_shares(gappy_fit())), 18)
})

test_that("the prior can be sampled, unless it is flat", {
  draws <- survey_draws(survey_fit(prior_only = TRUE, iter = 4000, warmup = 0))
  expect_means(
    cbind(draws[, c("pi[1]", "threshold[rooms,2]")], draws[, c("mu[1,car]", "lambda[2,tv,1]")]^2),
    c(0.5, 2, c(4, 1) * (1 + 2.5^2) / 2)
  )
  expect_refusal(survey_fit(prior_only = TRUE, prior = "published"), "flat")
})

test_that("columns are typed as stated, and `types` overrides", {
  data <- withr::with_seed(1, data.frame(
    flag = sample(c(TRUE, FALSE), 60, TRUE), two = sample(c(3, 7), 60, TRUE),
    code = sample(c(1, 2, 5), 60, TRUE),
    text = sample(c("b", "B", "a"), 60, TRUE), age = sample(20:60, 60, TRUE)
  ))
  types <- function(...) item_values(despite(survey_fit(data, iter = 2, ...), "tied_value")$items, "type")
  expect_equal(types(), c("binary", "binary", "ordinal", "nominal", "numeric"))
  expect_equal(types(types = c(code = "nominal", two = "numeric"))[2:3], c("numeric", "nominal"))
  expect_message(unconverged(factor_mixture(~., data, 1, iter = 2)), "ordinal.*`code`")
  expect_equal(survey_fit(data, iter = 2)$items$text$dims, c("text:a", "text:b"))
  expect_refusal(types(types = c(text = "ordinal")), "text has no order")
  expect_refusal(types(types = c(code = "binary")), "3 values")
  expect_refusal(types(types = c(cod = "nominal")), "cod")
})

test_that("an unused level is left out with a message, and shifts no other", {
  survey <- mixed_survey()
  padded <- transform(
    survey, fuel = factor(fuel, c("dung", levels(fuel))),
    rooms = ordered(rooms, c("one", "half", "two", "more"))
  )
  expect_message(
    expect_message(unconverged(factor_mixture(~., padded, 1, iter = 2)), "\"half\" of `rooms`"), "dung"
  )
  expect_identical(summary(survey_fit(padded)), summary(survey_fit(survey)))
})

test_that("a rare level and items that determine each other do not break the sampler", {
  skip_unless_long_tests()
  survey <- transform(mixed_survey(300)[-4], twin = car, rare = seq_len(300) == 1)
  survey$fuel <- factor(replace(as.character(survey$fuel), 2, "solar"))
  expect_no_warning(
    expect_warning(fit <- factor_mixture(~., survey, components = 1, seed = 1), "`car`, `twin` are near")
  )
  expect_gt(min(coef(fit)[c("lambda[1,car,1]", "lambda[1,twin,1]")]), 2)
})

test_that("bad input is refused by name", {
  with_column <- function(values) survey_fit(transform(mixed_survey(), odd = values))
  expect_refusal(with_column("yes"), "`odd` is constant")
  expect_refusal(with_column(NA), "`odd` has no observed")
  expect_refusal(with_column(1001:1080), "`odd` looks like an id")
  expect_refusal(with_column(paste("note", 1:80)), "`odd` looks like an id or free text")
  expect_refusal(with_column(Sys.Date() + 1:80), "`odd`.*Date")
  expect_refusal(with_column(c(Inf, 1:79)), "`odd` is Inf in row 1")
  expect_refusal(survey_fit(formula = ~car), "at least two items")
  expect_refusal(survey_fit(formula = car ~ tv), "`formula`")
  expect_refusal(survey_fit(formula = ~ car + tv, factors = 2), "`factors` is 2")
  expect_refusal(survey_fit(area = "car"), "needs a `graph`")
  expect_refusal(survey_fit(prior = list(mu = list(variance = 1:2))), "prior\\$mu\\$variance")
  expect_refusal(
    cluster_labels(survey_fit(), transform(mixed_survey(), fuel = "coal")), "`fuel` of `newdata`.*coal"
  )
  expect_refusal(cluster_labels(gappy_fit(), small_data()), "factor_mixture")
})

test_that("blank text counts as unanswered, with a message", {
  survey <- transform(mixed_survey(), fuel = replace(as.character(fuel), 1:2, NA))
  blank <- transform(survey, fuel = replace(fuel, 1:2, c("", " ")))
  expect_message(unconverged(factor_mixture(~., blank, 1, iter = 2)), "`fuel` has 2 blanks")
  expect_identical(summary(survey_fit(blank)), summary(survey_fit(survey)))
})
