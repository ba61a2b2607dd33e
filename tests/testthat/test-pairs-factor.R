test_that("every pair of the factor model's features works, or has no meaning", {
  data <- data.frame(id = letters[1:9], year = rep(c(2011, 2013), each = 9), n = 30:47, z = cos(1:18))
  data <- transform(data, east = sin(match(id, letters)), north = sqrt(match(id, letters)), error = 0.1)
  data[paste0("y", 1:5)] <- round(10 + 3 * sin(outer(1:18, 1:5)) + 4 * data$z)
  on_map <- function(field) list(field = field, graph = small_weights())
  features <- list(
    independent = list(field = NULL), car = on_map(field_car()), leroux = on_map(field_leroux()),
    bym2 = on_map(field_bym2()), process = list(field = field_gp(), coords = c("east", "north")),
    two_factors = list(factors = 2), covariates = list(formula = cbind(y1, y2, y3, y4, y5) ~ north),
    index = list(index = ~east), size = list(size = "n"), errors = list(se = c(y1 = "error")),
    totals = list(totals = c(y2 = "n")), exposures = list(exposures = c(y3 = "n")),
    gaps = list(data = transform(data[1:9, ], y4 = replace(y4, 2, NA))),
    time = list(time = "year", data = data),
    published = list(prior = "published")
  )
  base <- list(formula = ~ y1 + y2 + y3 + y4 + y5, data = data[1:9, ], area = "id", field = NULL)
  counted_twice <- stats::setNames(
    rep("counted twice", 3), paste("size +", c("errors", "totals", "exposures"))
  )
  expect_all_pairs(spatial_factor, base, features, c(counted_twice, `size + time` = "lasting quirks"))
})
