skip_if_not_installed("survey")
schools_data <- new.env()
utils::data("api", package = "survey", envir = schools_data)
stratified <- schools_data$apistrat

one_normal <- function(data, ..., iter = 1600, formula = api00 ~ ell + meals) {
  spatial_mixture(
    formula, data, components = 1, field = NULL, ..., chains = 2, iter = iter, warmup = 100, seed = 1
  )
}

households_file <- function() {
  utils::read.csv(system.file("extdata", "household-survey.csv", package = "spatlatent"))
}

assets <- ~ electricity + tv + fridge + motorbike + bank_account + piped_water + flush_toilet + cattle

classes_fit <- function(data = households_file(), ..., components = 2, factors = 0, iter = 200) {
  unconverged(factor_mixture(
    assets, data, components, factors, ..., weights = "weight", psu = "village", strata = "district",
    chains = 2, iter = iter, seed = 1
  ))
}

designed_fit <- local({
  fit <- NULL
  function() fit <<- fit %||% classes_fit()
})

test_that("one normal component has the estimates and standard errors of svyglm()", {
  designs <- list(
    survey::svydesign(~1, strata = ~stype, weights = ~pw, fpc = ~fpc, data = stratified),
    survey::svydesign(~ dnum + snum, fpc = ~ fpc1 + fpc2, data = schools_data$apiclus2),
    subset(survey::svydesign(~dnum, weights = ~pw, data = schools_data$apiclus1), stype == "E")
  )
  for (design in designs) {
    expected <- summary(survey::svyglm(api00 ~ ell + meals, design))$coefficients
    found <- summary(one_normal(design), variables = "beta")
    # With 3,000 draws, a mean errs by about 0.02 standard errors and a standard deviation by 2%.
    expect_lt(max(abs(found$mean - expected[, 1]) / expected[, 2]), 0.1)
    expect_lt(max(abs(found$sd / expected[, 2] - 1)), 0.08)
  }
})

test_that("the standard error of a sum is the survey package's, under each rule for lonely units", {
  data <- transform(schools_data$apiclus2, part = ifelse(dnum == dnum[1], "lonely", dnum %% 3))
  design <- survey::svydesign(~dnum, strata = ~part, weights = ~pw, data = data)
  short <- function() unconverged(one_normal(data, weights = "pw", psu = "dnum", strata = "part", iter = 110))
  expect_refusal(short(), "stratum \"lonely\" in `strata` has only one sampling unit")
  for (rule in c("adjust", "average", "remove", "certainty")) {
    withr::local_options(survey.lonely.psu = rule)
    fit <- short()
    expect_equal(
      standard_error_of_sum(data$api99 * data$pw / mean(data$pw), fit) / nrow(data),
      as.vector(survey::SE(survey::svymean(~api99, design))), tolerance = 1e-5
    )
  }
})

test_that("the weights' units, the rows' order and the form of the design change nothing", {
  short <- function(data, ...) unconverged(one_normal(data, ..., iter = 150))
  fit <- short(stratified, weights = "pw", strata = "stype")
  scaled <- transform(stratified, pw = 1e6 * pw)[rev(seq_len(nrow(stratified))), ]
  expect_equal(as.matrix(short(scaled, weights = "pw", strata = "stype")), as.matrix(fit), tolerance = 1e-6)
  design <- survey::svydesign(~1, strata = ~stype, weights = ~pw, data = stratified)
  expect_equal(as.matrix(short(design)), as.matrix(fit))
  narrow <- stratified[c("api00", "ell", "meals", "pw", "stype")]
  expect_equal(coef(short(narrow, weights = "pw", strata = "stype", formula = api00 ~ .)), coef(fit))
})

test_that("a weighted fit gives the population's shares, and prints its design", {
  fit <- designed_fit()
  share <- summary(fit, variables = "pi")[2, ]
  expect_true(share$lower < 0.347 && 0.347 < share$upper && share$upper < 0.45)
  expect_gt(fit$sampling$effects[["pi[1]"]], 1.5)
  expect_output(print(fit), "Design: +weights .*; 180 units; 12 strata\n +design effects")
})

test_that("extending and resuming go on from the draws before the stretch", {
  path <- withr::local_tempfile()
  whole <- classes_fit(warmup = 40, iter = 80, checkpoint = path)
  expect_equal(as.matrix(unconverged(extend(classes_fit(warmup = 40, iter = 60), 20))), as.matrix(whole))
  expect_equal(as.matrix(classes_fit(warmup = 40, iter = 80, checkpoint = path)), as.matrix(whole))
  other <- transform(households_file(), weight = sqrt(weight))
  expect_refusal(classes_fit(other, warmup = 40, iter = 80, checkpoint = path), "differs in its data")
})

test_that("criteria, checks and indices are weighted", {
  fit <- designed_fit()
  data <- households_file()
  weights <- data$weight / mean(data$weight)
  log_lik <- pointwise_log_lik(fit)
  penalties <- mean_design_effect(fit) * apply(log_lik, 2, var)
  expected <- -2 * sum(weights * (log(colMeans(exp(log_lik))) - penalties))
  expect_message(found <- criteria(fit), "weighted")
  expect_equal(found$waic, expected, tolerance = 1e-6)
  expect_equal(loo::waic(fit)$estimates["waic", "Estimate"], expected, tolerance = 1e-6)
  check <- predictive_check(fit, "mean", nsim = 20, seed = 1)
  expect_equal(check$observed[2], weighted.mean(data$tv == "yes", weights), tolerance = 1e-6)
  expect_lt(max(abs(check$observed - check$mean)), 0.03)
  patterns <- pattern_fit(fit, 3, draws = 20)$patterns
  totals <- rowsum(weights, do.call(paste, data[all.vars(assets)]))
  expect_equal(patterns$.observed[1], max(totals), tolerance = 1e-6)
  index <- pca_index(fit)
  expect_equal(weighted.mean(index$score, weights), 0, tolerance = 1e-6)
  expect_lt(max(abs(rowsum(weights, index$group) / nrow(data) - c(0.4, 0.4, 0.2))), 0.05)
  probabilities <- cluster_probabilities(fit)
  entropy <- 1 + weighted.mean(rowSums(probabilities * log2(probabilities)), weights)
  expect_equal(glance(fit)$entropy, entropy, tolerance = 1e-6)
})

