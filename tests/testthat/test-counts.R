test_that("the ways to write a count give one fit", {
  same <- function(one, other) {
    expect_equal(as.matrix(one), as.matrix(other), ignore_attr = TRUE, tolerance = 1e-6)
  }
  same(
    count_fit(cases ~ x + offset(log(expected)), family = "poisson"),
    count_fit(cases ~ x, exposures = "expected")
  )
  same(
    count_fit(cbind(failed, total - failed) ~ x, family = stats::binomial),
    count_fit(failed ~ x, totals = "total")
  )
  same(count_fit(died ~ x), count_fit(ifelse(died, "yes", "no") ~ x))
  same(
    count_fit(weight ~ x, se = "error"),
    count_fit(weight ~ x, transform(count_table(), m = 1.645 * error), moe = "m")
  )
})

test_that("bad counts are refused, with the column and the rows", {
  changed <- function(column, value) {
    replace(count_table(), cbind(7, match(column, names(count_table()))), value)
  }
  poisson_fit <- function(data) count_fit(cases ~ offset(log(expected)), data, family = "poisson")
  expect_refusal(poisson_fit(changed("cases", -1)), "`cases` is negative.*row 7")
  expect_refusal(poisson_fit(changed("cases", 1.5)), "`cases` is not a whole number.*row 7")
  expect_refusal(poisson_fit(changed("expected", 0)), "offset.*row 7")
  expect_refusal(
    count_fit(cases ~ 1, changed("expected", 0), exposures = "expected"), "`expected` is 0.*row 7"
  )
  expect_refusal(count_fit(failed ~ 1, changed("failed", 99), totals = "total"), "above its total.*row 7")
  expect_refusal(count_fit(died ~ x, transform(count_table(), died = FALSE)), "`died` never varies.*rows")
  expect_refusal(count_fit(cbind(failed, total - failed) ~ x), "successes and failures, but no `family`")
  expect_refusal(count_fit(cases ~ x, family = stats::poisson("sqrt")), "sqrt link")
  expect_refusal(count_fit(cases ~ x, family = "poisson", totals = "total"), "takes no `totals`")
})

test_that("separation gives a finite answer and a warning", {
  expect_warning(fit <- count_fit(I(x > 0) ~ x, iter = 200), class = "spatlatent_separation")
  expect_true(all(abs(as.matrix(fit)) < 100))
  expect_gt(summary(fit)$lower[2], 0)
})

test_that("rates, chances and replicates are those of the draws", {
  fit <- count_fit(cases ~ x, exposures = "expected", iter = 200)
  new <- data.frame(x = 1, expected = 4)
  draws <- as.matrix(fit)
  rates <- exp(draws[, 1] + draws[, 2] + draws[, 3] / 2)
  expect_equal(
    unlist(predict(fit, new, above = 1.5)[c("mean", "probability")]),
    c(mean(rates), mean(rates > 1.5)), ignore_attr = TRUE
  )
  errors <- stats::qnorm(stats::ppoints(2000))
  chance <- mean(stats::ppois(3, 4 * exp(draws[, 1] + draws[, 2] + outer(sqrt(draws[, 3]), errors))))
  expect_equal(predict_probability(fit, new, upper = c(cases = 3))$mean, chance, tolerance = 1e-3)
  expect_equal(mean(unlist(simulate(fit, 100, seed = 1))), mean(fitted(fit)), tolerance = 0.03)
  expect_output(print(fit), "rate ratio")
})

test_that("a joint risk allows for the outcomes' correlation", {
  data <- transform(count_table(600), died = weight + sin(1:600) < -1)
  fit <- count_fit(cbind(weight, died) ~ 1, data, iter = 200)
  joint <- predict_probability(fit, data[1, ], lower = c(died = 1), upper = c(weight = -1))
  expect_equal(joint$mean, mean(data$died & data$weight < -1), tolerance = 0.1)
})

test_that("suppressed counts are intervals in all three models", {
  data <- simulate_spatial_factor(
    data.frame(id = 1:300, x = 1:300, y = 0, e = 10), "id", field = NULL, exposures = c(a = "e"), seed = 1,
    parameters = list(lambda = c(a = 0.5, b = 1, c = 1), sigma2 = c(0.05, 1, 1))
  )
  small <- data$a < 10
  hidden <- transform(data, a = pmax(a, 9))
  limits <- list(a = c(9, Inf))
  settings <- list(data = hidden, exposures = c(a = "e"), limits = limits, chains = 1, iter = 200, seed = 1)
  fits <- lapply(list(
    list(spatial_mixture, a ~ b, field = NULL, components = 1),
    list(spatial_partition, a ~ b, partition = NULL),
    list(spatial_factor, ~ a + b + c, area = "id", field = NULL)
  ), function(own) suppressMessages(unconverged(do.call(own[[1]], c(own[-1], settings)))))
  for (fit in fits) {
    rates <- subset(predict(fit), outcome == "a")$mean
    expect_equal(sum(rates[small]), sum(exp(attr(data, "truth")$eta[small, "a"])), tolerance = 0.1)
  }
  expect_warning(
    count_fit(a ~ b, replace(data, cbind(which(small), 5), NA), exposures = "e"),
    class = "spatlatent_suppressed"
  )
})

test_that("a run of counts that is extended has the draws of one that was not", {
  partition <- function(iter) {
    data <- transform(count_table(40), y = weight)
    unconverged(spatial_partition(
      cases ~ 1, data, partition = cohesion_auxiliary(covariates = ~total),
      exposures = "expected", chains = 1,
      iter = iter, warmup = 20, seed = 1
    ))
  }
  mixture <- function(iter) {
    count_fit(
      failed ~ x, area = "place", graph = small_weights(), field = field_bym2(),
      totals = "total", iter = iter, warmup = 20
    )
  }
  for (run in list(partition, mixture)) {
    expect_identical(as.matrix(unconverged(extend(run(30), 10))), as.matrix(run(40)))
  }
})

test_that("the simulators draw counts around their true values", {
  data <- expand.grid(x = 1:20, y = 1:20, e = 50)
  regions <- simulate_spatial_partition(
    ~1, data, clusters = data$x > 10, exposures = "e", parameters = list(mu0 = cbind(cases = 0), `T` = 1),
    seed = 1
  )
  expected <- 50 * exp(attr(regions, "truth")$mean)
  expect_equal(mean((regions$cases - expected)^2 / expected), 1, tolerance = 0.3)
  people <- simulate_spatial_mixture(
    ~1, data, family = c(died = "binomial"), seed = 1,
    parameters = list(beta = list(cbind(died = 0, weight = 3)), Sigma = list(diag(2)))
  )
  expect_equal(people$died, 1 * (attr(people, "truth")$eta[, "died"] > 0))
})

test_that("a minimum that no region can hold is refused", {
  data <- transform(count_table(40), y = weight)
  regions <- contiguous_regions(minimum = c(total = 1e6))
  expect_refusal(spatial_partition(cases ~ 1, data, partition = regions), "No region can hold the `minimum`")
  expect_refusal(contiguous_regions(minimum = 5), "named by a column")
})
