#' Agreement between two partitions
#'
#' The Rand index is the share of pairs of rows that both partitions put together or both put apart.
#' The adjusted index (Hubert and Arabie 1985) is 0 on average for unrelated partitions. Both are 1
#' for equal partitions.
#'
#' @param x,y Labels of any kind, one for each row. Rows where either is `NA` take no part.
#' @param adjusted Whether to adjust for chance.
#' @return A number.
#' @examples
#' rand_index(c(1, 1, 2, 2, 3), c("a", "a", "b", "b", "b"))
#' @export
rand_index <- function(x, y, adjusted = TRUE) {
  if (!is.atomic(x)) stop_argument("x", "a vector of labels", x)
  if (!is.atomic(y) || length(y) != length(x)) stop_argument("y", count_of(length(x), "label"), y)
  both <- !is.na(x) & !is.na(y)
  if (sum(both) < 2) stop_spatlatent("`x` and `y` must both label at least two rows.")
  codes <- function(labels) match(labels, unique(labels))
  pairs <- function(labels) sum(choose(tabulate(codes(labels)), 2))
  in_x <- pairs(x[both])
  in_y <- pairs(y[both])
  in_both <- pairs(complex(real = codes(x[both]), imaginary = codes(y[both])))
  total <- choose(sum(both), 2)
  if (!check_flag(adjusted, "adjusted")) return(1 - (in_x + in_y - 2 * in_both) / total)
  if (in_both == in_x && in_both == in_y) return(1)
  chance <- in_x * in_y / total
  (in_both - chance) / ((in_x + in_y) / 2 - chance)
}

#' Is a partition spatially connected?
#'
#' By Page and Quintana's Definition 1, a cluster is connected unless one of its sites is nearer to
#' a site outside it than to every other site in it. A cluster of one site is connected. A partition
#' is connected if all its clusters are.
#'
#' @param x A fit from [spatial_partition()], whose scaled coordinates are used, or a matrix or data
#'   frame of two planar coordinates.
#' @param labels A label for each row. By default the fit's [cluster_labels()].
#' @param by_cluster Whether to answer for each cluster.
#' @return `TRUE` or `FALSE`; with `by_cluster`, one for each cluster, named by its label.
#' @examples
#' line <- cbind(c(1, 2, 4, 5), 0)
#' spatially_connected(line, c(1, 1, 2, 2))
#' spatially_connected(line, c(1, 2, 2, 2), by_cluster = TRUE)
#' @export
spatially_connected <- function(x, labels = cluster_labels(x), by_cluster = FALSE) {
  points <- row_points(x)
  if (!is.atomic(labels) || length(labels) != nrow(points)) {
    stop_argument("labels", count_of(nrow(points), "label"), labels)
  }
  usable <- which(stats::complete.cases(points, labels))
  nearest <- replace(rep(NA, nrow(points)), usable, nearest_distances(points[usable, , drop = FALSE]))
  connected <- vapply(split(usable, labels[usable], drop = TRUE), function(rows) {
    all(nearest_distances(points[rows, , drop = FALSE]) <= nearest[rows] * (1 + 1e-10))
  }, NA)
  if (check_flag(by_cluster, "by_cluster")) connected else all(connected)
}

row_points <- function(x) {
  if (inherits(x, "spatlatent_fit")) {
    points <- check_fit(x, "x", "spatial_partition")$sites$scaled %||% x$sites$points
    if (is.null(points)) stop_spatlatent("`x` was fitted without coordinates.")
    return(points[data_sites(x), , drop = FALSE])
  }
  points <- if (is.data.frame(x)) as.matrix(x) else x
  if (!is.numeric(points) || NCOL(points) != 2 || any(is.infinite(points))) {
    stop_argument("x", "a fit, or two columns of coordinates", x)
  }
  points
}

# Each row's distance to the nearest other site, or 0 if there is none.
nearest_distances <- function(points) {
  keys <- point_keys(points)
  sites <- unique(keys)
  if (length(sites) < 2) return(rep(0, length(keys)))
  inputs <- new_inputs(list(siteX = Re(sites), siteY = Im(sites)))
  engine_call("Partitions", "[D", "nearestDistances", inputs)[match(keys, sites)]
}
