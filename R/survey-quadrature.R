# The error of integrating over the traits, measured at the fitted parameters against a finer rule.

# The relative error of a row's likelihood in results, beyond which a fit warns.
largest_row_error <- 1e-4

# An error in the log posterior with this standard deviation moves a posterior mean by at most as many
# posterior standard deviations, which is the Monte Carlo error of a fit that has just converged.
largest_sampling_error <- 0.05

# Results are refined no further than tables of this many probabilities, which take about 100 MB.
most_tabulated <- 2.5e6

# Rows and draws are alike in their errors, so a few of each show them.
checked_rows <- 200
checked_draws <- c(results = 3, sampling = 12)

# The engine's TraitAccuracy. Each further factor multiplies the nodes, and so gets a looser aim.
first_rule <- function(fit) {
  factors <- fit$spec$factors
  aim <- if (factors <= 1) 1e-9 else if (factors == 2 && length(fit$rows) <= 3000) 1e-7 else largest_row_error
  c(tolerance = aim, spacing = aim, nodes = 8200)
}

# Reaches a little further into the tails, and is much closer spaced.
finer_rule <- function(rule) {
  rule * c(tolerance = 1 / 3, spacing = 1 / 300, nodes = 3)
}

with_rule <- function(fit, rule) {
  fit$measurements <- list(rule = rule)
  # Each thread would hold its own tables.
  fit$control$cores <- 1L
  fit
}

# The `rule` for results, its `row_error`, and the sampler's `sampling_error`. An error is NA if the finer
# rule does not fit in memory, which must not cost the user a finished run.
measure_quadrature <- function(fit) {
  # A fit of format 1 keeps the rule that its results have always had.
  most_refinements <- if (identical(fit$migrated_from, 1L)) 0 else 3
  rule <- first_rule(fit)
  if (fit$spec$factors == 0 || all(level_counts(fit$items) == 0)) {
    return(list(rule = rule, row_error = 0, sampling_error = 0))
  }
  tryCatch(
    {
      results <- refine_rule(fit, rule, most_refinements)
      c(results, list(sampling_error = sampling_error(with_rule(fit, results$rule))))
    },
    spatlatent_memory = function(error) list(rule = rule, row_error = NA_real_, sampling_error = NA_real_)
  )
}

refine_rule <- function(fit, rule, most_refinements) {
  aim <- rule[["tolerance"]]
  draws <- spaced_draws(fit, checked_draws[["results"]])
  rows <- evenly_spaced(length(fit$rows), checked_rows)
  log_likelihoods <- function(rule) row_draws(with_rule(fit, rule), "logLikelihood", 1, draws, rows)
  current <- log_likelihoods(rule)
  for (refinements in 0:most_refinements) {
    finer <- log_likelihoods(finer_rule(rule))
    error <- max(abs(finer - current))
    # The margin is for the rows and draws that were not looked at.
    if (error <= aim / 3 || refinements == most_refinements || !is_affordable(fit, finer_rule(rule))) break
    rule <- finer_rule(rule)
    current <- finer
  }
  list(rule = rule, row_error = error)
}

# One factor needs only a few hundred nodes, however many it is allowed.
is_affordable <- function(fit, rule) {
  tabulated <- rule[["nodes"]] * fit$spec$components * sum(level_counts(fit$items))
  fit$spec$factors == 1 || tabulated <= most_tabulated
}

# A constant error leaves the posterior as it is, so only its spread between draws counts.
sampling_error <- function(fit) {
  if (fit$spec$augmented || draw_count(fit) == 1) return(0)
  draws <- spaced_draws(fit, checked_draws[["sampling"]])
  errors <- row_draws(fit, "samplingError", 1, draws, arrays = weighted_data_arrays(fit))
  stats::sd(colSums(row_weights(fit) * errors))
}

integration_concern <- function(fit) {
  measured <- fit$measurements
  if (is.na(measured$row_error)) {
    return(c(
      "The Java heap is too small to check the integral over the traits, so its error is unknown.",
      heap_advice(heap_size())
    ))
  }
  harms <- c(
    if (measured$sampling_error > largest_sampling_error) {
      paste0(
        "The log posterior is off by about ", signif(measured$sampling_error, 2),
        ", which can move an estimate by as many posterior standard deviations."
      )
    },
    if (measured$row_error > largest_row_error) {
      paste0(
        "A row's likelihood has a relative error of up to ", signif(measured$row_error, 2),
        ", so criteria and results by row are only approximate."
      )
    }
  )
  if (length(harms) == 0) return(NULL)
  c(
    paste(c("Integrating over the traits needs more nodes than allowed.", harms), collapse = " "),
    "Use fewer `factors`, or leave out items that others determine."
  )
}
