# Chains that stay apart, or that move very slowly, will not come to agree by running on.

# R-hat - 1 falls about as 1 / iterations. A fit is given up once that puts its end beyond the cap, but
# never on fewer draws or a lower R-hat than these, where the projection is mostly noise.
least_stuck_draws <- 250
least_stuck_rhat <- 1.3

# Few rows an area, or rare levels in a large survey, are known to leave a mixture barely identified. It then
# gets less benefit of the doubt.
least_stuck_rhat_if_sparse_data <- 1.1

# Any earlier, a chain may still be on its way to the others.
least_stuck_iterations <- 500

# By row of summary(): whether two chains' central 90% of the given draws do not overlap.
are_apart <- function(fit) {
  gaps <- by_variable(fit, select_variables(fit), function(values) {
    ends <- apply(values, 2, stats::quantile, c(0.05, 0.95), names = FALSE)
    max(ends[1, ]) - min(ends[2, ])
  })
  gaps > 0
}

# The later half must fail by itself, or the cause could be a slow start that has ended.
is_stuck <- function(fit) {
  each <- draws_per_chain(fit)
  if (each < least_stuck_draws || fit$run$warmup + fit$run$sampled < least_stuck_iterations) return(FALSE)
  sparse_data <- has_few_rows_per_area(fit) || length(items_with_rare_levels(fit)) > 0
  least <- if (sparse_data) least_stuck_rhat_if_sparse_data else least_stuck_rhat
  hopeless <- max(least, 1 + (largest_rhat - 1) * most_draws_per_chain(fit, fit$control$chains) / each)
  suspects <- select_variables(fit)[which(fit$diagnostics$rhat > hopeless)]
  later_rhat <- function(values) scale_free(posterior::rhat)(values[-seq_len(each %/% 2), , drop = FALSE])
  any(by_variable(fit, suspects, later_rhat) > hopeless, na.rm = TRUE)
}

mode_concern <- function(fit) {
  if (is_converged(fit) || draws_per_chain(fit) < 50) return(NULL)
  apart <- are_apart(fit)
  if (!any(apart)) return(NULL)
  c(
    paste0(
      "The chains ended in different modes: they do not overlap in ",
      list_values(fit$variables$name[select_variables(fit)][apart], quote = "", most = 4), "."
    ),
    "The summary mixes those modes. Look at plot(fit, \"trace\"), and try a simpler or a richer model."
  )
}

stuck_advice <- function(fit) {
  spec <- fit$spec
  rare <- items_with_rare_levels(fit)
  simpler <- c(
    if (length(rare) > 0) paste("the rare levels of", list_names(rare), "merged"),
    if (!is_sparse(fit) && isTRUE(spec$components > 1)) paste0("`components = ", spec$components - 1, "`"),
    if (has_few_rows_per_area(fit)) "`field = NULL`",
    if (is_field(spec$mixingField)) "`mixing_field = NULL`",
    if (isTRUE(spec$factors > 1)) paste0("`factors = ", spec$factors - 1, "`")
  )
  paste0(
    "More iterations will not help, as the chains are not coming together. Fit a simpler model",
    if (length(simpler) > 0) paste0(", with ", paste(simpler, collapse = " or ")), ". See ?sampling."
  )
}
