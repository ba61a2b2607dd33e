# Gelfand and Ghosh's (1998) criterion, for replicates that share the data's indices.
gelfand_ghosh <- function(fit, k) {
  moments <- row_moments(fit, "expectation")
  observed <- !is.na(fit$outcomes)
  noise <- outer(1 / fit$sizes[fit$areas], posterior_means(fit, "sigma2"))
  fit_term <- sum((moments$mean - fit$outcomes)[observed]^2)
  penalty <- sum((moments$variance + noise)[observed])
  data.frame(gg = fit_term + penalty / (1 + 1 / k), gg_fit = fit_term, gg_penalty = penalty)
}
