#' How well a survey model fits
#'
#' `pattern_fit()` gives the truncated sum of squared Pearson residuals (tSSPR) of the commonest
#' patterns of answers to the categorical items, among the rows that answer them all. Lower is
#' better. `"exact"` compares the observed counts with those that each draw expects. `"replicated"`
#' compares them with the counts in a replicate of the data, as the article does; such a count can be
#' zero, and the sum is then infinite.
#'
#' `latent_residuals()` draws the errors of the latent coordinates, given a row's answers, once for
#' each posterior draw. Over all rows they are standard normal if the model is right.
#'
#' @param fit A fit from [factor_mixture()].
#' @param patterns How many of the commonest patterns to compare.
#' @param method `"exact"` or `"replicated"`.
#' @param draws How many evenly spaced draws to use.
#' @param rows The numbers of rows of the data. By default 100 evenly spaced ones.
#' @param seed A seed for the replicates.
#' @return `pattern_fit()` gives a list of `tsspr`, a value for each draw, and `patterns`, a data frame
#'   of the patterns' answers with their `.observed` and mean `.expected` counts.
#'
#'   `latent_residuals()` gives an array of draws by rows by coordinates, with `NA` for a missing
#'   answer.
#' @examples
#' items <- ~ stove + fridge + tv + car + toilet_type
#' fit <- factor_mixture(items, households, components = 1, seed = 1)
#' patterns <- pattern_fit(fit, patterns = 5)
#' patterns$patterns
#' quantile(patterns$tsspr)
#' apply(latent_residuals(fit), 3, sd)
#' @export
pattern_fit <- function(fit, patterns = 20, method = "exact", draws = 1000, seed = NULL) {
  items <- categorical_items(fit)
  check_choice(method, "method", c("exact", "replicated"))
  draws <- evenly_spaced(ncol(fit$draws), check_whole(draws, "draws"))
  complete <- which(stats::complete.cases(fit$answers[, names(items)]))
  if (length(complete) == 0) stop_spatlatent("No row answers every categorical item.")
  common <- commonest_patterns(
    fit$answers[complete, , drop = FALSE], names(items), check_whole(patterns, "patterns")
  )
  chances <- component_likelihoods(fit, common$answers, draws)
  counts <- with_seed(seed, pattern_counts(fit, complete, chances, draws, method))
  answers <- lapply(items, function(item) item$values[common$answers[, item$name] + 1])
  list(
    tsspr = colSums((common$counts - counts)^2 / counts),
    patterns = data.frame(
      answers, .observed = common$counts, .expected = rowMeans(counts), check.names = FALSE
    )
  )
}

commonest_patterns <- function(answers, categorical, most) {
  answers[, !colnames(answers) %in% categorical] <- NA
  distinct <- distinct_rows(answers[, categorical, drop = FALSE])
  counts <- tabulate(distinct$of_row)
  kept <- utils::head(order(-counts), most)
  list(answers = answers[distinct$first[kept], , drop = FALSE], counts = counts[kept])
}

# Patterns by draws. A replicate's rows fall into the components, and there into the patterns.
pattern_counts <- function(fit, rows, chances, draws, method) {
  design <- fit$designs$mixing$matrix[rows, , drop = FALSE]
  counts <- vapply(seq_along(draws), FUN.VALUE = numeric(nrow(chances)), function(i) {
    own <- matrix(chances[, , i], nrow(chances))
    mixing <- mixing_parameters(fit, fit$draws[, draws[i]])
    if (method == "exact") {
      log_odds <- mixing_log_odds(mixing$gamma, mixing$psi, design, fit$areas[rows])
      weights <- exp(log_odds - log_odds[cbind(seq_along(rows), max.col(log_odds, "first"))])
      return(drop(own %*% colSums(weights / rowSums(weights))))
    }
    sizes <- tabulate(draw_components(mixing$gamma, mixing$psi, design, fit$areas[rows]), ncol(own))
    scatter <- function(size, chances) stats::rmultinom(1, size, c(chances, max(0, 1 - sum(chances))))
    rowSums(mapply(scatter, sizes, asplit(own, 2)))[seq_len(nrow(own))]
  })
  matrix(counts, nrow(chances))
}

#' @rdname pattern_fit
#' @export
latent_residuals <- function(fit, rows = NULL, draws = 1000) {
  check_fit(fit, model = "factor_mixture")
  rows <- check_row_numbers(rows %||% sort(fit$rows)[evenly_spaced(length(fit$rows), 100)], nrow(fit$data))
  position <- match(rows, fit$rows)
  fitted <- sort(unique(position))
  if (length(fitted) == 0) stop_spatlatent("All of `rows` were left out of the fit.")
  dims <- item_dims(fit$items)
  draws <- evenly_spaced(ncol(fit$draws), check_whole(draws, "draws"))
  residuals <- row_draws(fit, "latentResidual", length(dims), draws, fitted)
  residuals <- residuals[match(position, fitted), , , drop = FALSE]
  residuals[is.nan(residuals)] <- NA
  structure(aperm(residuals, c(3, 1, 2)), dimnames = list(NULL, rows, dims))
}
