test_that("the engine decides which sampler a model gets, and which surveys are large", {
  checked <- function(data, ...) {
    local_internal("run_chains", function(fit, ...) fit)
    suppressMessages(factor_mixture(~ . - weight, cbind(data, weight = 1:2), ...))
  }
  answers <- withr::with_seed(1, as.data.frame(matrix(runif(6000 * 20) < 0.5, 6000)))
  expect_false(checked(answers[1:5], factors = 2)$spec$augmented)
  expect_true(checked(answers[1:5], factors = 3)$spec$augmented)
  expect_false(checked(answers[1:5], factors = 3, weights = "weight")$spec$augmented)
  expect_null(checked(answers[1:5])$most_iterations)
  expect_equal(checked(answers[1:5], factors = 3)$most_iterations, 5000)
  large <- checked(cbind(answers, roof = c("tin", rep_len(c("tile", "thatch"), 5999))))
  expect_equal(large$most_iterations, 5000)
  expect_equal(items_with_rare_levels(large), "roof")
})

test_that("very many coefficients are pointed out, and under weights must fit in the heap", {
  answers <- withr::with_seed(1, data.frame(matrix(runif(100 * 400) < 0.5, 100), weight = 1:2))
  expect_message(
    expect_error(factor_mixture(~., answers, 30, 2, weights = "weight"), class = "spatlatent_memory"),
    "36,000 means and loadings.*unequal `weights` take much"
  )
})
