#' Join results to a map
#'
#' Adds a table of results to the sf object, or any data frame, that it describes. Ids are matched as
#' they are in a fit, so `1001` matches `"01001"`, which `merge()` would miss.
#'
#' Results by row meet the rows of `map` in any order. If `area`, `time` or the coordinates tell the fitted
#' rows apart, they are matched by those, and `map` may have fewer rows or more. Otherwise they are matched by
#' their values in the fit's columns, and a table with other values is refused. Only a table with none of
#' those columns is taken in order. Results for `newdata` meet that same table, in its own order.
#'
#' @param map An sf object or other data frame, or a geometry that was `newdata`. For results by area, it must
#'   have the fit's `area` column, or be the data that were fitted.
#' @param results A data frame with a column `area`, as from [area_index()] or [area_effects()], or
#'   `row`, as from `predict()`.
#' @param fit The fit that they came from. Without it, results by row are taken in the order of `map`.
#' @return `map`, of the same class and in the same order, with the other columns of `results`. A row
#'   is repeated for each of its results, and has `NA` if it has none. A new column whose name is taken
#'   gets a suffix.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' head(join_map(census, area_index(fit), fit))
#' @export
join_map <- function(map, results, fit) {
  map <- from_terra(map)
  if (inherits(map, "sfc")) map <- sf::st_sf(geometry = map)
  check_data_frame(map, "map")
  key <- intersect(c("area", "row"), names(check_data_frame(results, "results")))[1]
  if (is.na(key)) stop_spatlatent("`results` must have a column `area` or `row`.")
  keys <- id_text(results[[key]])
  own <- if (key == "area") {
    map_ids(map, check_fit(fit), unique(keys))
  } else {
    id_text(result_rows(map, results, if (!missing(fit)) check_fit(fit)))
  }
  if (key == "area" && "time" %in% names(results) && isTRUE(fit$time$column %in% names(map))) {
    keys <- paste(match_times(results$time, fit), keys)
    own <- paste(match_times(map[[fit$time$column]], fit), own)
    results$time <- NULL
  }
  matches <- unname(split(seq_along(keys), in_given_order(keys))[own])
  matches[lengths(matches) == 0] <- NA_integer_
  joined <- map[rep(seq_len(nrow(map)), lengths(matches)), , drop = FALSE]
  added <- setdiff(names(results), key)
  names <- make.unique(c(names(map), added))[-seq_along(map)]
  for (j in seq_along(added)) joined[[names[j]]] <- results[[added[j]]][unlist(matches)]
  joined
}

# Each row of a map's id among some, or NA.
map_ids <- function(map, fit, ids) {
  if (isTRUE(fit$area %in% names(map))) {
    own <- ids[find_ids(text_to_meet(map[[fit$area]], ids, paste0("The map's `", fit$area, "`")), ids)]
    if (all(is.na(own))) {
      stop_spatlatent("The column `", fit$area, "` of `map` has none of the results' areas.")
    }
    return(own)
  }
  if (!is.null(fit$area)) stop_spatlatent("`map` must have the column `", fit$area, "`.")
  rows <- check_matching_rows(fit, map, "map")
  row_places(fit)$ids[data_places(fit)[rows]]
}

# Without `area` or points, the rows met the areas in order.
#' @export
data_places.spatlatent_fit <- function(fit) {
  if (has_points(fit)) fit$sites$of_data$area else seq_len(nrow(fit$data))
}

# For each row of a map, its `row` in some results. Those count either the fitted rows or, if the map was
# given as `newdata`, the map's own.
result_rows <- function(map, results, fit) {
  count <- max(results$row)
  in_order <- seq_len(nrow(map))
  may_be_fitted <- !is.null(fit) && count == nrow(fit$data)
  rows <- if (may_be_fitted) matching_rows(fit, map)
  if (count != nrow(map)) {
    return(rows %||% stop_spatlatent(
      "`results` is for ", count_of(count, "row"), ", but `map` has ", nrow(map), "."
    ))
  }
  if (!may_be_fitted || identical(rows, in_order) || are_for_map(results, map, fit, rows)) in_order else rows
}

# Whether results are for a map that is as long as the fitted data, and holds these `rows` of them or none.
are_for_map <- function(results, map, fit, rows) {
  predicted <- stats::predict(fit)
  for_map <- new_predictions(fit, map)
  if (is.null(rows)) {
    if (are_predictions(results, predicted) && !are_predictions(results, for_map)) {
      refuse_other_rows(fit, map, "map")
    }
    return(TRUE)
  }
  as_fitted <- prediction_agreement(results, predicted)
  if (prediction_agreement(results, for_map) > max(as_fitted, close_agreement)) return(TRUE)
  if (as_fitted <= close_agreement) {
    inform_spatlatent(
      "`map` has the fitted rows in another order, and `results` are taken to be for the fitted data. ",
      "If they are for `map` as `newdata`, leave `fit` out."
    )
  }
  FALSE
}

# A rank correlation that results by row do not have with other rows' predictions.
close_agreement <- 0.9

# Results do not say which rows they count, but they follow those rows' predictions. This is their best rank
# correlation with those of an outcome.
prediction_agreement <- function(results, predicted) {
  first <- results[!duplicated(results$row), , drop = FALSE]
  values <- first[["mean"]] %||% first[["probability"]]
  if (!is.numeric(values) || is.null(predicted)) return(0)
  means <- matrix(predicted$mean, max(predicted$row), byrow = TRUE)[first$row, , drop = FALSE]
  correlations <- suppressWarnings(stats::cor(values, means, "pairwise.complete.obs", "spearman"))
  max(0, abs(correlations), na.rm = TRUE)
}

are_predictions <- function(results, predicted) {
  own <- match(paste(results$row, results[["outcome"]]), paste(predicted$row, predicted$outcome))
  !anyNA(own) && isTRUE(all.equal(results[["mean"]], predicted$mean[own]))
}

# NULL if the table cannot be `newdata`.
new_predictions <- function(fit, table) {
  tryCatch(suppressMessages(stats::predict(fit, table)), spatlatent_error = function(error) NULL)
}
