# Where any fit's rows lie: in the areas of its graph, or at its sites.

#' @export
row_places.spatlatent_fit <- function(fit) {
  if (!is.null(fit$ids)) return(list(ids = fit$ids, of_row = fit$areas, points = planar_points(fit)))
  if (is.null(fit$area)) stop_spatlatent("The fit has no areas.", advice = "Fit it with `area`.")
  ids <- id_text(fit$data[[fit$area]])[fit$rows]
  distinct <- sort(unique(ids), method = "radix", na.last = TRUE)
  list(ids = distinct, of_row = match(ids, distinct))
}

# A point for each place: its own, its polygon's centre, or one that the graph alone suggests.
place_points <- function(fit) {
  places <- row_places(fit)
  if (!is.null(places$points) && !anyNA(places$points[places$of_row, ])) return(places$points)
  if (is.null(fit$graph)) stop_spatlatent("The fit has neither coordinates nor a graph.")
  shapes <- fit$graph$shapes
  points <- if (is.null(shapes)) graph_points(fit$graph) else polygon_centres(shapes)
  points[match(places$ids, fit$graph$ids), , drop = FALSE]
}

polygon_centres <- function(shapes) {
  outline <- shapes$outline
  centres <- rowsum(cbind(outline$x, outline$y), outline$area) / tabulate(outline$area)
  if (shapes$longlat) centres[, 1] <- centres[, 1] * cos(mean(centres[, 2]) * pi / 180)
  unname(centres)
}

# Principal components of the steps from a few far-flung areas. A detached piece lies beyond the rest.
graph_points <- function(graph) {
  weights <- graph_weights(graph)
  main <- graph$pieces == which.max(tabulate(graph$pieces))
  steps <- cbind(steps_from(weights, which(main)[1]))
  for (landmark in 1:6) {
    steps <- cbind(steps, steps_from(weights, which.max(apply(steps, 1, min))))
  }
  inner <- stats::prcomp(steps[main, -1], rank. = 2)$x
  points <- cbind(max(inner[, 1]) + graph$pieces, 0)
  points[main, ] <- inner
  points
}

# Each area's number of steps from one, or -1 if it cannot be reached.
steps_from <- function(weights, area) {
  steps <- replace(rep(-1, nrow(weights)), area, 0)
  while (any(reached <- as.vector(weights %*% (steps == max(steps))) > 0 & steps < 0)) {
    steps[reached] <- max(steps) + 1
  }
  steps
}

# Weights between the places: the graph's, or else links to each site's nearest.
place_weights <- function(fit, neighbours) {
  places <- row_places(fit)
  if (!is.null(fit$graph)) return(graph_weights(fit$graph)[places$ids, places$ids])
  used <- sort(unique(places$of_row))
  points <- place_points(fit)[used, , drop = FALSE]
  count <- min(neighbours, length(used) - 1L)
  inputs <- new_inputs(site_arrays(points))
  nearest <- engine_call("Partitions", "[I", "nearestSites", inputs, count) + 1
  links <- Matrix::sparseMatrix(rep(used, each = count), used[nearest], dims = rep(length(places$ids), 2))
  1 * (links | Matrix::t(links))
}

# The ids of the fit's areas, which it can have without a graph.
check_areas <- function(fit) {
  fit$ids %||% check_graph(fit)$ids
}
