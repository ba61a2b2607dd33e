compared_survey <- function(rows, shift = 0, seed = 1) {
  withr::local_seed(seed)
  data <- data.frame(town = rep_len(c("no", "yes", "no"), rows), age = round(stats::rnorm(rows), 1))
  data$trait <- (data$town == "yes") + 0.4 * data$age + stats::rnorm(rows)
  latent <- outer(0.9 * data$trait, seq(-1, 0.5, length.out = 6), "+") + stats::rnorm(6 * rows)
  latent[, 6] <- latent[, 6] + shift * (data$town == "yes")
  cbind(data, `colnames<-`(latent > 0, letters[1:6]))
}

six_items <- ~ a + b + c + d + e + f

test_that("a regression of the trait, with area effects and shifts, matches JAGS", {
  data <- compared_survey(120, shift = -1)
  data$area <- rep_len(1:5, 120)
  data$income <- withr::with_seed(2, data$trait + stats::rnorm(120))
  code <- "model {
    for (r in 1:N) {
      trait[r] ~ dnorm(alpha * town[r] + effect[area[r]], 1)
      for (j in 1:4) { m[r, j] <- mu[j] + lambda[j] * trait[r] + dif[j] * town[r] }
      for (j in 1:3) { y[r, j] ~ dbern(phi(m[r, j])) }
      income[r] ~ dnorm(m[r, 4], precision)
    }
    for (j in 1:4) {
      mu[j] ~ dnorm(0, 1)
      lambda[j] ~ dnorm(0, 1)
      dif[j] ~ dt(0, pow(scale[j], -2), 1)
      zero[j] ~ dnorm(dif[j], pow(40 * scale[j], -2))
    }
    for (a in 1:5) { effect[a] ~ dnorm(0, between) }
    alpha ~ dnorm(0, 1)
    between ~ dgamma(4, 1)
    precision ~ dgamma(4, 4)
  }"
  town <- data$town == "yes"
  given <- list(
    N = 120, y = 1 * as.matrix(data[c("b", "d", "f")]), income = data$income, town = town - mean(town),
    area = data$area, zero = numeric(4), scale = 0.1 * c(1, 1, 1, stats::sd(data$income))
  )
  # Its columns are four each of mu, lambda and dif, and then alpha, an effect and two variances.
  statistics <- function(draws) {
    values <- cbind(draws[, 1:4], draws[, c(5:8, 13:14)] * sign(draws[, 8]), draws[, c(9:12, 15:16)])
    `colnames<-`(values, c(paste("mu", 1:4), paste("turned", 1:6), paste("dif", 1:4), "tau2", "sigma2"))
  }
  inputs <- list(code = code, given = given, jags_draws = jags_draws, statistics = statistics)
  theirs <- reference_moments("trait-regression", inputs, {
    monitors <- c("mu", "lambda", "dif", "alpha", "effect", "between", "precision")
    draws <- jags_draws(code, given, list(lambda = rep(1, 4)), monitors, 60000)[-(1:500), ]
    named <- c(sprintf("%s[%d]", rep(monitors[1:3], each = 4), 1:4), "alpha", "effect[1]")
    statistics(cbind(draws[, named], 1 / draws[, monitors[6:7]]))
  })
  prior <- list(
    mu = list(mean = 0, variance = 1), lambda = list(variance = 1), alpha = list(variance = 1),
    dif = list(scale = 0.1), sigma2 = list(shape = 4, rate = 4), trait_tau2 = list(shape = 4, rate = 1)
  )
  fit <- quietly(factor_mixture(
    ~ b + d + f + income, data, 1, area = "area", trait = ~town, trait_field = field_iid(), dif = ~town,
    prior = prior, chains = 2, iter = 2300, warmup = 300, seed = 1
  ))
  rows <- unlist(lapply(c("mu", "lambda", "dif", "alpha"), variable_rows, fit = fit))
  others <- match(c("trait_effect[1,1]", "trait_tau2[1]", "sigma2[income]"), fit$variables$name)
  ours <- statistics(t(draws_at(fit, c(rows, others))))
  expect_same_posterior(array(ours, c(2000, 2, ncol(ours)), list(NULL, NULL, colnames(ours))), theirs)
})

