#' Join results to a map
#'
#' Adds a table of results to the sf object, or any data frame, that it describes. Ids are matched as
#' they are in a fit, so `1001` matches `"01001"`, which `merge()` would miss.
#'
#' @param map An sf object or other data frame. For results by area, it must have the fit's `area` column,
#'   or be the data that were fitted. For results by row, it must hold those same rows, in order.
#' @param results A data frame with a column `area`, as from [area_index()] or [area_effects()], or
#'   `row`, as from `predict()`.
#' @param fit The fit that they came from.
#' @return `map`, of the same class and in the same order, with the other columns of `results`. A row
#'   is repeated for each of its results, and has `NA` if it has none. A new column whose name is taken
#'   gets a suffix.
#' @examples
#' fit <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' head(join_map(census, area_index(fit), fit))
#' @export
join_map <- function(map, results, fit) {
  check_data_frame(map, "map")
  key <- intersect(c("area", "row"), names(check_data_frame(results, "results")))[1]
  if (is.na(key)) stop_spatlatent("`results` must have a column `area` or `row`.")
  if (key == "row" && max(results$row) != nrow(map)) {
    stop_spatlatent(
      "`results` is for ", count_of(max(results$row), "row"), ", but `map` has ", nrow(map), "."
    )
  }
  keys <- id_text(results[[key]])
  own <- if (key == "row") id_text(seq_len(nrow(map))) else map_ids(map, check_fit(fit), unique(keys))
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
    own <- ids[find_ids(id_text(map[[fit$area]]), ids)]
    if (all(is.na(own))) {
      stop_spatlatent("The column `", fit$area, "` of `map` has none of the results' areas.")
    }
    return(own)
  }
  if (!is.null(fit$area) || nrow(map) != nrow(fit$data)) {
    stop_spatlatent(
      "`map` must ",
      if (is.null(fit$area)) "be the data that were fitted." else paste0("have the column `", fit$area, "`.")
    )
  }
  places <- row_places(fit)
  own <- model_parts(fit)$data_places
  if (!is.null(own)) return(places$ids[own(fit)])
  # Without `area`, the rows met the areas in order.
  places$ids
}
