#' Predict from a spatial partition model
#'
#' Predicts the outcomes at any sites. In each draw a new site joins a cluster, or starts a new one, with
#' the odds that the partition's prior gives it. Any field is interpolated from the sites around it
#' (kriging), or on a graph has an effect in every area already. Each new site is predicted as if it were the
#' only one; for over 100 of them, kriging is good to 1% of the field's standard deviation. A row at a fitted
#' site takes that site's cluster and field.
#' [contiguous_regions()] has a rule of its own for new sites.
#' [predict_probability()] and [predict_density()] work in the same way.
#'
#' With `given`, the result is the predictive distribution conditional on those outcomes, which
#' inform both the errors and the site's cluster.
#'
#' @param object,fit A fit from [spatial_partition()].
#' @param newdata A data frame of coordinates and covariates; an sf object if the fit's data were
#'   one. Without covariates a geometry will do, such as the cells or points of `sf::st_make_grid()`. A
#'   polygon is predicted at its centroid. `NULL` means the data that were given to the fit.
#' @param given Outcomes to condition on: their names, to take each row's values from `newdata`, or
#'   numbers named by outcome.
#' @param interval `"prediction"` for a new observation, or `"mean"` for its expected value, which is the
#'   default with `above`, `by` or `summary = FALSE`.
#' @param draws How many evenly spaced draws to use. By default 1,000, or more if the fit has under
#'   100 sites.
#' @param points The number of grid lines along the longer side of the sites' bounding box.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams predictions
#' @inheritParams sampling
#' @return `predict()` gives a data frame with the columns `row`, `outcome`, `mean`, `lower` and
#'   `upper`; `NA` for a row without a place or a covariate.
#'
#'   `prediction_grid()` gives `newdata` for an even grid within the sites' convex hull, with each
#'   covariate at its median or commonest value.
#' @examples
#' \donttest{
#' fit <- spatial_partition(cbind(score, education) ~ 1, schools[1:100, ], seed = 1)
#' predict(fit, schools[101:102, ])
#' predict(fit, schools[101:102, ], given = "education")
#' head(predict(fit, prediction_grid(fit, points = 10), interval = "mean"))
#' }
#' @export
predict.spatlatent_partition <- function(object, newdata = NULL, given = NULL, prob = 0.95, ...,
                                         interval = "prediction", draws = NULL,
                                         cores = getOption("mc.cores", 2), above = NULL, by = NULL,
                                         weights = NULL, summary = TRUE) {
  check_no_dots(...)
  object <- check_fit(object, "object")
  averaging <- new_averaging(object, environment(), parent.frame())
  features <- c(prediction = "OBSERVATION", mean = "MEAN")
  if (!is.null(above %||% averaging) && missing(interval)) interval <- "mean"
  if (!is.null(averaging) && identical(interval, "prediction")) {
    stop_spatlatent(
      "`by` and `summary = FALSE` are for means, so `interval` must be \"mean\".",
      advice = "simulate() draws new observations."
    )
  }
  predict_means(
    object, newdata, given, prob, above, averaging,
    feature = features[[check_choice(interval, "interval", names(features))]],
    draws = if (!is.null(draws)) check_whole(draws, "draws"), cores = check_whole(cores, "cores")
  )
}

#' @rdname predict.spatlatent_partition
#' @export
prediction_grid <- function(fit, points = 50) {
  fit <- check_fit(fit, model = "spatial_partition")
  sites <- fit$sites
  if (!is.null(fit$graph)) stop_spatlatent("A fit on a graph predicts for areas, not on a grid.")
  at <- hull_grid(sites, check_whole(points, "points", lowest = 3, highest = 1000))
  grid <- data.frame(row.names = seq_len(nrow(at)))
  for (column in predictor_columns(fit)) {
    grid[[column]] <- typical_value(fit$data[[column]][fit$rows])
  }
  if (is.null(sites$columns)) {
    geometry <- sf::st_geometry(sf::st_as_sf(data.frame(at), coords = 1:2, crs = sites$crs))
    return(sf::st_sf(grid, geometry = geometry))
  }
  grid[sites$columns] <- data.frame(at)
  grid
}

hull_grid <- function(sites, points) {
  drawn <- drawn_points(sites)
  box <- apply(drawn, 2, range)
  sides <- apply(sites$scaled, 2, function(axis) diff(range(axis)))
  lines <- pmax(3, round(points * sides / max(sides)))
  grid <- unique(
    as.matrix(expand.grid(lapply(1:2, function(j) seq(box[1, j], box[2, j], length.out = lines[j]))))
  )
  hull <- drawn[grDevices::chull(drawn), , drop = FALSE]
  edges <- hull[c(seq_len(nrow(hull))[-1], 1), ] - hull
  inside <- rep(TRUE, nrow(grid))
  for (i in seq_len(nrow(hull))) {
    side <- edges[i, 1] * (grid[, 2] - hull[i, 2]) - edges[i, 2] * (grid[, 1] - hull[i, 1])
    inside <- inside & side <= 1e-10 * sum(edges[i, ]^2)
  }
  if (!any(inside)) stop_spatlatent("No grid point lies among the sites.", advice = "Raise `points`.")
  unname(grid[inside, , drop = FALSE])
}

# A bare geometry, such as a grid, becomes a table. Any geometry stands in for absent columns of coordinates.
with_site_columns <- function(fit, newdata) {
  if (inherits(newdata, "sfc")) newdata <- sf::st_sf(geometry = newdata)
  columns <- fit$sites$columns
  if (!inherits(newdata, "sf") || is.null(columns) || !is.null(fit$graph)) return(newdata)
  if (any(columns %in% names(check_data_frame(newdata, "newdata")))) return(newdata)
  newdata[columns] <- data.frame(centroids_as_columns(sf::st_geometry(newdata), fit$sites))
  newdata
}

