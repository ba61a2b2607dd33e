#' Weights for a later analysis by component
#'
#' Some rows get the wrong label, so comparing labelled groups on a later outcome understates how the
#' components differ. These weights undo that (Bolck, Croon and Hagenaars 2004). A component's mean of any
#' variable is estimated by its mean over all the rows, weighted by that component's column. They are for use
#' in other packages; [outcome_regression()] does the whole analysis, with covariates and intervals.
#'
#' The labels behind the weights ignore any covariates and areas in the shares, so they can differ from
#' [cluster_labels()]. The weights also allow for labels that err more where the components' means lie closer.
#'
#' Each row's weights sum to 1, and some are negative. Multiply them by any sampling weights. Standard errors
#' must treat a row, or its sampling unit, as one observation. The correction assumes that the later variable
#' is unrelated to the fitted answers within a component, and treats the fit as known.
#'
#' @param fit A fit from [factor_mixture()] or [spatial_mixture()].
#' @return A matrix of the data's rows by components. Rows that have no label are `NA`.
#' @references Bolck, A., Croon, M. and Hagenaars, J. (2004). Estimating latent structure models with
#'   categorical variables: one-step versus three-step estimators. *Political Analysis*, 12, 3-27.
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
  labels <- outer(max.col(memberships_in_use(with_constant_shares(fit)), "first"), components, "==")
  # Each column of one of these, times each term on which the errors of labelling depend.
  terms <- confusion_terms(fit)
  expanded <- function(columns) do.call(cbind, lapply(components, function(k) columns[, k] * terms))
  members <- expanded(probabilities * row_weights(fit))
  confusion <- crossprod(members, expanded(labels))
  unused <- which(colSums(labels * row_weights(fit)) == 0)
  if (length(unused) > 0 || rcond(confusion) < sqrt(.Machine$double.eps)) {
    stop_spatlatent(
      "The labels do not tell the components apart",
      if (length(unused) > 0) paste0(": no row is labelled ", list_values(unused)), ".",
      advice = "Fit fewer `components`."
    )
  }
  wanted <- colSums(members) * outer(rep(components, each = ncol(terms)), components, "==")
  weights <- expanded(labels) %*% solve(confusion, wanted)
  in_data_order(fit, `colnames<-`(weights, named_components(fit, components)))
}

# A label that knew a row's covariates or area would carry them into the later analysis. So every row gets the
# shares of the average one.
with_constant_shares <- function(fit) {
  regressors <- fit$regressors$mixing$matrix
  average <- apply(regressors, 2, stats::weighted.mean, row_weights(fit))
  fit$regressors$mixing$matrix[] <- rep(average, each = nrow(regressors))
  known <- c("psi", "group_psi", if (compares_groups(fit)) c("alpha", "trait_effect", "trait_group", "dif"))
  replace_draws(fit, draws_at(fit) * !fit$variables$base %in% known)
}

# An intercept and, if they differ between rows, the gaps between the components' means: labels err more where
# those are small. The columns are orthogonal.
confusion_terms <- function(fit) {
  terms <- matrix(1, length(fit$rows))
  if (fit$model == "spatial_mixture" && components_in_use(fit) > 1) {
    means <- lapply(seq_len(components_in_use(fit)), component_locations, fit = fit)
    terms <- cbind(terms, do.call(cbind, lapply(means[-1], `-`, means[[1]])))
  }
  decomposition <- qr(terms)
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}

# The posterior means of one component's regression, by fitted row and outcome.
component_locations <- function(component, fit) {
  by_outcome <- function(base) matrix(base_means(fit, base, component), ncol = ncol(fit$outcomes))
  locations <- fit$regressors$means$matrix %*% by_outcome("beta")
  if (is_field(fit$spec$field)) locations + by_outcome("phi")[fit$areas, , drop = FALSE] else locations
}

mixture_models <- c("factor_mixture", "spatial_mixture")

# A sparse mixture's spare components are left out.
memberships_in_use <- function(fit) {
  in_use <- seq_len(components_in_use(fit))
  proportions(row_probabilities(fit, NULL)[, in_use, drop = FALSE], 1)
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
