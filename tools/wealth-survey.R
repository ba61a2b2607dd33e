# Simulates a clustered survey of wealth, on the map of a matrix. Towns are richer, and their villages are
# twice as likely to be drawn. A bicycle is rarer in towns at equal wealth.
# The attribute "truth" has each district's mean trait and the towns' gap, in the whole trait's deviations.
wealth_survey <- function(adjacency, villages = 5, households = 8, bicycle_shift = -0.8) {
  count <- nrow(adjacency)
  smooth <- backsolve(chol(diag(rowSums(adjacency) + 0.3) - adjacency), stats::rnorm(count))
  effects <- 0.5 * drop(scale(smooth))
  urban <- stats::runif(count, 0.1, 0.5)
  district <- rep(seq_len(count), each = villages * households)
  village <- rep(seq_len(count * villages), each = households)
  town <- (stats::runif(count * villages) < rep(2 * urban / (1 + urban), each = villages))[village]
  trait <- effects[district] + town + stats::rnorm(max(village), 0, 0.4)[village] +
    stats::rnorm(length(village))
  means <- c(
    electricity = 0.5, tv = -0.2, fridge = -1, motorbike = -0.6, bank_account = -0.8, piped_water = -0.2,
    flush_toilet = -0.6, bicycle = 0
  )
  latent <- sweep(outer(trait, c(0.9, 0.9, 1, 0.6, 0.7, 0.6, 0.8, 0.5)), 2, means, "+")
  latent[, 8] <- latent[, 8] + bicycle_shift * town
  answers <- `colnames<-`(ifelse(latent + stats::rnorm(length(latent)) > 0, "yes", "no"), names(means))
  district_means <- effects + urban
  deviation <- sqrt(1 + 0.4^2 + mean(urban * (1 - urban)) + mean((district_means - mean(district_means))^2))
  structure(
    data.frame(
      district = rownames(adjacency)[district], village, place = ifelse(town, "town", "country"),
      weight = round(100 * (1 + urban[district]) / (1 + town)), answers
    ),
    truth = list(means = (district_means - mean(district_means)) / deviation, gap = 1 / deviation)
  )
}