centroids_as_columns <- function(shapes, sites) {
  in_degrees <- !is.null(sites$projection) && !is.na(sf::st_crs(shapes))
  if (in_degrees && !is_longlat(shapes)) shapes <- sf::st_transform(shapes, "OGC:CRS84")
  if (!in_degrees) check_same_plane(shapes, sites)
  shape_centroids(shapes, in_degrees)
}

# Columns have no reference system, so only its place can show that a geometry is in their units.
check_same_plane <- function(shapes, sites) {
  box <- matrix(sf::st_bbox(shapes), 2, byrow = TRUE)
  fitted <- apply(sites$points, 2, range)
  if (isTRUE(any(box[1, ] > fitted[2, ] | box[2, ] < fitted[1, ]))) {
    stop_spatlatent(
      "The geometry of `newdata` lies outside the fitted sites, so it may not be in the units of ",
      list_names(sites$columns), ".",
      advice = "Transform it to those units, or give `newdata` those columns."
    )
  }
}

#' @export
prediction_plan.spatlatent_partition <- function(fit, newdata, query) {
  newdata <- with_site_columns(fit, newdata)
  table <- if (is.null(newdata)) fit$data else new_table(fit, newdata)
  places <- if (is.null(newdata)) fit$sites$of_data else new_places(fit, newdata)
  regressors <- fit$regressors$means
  check_new_columns(list(columns = predictor_columns(fit)), table)
  check_new_columns(regressors, table)
  scales <- query_scales(fit, table, query)
  usable <- which(is_placed(fit, places) & is_complete(table[predictor_columns(fit)]) & has_scales(scales))
  if (length(usable) == 0) stop_spatlatent("Every row of `newdata` lacks a place or a covariate.")
  complete <- table[usable, , drop = FALSE]
  new <- list(
    rows = usable, regressors = regressor_matrix(regressors, complete, usable),
    offsets = mean_offsets(fit, complete, usable), scales = scales[usable, , drop = FALSE],
    features = new_features(fit, complete, usable),
    given = given_outcomes(fit, table, query$given)[usable, , drop = FALSE]
  )
  plan <- partition_plan(fit, places, new, query)
  c(plan, list(of_row = match(seq_len(nrow(table)), usable)))
}

# A prediction uses at least this many draws, and on few sites as many as make this many visits to a site.
fewest_predictive_draws <- 1000
predictive_visits <- 1e5

predictive_draws <- function(fit, query) {
  spaced_draws(fit, query[["draws"]] %||% max(fewest_predictive_draws, predictive_visits %/% site_count(fit)))
}

# `new` holds `rows`, which are positions in `places`, and their `regressors` and `given` outcomes; any
# `offsets`, `scales` and `features`; and perhaps a function that gives the arrays of some `held` out.
partition_plan <- function(fit, places, new, query) {
  draws <- predictive_draws(fit, query)
  list(
    draws = draws,
    groups = case_batches(length(new$rows), query, draws, least_numbers = kriging_numbers(fit)),
    inputs = function(cases) {
      sites <- new_sites(fit, places, new$rows[cases])
      by_row <- list(
        site = sites$of_row - 1, regressors = new$regressors[cases, term_order(fit)],
        given = new$given[cases, ]
      )
      by_row$offsets <- new$offsets[cases, ]
      by_row$scales <- new$scales[cases, ]
      by_row$held <- if (!is.null(new$held)) new$held(cases)
      sites$features <- new$features[cases[sites$fresh], , drop = FALSE]
      by_row$fieldAreas <- if (is_area_field(fit$spec$field)) match(sites$areas, field_areas(fit)) - 1
      by_row$siteKeys <- sites$areas %||% if (!is.null(sites$scaled)) sites$scaled %*% c(1, pi)
      if (query$feature == "REPLICATE") by_row <- c(by_row, family_arrays(fit))
      whole_draw_inputs(fit, partition_arrays(fit, seq_along(fit$rows), sites), by_row)
    }
  )
}

# A new site has weights on its neighbours at some dozens of decays, which may fill several batches' room.
kriging_numbers <- function(fit) {
  if (!is_process(fit$spec$field)) return(0)
  5 * ncol(fit$outcomes) * if (fit$spec$field$neighbours > 0) fit$spec$field$neighbours else site_count(fit)
}

# Each held-out row's density is that of its outcomes as given ones, with none left to predict.
#' @export
held_out_density.spatlatent_partition <- function(trained, whole, held) {
  query <- list(feature = "MEAN", results = 0, prob = 0.95, cores = trained$control$cores)
  own <- with_rows_of(whole, held)
  new <- list(
    rows = own$rows, regressors = own$regressors$means$matrix, offsets = mean_offsets(own),
    given = own$outcomes, features = new_features(trained, own$data[own$rows, , drop = FALSE], own$rows)
  )
  if (is_measured(own) || !is.null(own$limits)) {
    query$targets <- colnames(own$outcomes)
    new[c("given", "held")] <- list(NA * own$outcomes, function(cases) outcome_arrays(own, cases))
  }
  plan <- partition_plan(trained, whole$sites$of_data, new, query)
  as.vector(run_plan(trained, plan, query, "givenLogDensities"))
}

# A row for each new row and a column for each outcome, which is NA unless given.
given_outcomes <- function(fit, table, given) {
  outcomes <- colnames(fit$outcomes)
  values <- matrix(given[outcomes], nrow(table), length(outcomes), byrow = TRUE, list(NULL, outcomes))
  from_data <- names(given)[is.na(given)]
  if (length(from_data) > 0) values[, from_data] <- new_outcomes(fit, table, from_data)
  values
}
