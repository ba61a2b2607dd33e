indicators <- ~ crowded + unemployed + no_car + renting

# A short run on a small map can also put nearly all the weight on one indicator.
tolerantly <- function(fit) {
  despite(fit, "unconverged", "dominant_indicator")
}

census_fit <- function(data = census, ..., formula = indicators, graph = districts, size = "households",
                       chains = 2, iter = 60, seed = 1) {
  suppressMessages(tolerantly(spatial_factor(
    formula, data, "district", graph, size = size, chains = chains, iter = iter, seed = seed, ...
  )))
}

# Row 3 lacks one indicator, and row 20 lacks them all.
gappy_census <- function() {
  data <- census
  data$no_car[3] <- NA
  data
}

gappy_census_fit <- local({
  fit <- NULL
  function() fit <<- fit %||% census_fit(gappy_census())
})

lattice <- function(side) {
  path <- abs(outer(1:side, 1:side, "-")) == 1
  area_graph(kronecker(path, diag(side)) + kronecker(diag(side), path))
}

# The covariance Psi of a structure, written out from the article's definitions.
dense_psi <- function(field, parameter, adjacency, distances) {
  if (is.null(field)) return(diag(nrow(adjacency)))
  if (field$kind == "gp") return(exp(-parameter * distances))
  weights <- adjacency * exp(-field$decay * distances)
  counts <- rowSums(adjacency > 0)
  precision <- switch(field$weights,
    adjacency = diag(length(counts)) - parameter * weights,
    neighbours = diag(counts + (counts == 0)) - parameter * sqrt(outer(counts, counts)) * weights,
    distance = 2 * diag(length(counts)) - exp(-parameter * distances),
    normalised = diag(rowSums(weights) + (counts == 0)) - parameter * weights
  )
  if (field$rescale) stats::cov2cor(solve(precision)) else solve(precision)
}
