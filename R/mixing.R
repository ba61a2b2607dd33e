# Logit mixing weights, which spatial_mixture() and factor_mixture() share.

check_enough_rows <- function(fit) {
  rows <- length(fit$rows)
  if (rows < fit$spec$components) {
    stop_spatlatent("`components` is ", fit$spec$components, ", but `data` has ", rows, " usable rows.")
  }
  fit
}

print_mixing_estimates <- function(fit, shares) {
  weights <- rbind(shares, cbind(NA, matrix(base_means(fit, "gamma"), ncol = length(shares) - 1)))
  dimnames(weights) <- list(c("(share)", colnames(fit$regressors$mixing$matrix)), seq_along(shares))
  print_table("\nShare of each component, and its log odds against the first:", weights, most = 7)
}

# A finite mixture's memberships, for some fitted rows. `values` is by row, component and one of `draws`.
membership_sets <- function(fit, rows, values, draws) {
  in_use <- seq_len(components_in_use(fit))
  values <- matrix(values[, in_use, , drop = FALSE], ncol = length(draws))
  list(`the memberships` = list(
    labels = paste("row", rep(fit$rows[rows], length(in_use))),
    values = function(wanted) values[, match(wanted, draws), drop = FALSE]
  ))
}

# Concerns that any finite mixture with logit weights can raise; see fit_concerns().

# A component counts as empty in a draw if it has no more rows than `coefficients`.
empty_concern <- function(fit, coefficients) {
  if (is_sparse(fit)) return(crowding_concern(fit))
  frequency <- colMeans(base_draws(fit, "size") <= coefficients)
  empty <- which(frequency > 0.05)
  if (length(empty) == 0) return(NULL)
  c(
    paste0(
      "Component ", list_values(empty), " is empty or nearly so in ",
      list_values(sprintf("%.0f%%", 100 * frequency[empty]), quote = ""), " of the draws."
    ),
    "Its parameters then follow their prior. Try fewer `components`."
  )
}

crowding_concern <- function(fit) {
  most <- fit$spec$components
  if (mean(base_draws(fit, "n_components") == most) <= 0.05) return(NULL)
  c(
    paste0("All ", most, " components are often in use, so the data may want more."),
    "Raise `most` in sparse_components()."
  )
}

reference_concern <- function(fit) {
  share <- (fit$relabelled$new_reference %||% 0) / draw_count(fit)
  if (fit$spec$components < 3 || !is_field(fit$spec$mixingField) || share <= 0.05) return(NULL)
  c(
    sprintf(
      "In %.0f%% of the draws the reference was not component 1, so `tau2` is only approximate.",
      100 * share
    ),
    "Predictions and weights are unaffected. Try fewer `components`, or `mixing_field = NULL`."
  )
}
