source("tools/bench/mixture-data.R")
source("tools/validate/study.R")

# Neelon, Gelfand and Miranda's Table 2, in the order of summary().
published_table_2 <- data.frame(
  truth = c(340, 330, 360, 345, 20, 10, 36, 50, 20, 40, 9, 3, 4, 4, 6, 16, 0.75, 1),
  published_mean = c(
    340.01, 330.02, 360.01, 345.01, 20.1, 10.17, 36.34, 50.04, 19.99, 40.1, 8.77, 2.8, 3.49, 3.53, 5.73,
    15.74, 0.75, 1
  ),
  published_coverage = c(93, 95, 97, 96, 96, 94, 95, 96, 93, 96, 96, 95, 91, 93, 92, 93, 96, 94) / 100
)

study_recovery <- function() {
  map <- north_carolina()
  sets <- over_cases("recovery", cases_of(set = 1:200), function(case) {
    pupils <- equation_9_data(map, seed = NULL)
    fit <- spatial_mixture(cbind(math, reading) ~ 1, pupils, "county", map$graph, prior = "published")
    data.frame(summary(fit)[c("variable", "mean", "lower", "upper")], truth = published_table_2$truth)
  })
  ours <- summarise_by(sets, "variable", function(own) {
    data.frame(
      mean = mean(own$mean), se = standard_error(own$mean),
      coverage = mean(own$lower <= own$truth & own$truth <= own$upper), warned = warned(own)
    )
  })
  data.frame(ours, published_table_2)
}

# A complete graph, whose intrinsic field is independent effects. Its weight makes the true map's neighbours
# differ as much as they do under that map's own field.
unstructured <- function(graph) {
  areas <- length(graph$ids)
  area_graph((1 - diag(areas)) * 2 * nrow(graph$edges) / (areas * (areas - 1)), id = graph$ids)
}

# The four models of their Table 3, on data simulated from their Table 4.
study_ordering <- function() {
  map <- north_carolina()
  rough <- replace(map, "graph", list(unstructured(map$graph)))
  data <- list(smooth = article_data(map, 1), independent = article_data(rough, 1))
  models <- list(
    `one component` = list(components = 1), `no fields` = list(field = NULL),
    `no field in the weights` = list(mixing_field = NULL), full = list()
  )
  cases <- cases_of(model = names(models), effects = names(data))
  cases$published <- c(3409, 1965, 121, 0)
  table <- over_cases("ordering", cases, function(case) {
    arguments <- list(article_formula, data[[case$effects]], "county", map$graph)
    criteria(do.call(spatial_mixture, c(arguments, models[[case$model]])))[c("p_dic3", "dic3")]
  })
  data.frame(table, difference = table$dic3 - stats::ave(table$dic3, table$effects, FUN = min))
}

# The total variation distance of each county's predicted density from its true one, by the sn package.
county_distances <- function(fit, truth) {
  steps <- seq(-100, 100, by = 4)
  grid <- list(math = 350 + steps, reading = 360 + steps)
  fit$draws <- fit$draws[, round(seq(1, ncol(fit$draws), length.out = 100))]
  predicted <- predict_density(fit, data.frame(county = fit$ids), grid = grid)
  vapply(seq_along(fit$ids), function(county) {
    true <- sn::dmst(
      as.matrix(expand.grid(grid)), drop(second_study$beta[[1]]) + truth$phi[[1]][county, ],
      second_study$Sigma[[1]], second_study$alpha[[1]] + truth$skew[[1]][county, ], second_study$nu[[1]]
    )
    4^2 * sum(abs(predicted$mean[predicted$row == county] - true)) / 2
  }, 0)
}

study_skewed_counties <- function() {
  map <- north_carolina()
  pupils <- second_study_data(map, 1)
  models <- list(
    `one normal` = list(components = 1), `two normal` = list(components = 2),
    `one skew t` = list(components = 1, family = "skew_t", skew_field = field_icar())
  )
  over_cases("skewed-counties", cases_of(model = names(models)), function(case) {
    arguments <- list(cbind(math, reading) ~ 1, pupils, "county", map$graph, seed = 1)
    fit <- do.call(spatial_mixture, c(arguments, models[[case$model]]))
    distances <- county_distances(fit, attr(pupils, "truth"))
    data.frame(
      criteria(fit)["dic3"], median_distance = stats::median(distances), largest_distance = max(distances)
    )
  })
}

list(recovery = study_recovery, ordering = study_ordering, skewed_counties = study_skewed_counties)
