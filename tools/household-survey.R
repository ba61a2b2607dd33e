# A simulated survey in the shape of McParland et al.'s: 22 binary, 3 ordinal and 3 nominal items,
# and three strata. The parameters are invented, with some rare answers as in real surveys.

# Each binary item's mean in the wealthy, the rural and the poor stratum.
binary_means <- rbind(
  unfinished = c(-0.9, -0.7, -0.8), modern_walls = c(2.3, 2.1, 1), modern_floor = c(2.4, 2.2, 1.2),
  kitchen = c(0.9, 0.8, 0.1), living_room = c(0.6, 0.5, -0.7), tap = c(0.8, 0.4, 0.5),
  stove = c(2.6, 0, -0.4), fridge = c(1.6, 0.7, -0.3), tv = c(1.2, 0.6, -0.3), video = c(0.3, -0.5, -1.2),
  satellite = c(-1.6, -2.3, -2.5), radio = c(-0.3, -0.4, -0.7), landline = c(-2.1, -2.4, -2.6),
  mobile = c(2, 1.8, 1.1), car = c(-0.7, -1.2, -1.9), motorbike = c(-2.4, -2.5, -2.7),
  bicycle = c(-1.3, -1.1, -1.6), cart = c(-2.4, -1.7, -2.3), cattle = c(-1.5, -0.7, -1.6),
  goats = c(-1.6, -0.9, -1.5), poultry = c(-0.6, 0.4, -0.3), pigs = c(-2.2, -1.8, -2.1)
)

other_items <- list(
  bedrooms = ordered(1:6, labels = c("0-1", 2:5, "6+")),
  toilet_place = ordered(1:4, labels = c("bush", "other house", "yard", "house")),
  toilet_type = ordered(1:4, labels = c("none", "pit", "ventilated", "flush")),
  roof = factor(1:5, labels = c("informal", "thatch", "modern", "iron", "tile")),
  lighting = factor(1:6, labels = c("other", "candles", "paraffin", "solar", "battery", "electricity")),
  cooking = factor(1:5, labels = c("other", "wood", "paraffin", "gas", "electricity"))
)

other_means <- rbind(
  c(1, 1.1, 0), c(2.3, 2.2, -0.4), c(2, 1.9, -1),
  c(-1.2, -0.9, -0.4), c(-0.8, -0.9, -0.7), c(1.9, 2.1, 2), c(0.7, 0.2, -0.4),
  c(-0.6, 0.6, 1.4), c(-1, -0.5, 0), c(-1.1, -1, -1.1), c(-1, -0.8, -0.9), c(2.8, 2.3, 1.6),
  c(1.3, 2.7, 2.2), c(-0.4, -0.6, 0.2), c(-0.1, -0.7, -0.8), c(2, -0.2, 0.3)
)

wealth_loadings <- c(
  -0.1, 0.6, 0.6, 0.4, 0.7, 0.1, 0.5, 1, 1.1, 0.9, 0.7, 0.2, 0.4, 0.6, 0.8, 0.3, 0.3, 0.3, 0.4, 0.3, 0.2, 0.2,
  0.7, 0.3, 0.3, -0.3, 0.1, -0.1, 0.6, -0.6, -0.3, 0, 0, 0.7, -0.2, -0.3, 0.2, 0.4
)

# A second trait, of keeping animals.
farming_loadings <- c(
  0.2, -0.1, -0.2, 0.4, 0, -0.3, -0.2, -0.1, -0.2, -0.3, -0.2, 0.2, 0, 0, 0, 0, 0.3, 0.8, 1, 0.8, 0.7, 0.5,
  0.3, -0.1, -0.1, 0.3, 0, 0.1, -0.2, 0.1, 0, 0, 0, -0.1, 0.5, -0.1, 0, -0.3
)

household_items <- c(lapply(binary_means[, 1], function(mean) factor(c("no", "yes"))), other_items)

household_parameters <- function(components = 3, factors = 1) {
  loadings <- cbind(wealth_loadings, farming_loadings)[, seq_len(factors), drop = FALSE]
  kept <- seq_len(components)
  list(
    mu = rbind(binary_means, other_means)[, kept, drop = FALSE],
    lambda = if (factors > 0) lapply(c(1, 0.8, 1.1)[kept], `*`, loadings),
    threshold = list(bedrooms = c(1.1, 2, 2.7, 3.3), toilet_place = c(0.7, 4.6), toilet_type = c(3.3, 4.3)),
    pi = c(0.45, 0.37, 0.18)[kept]
  )
}

household_survey <- function(rows, district = NULL, graph = NULL, components = 3, factors = 1) {
  parameters <- household_parameters(components, factors)
  parameters$tau2 <- if (!is.null(graph)) rep(0.8, components - 1)
  data <- if (is.null(district)) rows else data.frame(district)
  spatlatent::simulate_factor_mixture(
    household_items, data, parameters, area = if (!is.null(graph)) "district", graph = graph
  )
}
