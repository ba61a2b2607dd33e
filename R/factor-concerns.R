# Ways in which a spatial factor model can fail to suit its data; see fit_concerns(). A misfit must be
# both beyond chance and large enough to change the result.

# The checks use evenly spaced rows and draws. These are enough to know a
# correlation to 0.02, far finer than any misfit that matters.
most_checked_rows <- 5000
most_checked_draws <- 20

# The level of each check's test: a tenth of the 1 in 20 false alarms that a warning may give.
misfit_level <- 0.005

#' @export
model_concerns.spatlatent_factor <- function(fit) {
  rows <- evenly_spaced(length(fit$rows), most_checked_rows)
  # A fit that was saved without these measurements has them made now.
  measured <- if (is.null(fit$measurements$leftover)) measure_fit(fit) else fit$measurements
  leftover <- measured$leftover
  copies <- index_copies(fit, rows, leftover)
  list(
    size_misfit = measured$size_misfit, near_copies = index_copies_concern(fit, copies),
    dominant_indicator = if (is.null(copies)) dominant_concern(fit),
    unexplained_indicators = unexplained_concern(fit, leftover, copies),
    drifting_indicator = measured$drift,
    tied_value = tied_value_concern(
      fit, function(group) "the areas",
      "An indicator is taken to be normal, so the few other areas decide its loading and get extreme ranks.",
      "Leave the indicator out, or combine it with others into one that varies more."
    )
  )
}

#' @export
measure_fit.spatlatent_factor <- function(fit) {
  rows <- evenly_spaced(length(fit$rows), most_checked_rows)
  counts <- colnames(fit$outcomes)[is_count(fit$observation)]
  normal <- fit$outcomes[, !colnames(fit$outcomes) %in% counts, drop = FALSE]
  list(
    tied = find_tied_values(normal, function(rows) matrix(1, length(rows))),
    leftover = leftover_correlations(fit, rows), size_misfit = size_concern(fit, rows),
    drift = drift_concern(fit)
  )
}

# Residuals in standard deviations of the indicators, scaled by size, with NA for a missing indicator.
scaled_residuals <- function(fit, rows, expected) {
  scaled_errors(fit, rows, linear_outcomes(fit)[rows, , drop = FALSE] - expected)
}

scaled_errors <- function(fit, rows, errors) {
  sweep(sqrt(fit$sizes[fit$areas[rows]]) * errors, 2, sqrt(fit$least_squares$variances), "/")
}

# What the covariates and indices leave, averaged over some draws. In a single draw, the model makes these
# errors independent between areas and between indicators, whatever its field.
factor_errors <- function(fit, rows, draws) {
  query <- list(feature = "MEAN", results = ncol(fit$outcomes), prob = 0.5)
  plan <- factor_plan(fit, fit$regressors$means$matrix[rows, , drop = FALSE], fit$areas[rows], query, draws)
  summaries <- run_plan(fit, plan, query)
  scaled_residuals(fit, rows, matrix(interval_table(summaries)$mean, length(rows), byrow = TRUE))
}

# The same in each of some draws. Where the engine draws true values, the errors are theirs.
drawn_errors <- function(fit, rows, draws) {
  if (!has_true_values(fit)) return(lapply(draws, factor_errors, fit = fit, rows = rows))
  errors <- row_draws(fit, "error", ncol(fit$outcomes), draws)[rows, , , drop = FALSE]
  observed <- fit$outcomes[rows, , drop = FALSE]
  lapply(seq_along(draws), function(draw) {
    scaled_errors(fit, rows, ifelse(is.na(observed), NA, errors[, , draw]))
  })
}

# For each pair of indicators, the part of their correlation that the indices leave, and its z score.
leftover_correlations <- function(fit, rows) {
  errors <- drawn_errors(fit, rows, spaced_draws(fit, most_checked_draws))
  counts <- crossprod(!is.na(errors[[1]]))
  products <- lapply(errors, function(draw) crossprod(replace(draw, is.na(draw), 0)))
  covariance <- Reduce(`+`, products) / length(products) / pmax(counts, 1)
  between <- 1 - diag(ncol(counts))
  # Errors persist, so an area counts once however many times it has.
  independent <- pmin(counts, length(unique(fit$areas[rows])))
  list(size = between * covariance, z = between * stats::cov2cor(covariance) * sqrt(independent))
}

# A pair's leftover correlation counts from 0.2, the usual mark of local dependence. Together the pairs must
# amount to a factor, measured by their largest eigenvalue: two indicators at 0.35, say, or three at 0.2.
least_leftover <- 0.2
least_leftover_factor <- 0.35

unexplained_concern <- function(fit, leftover, copies) {
  pairs <- choose(ncol(fit$outcomes), 2)
  counted <- abs(leftover$size) >= least_leftover & abs(leftover$z) > -stats::qnorm(misfit_level / pairs / 2)
  sizes <- counted * leftover$size
  if (max(eigen(sizes, symmetric = TRUE, only.values = TRUE)$values) < least_leftover_factor) return(NULL)
  left <- which(rowSums(counted) > 0)
  # Near copies leave the indicators that follow them correlated, and have their own warning.
  if (all(left %in% copies$followers)) return(NULL)
  one <- fit$spec$factors == 1
  c(
    sprintf(
      paste(
        "The indicators measure more than %s: %s share something that is left unexplained (correlations",
        "of up to %.2f). The ranks leave it out, and their intervals do not allow for that."
      ),
      if (one) "one thing" else paste(fit$spec$factors, "things"),
      list_names(colnames(fit$outcomes)[left[order(-rowSums(sizes^2)[left])]]), min(1, max(abs(sizes)))
    ),
    paste0(
      "Keep only the indicators of what you mean to rank, or use `factors = ", fit$spec$factors + 1,
      "` if there are enough of them."
    )
  )
}

