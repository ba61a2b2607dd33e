test_that("every pair of the spatial mixture's features works, or has no meaning", {
  data <- transform(small_data(120), u = pmin(u, 6), known = 1:3, weight = 1:2, unit = 1:24, class = 1:5)
  data$v[7] <- NA
  data$place[1] <- "f"
  data[c("east", "north")] <- list(sin(match(data$place, letters)), sqrt(match(data$place, letters)))
  features <- list(
    one_component = list(components = 1), sparse = list(components = sparse_components(3)),
    offset = list(formula = cbind(u, v) ~ x + offset(known)),
    independent = list(field = field_iid()), proper = list(field = field_car("adjacency")),
    leroux = list(field = field_leroux()), bym2 = list(field = field_bym2()), no_field = list(field = NULL),
    process = list(field = field_gp(), coords = c("east", "north")),
    t = list(family = "t"), skew_t = list(family = "skew_t"),
    skew_field = list(family = "skew_normal", skew_field = field_icar()),
    varying = list(varying = ~x), groups = list(groups = "class"),
    limits = list(limits = list(u = c(-Inf, 6))),
    weights = list(weights = "weight"), clustered = list(psu = "unit"), diagonal = list(diagonal = "Sigma"),
    published = list(prior = "published")
  )
  base <- list(formula = cbind(u, v) ~ x, data = data, area = "place", graph = small_weights())
  expect_all_pairs(spatial_mixture, base, features)
})
