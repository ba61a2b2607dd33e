#' The modes of a posterior
#'
#' Sometimes the data allow several quite different answers, such as two ways to divide people into groups.
#' Each is a *mode*. If the chains cannot move between the modes, a fit samples each by itself until it has
#' converged, and then weighs them. `print()` says so, and how they differ.
#'
#' Predictions, fitted values, replicates and [criteria()] mix all the modes by their weights. Everything that
#' describes parameters, components or factors is of the heaviest mode alone, since "component 2" may mean
#' something else in another. Use `posterior_modes()` to look at the others, and report any whose weight is
#' not small.
#'
#' @section Weights:
#' A mode's weight is its posterior probability, where bridge sampling can estimate that to about 0.1. That
#' needs a mixture without fields, `groups`, sparse components, a sampling design or several traits.
#' Otherwise the weights come from
#' *stacking* (Yao, Vehtari and Gelman 2022): they are those of the mixture that best predicts each row from
#' the others. Such weights are not probabilities. A mode with a weight under 1% is dropped.
#'
#' @section Limits:
#' Each mode takes about as long as a whole fit. Modes are sought only with several chains and no `iter`,
#' and not in [spatial_partition()]. No search can promise to find them all. If one is seen but will not
#' converge, the fit has not converged, and says so.
#'
#' @param fit A fit.
#' @return A list of ordinary fits, one for each mode, heaviest first, with the attribute `weights`. It
#'   prints as a table of the parameters in which they differ most, with a survey's traits turned
#'   the way that they run in the first. Most fits have one mode; `glance(fit)$modes` counts them.
#' @references Yao, Y., Vehtari, A. and Gelman, A. (2022). Stacking for non-mixing Bayesian computations.
#'   *Journal of Machine Learning Research* 23.
#' @examples
#' # Six simulated indicators measure two things, and one index can follow either.
#' set.seed(1)
#' half <- 2 * rnorm(500) + matrix(rnorm(1500), 500)
#' both <- data.frame(a = half, b = half[c(251:500, 1:250), ])
#' fit <- suppressWarnings(spatial_factor(~., both, field = NULL, seed = 1))
#' posterior_modes(fit)
#' @export
posterior_modes <- function(fit) {
  fit <- check_fit(fit)
  structure(
    mode_fits(fit), weights = fit$modes$weights %||% 1, method = fit$modes$method, class = "spatlatent_modes"
  )
}

#' @export
print.spatlatent_modes <- function(x, ...) {
  check_print_dots(...)
  if (length(x) == 1) {
    cat("The fit has one mode.\n")
  } else {
    print_mode_table(x, most = 10)
  }
  invisible(x)
}

print_mode_table <- function(modes, most) {
  names <- Reduce(intersect, lapply(modes, function(fit) fit$variables$name[select_variables(fit)]))
  draws <- lapply(modes, function(fit) draws_at(fit, select_variables(fit, names)))
  means <- do.call(cbind, lapply(draws, rowMeans))
  # A trait that only runs the other way is no difference.
  for (set in mirrored_sets(modes[[1]])) {
    own <- means[names %in% set, , drop = FALSE]
    means[names %in% set, ] <- sweep(own, 2, ifelse(colSums(own * own[, 1]) < 0, -1, 1), "*")
  }
  spreads <- sqrt(Reduce(`+`, lapply(draws, function(own) apply(own, 1, stats::var))))
  shown <- utils::head(order(-apply(means, 1, function(own) diff(range(own))) / spreads), most)
  table <- rbind(round(attr(modes, "weights"), 2), means[shown, , drop = FALSE])
  dimnames(table) <- list(c("(weight)", names[shown]), paste("mode", seq_along(modes)))
  by <- c(mass = "posterior probability", stacking = "stacking")[[attr(modes, "method")]]
  title <- paste0(length(modes), " modes, weighed by ", by, ". Their posterior means differ most in:")
  print_table(title, table, most = Inf)
}

print_modes <- function(fit) {
  if (is.null(fit$modes)) return()
  print_mode_table(posterior_modes(fit), most = 4)
  cat("The estimates above are mode 1's. Predictions mix all; see ?posterior_modes.\n\n")
}