# An indicator has become the index if it has little error and nearly all of the index's weight.
most_dominant_error <- 0.1

dominant_concern <- function(fit) {
  weights <- proportions(rowSums(indicator_information(fit)))
  top <- which.max(weights)
  if (weights[top] < dominant_weight || error_shares(fit)[top] > most_dominant_error) return(NULL)
  c(
    sprintf(
      "The indicator `%s` has become the index: it has %.0f%% of the weight, and almost no error.",
      colnames(fit$outcomes)[top], 100 * weights[top]
    ),
    "The others then add little to the ranks. Check that the indicators measure one thing."
  )
}

# How much each indicator says about each factor.
indicator_information <- function(fit) {
  matrix(posterior_means(fit, "lambda")^2, ncol(fit$outcomes)) / total_error_variances(fit)
}

# An indicator follows an index from the usual mark of a salient loading.
least_salient_loading <- 0.3

# The first set of near copies that has become an index, or NULL. Precise indicators are alike too. But
# they explain why those that follow them go together, whereas copies leave part of that over.
index_copies <- function(fit, rows, leftover) {
  pooled <- fit$regressors$means$matrix[rows, , drop = FALSE] %*% fit$least_squares$coefficients
  residuals <- scaled_residuals(fit, rows, pooled)
  information <- indicator_information(fit)
  for (f in seq_len(fit$spec$factors)) {
    copies <- leading_copies(residuals, information[, f], alike_correlation)
    if (is.null(copies)) next
    followers <- setdiff(which(abs(copies$correlations) >= least_salient_loading), copies$columns)
    missed <- leftover_follows(leftover, followers, sign(copies$correlations[followers]))
    if (missed || copies$closest >= copy_correlation) {
      return(c(copies, list(factor = f, followers = followers)))
    }
  }
  NULL
}

# A mean leftover correlation below this changes the ranks little, however certain it is.
least_shared_leftover <- 0.1

# Whether some indicators still go together, on average, in the directions of their `signs`.
leftover_follows <- function(leftover, columns, signs) {
  pairs <- choose(length(columns), 2)
  total <- function(values) sum(values[columns, columns] * outer(signs, signs)) / 2
  pairs > 0 && total(leftover$size) / pairs >= least_shared_leftover &&
    total(leftover$z) / sqrt(pairs) > -stats::qnorm(misfit_level)
}

index_copies_concern <- function(fit, copies) {
  if (is.null(copies)) return(NULL)
  index <- if (fit$spec$factors == 1) "the index" else paste("index", copies$factor)
  copies_concern(copies, "indicators", colnames(fit$outcomes)[copies$columns], index, "ranks")
}

# Variances that are threefold out between the smallest and largest fifths of the areas make intervals
# about a third too wide at one end, and a quarter too narrow at the other.
least_size_misfit <- 3

# The draws' own noise does fall as 1 / size, so it must be averaged away.
most_averaged_draws <- 500

# Scaled by size, the errors should be as large in small areas as in large ones.
size_concern <- function(fit, rows) {
  if (is.null(fit$size)) return(NULL)
  residuals <- factor_errors(fit, rows, spaced_draws(fit, most_averaged_draws))
  spare <- rowSums(!is.na(residuals)) - fit$spec$factors
  spread <- log(colSums(t(residuals^2) / error_shares(fit), na.rm = TRUE) / pmax(spare, 0))
  known <- is.finite(spread)
  sizes <- log(fit$sizes[fit$areas[rows]])[known]
  if (length(sizes) < 5 || stats::sd(sizes) < sqrt(.Machine$double.eps)) return(NULL)
  slope <- stats::coef(summary(stats::lm(spread[known] ~ I(sizes - mean(sizes)))))[2, ]
  fifth <- seq_len(length(sizes) %/% 5)
  span <- mean(sort(sizes, decreasing = TRUE)[fifth] - sort(sizes)[fifth])
  if (slope[[4]] > misfit_level || abs(slope[[1]]) * span < log(least_size_misfit)) return(NULL)
  ends <- if (slope[[1]] > 0) c("large", "small") else c("small", "large")
  c(
    sprintf(
      paste(
        "The variances do not fall as 1 / `%s`: the errors of the smallest fifth of the areas have %s times",
        "the variance of the largest fifth's, where `size` assumes %s times. So the intervals of indices and",
        "ranks are too narrow for %s areas, and too wide for %s ones."
      ),
      fit$size, two_digits(exp((1 - slope[[1]]) * span)), two_digits(exp(span)), ends[1], ends[2]
    ),
    paste(
      "Leave `size` out. It suits samples so small that their sampling error is most of the error.",
      "Counts and margins of error can be given with `totals`, `exposures`, `se` or `moe`."
    )
  )
}

two_digits <- function(value) {
  format(signif(value, 2), big.mark = ",", decimal.mark = ".", scientific = FALSE)
}
