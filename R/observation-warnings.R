# Signs that counts or binary outcomes are not what the model takes them for.

# A logit or log rate with a standard error over this, for one standard deviation of a covariate, is infinite.
separated_error <- 50

# Where some covariates predict an outcome perfectly, only the prior keeps their coefficients finite.
warn_of_separation <- function(fit) {
  rows <- seq_along(fit$rows)
  for (j in which(is_discrete(fit))) {
    terms <- separating_terms(fit, j, rows[!is.na(fit$outcomes[, j])])
    if (length(terms) > 0) {
      warn_spatlatent(
        "The outcome `", colnames(fit$outcomes)[j], "` is separated: ", list_names(terms),
        " can predict some of its rows perfectly, so the size of that effect rests on the prior.",
        advice = "Trust its sign but not its size. Merge rare levels, or give an informed `prior$beta`.",
        class = "spatlatent_separation"
      )
    }
  }
}

separating_terms <- function(fit, j, rows) {
  regressors <- fit$regressors$means$matrix[rows, , drop = FALSE]
  counts <- fit$outcomes[rows, j]
  poisson <- fit$observation$argument[j] == "exposures"
  scales <- if (is_probit(fit$observation)[j]) rep(1, length(rows)) else row_scales(fit)[rows, j]
  inner <- counts > 0 & (poisson | counts < scales)
  if (qr(regressors[inner, , drop = FALSE])$rank == ncol(regressors)) return(character())
  best <- suppressWarnings(stats::glm.fit(
    regressors, counts / scales, scales, family = if (poisson) stats::quasipoisson() else stats::binomial(),
    control = list(epsilon = 1e-12, maxit = 30)
  ))
  spreads <- apply(regressors, 2, stats::sd)
  standard <- sweep(regressors, 2, ifelse(spreads > 0, spreads, 1), "/")
  if (any(spreads == 0)) standard[, spreads > 0] <- scale(standard[, spreads > 0], scale = FALSE)
  information <- crossprod(standard * sqrt(best$weights)) + diag(1e-8, ncol(standard))
  colnames(regressors)[spreads > 0 & sqrt(diag(solve(information))) > separated_error]
}

# Agencies withhold the counts under 5, 10 or so. The smallest that remain then crowd against that number.
warn_of_suppression <- function(outcomes, observation, limits) {
  for (j in which(is_count(observation))) {
    withheld <- sum(is.na(outcomes[, j]) & observation$scales[, j] > 0, na.rm = TRUE)
    counts <- sort(outcomes[which(outcomes[, j] > 0), j])
    has_floor <- !is.null(limits) && is.finite(limits["lower", j])
    if (isTRUE(all(withheld > 0, !has_floor, counts[1] >= 3, counts[3] <= 1.25 * counts[1] + 1))) {
      name <- colnames(outcomes)[j]
      warn_spatlatent(
        "`", name, "` is missing in ", count_of(withheld, "row"), " and has no count from 1 to ",
        counts[1] - 1,
        ", as if the small ones were suppressed. Leaving those out makes the rates too high.",
        advice = suppression_advice(name, counts[1] - 1), class = "spatlatent_suppressed"
      )
    }
  }
}

suppression_advice <- function(name, floor) {
  paste0(
    "Set the suppressed counts to ", floor, ", and give limits = list(", name, " = c(", floor,
    ", Inf)), which reads that as \"", floor, " or fewer\"."
  )
}
