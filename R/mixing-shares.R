# This many draws put the ends of an interval within a tenth of a standard deviation.
most_share_draws <- 1000

# An area without rows borrows this many from the whole data.
borrowed_rows <- 100

#' Each component's share of a population
#'
#' A row's share of a component is its chance of belonging to it, given its covariates and area but not its
#' outcomes or answers. `component_shares()` averages those chances over all the rows, or within groups, with
#' any sampling weights. Sampling units stand for all others, so their own effects are averaged over.
#'
#' `area_shares()` does so for every area of the map, from at most 1,000 evenly spaced draws. An area without
#' rows is given 100 evenly spaced rows of the whole data. For an estimate that rests on each area's own
#' population, give `component_shares()` a census table as `newdata`.
#'
#' @param fit A fit from [factor_mixture()] or [spatial_mixture()], with at least two components.
#' @param newdata Rows with the covariates of `mixing`, and any areas. `NULL` means the fitted data.
#' @param by The names of columns within whose values the rows are averaged. By default all the rows are.
#' @inheritParams averages
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns of `by`, or `area`, and then `component`, `mean`, `lower` and
#'   `upper`. `plot(fit, "shares")` maps those by area.
#' @seealso [averages]; [cluster_probabilities()] for a row's chances given its own data.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, seed = 1)
#' component_shares(fit)
#' component_shares(fit, by = "lunch")
#' head(area_shares(fit))
#' }
#' @export
component_shares <- function(
  fit, newdata = NULL, by = character(), weights = NULL, prob = 0.95, summary = TRUE
) {
  fit <- weights_alone(check_fit(fit, model = mixture_models))
  check_probability(prob)
  if (is.null(by)) by <- character()
  averaging <- new_averaging(fit, environment(), parent.frame())
  rows <- if (is.null(newdata)) fitted_rows(fit) else new_rows(fit, newdata)
  if (is.null(newdata) && has_sampled_groups(fit) && !groups_are_areas(fit)) rows$group[] <- average_area
  share_table(fit, rows, averaging, prob, summary_draws(fit))
}

#' @rdname component_shares
#' @export
area_shares <- function(fit, prob = 0.95) {
  check_probability(prob)
  fit <- check_fit(fit, model = mixture_models)
  if (is_field(fit$spec$mixingField) && groups_are_areas(fit)) {
    fit <- replace(with_whole_area_effects(fit), "groups", list(NULL))
    fit$prior$group_tau2 <- fit$prior$group_Lambda <- NULL
  }
  ids <- check_areas(fit)
  fit <- weights_alone(fit)
  rows <- area_rows(fit)
  averaging <- list(
    summary = TRUE, keys = data.frame(area = rows$area), weights = rows$weights, source = "data"
  )
  table <- share_table(fit, rows, averaging, prob, spaced_draws(fit, most_share_draws))
  replace(table, "area", list(ids[table$area]))
}

# A mixture with only what its weights need.
weights_alone <- function(fit) {
  fit <- without_spares(fit)
  if (fit$spec$components == 1) stop_spatlatent("`fit` has one component, whose share is 1 everywhere.")
  bases <- c("gamma", unlist(field_slots$mixingField), if (!is.null(fit$groups)) c("group_tau2", "group_psi"))
  fit$spec[setdiff(names(field_slots), "mixingField")] <- NULL
  fit$regressors <- fit$regressors["mixing"]
  keep_variables(fit, which(fit$variables$base %in% bases))
}

share_table <- function(fit, rows, averaging, prob, draws) {
  query <- new_query(feature = "SHARE", results = fit$spec$components, prob = prob, averaging = averaging)
  fit$kriged_jointly <- TRUE
  plan <- regression_plan(fit, rows, query, draws, function(map) {
    known <- with_known_effects(fit)
    new_inputs(c(list(mixing = mixing_arrays(known)), map), fit$model, known$spec)
  })
  shares <- averaged_results(fit, plan, query)
  component <- named_components(fit, rep_len(seq_len(query$results), nrow(shares$draws)))
  bind_results(shares$keys, list(component = component), draw_columns(shares$draws, prob, averaging$summary))
}

# The fitted rows as fitted_rows() gives them, then those that empty areas borrow; and their `weights`.
area_rows <- function(fit) {
  empty <- setdiff(seq_along(fit$ids), fit$areas)
  borrowed <- evenly_spaced(length(fit$rows), borrowed_rows)
  if (has_unequal_weights(fit)) borrowed <- representative_rows(fit, count = length(borrowed))
  positions <- c(seq_along(fit$rows), rep(borrowed, length(empty)))
  # An area without rows has unknown groups, and sampled groups stand for others.
  known <- if (!has_sampled_groups(fit) || groups_are_areas(fit)) fitted_groups(fit)
  list(
    count = length(positions), usable = seq_along(positions),
    area = c(fit$areas, rep(empty, each = length(borrowed))),
    group = if (!is.null(fit$groups)) c(known, rep(average_area, length(positions) - length(known))),
    mixing = fit$regressors$mixing$matrix[positions, , drop = FALSE],
    weights = c(row_weights(fit), rep(1, length(positions) - nobs(fit)))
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
