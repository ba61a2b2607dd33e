# The rows of an outcome's regression. They are read as those of a mixture of one component, in which a rough
# value stands in for the latent variable.

outcome_data <- function(given, sample, latent) {
  sample$table[[latent$name]] <- latent$stand_in
  spec <- list(components = 1L, diagonalErrors = FALSE, diagonalField = FALSE, priorOnly = FALSE)
  field <- regression_field(given$field, "field")
  places <- outcome_places(given, latent, sample$table, !is.null(field))
  spec$field <- if (latent$name != "index") field
  fit <- mixture_data(
    given$formula, NULL, sample, places$area, places$graph, spec, observed = given, coords = places$coords
  )
  if (ncol(fit$outcomes) > 1) {
    stop_spatlatent(
      "`formula` has the outcomes ", list_names(colnames(fit$outcomes)), ", and takes one at a time."
    )
  }
  if (latent$name == "index") fit <- on_index_areas(fit, latent, field, plain_table(sample$table))
  # The stretch allows for the sampling units, which get no effects of their own.
  fit$groups <- NULL
  fit$sampling <- fit$sampling %||% inherited_sampling(latent)
  if (!is.null(fit$sampling)) fit$sampling$area_weights <- if (!is.null(field)) "balanced"
  fit$sampling$weightless <- NULL
  if (length(fit$sampling) == 0) fit$sampling <- NULL
  sort_into_cells(fit)
}

# The `area`, `graph` and `coords` of a field on rows that have latent values of their own.
outcome_places <- function(given, latent, table, has_field) {
  if (latent$name == "index" || !has_field) {
    reason <- if (has_field) "beside an index, whose areas are the field's" else "without a `field`"
    for (name in c("area", "graph", "coords")) if (was_given(name, given)) refuse_unused(name, reason)
    return(NULL)
  }
  first <- latent$first
  own_areas <- is.null(given$area) || identical(given$area, first$area)
  list(
    area = given$area %||% first$area, graph = given$graph %||% if (own_areas) latent$graph,
    coords = given$coords %||% if (own_areas) first$sites$columns
  )
}

on_index_areas <- function(fit, latent, field, table) {
  first <- latent$first
  fit$spec$field <- field
  fit[c("area", "graph", "ids")] <- list(first$area, first$graph, first$ids)
  fit$areas <- latent$position[fit$rows]
  fit$data <- add_columns(fit$data, table[intersect(first$area, names(table))])
  if (is.null(field)) {
    if (anyDuplicated(fit$areas)) {
      inform_spatlatent(
        "Areas have several rows, which are taken to share nothing but the index and the covariates. ",
        "If they may share more, give `field = field_iid()`."
      )
    }
    return(fit)
  }
  if (uses_graph(field) && is.null(first$graph)) {
    stop_spatlatent("`field` needs a map, and `fit` has none.", advice = "Fit the index with a `graph`.")
  }
  if (!uses_distance(field)) return(fit)
  if (is.null(first$sites) || anyNA(first$sites)) {
    stop_spatlatent(
      "`field` needs every area's point.", advice = "Fit the index with `coords`, or with field_gp()."
    )
  }
  with_points(fit, list(sites = list(points = first$sites, planar = first$sites)))
}

# The first fit's design, for its rows in the order of the new table.
inherited_sampling <- function(latent) {
  sampling <- latent$sampling
  if (is.null(sampling)) return(NULL)
  rows <- latent$data_rows %||% stop_spatlatent(
    "`fit` has a sampling design, and `data` holds other rows, for which that design says nothing.",
    advice = "Give their `weights`, `psu` and `strata`, or a survey design as `data`."
  )
  sampling[c("effects", "mean_effect", "weightless", "area_weights")] <- NULL
  sampling$weights <- sampling$weights[rows]
  sampling$stages <- lapply(sampling$stages, function(stage) lapply(stage, `[`, rows))
  if (!is.null(sampling$replicates)) {
    sampling$replicates$factors <- sampling$replicates$factors[rows, , drop = FALSE]
  }
  if (!is.null(sampling$calibration)) {
    sampling$calibration <- lapply(sampling$calibration, function(part) part[rows, , drop = FALSE])
  }
  sampling
}

