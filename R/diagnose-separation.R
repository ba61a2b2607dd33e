# Chains that stay apart, or that move very slowly, will not come to agree by running on.

# R-hat - 1 falls about as 1 / iterations. A fit is given up once that puts its end beyond the cap, but
# never on fewer draws or a lower R-hat than these, where the projection is mostly noise.
least_stuck_draws <- 2000
least_stuck_rhat <- 1.3

# The later half must fail by itself, or the cause could be a slow start that has ended.
is_stuck <- function(fit) {
  each <- draws_per_chain(fit)
  if (each < least_stuck_draws) return(FALSE)
  room <- most_draws_per_chain(fit, fit$control$chains) / each
  hopeless <- max(least_stuck_rhat, 1 + (largest_rhat - 1) * room)
  suspects <- select_variables(fit)[which(fit$diagnostics$rhat > hopeless)]
  later_rhat <- function(values) scale_free(posterior::rhat)(values[-seq_len(each %/% 2), , drop = FALSE])
  any(by_variable(fit, suspects, later_rhat) > hopeless, na.rm = TRUE)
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
