# Comparing every pair of draws costs about this many visits to a site.
comparison_budget <- 6e8

estimation_inputs <- function(fit) {
  count <- min(4000, max(100, floor(sqrt(comparison_budget / site_count(fit)))))
  new_inputs(
    list(sites = site_count(fit), labels = site_labels(fit, spaced_draws(fit, count)) - 1)
  )
}

# Each site's cluster, numbered by falling size.
estimate_partition <- function(fit, method) {
  methods <- c(dahl = "leastSquares", vi = "leastVariationOfInformation")
  if (identical(method, "vi") && !is.null(fit$partition$minimum)) {
    stop_spatlatent("`method = \"vi\"` moves single sites, which could break the regions' `minimum`.")
  }
  method <- methods[[check_choice(method %||% "dahl", "method", names(methods))]]
  labels <- await_job(engine_call("Partitions", "Job", method, estimation_inputs(fit)))
  labels <- match(labels, unique(labels))
  match(labels, order(-tabulate(labels)))
}

#' @export
row_labels.spatlatent_partition <- function(fit, method) {
  estimate_partition(fit, method)[data_sites(fit)]
}

#' @export
row_probabilities.spatlatent_partition <- function(fit, method) {
  estimate <- estimate_partition(fit, method)
  job <- engine_call("Partitions", "Job", "memberships", estimation_inputs(fit), estimate - 1L)
  pmin(matrix(await_job(job), length(estimate))[fit$sites$of_row, , drop = FALSE], 1)
}

# `rows` are positions among the fitted rows.
#' @export
row_similarity.spatlatent_partition <- function(fit, rows) {
  total <- matrix(0, length(rows), length(rows))
  for (batch in batches(draw_count(fit), site_count(fit))) {
    labels <- site_labels(fit, batch)[fit$sites$of_row[rows], , drop = FALSE]
    members <- Matrix::sparseMatrix(row(labels), labels + max(labels) * (col(labels) - 1), x = 1)
    total <- total + as.matrix(Matrix::tcrossprod(members))
  }
  total / draw_count(fit)
}

# Whether each site shares a cluster with one neighbour, and with one site from anywhere.
#' @export
compared_memberships.spatlatent_partition <- function(fit, draws) {
  sites <- site_count(fit)
  if (fit$spec$partition == "NONE" || sites < 2) return(NULL)
  links <- Matrix::mat2triplet(place_weights(fit, 1L))
  near <- !duplicated(links$i)
  first <- c(links$i[near], seq_len(sites))
  second <- c(links$j[near], (seq_len(sites) - 1 + sites %/% 2) %% sites + 1)
  rows <- fit$sites$first
  list(`the partition` = list(
    labels = paste("rows", rows[first], "and", rows[second]),
    values = function(wanted) {
      labels <- site_labels(fit, wanted)
      labels[first, , drop = FALSE] == labels[second, , drop = FALSE]
    }
  ))
}
