#' The neighbours of each area
#'
#' Turns a map into a *graph*: a list of the areas, and of the pairs that are neighbours. Each such pair is
#' an *edge*. Every `graph` argument goes through this function; call it yourself to name the areas or to
#' look at the result first.
#'
#' A graph may have islands, detached pieces and weighted edges, but needs at least one edge. Links
#' are two-way and no area is its own neighbour; input that differs is mended, with a message:
#' row-standardised weights get their original values back, a one-way link is completed, and other
#' unequal weights are averaged.
#'
#' @section Forms:
#' | `x` | ids |
#' | --- | --- |
#' | spdep's `nb` or `listw` | `region.id` |
#' | a square dense or sparse matrix, or data frame, of weights | its dimnames |
#' | sf, sp or terra polygons, whose outlines are kept for maps | row names |
#' | a list of each area's neighbours, by position or by name, as from `sf::st_touches()` | its names |
#' | an igraph, with any `weight` | vertex names |
#' | an edge list: columns `from`, `to` and any `weight`, by name or in that order | those, sorted |
#' | a list of WinBUGS's `adj` and `num`, and any `weights` | 1, 2, 3 and so on |
#' | the name of a file | see below |
#'
#' An edge list names an island in a row without a second id, or in `id`. It may begin with a column of
#' row numbers. ArcGIS's neighbour tables and the US Census Bureau's county adjacency tables are edge
#' lists, known by their headers. Two unnamed columns that share almost no ids are refused.
#'
#' A matrix of pairs, as from `terra::adjacent()`, may hold positions in `id`. If its numbers could as well
#' be the ids themselves, an error says how to choose. A square matrix that names both its rows and its
#' columns may have them in any order, but they must be the same names.
#'
#' @section Files:
#' A file's extension decides its format, or else its contents do. Text is only ever parsed, never run.
#'
#' `r graph_format_help()`
#'
#' Files may be in UTF-8, UTF-16 or Windows-1252, with any line ends, and tables may be separated by commas,
#' semicolons, tabs, bars or spaces. A title above a matrix, or its totals, give an error that names the line.
#'
#' @section Ids:
#' If `id` holds the map's own ids in another order, they are matched, and the areas come in that order.
#' Any other `id` gives new names to the areas in their present order. For polygons, and for an object in R
#' whose ids are just row numbers, `id` always works in that second way. For an edge list, `id` lists all
#' the areas, islands too.
#'
#' The rows of your data are matched to the graph's areas by their ids, not by their order. Case, outer
#' spaces, leading zeros and the Unicode spelling of accents do not matter, unless they alone tell two areas
#' apart. A map that was sorted keeps its old row numbers as row names; a fit warns if its graph's ids look
#' like those.
#'
#' A labelled column, as from Stata or SPSS, meets the map by its codes or by its labels, whichever are the
#' map's ids. `NA` in an edge list's file is an id, as Namibia's is, if it is in quotes, in the first column
#' or in `id`, or is a neighbour of a two-letter code that has others. Otherwise it marks an island.
#'
#' @section Polygons:
#' Polygons that touch or overlap are neighbours, whether or not they list the same corners, and also across
#' 180 degrees. Invalid polygons are repaired. Gaps of up to 1e-5 of a typical polygon's width
#' are closed, and up to 0.0025 of it beside an overlap or where the map would otherwise fall apart. Both come
#' with a message.
#'
#' @param x A map in one of the forms below.
#' @param id The areas' ids: a vector, or for polygons a column, as `"name"` or `~ name`. By default those
#'   that `x` carries, or else 1, 2, 3 and so on.
#' @param ... Must be empty.
#' @param contiguity For polygons: `"queen"` joins areas that share a point, `"rook"` those that
#'   share a length of border.
#' @param snap For polygons, the widest gap that is closed, in the units of the
#'   coordinates. 0 joins only polygons that touch.
#' @param gwt_weights Whether a GWT file's third column holds weights. GeoDa writes distances there.
#' @param weights For an edge list with a header, the name of the column of weights, such as a border's
#'   `"Length"`. By default only a column called `weight` is used. A pair of weight 0 is no edge.
#' @return An object of class `spatlatent_graph`, whose element `ids` holds the ids as text.
#'   `as.matrix()` gives its weights, with the ids as dimnames.
#' @examples
#' links <- matrix(0, 4, 4)
#' links[cbind(c(1, 2, 2, 3), c(2, 1, 3, 2))] <- 1
#' graph <- area_graph(links, id = c("north", "centre", "south", "isle"))
#' graph
#' as.matrix(graph)
#' @export
area_graph <- function(x, id = NULL, ..., contiguity = "queen", snap = NULL, gwt_weights = FALSE,
                       weights = NULL) {
  check_no_dots(...)
  x <- from_terra(x)
  id <- column_names(id, "id")
  options <- list(
    contiguity = check_choice(contiguity, "contiguity", c("queen", "rook")),
    snap = if (!is.null(snap)) check_positive(snap, "snap", zero = TRUE),
    gwt_weights = check_flag(gwt_weights, "gwt_weights"), weights = weights
  )
  refuse_unused_options(x, options, c(if (!missing(contiguity)) "contiguity", if (!is.null(snap)) "snap"))
  if (inherits(x, "spatlatent_graph") && is.null(id) && is.null(weights)) return(x)
  if (has_columns(x) && rlang::is_string(id)) id <- x[[check_column(id, "id", x, "x")]]
  graph_of_map(read_map(x, id, options), id, weights)
}

