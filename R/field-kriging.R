# A mixture's new rows at points that were not fitted, whose effects are kriged.

# Whether new rows are placed by their points. A field on a graph knows only that graph's areas.
is_placed_by_points <- function(fit) {
  has_points(fit) && has_field(fit$spec) && !any(vapply(regression_fields(fit$spec), uses_graph, NA)) &&
    (needs_points(fit$spec) || (is.null(fit$area) && is.null(fit$graph)))
}

# The table of new_table(). If the rows are placed by any points that they have, those are its `points`.
located_table <- function(fit, newdata) {
  table <- new_table(fit, newdata)
  if (!is_placed_by_points(fit) || isTRUE(attr(newdata, "placed_by_id"))) return(table)
  columns <- fit$sites$columns
  located <- if (is.null(columns)) inherits(newdata, "sf") else all(columns %in% names(table))
  structure(table, points = if (located) new_points(fit, newdata))
}

# Each row's area, `of_row`. That counts the fitted areas and then the new `points`, which are planar.
areas_by_points <- function(fit, table) {
  points <- attr(table, "points")
  column <- area_column(fit)
  ids <- if (!is.null(fit$area) || is.null(points)) table[[column]]
  source <- paste0("The column `", column, "` of `newdata`")
  text <- text_to_meet(ids %||% rep(NA, nrow(table)), fit$ids, source)
  named <- replace(rep(NA_integer_, nrow(table)), !is.na(text), find_ids(text[!is.na(text)], fit$ids))
  points <- points %||% matrix(NA_real_, nrow(table), 2)
  keys <- point_keys(points)
  planar <- if (all(is.na(keys))) points else projected_points(points, fit$sites$projection)
  check_placed_rows(fit, text, named, planar)
  fitted <- point_keys(fit$sites$points)
  fresh <- is.na(named) & !is.na(keys) & !keys %in% fitted
  fresh[fresh] <- !duplicated(keys[fresh])
  if (any(fresh)) check_kriged_fields(fit, which(fresh))
  areas <- ifelse(is.na(named), match(keys, c(fitted, keys[fresh])), named)
  note_average_areas(sum(is.na(areas)), fit$area %||% fit$sites$columns[1] %||% "geometry")
  list(of_row = replace(areas, is.na(areas), average_area), points = planar[fresh, , drop = FALSE])
}

# As a share of the map's extent: more than a file's rounding or a change of projection would move a point.
same_point_share <- 1e-5

check_placed_rows <- function(fit, text, named, planar) {
  lost <- !is.na(text) & is.na(named) & !stats::complete.cases(planar)
  if (any(lost)) {
    stop_spatlatent(
      "`newdata` has areas that were not fitted, and no coordinates for them: ",
      list_values(unique(text[lost])), ".",
      advice = "A new area's effects follow from its point, so give that as `data` did."
    )
  }
  gaps <- sqrt(rowSums((planar - fit$sites$planar[named, , drop = FALSE])^2))
  moved <- which(gaps > same_point_share * extent_of(fit$sites$planar))
  if (length(moved) > 0) {
    stop_spatlatent(
      "In `newdata`, the `", fit$area, "` ", list_values(unique(text[moved])),
      " is not where it was fitted: ",
      "see ", describe_rows(moved), ".",
      advice = "Give a new place a new id, or leave the ids out."
    )
  }
}

check_kriged_fields <- function(fit, rows) {
  for (field in regression_fields(fit$spec)) {
    if (is.null(field_properties(field)$correlation)) {
      stop_spatlatent(
        "`newdata` has points that were not fitted, in ", describe_rows(rows), ", and a ", field_name(field),
        " is defined only on its own areas: adding one would change them all.",
        advice = "Use field_gp(), or give those points rows in `data` with NA for the outcomes."
      )
    }
  }
}

# The effects at some planar points, with a column for each draw. Its rows take the points in turn for each of
# an area's effects, in the order of the fit's variables.
kriged_effects <- function(fit, points) {
  kinds <- fit$variables$base[fit$variables$area %in% 1]
  effects <- matrix(0, length(kinds) * nrow(points), draw_count(fit))
  for (slot in names(regression_fields(fit$spec))) {
    names <- field_slots[[slot]]
    columns <- if (slot %in% c("mixingField", "traitField")) 1 else ncol(fit$outcomes)
    count <- sum(kinds == names$values) / columns
    # The slot's fields lie one after another, by component and term.
    each <- function(rows) split(rows, rep(seq_len(count), each = length(rows) / count))
    bases <- c(names$values, names$covariance, names$decay)
    own <- lapply(bases, function(base) each(variable_rows(fit, base)))
    targets <- each(which(rep(kinds, each = nrow(points)) == names$values))
    for (i in seq_len(count)) {
      rows <- list(values = own[[1]][[i]], covariance = own[[2]][[i]], decay = unlist(own[[3]][i]))
      effects[targets[[i]], ] <- kriged_field(fit, fit$spec[[slot]], rows, points)
    }
  }
  effects
}

# Between clusters of villages, the few neighbours that serve the fit would leave seams in a map.
least_kriging_neighbours <- 30L

kriging_neighbours <- function(neighbours, areas) {
  if (neighbours == 0 || areas <= most_exact_by_default) 0L else max(neighbours, least_kriging_neighbours)
}

# `rows` has the variables of one field's values, covariance and any decay.
kriged_field <- function(fit, field, rows, points) {
  if (!is.null(field$neighbours)) field$neighbours <- kriging_neighbours(field$neighbours, length(fit$ids))
  map <- c(site_arrays(rbind(fit$sites$planar, points)), list(areas = length(fit$ids)))
  unlist(lapply(batches(draw_count(fit), length(rows$values)), function(draws) {
    inputs <- new_inputs(spec = field, c(map, list(
      values = draws_at(fit, rows$values, draws), covariance = draws_at(fit, rows$covariance, draws),
      decay = if (length(rows$decay) > 0) draws_at(fit, rows$decay, draws) else rep(1, length(draws)),
      seed = c(fit$run$seed, rows$values[1], draws[1]), jointly = fit$kriged_jointly
    )))
    await_job(engine_call("Fields", "Job", "krige", inputs))
  }))
}

# A mixture whose fields are reduced to their effects, which is all that results by row need of them. Its
# draws are left as they are, and the engine takes those of effect_variables().
with_known_effects <- function(fit) {
  fit$spec[names(regression_fields(fit$spec))] <- list(field_spec(field_iid()))
  fit
}

effect_variables <- function(fit) {
  which(!fit$variables$base %in% unlist(lapply(field_slots, `[`, c("dependence", "decay"))))
}

# Such a mixture, with an area at each of any new planar points.
with_kriged_areas <- function(fit, points) {
  kept <- effect_variables(fit)
  if (NROW(points) == 0) return(with_known_effects(keep_variables(fit, kept)))
  effects <- kriged_effects(fit, points)
  rows <- sort(c(kept, rep(which(fit$variables$area == length(fit$ids)), each = nrow(points))))
  added <- duplicated(rows)
  fit <- with_known_effects(keep_variables(fit, rows))
  fit$variables$area[added] <- length(fit$ids) + seq_len(nrow(points))
  fit$ids <- c(fit$ids, rep(NA, nrow(points)))
  draws <- draws_at(fit)
  draws[added, ] <- effects
  replace_draws(fit, draws)
}
