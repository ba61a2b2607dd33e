most_similarity_rows <- 20000

#' Which rows belong together
#'
#' Posterior probabilities that each row belongs to each component, given its outcomes; each row's
#' most probable component; and the probability that two rows share one.
#'
#' @param fit A fit from [spatial_mixture()].
#' @param rows The numbers of the rows of the data to compare, at most 20,000. By default all.
#' @return `cluster_probabilities()` gives a matrix of rows by components, `cluster_labels()` an
#'   integer for each row, and `cluster_similarity()` a matrix of rows by rows. Rows that were left
#'   out are `NA`.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, seed = 1)
#' table(cluster_labels(fit))
#' head(cluster_probabilities(fit))
#' cluster_similarity(fit, rows = 1:4)
#' @name clusters
NULL

#' @rdname clusters
#' @export
cluster_probabilities <- function(fit) {
  probabilities <- row_moments(check_fit(fit, model = "spatial_mixture"), "membership")$mean
  colnames(probabilities) <- seq_len(ncol(probabilities))
  in_data_order(fit, probabilities)
}

#' @rdname clusters
#' @export
cluster_labels <- function(fit) {
  max.col(cluster_probabilities(fit), ties.method = "first")
}

#' @rdname clusters
#' @export
cluster_similarity <- function(fit, rows = NULL) {
  check_fit(fit, model = "spatial_mixture")
  position <- match(check_similarity_rows(rows, nrow(fit$data)), fit$rows)
  fitted <- sort(unique(position))
  if (length(fitted) == 0) return(matrix(NA_real_, length(position), length(position)))
  similarity <- with_row_summary(fit, "membership", rows = fitted, function(summary, batches) {
    total <- 0
    for (batch in batches) {
      # Given a draw, the rows' labels are independent.
      total <- total + tcrossprod(matrix(row_values(summary, fit, batch), length(fitted)))
    }
    pmin(total / ncol(fit$draws), 1)
  })
  diag(similarity) <- 1
  similarity[match(position, fitted), match(position, fitted), drop = FALSE]
}

check_similarity_rows <- function(rows, count) {
  rows <- rows %||% seq_len(count)
  if (!is.numeric(rows) || !all(rows %in% seq_len(count))) {
    stop_argument("rows", paste("row numbers from 1 to", count), setdiff(rows, seq_len(count)))
  }
  if (length(rows) > most_similarity_rows) {
    stop_spatlatent(
      "A matrix for ", count_of(length(rows), "row"), " would be too large.",
      advice = paste0("Choose at most ", count_of(most_similarity_rows, "row"), " with `rows`.")
    )
  }
  rows
}
