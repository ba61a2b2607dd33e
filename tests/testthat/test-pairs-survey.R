test_that("every pair of the survey model's features works, or has no meaning", {
  data <- cbind(
    mixed_survey(48), small_data(48)[c("x", "place")], weight = 1:3, unit = 1:16, size = sqrt(1:48)
  )
  data <- transform(data, east = unit %% 4, north = unit %/% 4)
  data$car[7] <- NA
  on_map <- function(field) list(mixing_field = field, area = "place", graph = small_weights())
  fields <- list(
    intrinsic = on_map(field_icar()), leroux = on_map(field_leroux()), bym2 = on_map(field_bym2()),
    independent = list(mixing_field = field_iid(), area = "place"),
    process = list(mixing_field = field_gp(), coords = c("east", "north"))
  )
  features <- c(fields, list(
    covariates = list(mixing = ~x), one_component = list(components = 1),
    sparse = list(components = sparse_components(3)),
    one_factor = list(factors = 1), two_factors = list(factors = 2),
    mostly_numeric = list(formula = ~ income + size + tv, factors = 1),
    nominal = list(formula = ~ car + fuel + income),
    weights = list(weights = "weight"), clustered = list(psu = "unit"),
    weighted_units = list(weights = "weight", psu = "unit"), published = list(prior = "published")
  ))
  without_shares <- paste(c(names(fields), "covariates"), "+ one_component")
  expect_all_pairs(
    factor_mixture, list(formula = ~ car + rooms + tv, data = data, components = 2, factors = 0), features,
    stats::setNames(rep("share is always 1", length(without_shares)), without_shares)
  )
})

test_that("so does each way of comparing groups, with the others and with those features", {
  data <- cbind(mixed_survey(48), small_data(48)[c("x", "place")], weight = 1:3, unit = 1:16, town = 0:1)
  data <- transform(data, east = unit %% 4, north = unit %/% 4)
  features <- list(
    trait = list(trait = ~x), dif = list(dif = ~town),
    intrinsic = list(trait_field = field_icar(), area = "place", graph = small_weights()),
    process = list(trait_field = field_gp(), mixing_field = NULL, area = NULL, coords = c("east", "north")),
    one_component = list(components = 1), sparse = list(components = sparse_components(3)),
    two_factors = list(factors = 2), mixed = list(formula = ~ car + fuel + income),
    weighted_units = list(weights = "weight", psu = "unit")
  )
  expect_all_pairs(
    factor_mixture, list(formula = ~ car + rooms + tv, data = data, components = 2), features,
    c(`intrinsic + two_factors` = "needs `factors = 1`", `process + two_factors` = "needs `factors = 1`")
  )
})
