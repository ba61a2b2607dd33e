source("tools/validate/study.R")

# A map of 15 by 12 areas, whose expected counts run from under 1 to over 100.
count_map <- function() {
  areas <- expand.grid(x = 1:15, y = 1:12)
  areas$id <- seq_len(nrow(areas))
  areas$expected <- exp(stats::rnorm(nrow(areas), 2, 1.2))
  list(areas = areas, graph = 1 * (as.matrix(stats::dist(areas[c("x", "y")])) == 1))
}

count_models <- list(
  bym2 = function(map) {
    spatial_mixture(
      cases ~ 1, map$areas, "id", map$graph, exposures = "expected", field = field_bym2(),
      components = 1, cores = 1
    )
  },
  regions = function(map) {
    spatial_partition(
      cases ~ 1, map$areas, area = "id", exposures = "expected", cores = 1,
      partition = contiguous_regions(graph = map$graph)
    )
  }
)

# Neither model holds these risks: a wave and a step, alone or times gamma noise as in a negative binomial.
true_risks <- function(areas, overdispersed) {
  smooth <- exp(0.4 * sin(areas$x / 3 + stats::runif(1, 0, 2 * pi)) + 0.4 * (areas$y > 6))
  smooth * if (overdispersed) stats::rgamma(nrow(areas), 8, 8) else 1
}

# The share of 95% intervals that hold the relative risk, in the smallest and the largest fifth of the areas.
study_risks <- function() {
  cases <- cases_of(map = 1:10, overdispersed = c(FALSE, TRUE), model = names(count_models))
  results <- over_cases("risks", cases, function(case) {
    map <- count_map()
    risks <- true_risks(map$areas, case$overdispersed)
    map$areas$cases <- stats::rpois(length(risks), map$areas$expected * risks)
    found <- predict(count_models[[case$model]](map))
    fifth <- ceiling(5 * rank(map$areas$expected) / length(risks))
    covered <- tapply(found$lower <= risks & risks <= found$upper, fifth, mean)
    data.frame(smallest = covered[[1]], largest = covered[[5]])
  })
  summarise_by(results, c("model", "overdispersed"), function(part) {
    data.frame(
      smallest = mean(part$smallest), its_se = standard_error(part$smallest), largest = mean(part$largest),
      and_se = standard_error(part$largest), warned = warned(part)
    )
  })
}

# A hot spot is an area whose risk is above 1, or else above the map's overall one, with a chance over 95%.
study_flat_maps <- function() {
  results <- over_cases("flat-maps", cases_of(map = 1:40, model = names(count_models)), function(case) {
    map <- count_map()
    map$areas$cases <- stats::rpois(nrow(map$areas), map$areas$expected)
    overall <- sum(map$areas$cases) / sum(map$areas$expected)
    fit <- count_models[[case$model]](map)
    has_hot_spot <- function(above) any(predict(fit, above = above)$probability > 0.95)
    data.frame(one = has_hot_spot(1), overall = has_hot_spot(overall))
  })
  summarise_by(results, "model", function(part) {
    data.frame(maps = nrow(part), one = sum(part$one), overall = sum(part$overall), warned = warned(part))
  })
}

list(risks = study_risks, flat_maps = study_flat_maps)