test_that("with equal loadings the gaps are those of glmer(), and plausible values keep them", {
  skip_if_not_installed("lme4")
  data <- compared_survey(500)
  fit <- factor_mixture(six_items, data, 1, trait = ~ town + age, chains = 2, seed = 1)
  long <- data.frame(data[rep(1:500, 6), 1:2], row = 1:500, item = gl(6, 500), y = unlist(data[letters[1:6]]))
  theirs <- lme4::glmer(
    y ~ 0 + item + town + age + (1 | row), long, stats::binomial("probit"), nAGQ = 7,
    control = lme4::glmerControl(optimizer = "bobyqa")
  )
  slopes <- stats::coef(summary(theirs))[c("townyes", "age"), 1:2] / sqrt(lme4::VarCorr(theirs)$row[1])
  ours <- summary(fit, variables = "alpha")
  expect_equal(ours$variable, c("alpha[1,1,townyes]", "alpha[1,1,age]"))
  # The loadings are free here, which moves an estimate by a small part of its error.
  expect_lt(max(abs(ours$mean - slopes[, 1]) / slopes[, 2]), 0.5)
  expect_equal(ours$sd, slopes[, 2], tolerance = 0.2, ignore_attr = TRUE)

  values <- index_imputations(fit, 40)
  expect_named(values, c("row", "factor", "imputation", "index"))
  line <- stats::lm(values$index ~ town + age, data[values$row, ])
  expect_equal(stats::coef(line)[-1], ours$mean, tolerance = 0.08, ignore_attr = TRUE)
  expect_equal(stats::sigma(line), 1, tolerance = 0.02)
  expect_false(anyDuplicated(values$index) > 0)
  expect_equal(fit$measurements$gaps$mean, ours$mean / stats::sd(values$index), tolerance = 0.03)
  expect_output(print(fit), "Trait: +~ town \\+ age.*standard deviations of the whole trait.*townyes")

  shares <- subset(response_probabilities(fit), level == "TRUE")$mean
  expect_equal(shares, colMeans(data[letters[1:6]]), tolerance = 0.01, ignore_attr = TRUE)
  poorest <- subset(index_probabilities(fit), class == 1)$probability
  lowest <- stats::ave(values$index, values$imputation, FUN = rank) <= 100
  expect_lt(max(abs(tapply(poorest, data$town, mean) - tapply(lowest, data$town[values$row], mean))), 0.01)
  expect_equal(subset(index_probabilities(fit, newdata = data[1:3, ]), class == 1)$probability, poorest[1:3])
})

test_that("a row's likelihood is the integral under its own mean and its own items", {
  data <- compared_survey(90)
  fit <- quietly(
    factor_mixture(six_items, data, 1, trait = ~age, dif = ~town, chains = 1, iter = 21, warmup = 20)
  )
  value <- function(base) base_means(fit, base)
  town <- (data$town == "yes") - mean(data$town == "yes")
  means <- drop(cbind(data$age - mean(data$age), town) %*% value("alpha"))
  traits <- seq(-12, 12, by = 0.01)
  exact <- vapply(1:6, FUN.VALUE = 0, function(row) {
    latent <- value("mu") + value("dif") * town[row] + outer(value("lambda"), traits)
    chances <- stats::pnorm((2 * unlist(data[row, letters[1:6]]) - 1) * latent, log.p = TRUE)
    log(0.01 * sum(stats::dnorm(traits, means[row]) * exp(colSums(chances))))
  })
  expect_equal(pointwise_log_lik(fit)[1, 1:6], exact, tolerance = 1e-8, ignore_attr = TRUE)
})

test_that("one biased item is found, and leaves the gap alone", {
  data <- compared_survey(1500, shift = -0.9)
  expect_message(fit <- factor_mixture(six_items, data, 1, dif = ~town, chains = 2, seed = 1), "to `trait`")
  shifts <- dif_table(fit, 0.95)
  expect_equal(shifts$dim[shifts$clear], "f")
  gap <- fit$measurements$gaps
  truth <- diff(tapply(data$trait, data$town, mean)) / stats::sd(data$trait)
  expect_lt(abs(gap$mean - truth), 2 * gap$sd)
  expect_output(print(fit), "work differently.*f, townyes")
  expect_s3_class(ggplot2::ggplot_build(plot(fit, "dif")), "ggplot_built")
  expected <- predict(fit, data["town"], by = "town")
  observed <- tapply(data$f, data$town, mean)
  expect_equal(expected$mean[expected$outcome == "f"], observed, tolerance = 0.03, ignore_attr = TRUE)
  replicated <- Reduce(`+`, lapply(simulate(fit, 20, seed = 1), function(one) tapply(one$f, data$town, mean)))
  expect_equal(replicated / 20, observed, tolerance = 0.05)
})

