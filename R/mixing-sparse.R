#' An unknown number of components
#'
#' Give this as the `components` of [spatial_mixture()] or [factor_mixture()] to let the data choose the
#' number of groups. The mixture has `most` components, and a prior on their weights that empties those that
#' the data do not need. `component_count()` and `plot(fit, "n_components")` give the posterior of the
#' number in use, `n_components`: the number that hold at least one row.
#'
#' @section Covariates and fields in the weights:
#' The weights at the mean of the covariates, with no field, are Dirichlet with the given
#' `concentration`; that takes the place of the prior of the intercepts in `gamma`. The other
#' coefficients, the fields and any `groups` keep their priors, and tilt those weights by row, area and group
#' as usual. So a component is in use or empty on the whole map, although it may be rare in parts of it. The
#' reference component is always one in use.
#'
#' @section Sampling designs:
#' With [a design][survey_designs], the shares and the mean of the covariates are the population's.
#' `n_components` still counts the components that hold a sampled row. Unequal weights make chance patterns
#' look stronger, so the BIC below allows for their variation. It does not allow for sampling units, and alike
#' rows in a few of them can found a component; [fit_grid()] does allow for them. Only the components in use
#' are stretched to the design's spread. The spare ones and `n_components` stay as they were drawn.
#'
#' @section Results:
#' Components that hold a row in over half the draws are numbered first, and only they appear in
#' `summary()`, which decides convergence, and in other tables by component. The rest are spare, and
#' mostly follow their prior. Predictions, memberships, criteria and simulations use them all.
#'
#' @section What the posterior can tell:
#' Small components come and go freely. A large one can empty, but a new large one very seldom appears, as
#' in any sampler of such a model. Each chain therefore starts by trying 1, 2, 3 and more components, for as
#' long as another improves the fit by half of what the Bayesian information criterion (BIC) would require,
#' and warm-up restarts a chain that has more large ones than the chain with the best BIC. Where two numbers
#' of large components fit about equally well, the chains may all stay with one; compare them with
#' [fit_grid()]. So the probabilities of `component_count()` are conditional on that choice, and `print()`
#' says that BIC made it.
#'
#' Components also absorb whatever the family lacks: skewed data need several normal ones.
#'
#' @param most The number of components, from 2 to 30. A fit warns if all are often in use.
#' @param concentration Smaller values favour fewer components. At 0.01, components of a few rows are
#'   common and can linger, so that `n_components` converges slowly.
#' @param fit A fit with sparse components.
#' @return `sparse_components()` gives a setting for `components`. `component_count()` gives a data
#'   frame of each number of `components` and its `probability`.
#' @references Malsiner-Walli, G., Fruhwirth-Schnatter, S. and Grun, B. (2016). Model-based clustering
#'   based on sparse finite Gaussian mixtures. *Statistics and Computing*, 26, 303-324.
#' @examples
#' fit <- spatial_mixture(
#'   waiting ~ 1, faithful, components = sparse_components(3), field = NULL, seed = 1
#' )
#' component_count(fit)
#' @export
sparse_components <- function(most = 6, concentration = 0.001) {
  structure(
    list(
      most = check_whole(most, "most", lowest = 2, highest = most_components),
      concentration = check_positive(concentration, "concentration")
    ),
    class = "spatlatent_sparse"
  )
}

most_components <- 30

#' @export
format.spatlatent_sparse <- function(x, ...) {
  format_text(sprintf("sparse, at most %d, concentration %s", x$most, id_text(x$concentration)), ...)
}

#' @export
print.spatlatent_sparse <- function(x, ...) {
  check_print_dots(...)
  cat("Components: ", format(x), "\n", sep = "")
  invisible(x)
}

#' @rdname sparse_components
#' @export
component_count <- function(fit) {
  fit <- check_fit(fit)
  if (!is_sparse(fit)) {
    stop_spatlatent("`fit` has no unknown number of components.", advice = "See ?sparse_components.")
  }
  counts <- tabulate(base_draws(fit, "n_components"), fit$spec$components)
  data.frame(components = seq_along(counts), probability = proportions(counts))
}

# The `components` of a specification, and `sparse` only if it is.
components_spec <- function(components) {
  if (inherits(components, "spatlatent_sparse")) return(list(components = components$most, sparse = TRUE))
  list(components = check_whole(components, "components", highest = most_components))
}

is_sparse <- function(fit) {
  isTRUE(fit$spec$sparse)
}

with_sparsity <- function(fit, components) {
  if (!is_sparse(fit)) return(fit)
  regressors <- fit$regressors$mixing$matrix
  if (colnames(regressors)[1] != "(Intercept)") {
    stop_spatlatent(
      "With sparse `components`, `mixing` needs an intercept, which is what their prior empties them by."
    )
  }
  means <- unname(colMeans(regressors * row_weights(fit)))
  fit$sparsity <- list(concentration = components$concentration, covariate_means = means)
  fit
}

sparse_prior <- function(fit) {
  if (is_sparse(fit)) list(pi = dirichlet_prior(fit$sparsity$concentration))
}

components_in_use <- function(fit) {
  fit$in_use %||% fit$spec$components
}

is_spare <- function(fit) {
  (fit$variables$component > (fit$in_use %||% Inf)) %in% TRUE
}

is_in_use <- function(fit) {
  !is_spare(fit) & fit$variables$base != "n_components"
}

# The fit as a mixture of just the components in use, for results by component.
without_spares <- function(fit) {
  if (is.null(fit$in_use)) return(fit)
  fit <- keep_variables(fit, is_in_use(fit))
  fit$spec[c("components", "sparse")] <- list(fit$in_use, FALSE)
  fit[c("in_use", "relabelled")] <- NULL
  fit
}

# The fit's draws, with `values` in place of those of without_spares(). The spares keep their shares.
among_spares <- function(fit, values) {
  if (is.null(fit$in_use)) return(values)
  draws <- draws_at(fit)
  draws[is_in_use(fit), ] <- values
  shares <- fit$variables$base %in% c("pi", "share")
  left <- 1 - colSums(draws[shares & is_spare(fit), , drop = FALSE])
  draws[shares & is_in_use(fit), ] <- draws[shares & is_in_use(fit), ] * rep(left, each = fit$in_use)
  draws
}

describe_components <- function(fit) {
  paste0(if (is_sparse(fit)) "at most ", count_of(fit$spec$components, "component"))
}

describe_number_in_use <- function(fit) {
  if (!is_sparse(fit)) return(NULL)
  counts <- component_count(fit)
  usual <- which.max(counts$probability)
  others <- counts[-usual, ][counts$probability[-usual] >= 0.005, ]
  # Chains seldom found or empty a large component, so their share of draws is not its probability.
  paste0(
    usual, if (is.null(fit$call$init)) ", chosen by BIC in warm-up" else ", as reached from `init`",
    if (nrow(others) > 0) {
      shares <- sprintf("%d in %.0f%%", others$components, 100 * others$probability)
      paste0("; ", toString(shares), " of draws")
    }
  )
}

sparse_prior_words <- function(fit) {
  if (!is_sparse(fit)) return(list())
  weights <- distribution_words("Dirichlet", fit$prior$pi$concentration)
  slopes <- if (!is.null(fit$prior$gamma)) coefficient_words(fit$prior$gamma)[-1]
  list(
    gamma = c(paste("weights at the mean covariates:", weights), slopes),
    n_components = paste("at most", fit$spec$components, "with weights", weights)
  )
}
