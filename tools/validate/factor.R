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

# Hogan and Tchernis's Table 1: each model's field, and its published sum of misfit and penalty.
table_1 <- list(
  `independent areas (1)` = list(NULL, 34.8), `Gaussian process (2)` = list(field_gp(), 33.4),
  `adjacency (3A)` = list(field_car("adjacency"), 30.1),
  `neighbours (3B)` = list(field_car("neighbours"), 29.4),
  `distance (3C)` = list(field_car("distance"), 31.6),
  `adjacency, decay 1 (3D)` = list(field_car("adjacency", 1), 32.4),
  `adjacency, decay 40 (3D)` = list(field_car("adjacency", 40), 32.7),
  `normalised, decay 1 (3E)` = list(field_car("normalised", 1), 30.6),
  `normalised, decay 40 (3E)` = list(field_car("normalised", 40), 31.9)
)

study_tracts <- function() {
  boston <- boston_tracts()
  over_cases("tracts", cases_of(model = names(table_1)), function(case) {
    fit <- spatial_factor(
      ~ low_status + few_rooms + cheap + old, boston$tracts, graph = boston$graph,
      coords = c("east", "north"), size = "size", field = table_1[[case$model]][[1]], prior = "published"
    )
    scores <- criteria(fit)
    data.frame(
      misfit = scores$gg_fit, penalty = scores$gg_penalty, sum = scores$gg, waic = scores$waic,
      published_sum = table_1[[case$model]][[2]]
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

# Indicators as they are published, for Boston's tracts with populations from 30 to 30,000.
published_tracts <- function(graph, years) {
  tracts <- expand.grid(id = graph$ids, year = years, stringsAsFactors = FALSE)
  tracts$people <- sample(round(30 * 1000^seq(0, 1, length.out = length(graph$ids))))
  tracts[c("error", "expected")] <- list(6 / sqrt(tracts$people), tracts$people / 50)
  truth <- list(
    lambda = c(poor = 0.9, jobless = 0.6, crowded = 0.7, deaths = 0.4), beta = c(0, -2.5, -3, 0),
    sigma2 = c(0.3, 0.1, 0.2, 0.05), omega = 0.95
  )
  if (length(years) > 1) truth[c("rho", "kappa", "level")] <- list(0.85, 0.6, c(0.1, -0.2))
  arguments <- list(
    area = "id", graph = graph, se = c(poor = "error"), totals = c(jobless = "people", crowded = "people"),
    exposures = c(deaths = "expected"), time = if (length(years) > 1) "year"
  )
  tracts <- do.call(simulate_spatial_factor, c(list(tracts, parameters = truth), arguments))
  fit <- do.call(spatial_factor, c(list(~ poor + jobless + crowded + deaths, tracts), arguments))
  people <- tracts$people[seq_along(graph$ids)]
  list(
    fit = fit, index = matrix(attr(tracts, "truth")$index, length(people)),
    tenth = ceiling(10 * rank(people) / length(people))
  )
}

coverage_by_size <- function(name, maps, covered) {
  graph <- boston_tracts()$graph
  results <- over_cases(name, cases_of(map = seq_len(maps)), function(case) {
    own <- covered(graph)
    tenths <- list(`smallest tenth` = 1, `largest tenth` = 10, all = 1:10)
    shares <- vapply(tenths, function(tenth) mean(own$covered[own$tenth %in% tenth]), 0)
    data.frame(areas = names(tenths), covered = unname(shares))
  })
  summarise_by(results, "areas", function(own) {
    data.frame(coverage = mean(own$covered), se = standard_error(own$covered), warned = warned(own))
  })
}

study_published_ranks <- function() {
  coverage_by_size("published-ranks", 60, function(graph) {
    study <- published_tracts(graph, 1)
    ranks <- rank(study$index)
    index <- area_index(study$fit)
    list(covered = index$rank_lower <= ranks & ranks <= index$rank_upper, tenth = study$tenth)
  })
}

study_changes <- function() {
  coverage_by_size("changes", 30, function(graph) {
    study <- published_tracts(graph, c(2010, 2012, 2017))
    truth <- (study$index[, 3] - study$index[, 1]) / stats::sd(study$index)
    change <- index_change(study$fit)
    list(covered = change$lower <= truth & truth <= change$upper, tenth = study$tenth)
  })
}

# Two times, at which the most precise of three indicators drifts, or the whole map moves, by half a unit.
study_drift <- function() {
  graph <- boston_tracts()$graph
  moves <- list(nothing = c(0, 0), indicator = c(0, 0.5), map = c(0.5, 0), both = c(0.5, 0.5))
  maps <- over_cases("drift", cases_of(moved = names(moves), map = 1:10), function(case) {
    move <- moves[[case$moved]]
    tracts <- simulate_spatial_factor(
      expand.grid(id = graph$ids, year = 1:2), "id", graph, time = "year",
      parameters = list(
        lambda = c(a = 0.9, b = 0.8, c = 0.7), sigma2 = c(0.15, 0.35, 0.4), omega = 0.9, rho = 0.9,
        kappa = 0.6, level = move[1], shift = c(move[2], 0, 0)
      )
    )
    index <- matrix(attr(tracts, "truth")$index, ncol = 2)
    truth <- (index[, 2] - index[, 1]) / stats::sd(index)
    named <- FALSE
    fit <- withCallingHandlers(
      spatial_factor(~ a + b + c, tracts, "id", graph, time = "year"),
      spatlatent_drifting_indicator = function(warning) named <<- grepl("`a`", conditionMessage(warning))
    )
    change <- index_change(fit)
    covered <- change$lower <= truth & truth <= change$upper
    data.frame(covered = mean(covered), error = mean(change$mean - truth), named)
  })
  summarise_by(maps, "moved", function(own) {
    data.frame(
      coverage = mean(own$covered), se = standard_error(own$covered), bias = mean(own$error),
      named = mean(own$named)
    )
  })
}

list(
  tracts = study_tracts, rank_coverage = study_rank_coverage, published_ranks = study_published_ranks,
  changes = study_changes, drift = study_drift
)
