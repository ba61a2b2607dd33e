#' How well a survey model fits
#'
#' `pattern_fit()` asks whether the commonest patterns of answers occur as often as the model expects. It
#' uses the categorical items, and the rows that answer them all. Its measure is a chi-squared statistic
#' over those patterns alone, called the truncated sum of squared Pearson residuals (tSSPR). Lower is
#' better. `"exact"` compares the observed counts with those that each draw expects. `"replicated"` compares
#' them with the counts in data simulated from the fit, as McParland et al. (2014) do; such a count can be
#' zero, and the sum is then infinite.
#'
#' `latent_residuals()` draws the errors of the latent coordinates, the unobserved scores behind the answers
#' (see [factor_mixture()]), given a row's answers, once for each posterior draw. Over all rows they are
#' standard normal if the model is right.
#'
#' @param fit A fit from [factor_mixture()].
#' @param patterns How many of the commonest patterns to compare.
#' @param method `"exact"` or `"replicated"`.
#' @param draws How many evenly spaced draws to use.
#' @param rows The numbers of rows of the data. By default 100 evenly spaced ones, allowing for any
#'   sampling weights.
#' @param seed A seed for the replicates.
#' @return `pattern_fit()` gives a list of `tsspr`, a value for each draw, and `patterns`, a data frame
#'   of the patterns' answers with their `.observed` and mean `.expected` counts.
#'
#'   `latent_residuals()` gives an array of draws by rows by coordinates, with `NA` for a missing
#'   answer.
#' @examples
#' \donttest{
#' items <- ~ stove + fridge + tv + car + toilet_type
#' fit <- factor_mixture(items, households, components = 1, seed = 1)
#' patterns <- pattern_fit(fit, patterns = 5)
#' patterns$patterns
#' quantile(patterns$tsspr)
#' apply(latent_residuals(fit), 3, sd)
#' }
#' @export
pattern_fit <- function(fit, patterns = 20, method = "exact", draws = 1000, seed = NULL) {
  fit <- check_fit(fit, model = "factor_mixture")
  items <- categorical_items(fit)
  check_choice(method, "method", c("exact", "replicated"))
  if (method == "exact" && !is.null(seed)) {
    refuse_unused("seed", "under method = \"exact\", which draws nothing")
  }
  draws <- spaced_draws(fit, check_whole(draws, "draws"))
  complete <- which(stats::complete.cases(fit$answers[, names(items)]))
  if (length(complete) == 0) stop_spatlatent("No row answers every categorical item.")
  common <- commonest_patterns(
    fit$answers[complete, , drop = FALSE], names(items), check_whole(patterns, "patterns"),
    if (has_unequal_weights(fit)) row_weights(fit)[complete]
  )
  chances <- component_likelihoods(fit, common$answers, draws, complete)
  counts <- with_seed(seed, pattern_counts(fit, complete, chances, draws, method))
  answers <- lapply(items, function(item) item$values[common$answers[, item$name] + 1])
  list(
    tsspr = colSums((common$counts - counts)^2 / counts),
    patterns = data.frame(
      answers, .observed = common$counts, .expected = rowMeans(counts), check.names = FALSE
    )
  )
}

commonest_patterns <- function(answers, categorical, most, weights = NULL) {
  answers[, !colnames(answers) %in% categorical] <- NA
  distinct <- distinct_rows(answers[, categorical, drop = FALSE])
  counts <- if (is.null(weights)) tabulate(distinct$of_row) else as.vector(rowsum(weights, distinct$of_row))
  kept <- utils::head(order(-counts), most)
  list(answers = answers[distinct$first[kept], , drop = FALSE], counts = counts[kept])
}

# Patterns by draws. A replicate's rows fall into the components, and there into the patterns.
pattern_counts <- function(fit, rows, chances, draws, method) {
  seeds <- if (method == "replicated") random_seed(length(draws))
  patterns <- engine_new("Patterns", model_inputs(fit, weighted_data_arrays(fit, rows)), nrow(chances))
  on.exit(engine_call(patterns, "V", "close"))
  counts <- lapply(batches(length(draws), nrow(fit$variables)), function(batch) {
    count <- function(how, ...) {
      given <- java_doubles(chances[, , batch])
      engine_call(patterns, "Job", how, engine_draws(fit, draws[batch]), given, ...)
    }
    await_job(if (is.null(seeds)) count("expected") else count("replicated", java_doubles(seeds[batch])))
  })
  matrix(unlist(counts), nrow(chances))
}

#' @rdname pattern_fit
#' @export
latent_residuals <- function(fit, rows = NULL, draws = 1000) {
  fit <- check_fit(fit, model = "factor_mixture")
  rows <- check_row_numbers(rows %||% typical_rows(fit, 100), nrow(fit$data))
  position <- match(rows, fit$rows)
  fitted <- sort(unique(position))
  if (length(fitted) == 0) stop_spatlatent("All of `rows` were left out of the fit.")
  dims <- item_dims(fit$items)
  draws <- spaced_draws(fit, check_whole(draws, "draws"))
  residuals <- row_draws(fit, "latentResidual", length(dims), draws, fitted)
  residuals <- residuals[match(position, fitted), , , drop = FALSE]
  residuals[is.nan(residuals)] <- NA
  structure(aperm(residuals, c(3, 1, 2)), dimnames = list(NULL, rows, dims))
}

# At most so many evenly spaced rows of the data, which stand for the population.
typical_rows <- function(fit, most) {
  positions <- order(fit$rows)
  if (!has_unequal_weights(fit)) return(fit$rows[positions[evenly_spaced(length(positions), most)]])
  fit$rows[unique(representative_rows(fit, positions, min(most, length(positions))))]
}

named_codes <- function(fit, codes) {
  `colnames<-`(codes, names(fit$items))
}

# The engine's codes as answers of the kinds that the user gave.
#' @export
replicated_data.spatlatent_factor_mixture <- function(fit, replicate) {
  codes <- named_codes(fit, replicate)
  data.frame(check.names = FALSE, row.names = NULL, lapply(fit$items, function(item) {
    if (item$type == "numeric") codes[, item$name] else item$values[codes[, item$name] + 1]
  }))
}
