#' @export
print_estimates.spatlatent_partition <- function(fit) {
  rows <- select_variables(fit)
  # The number of clusters comes last, and must survive the cut.
  rows <- rows[order(fit$variables$base[rows] != "n_clusters")]
  table <- as.matrix(summarise_rows(draws_at(fit), 0.95, rows))
  rownames(table) <- fit$variables$name[rows]
  print_table("Estimates with 95% intervals:", table, most = 12, digits = 3)
  print_ratios(fit)
}

#' @export
measure_fit.spatlatent_partition <- function(fit) {
  labels <- site_labels(fit, draw_count(fit))[fit$sites$of_row]
  members <- function(rows) outer(labels[rows], unique(labels[rows]), "==") + 0
  values <- replace(unexplained_outcomes(fit), is.na(exact_outcomes(fit)), NA)
  c(measure_cluster_count(fit), list(tied = find_tied_values(values, members)))
}

#' @export
model_concerns.spatlatent_partition <- function(fit) {
  list(
    bounded = bound_concern(fit), sticks = stick_concern(fit), cluster_count = cluster_count_concern(fit),
    tied_value = tied_value_concern(
      fit, function(cluster) if (fit$spec$partition == "NONE") "the rows" else "one cluster's rows",
      "The model takes the ties for precision, so `Sigma` is too small and intervals are too narrow.",
      "Model those rows apart, or use an outcome that is measured more finely."
    )
  )
}

bound_concern <- function(fit) {
  pressed <- Filter(x = c("Sigma", "T"), function(base) {
    upper <- fit$prior[[base]]$upper
    !is.null(upper) && any(colMeans(base_draws(fit, base) > (0.8 * upper)^2) > 0.5)
  })
  if (length(pressed) == 0) return(NULL)
  c(
    paste0("The standard deviation in ", list_names(pressed), " presses against its published bound of 10."),
    "Standardise the outcome, or use the default `prior`."
  )
}

stick_concern <- function(fit) {
  sticks <- fit$partition$constants$sticks
  if (is.null(sticks) || mean(base_draws(fit, "n_clusters") == sticks) <= 0.05) return(NULL)
  c(paste0("All ", sticks, " sticks are often in use, which limits the clusters."), "Raise `sticks`.")
}

#' @export
own_criteria.spatlatent_partition <- function(fit, k) {
  squared_errors("mse", residual_matrix(fit))
}
