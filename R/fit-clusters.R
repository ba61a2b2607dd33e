most_similarity_rows <- 20000

#' Which rows belong together
#'
#' Each row's cluster, its probability of belonging to each, and the probability that two rows share
#' one.
#'
#' @section In a mixture:
#' The probabilities are those of each component, given the row's outcomes, and a row's label is its
#' most probable component.
#'
#' @section In a spatial partition model:
#' Each draw divides the sites in its own way, and the labels are one division that stands for them all.
#' Cluster 1 is the largest. `"dahl"` picks the draw that agrees best, in squared error, with how often each
#' pair of sites shares a cluster (Dahl 2006). `"vi"` starts from the best draw and moves single sites to
#' lower the expected variation of information, another distance between partitions (Wade and Ghahramani
#' 2018); it usually has fewer clusters. Both compare evenly spaced draws: 4,000 for a few sites, 1,000 for
#' 600 and 100 for 60,000. The probabilities count each drawn cluster towards the estimated one that holds
#' most of its sites.
#'
#' @param fit A fit of any model with clusters or components.
#' @param newdata For [factor_mixture()], new rows to classify. `NULL` means the fitted data.
#' @param method For [spatial_partition()], `"dahl"` (the default) or `"vi"`.
#' @param rows The numbers of the rows of the data to compare, at most 20,000. By default all.
#' @return `cluster_probabilities()` gives a matrix of rows by clusters, `cluster_labels()` an
#'   integer for each row, `cluster_uncertainty()` 1 minus each row's largest probability, and
#'   `cluster_similarity()` a matrix of rows by rows. Rows that were left out are `NA`, unless it was only
#'   for a weight of zero.
#' @seealso [cluster_weights()], [rand_index()], [spatially_connected()] and [partition_draws()].
#' @examples
#' \donttest{
#' fit <- spatial_mixture(cbind(eruptions, waiting) ~ 1, faithful, field = NULL, seed = 1)
#' table(cluster_labels(fit))
#' head(cluster_probabilities(fit))
#' summary(cluster_uncertainty(fit))
#' cluster_similarity(fit, rows = 1:4)
#' }
#' @name clusters
NULL

#' @rdname clusters
#' @export
cluster_probabilities <- function(fit, newdata = NULL, method = NULL) {
  fit <- check_fit(fit)
  fit <- with_classified_rows(fit, newdata)
  probabilities <- row_probabilities(check_clusters(fit), method)
  colnames(probabilities) <- named_components(fit, seq_len(ncol(probabilities)))
  in_data_order(fit, probabilities)
}

#' @rdname clusters
#' @export
cluster_labels <- function(fit, newdata = NULL, method = NULL) {
  fit <- check_fit(fit)
  fit <- with_classified_rows(fit, newdata)
  named_components(fit, row_labels(check_clusters(fit), method))
}

#' @rdname clusters
#' @export
cluster_uncertainty <- function(fit, newdata = NULL) {
  probabilities <- cluster_probabilities(fit, newdata)
  pmax(0, 1 - probabilities[cbind(seq_len(nrow(probabilities)), max.col(probabilities, "first"))])
}

#' @rdname clusters
#' @export
cluster_similarity <- function(fit, rows = NULL) {
  fit <- with_classified_rows(check_clusters(check_fit(fit)))
  position <- match(check_similarity_rows(rows, nrow(fit$data)), fit$rows)
  fitted <- sort(unique(position))
  if (length(fitted) == 0) return(matrix(NA_real_, length(position), length(position)))
  similarity <- row_similarity(fit, fitted)
  diag(similarity) <- 1
  similarity[match(position, fitted), match(position, fitted), drop = FALSE]
}

check_similarity_rows <- function(rows, count) {
  rows <- check_row_numbers(rows %||% seq_len(count), count)
  if (length(rows) > most_similarity_rows) {
    stop_spatlatent(
      "A matrix for ", count_of(length(rows), "row"), " would be too large.",
      advice = paste0("Choose at most ", count_of(most_similarity_rows, "row"), " with `rows`.")
    )
  }
  rows
}

check_clusters <- function(fit) {
  if (!has_clusters(fit)) stop_lacking(fit, "clusters")
  fit
}

# These three suit any finite mixture.
#' @export
row_labels.spatlatent_fit <- function(fit, method) {
  max.col(cluster_probabilities(fit, NULL, method), ties.method = "first")
}

#' @export
row_probabilities.spatlatent_fit <- function(fit, method) {
  if (!is.null(method)) stop_spatlatent("`method` is for fits from spatial_partition().")
  row_moments(fit, "membership")$mean
}

#' @export
row_similarity.spatlatent_fit <- function(fit, rows) {
  with_row_summary(fit, "membership", rows = rows, function(summary) {
    total <- 0
    for (batch in draw_batches(fit, length(rows) * fit$spec$components)) {
      # Given a draw, the rows' labels are independent.
      total <- total + tcrossprod(matrix(row_values(summary, fit, batch), length(rows)))
    }
    pmin(total / draw_count(fit), 1)
  })
}
