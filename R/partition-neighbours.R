# How alike the coefficients of neighbouring clusters are. In the model they are independent, wherever the
# clusters lie. But where the prior has cut one region into several clusters, those agree.

# As many as a point has on average in a triangulation.
contact_neighbours <- 6L

# Moran's I needs four clusters, and with four it can hardly vary.
fewest_compared_clusters <- 5

# Averages over some draws: the `moran` z score of the most alike coefficient, and the typical `distance`
# between neighbours' means in standard deviations of the errors. Draws of very few clusters count as unlike.
neighbour_likeness <- function(fit, draws) {
  weights <- place_weights(fit, contact_neighbours)
  by_draw <- do.call(rbind, lapply(draws, draw_likeness, fit = fit, weights = weights))
  if (is.null(by_draw)) return(c(moran = 0, distance = Inf))
  distances <- replace(rep(Inf, length(draws)), seq_len(nrow(by_draw)), by_draw[, 1])
  c(moran = max(colSums(by_draw[, -1, drop = FALSE])) / length(draws), distance = stats::median(distances))
}

# The distance, and then each local coefficient's score. A pair of clusters weighs as its neighbouring sites.
draw_likeness <- function(fit, draw, weights) {
  labels <- drop(site_labels(fit, draw))
  first <- which(!duplicated(labels))
  members <- Matrix::sparseMatrix(seq_along(labels), match(labels, labels[first]), x = 1)
  contacts <- Matrix::crossprod(members, weights %*% members)
  Matrix::diag(contacts) <- 0
  if (sum(Matrix::rowSums(contacts) > 0) < fewest_compared_clusters) return(NULL)
  by_site <- matrix(fit$draws[fit$variables$base == "effect", draw], nrow = length(labels), byrow = TRUE)
  effects <- by_site[first, , drop = FALSE]
  pairs <- Matrix::mat2triplet(contacts)
  distances <- mean_distances(fit, draw, effects[pairs$i, , drop = FALSE] - effects[pairs$j, , drop = FALSE])
  c(weighted_median(distances, pairs$x), apply(effects, 2, moran_score, contacts))
}

moran_score <- function(values, weights) {
  test <- moran(values, weights)
  # Clusters that all touch alike leave the statistic constant.
  if (isTRUE(test$sd > 1e-6)) (test$statistic - test$expected) / test$sd else 0
}

# The root mean square, over the rows, of the Mahalanobis distance that each difference makes.
mean_distances <- function(fit, draw, differences) {
  design <- fit$designs$means
  errors <- unpack_covariance(fit$draws[fit$variables$base == "Sigma", draw], ncol(fit$outcomes))
  moments <- crossprod(design$matrix[, design$local, drop = FALSE]) / length(fit$rows)
  sqrt(rowSums((differences %*% kronecker(moments, chol2inv(chol(errors)))) * differences))
}

weighted_median <- function(values, weights) {
  order <- order(values)
  values[order][which.max(cumsum(weights[order]) >= sum(weights) / 2)]
}