test_that("areas get their mean trait, also without a sample, and under a design", {
  survey <- utils::read.csv(system.file("extdata", "wealth-survey.csv", package = "spatlatent"))
  fit <- quietly(factor_mixture(
    ~., survey, 1, area = "district", graph = districts, trait = ~place, weights = "weight", psu = "village",
    chains = 1, iter = 200, warmup = 100, seed = 1
  ))
  areas <- area_index(fit)
  expect_equal(areas$area, districts$ids)
  sampled <- areas$area %in% survey$district
  expect_gt(areas$sd[!sampled], stats::median(areas$sd))
  owned <- tapply(rowSums(survey[5:11] == "yes"), survey$district, mean)
  expect_gt(stats::cor(areas$mean[sampled], owned[areas$area[sampled]]), 0.85)
  expect_equal(area_index(fit, newdata = survey)$mean, areas$mean[sampled], tolerance = 0.05)
  both <- area_index(fit, lookup = data.frame(district = districts$ids, half = 1:2), by = "half")
  expect_equal(both$mean, as.vector(tapply(areas$mean, rep(1:2, 26), mean)))
  for (type in c("index", "ranks")) expect_s3_class(ggplot2::ggplot_build(plot(fit, type)), "ggplot_built")
})

test_that("a comparison that has no meaning is refused, with its cause", {
  data <- compared_survey(120)
  refused <- function(pattern, ..., rows = data) {
    expect_refusal(quietly(factor_mixture(six_items, rows, ...)), pattern)
  }
  refused("`a` is both an item and a covariate in `trait`", trait = ~a)
  refused("`trait` has no effect with `factors = 0`", factors = 0, trait = ~town)
  refused("needs `factors = 1`", factors = 2, area = "town", trait_field = field_iid())
  unasked <- transform(data, c = replace(c, town == "yes", NA))
  refused("`town` \"yes\" answers `c`", dif = ~town, rows = unasked)
  refused("limit is 50", dif = ~trait)
  fit <- quietly(factor_mixture(six_items, data, 1, trait = ~town, chains = 1, iter = 21, warmup = 20))
  expect_refusal(area_index(fit), "no `trait_field`")
  expect_refusal(plot(fit, "dif"), "no `dif`")
  expect_refusal(trait_scores(fit, data[letters[1:6]]), "lacks the column `town`")
})

test_that("a pair that goes together beyond the model is named, and no pair of a right one", {
  data <- compared_survey(1500)
  right <- quietly(factor_mixture(six_items, data, 1, iter = 150, chains = 1, seed = 1))
  expect_null(right$measurements$local_dependence)
  expect_gt(min(bivariate_residuals(right)$p_value), 0.05 / 15)

  data$f[1:500] <- !data$a[1:500]
  expect_warning(
    wrong <- despite(factor_mixture(six_items, data, 1, iter = 150, chains = 1, seed = 1), "unconverged"),
    "`a` with `f`", class = "spatlatent_local_dependence"
  )
  table <- bivariate_residuals(wrong)
  expect_equal(dim(table), c(15, 4))
  expect_equal(unlist(table[1, 1:2]), c(item = "a", other_item = "f"))

  # Each row four times over, as one sampling unit, says no more than it did once.
  copies <- cbind(data, unit = 1:1500)[rep(1:1500, 4), ]
  clustered <- quietly(factor_mixture(six_items, copies, 1, psu = "unit", iter = 150, chains = 1, seed = 1))
  expect_equal(bivariate_residuals(clustered)$statistic[1], table$statistic[1], tolerance = 0.35)
})

test_that("the plot of responses shows a numeric item by its chance of lying above the mean", {
  data <- mixed_survey(300)
  fit <- quietly(factor_mixture(~ car + tv + income, data, 1, 0, iter = 200, chains = 1, seed = 1))
  shown <- plot(fit, "responses")$data
  expect_equal(shown$item, c("car", "tv", "income"))
  expect_equal(shown$mean[3], 0.5, tolerance = 0.02)
})
