#' How the components answer
#'
#' `response_probabilities()` gives each component's probability of each answer to each categorical
#' item, averaged over the traits. `modal_responses()` gives the likeliest answers. `hellinger_distances()`
#' gives the Hellinger distance between two components' probabilities for an item, from 0 for equal answers
#' to 1 for none in common; for a numeric item, that between their normal densities. All use 1,000 evenly
#' spaced draws.
#'
#' @param fit A fit from [factor_mixture()].
#' @param all Whether to keep the items whose likeliest answer is the same in every component.
#' @inheritParams summary.spatlatent_fit
#' @return Data frames.
#'   * `response_probabilities()`: `item`, `level`, `component`, `mean`, `sd`, `lower` and `upper`.
#'   * `modal_responses()`: `item`, and a column of answers for each component.
#'   * `hellinger_distances()`: `item`, `component`, `other`, `mean`, `sd`, `lower` and `upper`.
#' @examples
#' items <- ~ stove + fridge + tv + video + toilet_type
#' fit <- factor_mixture(items, households, components = 2, factors = 0, seed = 1)
#' head(response_probabilities(fit))
#' modal_responses(fit)
#' hellinger_distances(fit)
#' @export
response_probabilities <- function(fit, prob = 0.95) {
  fit <- check_fit(fit, model = "factor_mixture")
  levels <- level_table(categorical_items(fit))
  fit <- without_spares(fit)
  draws <- response_draws(fit)
  table <- data.frame(
    levels, component = named_components(fit, rep(seq_len(fit$spec$components), each = nrow(levels))),
    summarise_rows(matrix(draws, ncol = dim(draws)[3]), prob), row.names = NULL
  )
  data.frame(table[order(match(table$item, levels$item)), ], row.names = NULL)
}

#' @rdname response_probabilities
#' @export
modal_responses <- function(fit, all = FALSE) {
  fit <- check_fit(fit, model = "factor_mixture")
  levels <- level_table(categorical_items(fit))
  means <- rowMeans(response_draws(without_spares(fit)), dims = 2)
  modes <- do.call(rbind, lapply(split(seq_len(nrow(levels)), in_given_order(levels$item)), function(rows) {
    levels$level[rows][max.col(t(means[rows, , drop = FALSE]), ties.method = "first")]
  }))
  colnames(modes) <- fit$ordering$names %||% paste0("component_", seq_len(ncol(modes)))
  kept <- check_flag(all, "all") | rowSums(modes != modes[, 1]) > 0
  data.frame(item = rownames(modes)[kept], modes[kept, , drop = FALSE], row.names = NULL, check.names = FALSE)
}

#' @rdname response_probabilities
#' @export
hellinger_distances <- function(fit, prob = 0.95) {
  fit <- without_spares(check_fit(fit, model = "factor_mixture"))
  if (fit$spec$components == 1) {
    stop_spatlatent("`fit` has one component, and so none to compare it with.")
  }
  responses <- if (any(level_counts(fit$items) > 0)) response_draws(fit)
  owners <- rep(names(fit$items), level_counts(fit$items))
  dims <- item_dims(fit$items)
  moments <- lapply(seq_len(fit$spec$components), coordinate_moments, fit = fit)
  pairs <- utils::combn(fit$spec$components, 2, simplify = FALSE)
  do.call(rbind, lapply(pairs, function(pair) {
    overlaps <- do.call(rbind, lapply(fit$items, function(item) {
      if (item$type == "numeric") return(normal_overlap(moments[pair], match(item$name, dims)))
      own <- owners == item$name
      colSums(sqrt(matrix(responses[own, pair[1], ] * responses[own, pair[2], ], sum(own))))
    }))
    data.frame(
      item = names(fit$items), component = named_components(fit, pair[1]),
      other = named_components(fit, pair[2]), summarise_rows(sqrt(pmax(1 - overlaps, 0)), prob)
    )
  }))
}

# Each draw tabulates every answer's probability, and this many already give steady intervals.
most_response_draws <- 1000

response_draw_numbers <- function(fit) {
  spaced_draws(fit, most_response_draws)
}

level_table <- function(items) {
  data.frame(
    item = rep(names(items), level_counts(items)),
    level = unlist(lapply(items, function(item) id_text(item$values)), use.names = FALSE)
  )
}

# Levels by components by draws: the likelihoods of rows that each give a single answer.
response_draws <- function(fit) {
  counts <- level_counts(fit$items)
  answers <- matrix(NA_real_, sum(counts), length(counts))
  answers[cbind(seq_len(sum(counts)), rep(seq_along(counts), counts))] <- sequence(counts) - 1
  component_likelihoods(fit, answers, response_draw_numbers(fit))
}

# The integral of the root of the product of two components' densities of a numeric item, by draw.
normal_overlap <- function(moments, dim) {
  means <- lapply(moments, function(own) own$means[dim, ])
  variances <- lapply(moments, function(own) own$variances[dim, ])
  total <- variances[[1]] + variances[[2]]
  sqrt(2 * sqrt(variances[[1]] * variances[[2]]) / total) * exp(-(means[[1]] - means[[2]])^2 / (4 * total))
}
