#' Weights for a later analysis by component
#'
#' Some rows get the wrong label, so comparing labelled groups on a later outcome understates how the
#' components differ. These weights undo that (Bolck, Croon and Hagenaars 2004). A component's mean of any
#' variable is estimated by its mean over all the rows, weighted by that component's column.
#'
#' Each row's weights sum to 1, and some are negative. Multiply them by any sampling weights. Standard errors
#' must treat a row, or its sampling unit, as one observation. The correction assumes that the later variable
#' is unrelated to the fitted answers within a component, and treats the fit as known.
#'
#' @param fit A fit from [factor_mixture()] or [spatial_mixture()].
#' @return A matrix of the data's rows by components. Rows that have no label are `NA`.
#' @references Bolck, A., Croon, M. and Hagenaars, J. (2004). Estimating latent structure models with
#'   categorical variables: one-step versus three-step estimators. *Political Analysis*, 12, 3-27.
#' @seealso `vignette("household-surveys")`.
#' @examples
#' \donttest{
#' items <- ~ stove + fridge + tv + video
#' fit <- factor_mixture(items, households, components = 2, factors = 0, seed = 1)
#' weights <- cluster_weights(fit)
#' colSums(weights * (households$car == "yes")) / colSums(weights)
#' }
#' @export
cluster_weights <- function(fit) {
  fit <- with_classified_rows(check_fit(fit, model = mixture_models))
  probabilities <- memberships_in_use(fit)
  components <- seq_len(ncol(probabilities))
  labels <- max.col(probabilities, "first")
  weighted <- probabilities * row_weights(fit)
  # How often each component's members get each label.
  confusion <- crossprod(weighted, outer(labels, components, "==")) / colSums(weighted)
  unused <- which(colSums(confusion) == 0)
  if (length(unused) > 0 || rcond(confusion) < sqrt(.Machine$double.eps)) {
    stop_spatlatent(
      "The labels do not tell the components apart",
      if (length(unused) > 0) paste0(": no row is labelled ", list_values(unused)), ".",
      advice = "Fit fewer `components`."
    )
  }
  in_data_order(fit, `colnames<-`(solve(confusion)[labels, , drop = FALSE], components))
}

mixture_models <- c("factor_mixture", "spatial_mixture")

# A sparse mixture's spare components are left out.
memberships_in_use <- function(fit) {
  in_use <- seq_len(components_in_use(fit))
  proportions(component_probabilities(fit, NULL)[, in_use, drop = FALSE], 1)
}

# For a mixture, how certain its labels are: from 0 to 1, or NA for one component.
entropy_row <- function(fit) {
  if (!fit$model %in% mixture_models) return(NULL)
  components <- components_in_use(fit)
  if (components == 1) return(data.frame(entropy = NA_real_))
  probabilities <- memberships_in_use(fit)
  entropies <- -rowSums(probabilities * log(probabilities), na.rm = TRUE)
  data.frame(entropy = 1 - stats::weighted.mean(entropies, row_weights(fit)) / log(components))
}
