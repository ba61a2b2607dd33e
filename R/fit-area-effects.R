#' Spatial effects by area
#'
#' Each area's random effects: how far it lies above or below what the covariates predict. Where `groups` is
#' the area column, they include the area's independent effect.
#'
#' @param fit A fit with a spatial field.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `area`, `parameter`, `component`, `outcome`, `mean`, `sd`,
#'   `lower` and `upper`, and a row for each effect in each area of the graph, whether or not the
#'   area has data. A mixture's `coords` follow. [join_map()] adds it to a map.
#'   `parameter` is one of:
#'   * `"phi"`: in a mixture, the effect on a component's mean, in the outcome's units.
#'   * `"psi"`: the effect on a component's log odds against component 1.
#'   * `"skew"` and `"slope"`: the area's departure from the skewness `alpha`, and from the coefficient `beta`
#'     of a `term`.
#'   * `"index"`: in [spatial_factor()], the index. `component` then numbers the factors, and any `time` is
#'     one more column.
#'   * `"theta"` and `"effect"`: in [spatial_partition()], the field, and the cluster's coefficient of a
#'     `term`. An area is then a site.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(area_effects(fit))
#' }
#' @export
area_effects <- function(fit, prob = 0.95) {
  fit <- with_whole_area_effects(check_fit(fit))
  rows <- which(fit$variables$role == "area" & !is_spare(fit))
  if (length(rows) == 0) stop_spatlatent("`fit` has no spatial field, and so no area effects.")
  variables <- fit$variables[rows, ]
  table <- data.frame(
    area = effect_ids(fit)[variables$area],
    parameter = variables$base,
    component = named_components(fit, variables$component),
    outcome = variables$outcome,
    summarise_rows(draws_at(fit), prob, rows)
  )
  table$term <- variables$term
  table$time <- fit$time$values[variables$time]
  if (fit$model %in% mixture_models) add_columns(table, point_columns(fit, variables$area)) else table
}
