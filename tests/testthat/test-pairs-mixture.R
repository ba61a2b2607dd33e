test_that("every pair of the spatial mixture's features works, or has no meaning", {
  data <- transform(small_data(120), u = pmin(u, 6), known = 1:3, weight = 1:2, unit = 1:24, class = 1:5)
  data$v[7] <- NA
  data$place[1] <- "f"
  data[c("east", "north")] <- list(sin(match(data$place, letters)), sqrt(match(data$place, letters)))
  data <- transform(data, n = pmin(6, round(abs(u))), yes = v > 3)
  features <- list(
    counts = list(formula = cbind(u = n, v) ~ x, family = NULL, exposures = c(u = "known")),
    binary = list(formula = cbind(u, yes) ~ x, family = c(yes = "binomial")),
    known_errors = list(family = "normal", se = c(v = "known")),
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
  expect_all_pairs(
    spatial_mixture, base, features, refused = c(`binary + published` = "must be the half-t")
  )
})