# A file's format is known only once it has been opened.
refuse_unused_options <- function(x, options, for_polygons) {
  if (!inherits(x, c("sf", "sfc", "SpatialPolygons"))) {
    for (name in for_polygons) refuse_unused(name, "unless `x` holds polygons")
  }
  if (!rlang::is_string(x)) refuse_gwt_weights(options)
}

refuse_gwt_weights <- function(options) {
  if (options$gwt_weights) refuse_unused("gwt_weights", "unless `x` is a GWT file")
}

graph_of_map <- function(map, id, weights) {
  if (!is.null(weights) && !isTRUE(map$by_header)) {
    stop_spatlatent("`weights` is for a table whose header names its columns of ids, as `from` and `to`.")
  }
  map <- with_graph_ids(map, id)
  graph <- new_area_graph(map$ids, two_way_edges(map$links, map$ids, isTRUE(map$undirected)), map$shapes)
  if (is.null(id) && !isTRUE(map$from_file) && has_shuffled_rows(map$ids)) graph$shuffled_rows <- TRUE
  if (isTRUE(map$by_position)) graph$by_position <- TRUE
  graph
}

has_columns <- function(map) {
  inherits(map, c("sf", "SpatialPolygonsDataFrame", "SpatVector"))
}

# Polygons take their ids from a column named like the data's, if they have one. Where that is labelled,
# they take its codes or its labels, whichever meet the data's `values`.
graph_for_column <- function(map, column, values = NULL) {
  if (!has_columns(map) || !isTRUE(column %in% names(map))) return(area_graph(map))
  map <- from_terra(map)
  own <- map[[column]]
  if (is.null(values) || have_one_coding(own, values)) return(area_graph(map, id = column))
  area_graph(map, id = text_to_meet(own, unique(labels_as_text(values)), paste0("The map's `", column, "`")))
}

new_area_graph <- function(ids, edges, shapes = NULL) {
  if (nrow(edges) == 0) {
    stop_spatlatent(
      "The graph has no edges: none of its ", count_of(length(ids), "area"), " has a neighbour.",
      advice = "Check the map, or fit without a spatial field by leaving it out and setting `field = NULL`."
    )
  }
  graph <- structure(list(ids = ids, edges = edges, shapes = shapes), class = "spatlatent_graph")
  graph$pieces <- graph_pieces(graph)
  graph
}

graph_pieces <- function(graph) {
  engine_call("Graphs", "[I", "pieces", new_inputs(graph_arrays(graph))) + 1L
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

# Without Matrix, which takes a second to load.
weighted_degrees <- function(graph) {
  edges <- graph$edges
  areas <- seq_along(graph$ids)
  as.vector(rowsum(c(edges$weight, edges$weight, 0 * areas), c(edges$from, edges$to, areas)))
}

graph_weights <- function(graph) {
  Matrix::sparseMatrix(
    i = graph$edges$from, j = graph$edges$to, x = graph$edges$weight,
    dims = rep(length(graph$ids), 2), dimnames = list(graph$ids, graph$ids), symmetric = TRUE
  )
}

#' @export
as.matrix.spatlatent_graph <- function(x, ...) {
  check_no_dots(...)
  check_table_size(rep(length(x$ids), 2), "The matrix", "Use the graph's `edges`.")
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
  format_text(paste(parts, collapse = ", "), ...)
}

#' @export
print.spatlatent_graph <- function(x, ...) {
  check_print_dots(...)
  cat("Area graph: ", format(x), "\nIds: ", list_values(x$ids), "\n", sep = "")
  invisible(x)
}
