source("tools/validate/study.R")

# Boston's tracts of 1970, from Harrison and Rubinfeld (1978) by way of spData: the 228 nearest to its centres
# of employment, as many as the article has. Distances are scaled to those of the article's map, whose
# longest is 0.801, so that its decays of 1 and 40 mean the same.
boston_tracts <- function() {
  # spData has only the first from 2.3, and only the second before.
  files <- system.file("shapes", c("boston_tracts.gpkg", "boston_tracts.shp"), package = "spData")
  map <- sf::st_read(files[1], quiet = TRUE)
  map <- map[rank(map$DIS, ties.method = "first") <= 228, ]
  places <- cbind(east = map$LON * cos(mean(map$LAT) * pi / 180), north = map$LAT)
  list(graph = area_graph(map), tracts = data.frame(
    0.801 * places / max(stats::dist(places)), size = map$POP / mean(map$POP),
    scale(cbind(
      low_status = sqrt(map$LSTAT), few_rooms = -map$RM, cheap = -log(map$CMEDV), old = sqrt(map$AGE)
    ))
  ))
}

# Hogan and Tchernis's Table 1: each model's field, and its published G + P.
table_1 <- list(
  `1` = list(NULL, 34.8), `2` = list(field_gp(), 33.4), `3A` = list(field_car("adjacency"), 30.1),
  `3B` = list(field_car("neighbours"), 29.4), `3C` = list(field_car("distance"), 31.6),
  `3D, decay 1` = list(field_car("adjacency", 1), 32.4),
  `3D, decay 40` = list(field_car("adjacency", 40), 32.7),
  `3E, decay 1` = list(field_car("normalised", 1), 30.6),
  `3E, decay 40` = list(field_car("normalised", 40), 31.9)
)

study_tracts <- function() {
  boston <- boston_tracts()
  over_cases("tracts", cases_of(model = names(table_1)), function(case) {
    fit <- spatial_factor(
      ~ low_status + few_rooms + cheap + old, boston$tracts, graph = boston$graph,
      coords = c("east", "north"), size = "size", field = table_1[[case$model]][[1]], prior = "published"
    )
    data.frame(
      criteria(fit)[c("gg_fit", "gg_penalty", "gg", "waic")], published_gg = table_1[[case$model]][[2]]
    )
  })
}

# How often 95% intervals hold an area's true rank, on data simulated for Boston's tracts.
study_rank_coverage <- function() {
  boston <- boston_tracts()
  truth <- list(lambda = c(a = 0.9, b = 0.6, c = 0.8, d = 0.6), sigma2 = c(0.2, 0.6, 0.3, 0.6), omega = 0.95)
  maps <- over_cases("rank-coverage", cases_of(map = 1:100), function(case) {
    tracts <- simulate_spatial_factor(boston$tracts, graph = boston$graph, size = "size", parameters = truth)
    fit <- spatial_factor(~ a + b + c + d, tracts, graph = boston$graph, size = "size")
    ranks <- rank(attr(tracts, "truth")$index)
    for_each(c("draws", "expected"), function(ranked) {
      index <- area_index(fit, ranks = ranked)
      data.frame(ranked, covered = mean(index$rank_lower <= ranks & ranks <= index$rank_upper))
    })
  })
  summarise_by(maps, "ranked", function(own) {
    data.frame(coverage = mean(own$covered), se = standard_error(own$covered), warned = warned(own))
  })
}

list(tracts = study_tracts, rank_coverage = study_rank_coverage)
