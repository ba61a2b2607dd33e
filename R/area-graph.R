#' The neighbours of each area
#'
#' Turns a map into the graph that spatial fields live on. Every `graph` argument goes through this
#' function; call it yourself to name the areas or to look at the result first.
#'
#' A graph may have islands, detached pieces and weighted edges, but needs at least one edge. Links
#' are two-way and no area is its own neighbour; input that differs is mended, with a message:
#' row-standardised weights get their original values back, a one-way link is completed, and other
#' unequal weights are averaged.
#'
#' @param x An `nb` or `listw` object from spdep, a square dense or sparse matrix of weights, or sf
#'   polygons. A graph made from polygons keeps their outlines, so that fits can draw maps.
#' @param id The areas' ids: a vector, or for sf polygons the name of a column. By default the ids
#'   that `x` carries (`region.id`, dimnames or row names), or else 1, 2, 3 and so on.
#' @param ... Must be empty.
#' @param contiguity For polygons: `"queen"` joins areas that share a point, `"rook"` those that
#'   share a length of border.
#' @return An object of class `spatlatent_graph`, whose element `ids` holds the ids as text.
#'   `as.matrix()` gives its weights, with the ids as dimnames.
#' @examples
#' links <- matrix(0, 4, 4)
#' links[cbind(c(1, 2, 2, 3), c(2, 1, 3, 2))] <- 1
#' graph <- area_graph(links, id = c("north", "centre", "south", "isle"))
#' graph
#' as.matrix(graph)
#' @export
area_graph <- function(x, id = NULL, ..., contiguity = "queen") {
  check_no_dots(...)
  check_choice(contiguity, "contiguity", c("queen", "rook"))
  if (inherits(x, "spatlatent_graph")) {
    if (!is.null(id)) x$ids <- check_graph_ids(id, length(x$ids))
    return(x)
  }
  if (inherits(x, "sf") && rlang::is_string(id)) id <- x[[check_column(id, "id", x, "x")]]
  map <- read_map(x, contiguity)
  ids <- check_graph_ids(id %||% map$ids %||% seq_len(map$areas), map$areas)
  new_area_graph(ids, two_way_edges(map$links, ids), map$shapes)
}

new_area_graph <- function(ids, edges, shapes = NULL) {
  if (nrow(edges) == 0) {
    stop_spatlatent(
      "The graph has no edges: none of its ", count_of(length(ids), "area"), " has a neighbour.",
      advice = "Check the map, or fit without a spatial field by setting `field = NULL`."
    )
  }
  graph <- structure(list(ids = ids, edges = edges, shapes = shapes), class = "spatlatent_graph")
  graph$pieces <- engine_call("Graphs", "[I", "pieces", new_inputs(graph_arrays(graph))) + 1L
  graph
}

# Without a graph, the engine gets some number of unconnected areas.
graph_arrays <- function(graph, areas = max(1, length(graph$ids))) {
  list(
    areas = areas,
    edgeFrom = graph$edges$from - 1,
    edgeTo = graph$edges$to - 1,
    edgeWeight = as.double(graph$edges$weight)
  )
}

graph_weights <- function(graph) {
  Matrix::sparseMatrix(
    i = graph$edges$from, j = graph$edges$to, x = graph$edges$weight,
    dims = rep(length(graph$ids), 2), dimnames = list(graph$ids, graph$ids), symmetric = TRUE
  )
}

#' @export
as.matrix.spatlatent_graph <- function(x, ...) {
  as.matrix(graph_weights(x))
}

#' @export
format.spatlatent_graph <- function(x, ...) {
  others <- sort(tabulate(x$pieces), decreasing = TRUE)[-1]
  parts <- c(
    count_of(length(x$ids), "area"),
    count_of(nrow(x$edges), if (all(x$edges$weight == 1)) "edge" else "weighted edge"),
    if (any(others > 1)) count_of(sum(others > 1), "detached piece"),
    if (any(others == 1)) count_of(sum(others == 1), "island")
  )
  paste(parts, collapse = ", ")
}

#' @export
print.spatlatent_graph <- function(x, ...) {
  cat("Area graph: ", format(x), "\nIds: ", list_values(x$ids), "\n", sep = "")
  invisible(x)
}
