test_that("the built-in statistics equal their definitions, within groups and with gaps", {
  withr::local_seed(1)
  values <- replace(matrix(rexp(90), 30), c(2, 40), NA)
  groups <- list(of_row = rep(1:3, 10), weights = rep(1, 30))
  moment <- function(power) function(y) mean((y - mean(y))^power) / mean((y - mean(y))^2)^(power / 2)
  plain <- list(mean = mean, sd = sd, skewness = moment(3), kurtosis = moment(4))
  expect_equal(group_statistics(values, groups, names(plain)), group_statistics(values, groups, plain))
  pair <- matrix(rnorm(60), 30)
  together <- list(of_row = rep(1, 30), weights = runif(30))
  expected <- cov.wt(pair, together$weights, cor = TRUE)$cor[1, 2]
  expect_equal(group_statistics(pair, together, "correlation"), rep(expected, 2))
  weighted <- list(mean = function(y, weights) weighted.mean(y, weights))
  expect_equal(group_statistics(pair, together, weighted), group_statistics(pair, together, "mean"))
})

test_that("a check summarises the replicates that simulate() gives", {
  fit <- gappy_fit()
  check <- predictive_check(fit, "sd", nsim = 30, seed = 2)
  observed <- !is.na(fit$data$u) & !is.na(fit$data$x)
  replicated <- vapply(simulate(fit, 30, seed = 2), function(values) sd(values[observed, "u"]), 0)
  expect_equal(check$observed[1], sd(fit$data$u[observed]))
  expect_equal(check$mean[1], mean(replicated))
  expect_equal(check$p_value[1], mean(replicated > check$observed[1]))
})

test_that("checks find skewness and an odd area that the model lacks, and pass what it has", {
  data <- regression_data(400)
  data$y <- data$x + exp(data$y - 2 * data$x - 1) + 2 * (data$place == "c")
  fit <- regression_fit(data)
  overall <- predictive_check(fit, seed = 1)
  expect_lt(overall$p_value[overall$statistic == "skewness"], 0.005)
  expect_lt(abs(overall$p_value[overall$statistic == "mean"] - 0.5), 0.1)
  by_area <- predictive_check(fit, by_area = TRUE, seed = 1)
  expect_equal(by_area$area[by_area$p_value < 0.005], "c")
  expect_refusal(predictive_check(fit, "median"), "statistics")
  expect_refusal(predictive_check(fit, list(ends = range)), "statistics\\$ends")
})

test_that("Moran's test on sites matches spdep's on their nearest neighbours", {
  fit <- model_fit("partition")
  links <- spdep::make.sym.nb(spdep::knn2nb(spdep::knearneigh(as.matrix(fit$data[c("x", "y")]), 6)))
  reference <- spdep::moran.test(residuals(fit), spdep::nb2listw(links, style = "B"))
  expect_equal(moran_test(fit)$statistic, unname(reference$estimate[1]))
  expect_equal(moran_test(fit)$p_value, reference$p.value)
})

test_that("priors are stated on the data's scale, and their draws agree", {
  prior <- list(beta = list(mean = c(1, 2), variance = c(4, 9)), Sigma = list(df = 6, scale = 8))
  fit <- regression_fit(prior = prior)
  expect_equal(
    prior_table(fit)$prior,
    c("normal(mean 1, sd 2)", "normal(mean 2, sd 3)", "inverse Wishart(df 6, scale 8)")
  )
  table <- prior_posterior(fit, seed = 1)
  expect_equal(table$prior_upper, c(1 + 1.96 * 2, 2 + 1.96 * 3, 8 / qchisq(0.025, 6)), tolerance = 0.1)
  expect_equal(table$lower, summary(fit)$lower)
  expect_equal(table$prior_quantile[2], pnorm(table$median[2], 2, 3), tolerance = 0.1)
})

test_that("each coefficient of a partition model is stated beside its own prior", {
  prior <- list(beta = list(mean = matrix(1:4, 2)))
  fit <- quietly(spatial_partition(cbind(score, education) ~ x + y, schools[1:30, ], prior = prior, iter = 2))
  table <- prior_table(fit)
  expect_match(table$prior[table$parameter == "beta[education,x]"], "mean 3,")
})

for (model in names(model_calls)) {
  test_that(paste("every check works:", model), {
    fit <- model_fit(model)
    check <- predictive_check(fit, nsim = 50, seed = 1)
    expect_true(all(abs(check$p_value[check$statistic == "mean"] - 0.5) < 0.45))
    expect_equal(moran_test(fit)$outcome, colnames(fit$outcomes))
    expect_setequal(sub("\\[.*", "", prior_table(fit)$parameter), sub("\\[.*", "", summary(fit)$variable))
    expect_false(anyNA(prior_table(fit)$prior))
    for (type in c("check", "area_check", "replicates")) expect_labelled_plot(plot(fit, type, nsim = 20))
    expect_labelled_plot(plot(fit, "prior"))
    expect_labelled_plot(plot(fit, "residuals"))
  })
}