# The model matrix of every row of the data at each of some latent values, with NA for rows that were left
# out.
level_matrices <- function(fit, name, values) {
  lapply(values, function(value) {
    table <- fit$data[fit$rows, , drop = FALSE]
    table[[name]] <- rep(value, nrow(table))
    in_data_order(fit, regressor_matrix(fit$regressors$means, table, fit$rows))
  })
}

# Those that the engine takes. For an index or a trait they are at 0 and 1, and the rest lie on their line.
latent_levels <- function(fit, latent) {
  terms <- fit$regressors$means$terms
  offsets <- as.list(attr(terms, "variables"))[1 + attr(terms, "offset")]
  if (latent$name %in% unlist(lapply(offsets, all.vars))) {
    stop_spatlatent("`formula` has `", latent$name, "` in an offset, which must be known.")
  }
  if (latent$name == "component") return(level_matrices(fit, latent$name, levels(latent$stand_in)))
  probes <- c(0, 1, -1.7, 0.4, 2.3)
  matrices <- tryCatch(level_matrices(fit, latent$name, probes), spatlatent_error = function(error) NULL)
  on_line <- function(i) {
    isTRUE(all.equal(matrices[[i]], matrices[[1]] + probes[i] * (matrices[[2]] - matrices[[1]])))
  }
  if (is.null(matrices) || !all(vapply(3:5, on_line, NA))) {
    stop_spatlatent(
      "In `formula`, `", latent$name, "` must enter as it is, alone or multiplied by covariates.",
      advice = "Its square, logarithm or classes cannot be fitted."
    )
  }
  matrices[1:2]
}

# The centred covariates of the latent variable's own regression: all of the outcome's that differ. They are
# by row of the data or, for an index, each area's means.
latent_regressors <- function(fit, levels) {
  columns <- do.call(cbind, lapply(levels, function(matrix) matrix[fit$rows, , drop = FALSE]))
  by_area <- fit$spec$latent == "INDEX"
  if (by_area) {
    columns <- rowsum(columns * row_weights(fit), fit$areas) / as.vector(rowsum(row_weights(fit), fit$areas))
  }
  decomposition <- qr(cbind(1, columns))
  kept <- columns[, sort(decomposition$pivot[seq_len(decomposition$rank)])[-1] - 1, drop = FALSE]
  owners <- if (by_area) sort(unique(fit$areas)) else fit$rows
  centred <- matrix(0, if (by_area) length(fit$ids) else nrow(fit$data), ncol(kept))
  centred[owners, ] <- sweep(kept, 2, colMeans(kept))
  `colnames<-`(cbind(1, centred), make.unique(c("(Intercept)", colnames(kept))))
}

#' @export
data_arrays.spatlatent_outcome <- function(fit, rows = seq_along(fit$rows)) {
  latent <- fit$latent
  own <- fit$rows[rows]
  owners <- if (latent$name == "index") seq_along(fit$ids) else own
  levels <- lapply(
    latent$levels, function(matrix) list(regressors = matrix[own, ], offset = mean_offsets(fit)[rows, ])
  )
  map <- if (latent$name == "index") latent$first$structure$arrays else regression_map_arrays(fit)
  c(
    regression_map_arrays(fit), outcome_arrays(fit, rows),
    stats::setNames(levels, paste0("level", seq_along(levels) - 1)),
    list(area = fit$areas[rows] - 1, evidence = latent$evidence[owners, ], nodes = latent$nodes[own, ]),
    list(latent = c(map, list(regressors = latent$regressors[owners, ])), slopeUnits = slope_units(fit))
  )
}

# A typical size of each coefficient that multiplies an index, and 0 for the others. Powers of 2 let the
# engine divide by them and multiply again without rounding.
slope_units <- function(fit) {
  levels <- fit$latent$levels
  sizes <- sqrt(colMeans((levels[[2]] - levels[[1]])^2, na.rm = TRUE))
  ifelse(fit$latent$name == "index" & sizes > 0, 2^round(log2(sqrt(fit$least_squares$variances) / sizes)), 0)
}
