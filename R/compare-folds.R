# A factor of each data row's fold, with NA for rows that the fit left out. Folds by area or block have the
# attribute `units`: each data row's area or block.
assign_folds <- function(fit, folds, by, seed) {
  check_choice(by, "by", c("row", "area", "block"))
  if (length(folds) > 1) return(check_whole_units(fit, given_folds(fit, folds)))
  units <- if (by == "row") list(of_row = row_units(fit)) else row_places(fit)
  used <- sort(unique(units$of_row))
  if (length(used) < 2) stop_spatlatent("The rows all lie in one area, so there can be no folds by ", by, ".")
  count <- check_whole(folds, "folds", lowest = 2, highest = min(length(used), most_folds))
  unit <- match(units$of_row, used)
  of_unit <- if (by == "block") {
    spatial_blocks(place_points(fit)[used, , drop = FALSE], tabulate(unit), count)
  } else {
    with_seed(seed, sample(rep_len(seq_len(count), length(used))))
  }
  by_row <- in_data_order(fit, cbind(fold = of_unit[unit], area = unit))
  units <- if (by != "row") by_row[, if (by == "area") "area" else "fold"]
  structure(check_whole_units(fit, factor(by_row[, "fold"])), units = units)
}

# The fit with the design behind its folds' errors. Rows that were held out as one area or block err together.
with_fold_units <- function(fit, folds) {
  units <- attr(folds, "units")
  if (is.null(units)) return(fit)
  count <- length(unique(units[fit$rows]))
  stage <- list(unit = units, stratum = 1L, sampled = count, scale = count / (count - 1))
  fit$sampling$stages <- list(lapply(stage, rep_len, length(units)))
  fit$sampling[c("calibration", "replicates")] <- NULL
  fit
}

# Each fitted row's primary sampling unit, or else its own number.
row_units <- function(fit) {
  fit$sampling$stages[[1]]$unit[fit$rows] %||% fit$rows
}

# Rows of one unit are alike, so a split unit would let the training rows give away the held-out ones.
check_whole_units <- function(fit, folds) {
  own <- folds[fit$rows]
  units <- row_units(fit)
  apart <- sort(fit$rows[own != own[match(units, units)]])
  if (length(apart) > 0) {
    stop_spatlatent(
      "The `folds` part ", describe_rows(apart), " from the rest of their sampling units.",
      advice = "Give folds that keep each unit whole, or a number of folds with `by = \"row\"`."
    )
  }
  folds
}

given_folds <- function(fit, folds) {
  if (!is.atomic(folds) || length(folds) != nrow(fit$data)) {
    stop_spatlatent(
      "`folds` must be a number, or a label for each of the ", nrow(fit$data), " rows, not ",
      if (is.atomic(folds)) count_of(length(folds), "label") else describe_value(folds), "."
    )
  }
  refuse_values(
    folds, is.na(folds) & seq_along(folds) %in% fit$rows, "`folds`",
    "needs a label for each fitted row, but has none"
  )
  folds <- factor(replace(plain_column(folds), -fit$rows, NA))
  check_limit(nlevels(folds), most_folds, "`folds` has", "labels", "Give fewer, or a number of folds.")
  if (nlevels(folds) < 2) {
    stop_spatlatent("`folds` puts every fitted row in the fold \"", levels(folds), "\".")
  }
  folds
}

# Compact blocks of about equal weight, by cutting each part across its longest direction.
spatial_blocks <- function(points, weights, count) {
  if (count == 1) return(rep(1L, nrow(points)))
  centred <- scale(points, scale = FALSE)
  direction <- eigen(crossprod(centred), symmetric = TRUE)$vectors[, 1]
  order <- order(centred %*% (direction * sign(direction[which.max(abs(direction))])))
  half <- count %/% 2L
  cut <- which.min(abs(cumsum(weights[order]) - sum(weights) * half / count))
  first <- order[seq_len(min(max(cut, half), nrow(points) - (count - half)))]
  blocks <- integer(nrow(points))
  blocks[first] <- spatial_blocks(points[first, , drop = FALSE], weights[first], half)
  blocks[-first] <- half + spatial_blocks(points[-first, , drop = FALSE], weights[-first], count - half)
  blocks
}
