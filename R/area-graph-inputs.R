# Each form of map becomes list(areas, ids, links, shapes), with a row of `links` per direction.
read_map <- function(x, contiguity) {
  if (inherits(x, "listw")) return(read_listw(x))
  if (inherits(x, "nb")) return(read_nb(x))
  if (inherits(x, c("sf", "sfc"))) return(read_polygons(x, contiguity))
  if (is.matrix(x) || inherits(x, "Matrix")) return(read_matrix(x))
  stop_spatlatent(
    "A graph must be an spdep nb or listw object, a square matrix or sf polygons, not ",
    "an object of class ", class(x)[1], "."
  )
}

read_nb <- function(nb, weights = NULL) {
  neighbours <- unclass(nb)
  to <- unlist(neighbours, use.names = FALSE)
  invalid <- !to %in% c(0, seq_along(neighbours))
  if (any(invalid)) {
    stop_spatlatent(
      "The graph lists neighbours that are not among its ", length(neighbours), " areas: ",
      list_values(unique(to[invalid])), "."
    )
  }
  # spdep marks an island with a neighbour 0.
  links <- data.frame(from = rep(seq_along(neighbours), lengths(neighbours)), to = to)[to > 0, ]
  links$weight <- weights %||% rep(1, nrow(links))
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

read_matrix <- function(weights) {
  if (nrow(weights) != ncol(weights)) {
    stop_spatlatent("A graph's matrix must be square, not ", nrow(weights), " by ", ncol(weights), ".")
  }
  if (is.matrix(weights) && !is.numeric(weights) && !is.logical(weights)) {
    stop_spatlatent("A graph's matrix must hold numbers, not ", typeof(weights), " values.")
  }
  ids <- rownames(weights) %||% colnames(weights)
  if (!anyDuplicated(ids) && !is.null(colnames(weights)) && setequal(ids, colnames(weights))) {
    weights <- weights[, match(ids, colnames(weights)), drop = FALSE]
  }
  list(areas = nrow(weights), ids = ids, links = matrix_links(weights))
}

matrix_links <- function(weights) {
  if (is.matrix(weights)) {
    at <- which(is.na(weights) | weights != 0, arr.ind = TRUE, useNames = FALSE)
    return(data.frame(from = at[, 1], to = at[, 2], weight = as.double(weights[at])))
  }
  general <- methods::as(methods::as(weights, "CsparseMatrix"), "generalMatrix")
  entries <- Matrix::mat2triplet(methods::as(general, "dMatrix"))
  data.frame(from = entries$i, to = entries$j, weight = entries$x)
}

read_polygons <- function(x, contiguity) {
  check_installed("sf", "to read polygons")
  check_installed("spdep", "to find the neighbours of polygons")
  geometry <- sf::st_geometry(x)
  types <- as.character(sf::st_geometry_type(geometry))
  unusable <- !types %in% c("POLYGON", "MULTIPOLYGON") | sf::st_is_empty(geometry)
  if (any(unusable)) {
    stop_spatlatent(
      "A graph needs a polygon for every area, but these rows have none: ",
      list_values(which(unusable)), "."
    )
  }
  # Sharing a border does not depend on the projection, and planar tests tolerate untidy polygons.
  planar <- sf::st_cast(sf::st_set_crs(sf::st_zm(geometry), NA), "MULTIPOLYGON")
  neighbours <- with_context(
    "The polygons' neighbours could not be found",
    suppressWarnings(spdep::poly2nb(planar, queen = contiguity == "queen"))
  )
  map <- read_nb(neighbours)
  map$ids <- if (inherits(x, "sf")) row.names(x)
  map$shapes <- polygon_shapes(planar, isTRUE(sf::st_is_longlat(geometry)))
  map
}

# Plain data, so that a saved fit draws its maps without sf.
polygon_shapes <- function(multipolygons, longlat) {
  points <- sf::st_coordinates(multipolygons)
  new_ring <- c(TRUE, rowSums(diff(points[, c("L1", "L2", "L3")]) != 0) > 0)
  outline <- data.frame(
    area = as.integer(points[, "L3"]), ring = cumsum(new_ring), x = points[, "X"], y = points[, "Y"],
    row.names = NULL
  )
  list(outline = outline, longlat = longlat)
}
