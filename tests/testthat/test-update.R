test_that("update() sets an argument to NULL, also one that the call has", {
  sites <- schools[1:30, ]
  prior <- cohesion_auxiliary()
  fit <- unconverged(spatial_partition(score ~ 1, sites, partition = prior, iter = 6, seed = 1))
  plain <- unconverged(update(fit, . ~ education, partition = NULL))
  direct <- unconverged(spatial_partition(score ~ education, sites, partition = NULL, iter = 6, seed = 1))
  expect_identical(plain$draws, direct$draws)
  expect_identical(update(fit, evaluate = FALSE), fit$call)
  expect_refusal(update(fit, . ~ ., sites), "must be named")
})