test_that("folds keep each unit whole", {
  fit <- designed_fit()
  villages <- households_file()$village
  expect_true(all(tapply(assign_folds(fit, 5, "row", 1), villages, function(own) length(unique(own))) == 1))
  expect_refusal(cross_validate(fit, seq_along(villages) %% 2), "from the rest of their sampling units")
})

test_that("rows of weight zero are left out, and still classified", {
  data <- households_file()
  extra <- transform(data[1:2, ], weight = 0, tv = c(data$tv[1], "borrowed"))
  expect_message(fit <- classes_fit(rbind(data, extra)), "2 with weight zero")
  expect_equal(nobs(fit), nrow(data))
  expect_equal(as.matrix(fit), as.matrix(designed_fit()))
  probabilities <- cluster_probabilities(fit)
  expect_equal(probabilities[nrow(data) + 1, ], probabilities[1, ])
  unanswered <- transform(data[2, ], tv = NA)
  expect_equal(probabilities[nrow(data) + 2, ], cluster_probabilities(fit, unanswered)[1, ])
  schools <- rbind(stratified, transform(stratified[1, ], pw = 0))
  mixture <- despite(suppressMessages(
    spatial_mixture(api00 ~ meals, schools, field = NULL, weights = "pw", chains = 1, iter = 40, seed = 1)
  ), "unconverged", "empty")
  expect_equal(cluster_probabilities(mixture)[201, ], cluster_probabilities(mixture)[1, ])
})

test_that("bad designs are refused, with their cause", {
  weighted <- function(weight) one_normal(transform(stratified, pw = replace(pw, 3, weight)), weights = "pw")
  expect_refusal(weighted(-1), "`pw` has negative `weights`: -1 in row 3")
  expect_refusal(weighted(Inf), "`pw` has infinite `weights`: Inf in row 3")
  expect_refusal(weighted(NA), "`pw` in `weights` is missing in row 3")
  expect_refusal(one_normal(stratified, weights = "stype"), "must hold one number")
  expect_refusal(one_normal(stratified, weights = pw), "in quotes")
  design <- survey::svydesign(~dnum, weights = ~pw, data = schools_data$apiclus1)
  expect_refusal(one_normal(design, psu = "dnum"), "`psu` must not be given too")
  two_phase <- survey::twophase(list(~1, ~1), subset = ~ I(stype == "E"), data = stratified)
  expect_refusal(one_normal(two_phase), "two-phase")
})

test_that("unit numbers that restart are nested, and too few units warn", {
  data <- transform(stratified, unit = seq_along(pw) %% 3)
  expect_warning(class = "spatlatent_few_units", expect_message(
    fit <- unconverged(one_normal(data, psu = "unit", strata = "stype", iter = 120)),
    "recur in several strata"
  ))
  expect_output(print(fit), "equal weights; 9 units; 3 strata")
})

test_that("each quintile of a trait holds a fifth of the weight, and rows have their exact chances", {
  data <- households_file()
  fit <- classes_fit(components = 1, factors = 1, iter = 60)
  fit <- replace_draws(fit, draws_at(fit, draws = 1))
  chances <- matrix(index_probabilities(fit)$probability, nrow(data))
  expect_equal(colSums(chances * data$weight) / sum(data$weight), rep(0.2, 5), tolerance = 1e-6)
  traits <- seq(-6, 6, by = 0.01)
  yes <- pnorm(drop(base_draws(fit, "mu")) + outer(drop(base_draws(fit, "lambda")), traits))
  given <- as.matrix(data[all.vars(assets)]) == "yes"
  likelihoods <- exp(given %*% log(yes) + (!given) %*% log1p(-yes))
  posterior <- proportions(likelihoods * rep(dnorm(traits), each = nrow(data)), 1)
  top <- cumsum(colSums(posterior * data$weight)) / sum(data$weight) > 0.8
  expect_lt(max(abs(chances[, 5] - rowSums(posterior[, top]))), 0.015)
  expect_equal(index_probabilities(fit, top = 0.2)$probability, chances[, 5])
  expect_refusal(index_probabilities(designed_fit()), "only one of each")
})

test_that("asset_index() adds the groups' averages", {
  data <- households_file()
  groups <- list(goods = c("tv", "fridge"), water = "piped_water")
  expected <- ((data$tv == "yes") + (data$fridge == "yes")) / 2 + (data$piped_water == "yes")
  expect_equal(asset_index(designed_fit(), groups)$score, expected)
  drawn <- plot(designed_fit(), "pca", groups = groups)$data$other
  expect_equal(c(cor(drawn, expected), weighted.mean(drawn, data$weight)), c(1, 0), tolerance = 1e-6)
  expect_refusal(asset_index(designed_fit(), list(goods = "radio")), "`groups`")
  expect_refusal(asset_index(designed_fit(), list(a = "tv", b = "tv")), "`tv` twice")
})
