#' Traits and expected answers of a survey's rows
#'
#' Each component has its own traits, on its own scale. `trait_scores()` gives a row's traits given
#' that it belongs to its most probable component. `predict()` gives what the row would be expected
#' to answer if it were asked again, given all its answers, which fills in those that are missing.
#'
#' Traits with similar loadings run the same way in every component. `print()` says what a high trait means
#' in each.
#'
#' In `newdata`, an item's column may be absent, and then counts as unanswered. A row without an
#' area is placed in an average one, where the field is zero.
#'
#' @param fit,object A fit from [factor_mixture()].
#' @param newdata New rows with their answers and any covariates. `NULL` means the fitted data.
#' @inheritParams summary.spatlatent_fit
#' @inheritParams predictions
#' @return `trait_scores()` gives a data frame with the columns `row`, `component`, `factor`, `mean`
#'   and `sd`.
#'
#'   `predict()` gives one with the columns `row`, `outcome`, `mean`, `lower` and `upper`. An `outcome` is
#'   an item, or one level of a nominal item. Its value is the chance of a binary item's modelled level or
#'   of a nominal level, an ordinal item's mean level counted from 1, or a numeric item's mean. `fitted()`
#'   and `residuals()` have the same columns.
#' @examples
#' items <- ~ stove + fridge + tv + car + toilet_type
#' fit <- factor_mixture(items, households, components = 1, seed = 1)
#' trait_scores(fit, households[1:3, ])
#' predict(fit, data.frame(stove = "yes", fridge = "yes", tv = "no", car = NA, toilet_type = NA))
#' @export
trait_scores <- function(fit, newdata = NULL) {
  fit <- check_fit(fit, model = "factor_mixture")
  factors <- fit$spec$factors
  if (factors == 0) stop_spatlatent("`fit` has no factors, and so no traits.")
  fit <- with_classified_rows(fit, newdata)
  moments <- in_data_order(fit, row_moments(fit, "traitMoments")$mean)
  named <- function(name) moments[, colnames(moments) == name, drop = FALSE]
  row <- rep(seq_len(nrow(moments)), each = factors)
  component <- max.col(named("membership"), ties.method = "first")[row]
  given_component <- function(name) {
    by_factor <- array(named(name), c(nrow(moments), factors, fit$spec$components))
    by_factor[cbind(row, seq_len(factors), component)] / named("membership")[cbind(row, component)]
  }
  mean <- given_component("trait")
  data.frame(
    row = row, component = component, factor = seq_len(factors), mean = mean,
    sd = sqrt(pmax(0, given_component("square") - mean^2))
  )
}

#' @rdname trait_scores
#' @export
predict.spatlatent_factor_mixture <- function(object, newdata = NULL, prob = 0.95, ..., above = NULL) {
  check_no_dots(...)
  predict_means(check_fit(object, "object"), newdata, NULL, prob, above, feature = "MEAN")
}

# A row's uncertainty is nearly all in its own trait, so a few draws of the parameters are enough.
trait_class_draws <- 100

# Puts the nodes about a fifth of a row's standard deviation apart, so that a class can end between any two.
trait_class_rule <- c(tolerance = 1e-6, spacing = 1e-200, nodes = 8200)

trait_class_probabilities <- function(fit, classes, top) {
  if (fit$spec$components != 1 || fit$spec$factors != 1) {
    stop_spatlatent(
      "`fit` has ", count_of(fit$spec$components, "component"), " and ", count_of(fit$spec$factors, "factor"),
      ", but only one of each makes a single index.",
      advice = "Fit it with `components = 1` and `factors = 1`, or use cluster_probabilities()."
    )
  }
  ends <- if (is.null(top)) {
    seq_len(check_whole(classes, "classes", lowest = 2, highest = 100)) / classes
  } else {
    c(1 - check_probability(top, "top"), 1)
  }
  fit <- with_classified_rows(fit)
  fit$measurements$rule <- trait_class_rule
  arrays <- c(weighted_data_arrays(fit), list(classEnds = ends))
  shares <- row_moments(fit, "traitClass", spaced_draws(fit, trait_class_draws), arrays)$mean
  shares <- in_data_order(fit, pmin(shares, 1))
  if (!is.null(top)) return(data.frame(row = seq_len(nrow(shares)), factor = 1L, probability = shares[, 2]))
  data.frame(
    row = as.vector(row(shares)), factor = 1L, class = as.vector(col(shares)), probability = as.vector(shares)
  )
}
