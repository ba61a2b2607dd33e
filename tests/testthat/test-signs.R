# Three indicators of one thing, and `z`, which is exactly uncorrelated with them.
with_unrelated <- function(n = 300) {
  withr::local_seed(1)
  truth <- rnorm(n)
  data <- data.frame(a = truth + rnorm(n), b = 2 * truth + rnorm(n), c = -truth + rnorm(n))
  structure(cbind(z = resid(lm(rnorm(n) ~ ., data)), data), truth = truth)
}

plain_factor <- function(formula, data, ...) {
  unconverged(spatial_factor(formula, data, field = NULL, ..., iter = 300, seed = 1))
}

printed <- function(fit) {
  gsub(" +", " ", paste(capture.output(print(fit)), collapse = " "))
}

test_that("an unrelated first indicator at most reverses the ranks, and print() says which way they run", {
  data <- with_unrelated()
  first <- plain_factor(~ z + a + b + c, data)
  last <- plain_factor(~ a + b + c + z, data)
  direction <- sign(coef(first)[["lambda[b,1]"]])
  centred <- function(fit) area_index(fit)$rank - 150.5
  expect_lt(max(abs(direction * centred(first) - centred(last))), 10)
  expect_gt(diff(range(centred(first))), 280)
  expect_gt(coef(first)[["lambda[z,1]"]], 0)
  expect_gt(mean(named_draws(first, "lambda")[, 1] < 0), 0.3)
  expect_match(printed(last), "A high index means high `b`, (high `a`, low `c`|low `c`, high `a`)\\.")
  expect_match(printed(first), paste("A high index means", if (direction > 0) "high" else "low", "`b`"))
})

test_that("aligning undoes any signs and order of the factors, whatever the order of the indicators", {
  withr::local_seed(1)
  truth <- cbind(c(0, 1, 0.9, 0.8, 0, 0), c(0, 0, 0, 0, -0.8, 0.6))
  for (factors in 1:2) {
    loadings <- replicate(200, {
      shuffle <- diag(sample(c(-1, 1), factors, TRUE), factors)[, sample(factors), drop = FALSE]
      as.vector((truth[, seq_len(factors), drop = FALSE] + rnorm(6 * factors, sd = 0.05)) %*% shuffle)
    })
    for (rotate in c(TRUE, FALSE)) {
      rotations <- aligning_rotations(loadings, factors, rotate)
      mean <- matrix(rowMeans(rotate_draws(loadings, rotations)), 6)
      expect_lt(max(abs(abs(mean) - abs(truth[, seq_len(factors)]))), 0.03)
      expect_gt(mean[1, 1], 0)
      reversed <- aligning_rotations(loadings[matrix(seq_len(6 * factors), 6)[6:1, ], ], factors, rotate)
      between <- lapply(1:200, function(i) {
        crossprod(matrix(rotations[, i], factors), matrix(reversed[, i], factors))
      })
      expect_equal(abs(Reduce(`+`, between) / 200), diag(factors), tolerance = 1e-6)
    }
  }
})

test_that("aligning makes no index out of uncorrelated indicators", {
  noise <- withr::with_seed(1, data.frame(qr.Q(qr(scale(matrix(rnorm(800), 200))))))
  fit <- plain_factor(~., noise)
  index <- area_index(fit)
  expect_gt(median(index$rank_upper - index$rank_lower), 150)
  expect_match(printed(fit), "A high index has no clear meaning")
})

test_that("a trait runs the same way in every component, whatever the first item does", {
  items <- stats::setNames(rep(list(numeric()), 4), c("z", "a", "b", "c"))
  survey <- simulate_factor_mixture(items, 400, seed = 1, parameters = list(
    mu = cbind(c(0, 0, 0, 0), c(6, 6, -6, 0)), lambda = list(c(0.3, 1, 1, 1.5), c(-0.3, 1, 1, 1.5)),
    sigma2 = 0.3, pi = c(0.6, 0.4)
  ))
  truth <- attr(survey, "truth")
  for (formula in c(~ z + a + b + c, ~ a + b + c + z)) {
    fit <- survey_fit(survey, formula, iter = 100)
    scores <- split(data.frame(trait_scores(fit)$mean, truth$traits), truth$component)
    expect_gt(min(vapply(scores, function(own) cor(own)[1, 2], 0)), 0.9)
    expect_match(printed(fit), "component 1 means high `c`.*component 2 means high `c`")
  }
})

test_that("a trait that is like no larger component's keeps its own direction", {
  means <- list(cbind(c(1, 1, 0, 0)), cbind(c(0.1, -0.3, 1, 1)), cbind(c(0.1, 0, -1, -1)))
  expect_equal(unlist(trait_signs(means)), c(1, 1, -1))
})

test_that("a trait's meaning is given in the items' own answers", {
  parameters <- list(
    mu = c(0, 0.5, 0, 0, 30, 0), lambda = list(c(1.5, 0, 0, 1.5, 0, -1.5)), threshold = list(rooms = 1),
    sigma2 = 6
  )
  text <- printed(survey_fit(mixed_survey(500, parameters), components = 1, iter = 150))
  for (answer in c("`car` = yes", "`tv` = no", "`fuel` = power")) expect_match(text, answer, fixed = TRUE)
  expect_no_match(text, "(high|low) `income`")
})
