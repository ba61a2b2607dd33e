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
    row = row, component = named_components(fit, component), factor = seq_len(factors), mean = mean,
    sd = sqrt(pmax(0, given_component("square") - mean^2))
  )
}

#' @rdname trait_scores
#' @export
predict.spatlatent_factor_mixture <- function(object, newdata = NULL, prob = 0.95, ..., above = NULL,
                                              by = NULL, weights = NULL, summary = TRUE) {
  check_no_dots(...)
  object <- check_fit(object, "object")
  averaging <- new_averaging(object, environment(), parent.frame())
  answered <- is.null(newdata) || any(
    unlist(lapply(object$parts, all.vars)) %in% names(design_table(newdata))
  )
  if (!is.null(averaging$keys) && answered) {
    inform_spatlatent(
      "These averages take each row's own answers as given, so their intervals are not for a population. ",
      "For that, give `newdata` without the items."
    )
  }
  predict_means(object, newdata, NULL, prob, above, averaging)
}

# Plausible values: each is a draw of every row's component and traits, under its own draw of the parameters.
trait_imputations <- function(fit, count) {
  factors <- fit$spec$factors
  if (factors == 0) stop_spatlatent("`fit` has no factors, and so no traits.")
  fit <- with_classified_rows(fit)
  drawn <- row_draws(fit, "traitDraw", factors + 1, spaced_draws(fit, count))
  drawn <- drawn[match(seq_len(nrow(fit$data)), fit$rows), , , drop = FALSE]
  table <- expand.grid(
    row = seq_len(nrow(drawn)), factor = seq_len(factors), imputation = seq_len(count), KEEP.OUT.ATTRS = FALSE
  )
  table$index <- as.vector(drawn[, -1, ])
  components <- as.integer(drawn[cbind(table$row, 1, table$imputation)]) + 1L
  if (fit$spec$components > 1) table$component <- named_components(fit, components)
  table
}

# A row's uncertainty is nearly all in its own trait, so a few draws of the parameters are enough.
trait_class_draws <- 100

# Puts the nodes about a fifth of a row's standard deviation apart, so that a class can end between any two.
trait_class_rule <- c(tolerance = 1e-6, spacing = 1e-200, nodes = 8200)

trait_class_probabilities <- function(fit, classes, top, newdata = NULL, summary = TRUE) {
  check_single_trait(fit)
  ends <- if (is.null(top)) {
    seq_len(check_whole(classes, "classes", lowest = 2, highest = 100)) / classes
  } else {
    c(1 - check_probability(top, "top"), 1)
  }
  values <- trait_class_chances(fit, newdata, ends, summary)
  rows <- nrow(values)
  shown <- if (is.null(top)) seq_along(ends) else 2
  keys <- data.frame(row = seq_len(rows), factor = 1L, class = rep(shown, each = rows))
  if (!is.null(top)) keys$class <- NULL
  values <- matrix(pmin(values[, shown, ], 1), nrow(keys))
  bind_results(keys, if (summary) list(probability = values[, 1]) else rvar_column(values))
}

# An array of the rows of the data, or of `newdata`, by classes by draws; or with `summary`, by their mean.
# New rows count for nothing beside the fitted ones, and so fall in their classes.
trait_class_chances <- function(fit, newdata, ends, summary) {
  wanted <- with_classified_rows(fit, newdata)
  both <- wanted
  arrays <- weight_arrays(wanted)
  if (!is.null(newdata)) {
    both$answers <- rbind(wanted$answers, fit$answers)
    both$rows <- seq_len(nrow(both$answers))
    both$areas <- c(wanted$areas, fit$areas)
    both <- in_first_group(both, length(both$rows))
    for (name in names(fit$regressors)) {
      both$regressors[[name]]$matrix <- rbind(wanted$regressors[[name]]$matrix, fit$regressors[[name]]$matrix)
    }
    arrays <- list(weight = c(numeric(length(wanted$rows)), row_weights(fit)))
  }
  both$measurements$rule <- trait_class_rule
  arrays <- c(data_arrays(both), arrays, list(classEnds = ends))
  values <- if (summary) {
    means <- row_moments(both, "traitClass", spaced_draws(fit, trait_class_draws), arrays)$mean
    array(means, c(dim(means), 1))
  } else {
    row_draws(both, "traitClass", length(ends), summary_draws(fit), arrays = arrays)
  }
  values[match(seq_len(nrow(wanted$data)), wanted$rows), , , drop = FALSE]
}
