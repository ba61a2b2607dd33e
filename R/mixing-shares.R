# This many draws put the ends of an interval within a tenth of a standard deviation.
most_share_draws <- 1000

# An area without rows borrows this many from the whole data.
borrowed_rows <- 100

#' Each component's share by area
#'
#' The share of each area's population that belongs to each component. It is each row's chance of the
#' component, given its covariates and area, averaged over the area's rows, with any sampling weights.
#' Sampling units stand for all of an area's, so their own effects are averaged over. An
#' area without rows is given 100 evenly spaced rows of the whole data. At most 1,000 evenly spaced draws
#' are used.
#'
#' @param fit A fit from [factor_mixture()] or [spatial_mixture()], with areas and at least two
#'   components.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `area`, `component`, `mean`, `lower` and `upper`. Join it to
#'   a map by `area`, or use `plot(fit, "shares")`.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, seed = 1)
#' head(area_shares(fit))
#' }
#' @export
area_shares <- function(fit, prob = 0.95) {
  check_probability(prob)
  fit <- without_spares(check_fit(fit, model = mixture_models))
  if (is_field(fit$spec$mixingField) && groups_are_areas(fit)) {
    fit <- replace(with_whole_area_effects(fit), "groups", list(NULL))
  }
  ids <- check_areas(fit)
  components <- fit$spec$components
  if (components == 1) stop_spatlatent("`fit` has one component, whose share is 1 everywhere.")
  cells <- area_cells(fit)
  draws <- spaced_draws(fit, most_share_draws)
  values <- lapply(batches(length(ids), length(draws) * components), function(areas) {
    own <- cells$area %in% areas
    field <- which(fit$variables$base == "psi" & fit$variables$area %in% areas)
    no_field <- numeric(length(areas) * (components - 1) * length(draws))
    inputs <- new_inputs(c(group_share_arrays(fit, cells$group[own], draws), list(
      areas = length(areas), area = cells$area[own] - areas[1], regressors = cells$regressors[own, ],
      size = cells$size[own],
      gamma = draws_at(fit, variable_rows(fit, "gamma"), draws),
      psi = if (length(field) > 0) draws_at(fit, field, draws) else no_field
    )))
    await_job(engine_call("Shares", "Job", "byArea", inputs, components, prob))
  })
  data.frame(
    area = rep(ids, each = components), component = seq_len(components), interval_table(unlist(values))
  )
}

# The distinct covariates within each area of the graph, in order of area, and the weight of their rows.
area_cells <- function(fit) {
  empty <- setdiff(seq_along(fit$ids), fit$areas)
  borrowed <- evenly_spaced(length(fit$rows), borrowed_rows)
  if (has_unequal_weights(fit)) borrowed <- representative_rows(fit, count = length(borrowed))
  positions <- c(seq_along(fit$rows), rep(borrowed, length(empty)))
  regressors <- fit$regressors$mixing$matrix[positions, , drop = FALSE]
  areas <- c(fit$areas, rep(empty, each = length(borrowed)))
  # An area without rows has unknown groups, and sampled groups stand for others.
  known <- if (!has_sampled_groups(fit) || groups_are_areas(fit)) fitted_groups(fit)
  groups <- if (!is.null(fit$groups)) c(known, rep(average_area, length(areas) - length(known)))
  cells <- distinct_rows(cbind(areas, groups, regressors))
  list(
    area = areas[cells$first], group = groups[cells$first],
    regressors = regressors[cells$first, , drop = FALSE],
    size = as.vector(rowsum(c(row_weights(fit), rep(1, length(areas) - nobs(fit))), cells$of_row))
  )
}

# What the engine's AreaShares needs of some cells' groups.
group_share_arrays <- function(fit, groups, draws) {
  if (is.null(groups)) return(NULL)
  distinct <- unique(groups)
  sent <- unit_variables(replace(variable_groups(fit), fit$variables$base != "group_psi", NA), distinct)
  list(
    groups = length(distinct), group = replace(match(groups, distinct) - 1, groups == average_area, -1),
    group_psi = draws_at(fit, sent$row, draws),
    group_tau2 = draws_at(fit, variable_rows(fit, "group_tau2"), draws)
  )
}

plot_shares <- function(fit, prob = 0.95, bound = "mean", map = NULL) {
  shares <- area_shares(fit, prob)
  shares$panel <- paste("Component", shares$component)
  shares$mean <- shares[[check_choice(bound, "bound", c("mean", "lower", "upper"))]]
  title <- sprintf("The %s end of each share's %g%% interval", bound, 100 * prob)
  if (bound == "mean") title <- "Each component's share"
  plot_areas(fit, shares, "Share", map) + ggplot2::labs(title = title)
}
