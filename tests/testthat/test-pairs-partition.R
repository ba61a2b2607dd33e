test_that("every pair of the partition model's features works, or has no meaning", {
  data <- expand.grid(x = 1:4, y = 1:3, copy = 1:2)
  data$id <- letters[data$x + 4 * (data$y - 1)]
  data <- transform(
    data, w = cos(1:24), u = sin(2 * (1:24)) + (x > 2), v = replace(cos(3 * (1:24)) + y, 20, NA)
  )
  map <- `dimnames<-`(1 * (as.matrix(stats::dist(data[1:12, c("x", "y")])) == 1), rep(list(letters[1:12]), 2))
  on_map <- function(field) list(field = field, area = "id", graph = map)
  data <- transform(data, n = round(3 * abs(u)), total = 9, error = 0.2)
  features <- list(
    counts = list(formula = n ~ 1, totals = "total"),
    known_errors = list(formula = u ~ 1, se = "error"),
    covariates = list(partition = cohesion_auxiliary(covariates = ~ I(x * y))),
    minimum = list(partition = contiguous_regions(minimum = c(total = 30))),
    centroid = list(partition = cohesion_centroid()),
    radius = list(partition = cohesion_boundary()),
    neighbours = list(partition = cohesion_boundary(graph = map), area = "id"),
    learned_mass = list(partition = cohesion_double_dipper(mass = NULL)),
    sticks = list(partition = stick_breaking(mass = NULL, sticks = 4)),
    regions = list(partition = contiguous_regions()),
    one_cluster = list(partition = NULL),
    iid = list(field = field_iid()),
    process = list(field = field_gp(neighbours = 4)),
    own_processes = list(field = field_gp(per_cluster = TRUE)),
    car = on_map(field_car("adjacency", decay = 0.1)),
    distance_car = on_map(field_car("distance")),
    leroux = on_map(field_leroux()),
    bym2 = on_map(field_bym2()),
    own_errors = list(cluster_variance = TRUE),
    slopes = list(local = ~w),
    outcomes_and_offset = list(formula = cbind(u, v) ~ offset(w)),
    published = list(prior = "published")
  )
  expect_all_pairs(
    spatial_partition, list(formula = u ~ 1, data = data, partition = cohesion_auxiliary()), features,
    refused = c(
      `one_cluster + own_processes` = "need clusters", `one_cluster + own_errors` = "need clusters",
      `one_cluster + slopes` = "`local` has no effect with `partition = NULL`"
    )
  )
})
