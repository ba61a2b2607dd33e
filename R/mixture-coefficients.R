#' Coefficients that vary by area
#'
#' Each area's coefficient of the terms in `varying`: the coefficient in `beta`, plus that area's
#' `slope`. With several components, the rows whose `component` is `NA` average them by their shares of
#' all the rows. That leaves out what a term does through the mixing weights.
#'
#' @param fit A fit from [spatial_mixture()] with `varying` terms.
#' @inheritParams summary.spatlatent_fit
#' @return A data frame with the columns `area`, `term`, `outcome`, `component`, `mean`, `sd`, `lower`
#'   and `upper`, for every area of the graph.
#' @examples
#' \donttest{
#' fit <- spatial_mixture(
#'   math ~ male, pupils, "district", districts, components = 1, varying = ~male, seed = 1
#' )
#' head(area_coefficients(fit))
#' plot(fit, "coefficients")
#' }
#' @export
area_coefficients <- function(fit, prob = 0.95) {
  fit <- without_spares(check_fit(fit, model = "spatial_mixture"))
  if (is.null(fit$varying)) stop_spatlatent("`fit` has no `varying` terms.")
  pairs <- expand.grid(outcome = colnames(fit$outcomes), term = fit$varying$names, stringsAsFactors = FALSE)
  shares <- base_draws(fit, "share")
  do.call(rbind, Map(function(outcome, term) {
    draws <- lapply(seq_len(fit$spec$components), coefficient_draws, fit, outcome, term)
    weighted <- Map(
      function(own, k) sweep(own, 2, shares[, k] / rowSums(shares), "*"), draws, seq_along(draws)
    )
    components <- named_components(fit, c(if (length(draws) > 1) NA, seq_along(draws)))
    draws <- c(if (length(draws) > 1) list(Reduce(`+`, weighted)), draws)
    data.frame(
      area = fit$ids, term = term, outcome = outcome, component = rep(components, each = length(fit$ids)),
      do.call(rbind, lapply(draws, summarise_rows, prob))
    )
  }, pairs$outcome, pairs$term, USE.NAMES = FALSE))
}

# Areas by draws.
coefficient_draws <- function(k, fit, outcome, term) {
  variables <- fit$variables
  slopes <- which(
    variables$base == "slope" & variables$component == k & variables$outcome == outcome &
      variables$term == term
  )
  common <- draws_at(fit, variables$name == paste0("beta[", k, ",", outcome, ",", term, "]"))
  sweep(draws_at(fit, slopes), 2, drop(common), "+")
}

plot_coefficients <- function(fit, term = NULL, outcome = NULL, component = NULL, prob = 0.95, map = NULL) {
  table <- area_coefficients(fit, prob)
  table$component <- as.integer(table$component)
  term <- check_choice(term %||% table$term[1], "term", fit$varying$names)
  outcome <- check_outcome(outcome, fit)
  if (!is.null(component)) check_whole(component, "component", highest = max(table$component, na.rm = TRUE))
  table <- table[table$term == term & table$outcome == outcome, ]
  table <- table[table$component %in% (component %||% table$component[1]), ]
  ends <- sprintf("%g%% point", 50 + c(-50, 50) * prob)
  panels <- c(mean = "Mean", lower = ends[1], upper = ends[2])
  values <- data.frame(
    area = table$area, panel = rep(panels, each = nrow(table)), mean = unlist(table[names(panels)]),
    row.names = NULL
  )
  plot_areas(fit, values, "Coefficient", map) +
    ggplot2::labs(
      title = paste0(
        "The coefficient of ", term, " on ", outcome,
        if (!is.null(component)) paste(" in component", component)
      )
    )
}
