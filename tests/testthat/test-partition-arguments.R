test_that("a partition model refuses an argument that has no effect", {
  expect_refusal(tiny_partition(partition = NULL, local = ~x), "`local` has no effect")
  expect_refusal(tiny_partition(partition = NULL, scale_coords = "each"), "`scale_coords` has no effect")
  expect_refusal(tiny_partition(partition = cohesion_boundary(radius = 50)), "`radius` has no effect")
  areas <- data.frame(area = letters[1:9], z = c(1, 2, 1, 8, 9, 8, 1, 2, 9))
  on_graph <- function(...) {
    tiny_partition(areas, partition = contiguous_regions(graph = small_weights()), area = "area", ...)
  }
  expect_refusal(on_graph(scale_coords = "none"), "`scale_coords` has no effect")
  expect_refusal(on_graph(coords = c("east", "north")), "east")
  expect_message(fit <- on_graph(), "not the graph's weights")
  expect_refusal(plot(fit, "prediction", points = 10), "`points` has no effect")
  expect_refusal(plot(fit, "similarity", map = small_weights()), "`map` has no effect")
  expect_refusal(plot(tiny_partition(), "prediction", map = small_weights()), "for a fit on a graph")
})

test_that("the simulator refuses an argument that has no effect", {
  draw <- function(..., more = NULL) {
    simulate_spatial_partition(~1, seven_sites, parameters = c(list(mu0 = 0, `T` = 1, Sigma = 1), more), ...)
  }
  expect_refusal(draw(clusters = 1:7, partition = cohesion_auxiliary()), "`partition` has no effect")
  expect_refusal(draw(clusters = 1:7, partition = NULL), "`clusters` has no effect")
  expect_refusal(draw(more = list(gamma = 0.5)), "gamma")
})

test_that("without clusters, a formula can leave out the intercept", {
  expect_equal(colnames(tiny_partition(formula = z ~ 0 + x, partition = NULL)$regressors$means$matrix), "x")
})
