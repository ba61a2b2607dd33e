# Each form of map becomes a list of the number of `areas`, any `ids` and `shapes`, and `links`, with a
# row per direction unless it is `undirected`. `id` is passed to forms that may not list every area.
read_map <- function(x, id, options) {
  if (inherits(x, "SpatialPolygons")) x <- as_simple_features(x)
  if (inherits(x, c("sf", "sfc"))) return(read_polygons(x, options$contiguity, options$snap))
  if (rlang::is_string(x)) return(read_graph_file(x, id, options))
  if (is.data.frame(x) || is.matrix(x)) return(read_table(x, id, options$weights))
  readers <- list(
    spatlatent_graph = read_own_graph, listw = read_listw, nb = read_nb, Matrix = read_matrix,
    igraph = read_igraph, sgbp = read_sgbp, list = read_list
  )
  known <- which(vapply(names(readers), methods::is, NA, object = x))
  if (length(known) == 0) {
    stop_spatlatent(
      "A graph cannot be made from an object of class ", class(x)[1], ".", advice = "See ?area_graph."
    )
  }
  readers[[known[1]]](x)
}

# terra's polygons as sf's. Anything else is returned as it is.
from_terra <- function(x) {
  if (!inherits(x, "SpatVector")) return(x)
  check_installed("sf", "to read polygons")
  with_context("The SpatVector could not be read", sf::st_as_sf(x))
}

new_links <- function(from, to, weight = NULL) {
  data.frame(
    from = as.integer(from), to = as.integer(to), weight = as.double(weight %||% rep(1, length(from)))
  )
}

read_own_graph <- function(graph) {
  c(graph[c("ids", "shapes")], list(areas = length(graph$ids), links = graph$edges, undirected = TRUE))
}

# What sf's predicates return, which may relate one map to another.
read_sgbp <- function(x) {
  if (!isTRUE(attr(x, "ncol") == length(x))) {
    stop_spatlatent("A graph's list must relate a map to itself, not to one of ", attr(x, "ncol"), " areas.")
  }
  read_nb(x)
}

# WinBUGS's vectors, or each area's neighbours. Those are positions, unless they are the list's own names.
read_list <- function(x) {
  if (any(c("adj", "num") %in% names(x))) return(read_bugs(x))
  nested <- which(!vapply(x, function(own) is.null(own) || is.atomic(own), NA))
  if (length(nested) > 0) {
    stop_spatlatent(
      "A graph given as a list must hold a vector of neighbours for each area, but element ", nested[1],
      " is ", describe_value(x[[nested[1]]]), "."
    )
  }
  words <- unlist(lapply(x, id_text), use.names = FALSE)
  to <- find_ids(words, rlang::names2(x))
  if (anyNA(to) && all(vapply(x, is.numeric, NA) | lengths(x) == 0)) {
    return(read_nb(structure(x, region.id = names(x) %||% attr(x, "region.id"))))
  }
  if (anyNA(to)) {
    stop_spatlatent(
      "The graph's list has neighbours that are not among its names: ", list_values(unique(words[is.na(to)])),
      ".", advice = suggest_ids(words[is.na(to)], names(x)) %||% "Give each area an element, named by its id."
    )
  }
  list(areas = length(x), ids = names(x), links = new_links(rep(seq_along(x), lengths(x)), to))
}

read_igraph <- function(graph) {
  check_installed("igraph", "to read this graph")
  ends <- igraph::as_edgelist(graph, names = FALSE)
  list(
    areas = igraph::vcount(graph), ids = igraph::vertex_attr(graph, "name"),
    links = new_links(ends[, 1], ends[, 2], igraph::edge_attr(graph, "weight")),
    undirected = !igraph::is_directed(graph)
  )
}

# WinBUGS lists every area's neighbours end to end in `adj`, and their numbers in `num`.
read_bugs <- function(x) {
  counts <- x[["num"]]
  valid <- all_finite(counts) && all(counts >= 0 & counts == round(counts)) && is.numeric(x[["adj"]])
  if (!valid) {
    stop_spatlatent(
      "A graph in WinBUGS's form needs numbers in `adj`, and counts in `num`. Its `adj` is ",
      describe_value(x[["adj"]]), " and its `num` is ", describe_value(counts), "."
    )
  }
  if (sum(counts) != length(x[["adj"]]) || !length(x[["weights"]]) %in% c(0, sum(counts))) {
    stop_spatlatent(
      "The graph's `num` must sum to the length of `adj` and of any `weights`. It sums to ", sum(counts),
      ", but `adj` has ", count_of(length(x[["adj"]]), "value"),
      if (!is.null(x[["weights"]])) paste(" and `weights` has", length(x[["weights"]])), "."
    )
  }
  neighbours <- split(x[["adj"]], factor(rep(seq_along(counts), counts), seq_along(counts)))
  read_nb(structure(neighbours, region.id = names(counts)), x[["weights"]])
}

# A data frame or a base matrix: square weights, or an edge list.
read_table <- function(x, id, weights) {
  if (is.matrix(x)) {
    is_list <- ncol(x) %in% 2:3 && (nrow(x) != ncol(x) || is.character(x))
    named <- ncol(x) %in% 2:3 && !is.null(edge_columns(colnames(x)))
    return(if (is_list || named) read_pair_matrix(x, id, weights) else read_matrix(x))
  }
  table <- plain_table(x)
  square <- if (is.null(edge_columns(names(x)))) table_matrix(table, if (.row_names_info(x) > 0) row.names(x))
  if (is.null(square)) read_edge_table(table, id, weights) else read_matrix(square)
}

read_nb <- function(nb, weights = NULL) {
  neighbours <- unclass(nb)
  to <- unlist(neighbours, use.names = FALSE)
  # spdep marks an island with a lone 0. Beside other neighbours, it shows a count from 0.
  alone <- rep(lengths(neighbours), lengths(neighbours)) == 1
  invalid <- !(to %in% seq_along(neighbours) | (to %in% 0 & alone))
  if (any(invalid)) {
    stop_spatlatent(
      "The graph lists neighbours that are not among its ", length(neighbours), " areas: ",
      list_values(unique(to[invalid])), ", first for area ",
      rep(seq_along(neighbours), lengths(neighbours))[invalid][1], ". Positions count from 1."
    )
  }
  links <- new_links(rep(seq_along(neighbours), lengths(neighbours))[to > 0], to[to > 0], weights)
  list(areas = length(neighbours), ids = attr(nb, "region.id"), links = links)
}

read_listw <- function(listw) {
  map <- read_nb(listw$neighbours, as.double(unlist(listw$weights)))
  row_sums <- attr(listw$weights, "comp")$d
  if (identical(listw$style, "W") && length(row_sums) == map$areas) {
    inform_spatlatent("The graph's weights were row-standardised; their original values are used.")
    map$links$weight <- signif(map$links$weight * row_sums[map$links$from], 14)
  }
  map
}
