#' Spatial effects by area
#'
#' @param fit A fit with a spatial field.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `area`, `parameter`, `component`, `outcome`, `mean`, `sd`,
#'   `lower` and `upper`, and a row for each effect in each area of the graph, whether or not the
#'   area has data. `parameter` is `"phi"` for an effect on a component's mean, in the outcome's
#'   units, and `"psi"` for one on its log odds against component 1; `"skew"` and `"slope"`, with its
#'   `term`, are departures from `alpha` and `beta`. In a factor model it is
#'   `"index"`, and `component` counts the factors. With `time`, that is one more column.
#'   Join the result to a map by `area`. In a
#'   partition model it is `"theta"`, or `"effect"` with its `term`, and an area is a site.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' head(area_effects(fit))
#' @export
area_effects <- function(fit, prob = 0.95) {
  fit <- check_fit(fit)
  rows <- which(fit$variables$role == "area" & !is_spare(fit))
  if (length(rows) == 0) stop_spatlatent("`fit` has no spatial field, and so no area effects.")
  variables <- fit$variables[rows, ]
  table <- data.frame(
    area = fit$ids[variables$area],
    parameter = variables$base,
    component = variables$component,
    outcome = variables$outcome,
    summarise_rows(draws_at(fit), prob, rows)
  )
  table$term <- variables$term
  table$time <- fit$time$values[variables$time]
  table
}
