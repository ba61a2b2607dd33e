#' @rdname prior_posterior
#' @export
prior_table <- function(fit) {
  fit <- check_fit(fit)
  variables <- fit$variables[select_variables(fit), ]
  own <- own_prior_words(fit)
  tables <- lapply(split(variables, in_given_order(variables$base)), function(same) {
    base <- same$base[1]
    words <- rep_len(own[[base]] %||% prior_words(fit$prior[[base]], same), nrow(same))
    alike <- nrow(same) > 1 && all(words == words[1])
    unique(data.frame(parameter = if (alike) paste0(base, "[...]") else same$name, prior = words))
  })
  structure(do.call(rbind, unname(tables)), class = c("spatlatent_priors", "data.frame"))
}

#' @export
print.spatlatent_priors <- function(x, ...) {
  print_frame(as.data.frame(x), ..., .defaults = list(right = FALSE, row.names = FALSE))
  invisible(x)
}

distribution_words <- function(name, ...) {
  parts <- list(...)
  numbers <- lapply(parts, function(values) id_text(signif(values, 4)))
  pairs <- Map(paste, rlang::names2(parts), numbers)
  paste0(name, "(", do.call(paste, c(lapply(unname(pairs), trimws), sep = ", ")), ")")
}

# Words for the variables of one component or factor, in their order.
prior_words <- function(prior, variables) {
  switch(prior$family,
    normal = coefficient_words(prior),
    independent_normal = distribution_words("normal", mean = prior$mean, sd = sqrt(prior$variance)),
    centred_normal = distribution_words("normal", mean = 0, sd = sqrt(prior$variance)),
    half_t = ,
    inverse_wishart = covariance_words(prior, all(variables$lowest == 0)),
    inverse_gamma = scale_words(prior, "inverse gamma", shape = prior$shape, rate = prior$rate),
    gamma = distribution_words("gamma", shape = prior$shape, rate = prior$rate),
    uniform = distribution_words("uniform", prior$lower, prior$upper),
    uniform_deviation = paste("square root:", distribution_words("uniform", 0, prior$upper)),
    sparse = distribution_words("regularised Cauchy", scale = prior$scale),
    dirichlet = distribution_words("Dirichlet", prior$concentration),
    exponential = if (prior$rate > 0) distribution_words("gaps: exponential", rate = prior$rate) else "flat"
  )
}

# A matrix of terms by responses.
coefficient_words <- function(prior) {
  deviations <- sqrt(unlist(lapply(prior$variance, diag)))
  matrix(distribution_words("normal", mean = prior$mean, sd = deviations), nrow(prior$mean))
}

covariance_words <- function(prior, diagonal) {
  if (prior$family == "half_t") return(half_t_words(prior, diagonal))
  scale <- prior$scale
  elements <- if (diagonal) diag(scale) else scale[lower.tri(scale, diag = TRUE)]
  scale_words(prior, "inverse Wishart", df = prior$df, scale = elements)
}

half_t_words <- function(prior, diagonal) {
  variances <- paste("square root:", distribution_words("half-t", df = half_t_df, scale = prior$sd))
  if (diagonal) return(variances)
  words <- matrix("correlation: uniform(-1, 1)", length(variances), length(variances))
  diag(words) <- variances
  words[lower.tri(words, diag = TRUE)]
}

# The last of the numbers is a prior mean if the scale has a prior of its own.
scale_words <- function(prior, name, ...) {
  numbers <- list(...)
  if (!is.null(prior$floor)) names(numbers)[2] <- paste("exponential", names(numbers)[2], "of mean")
  do.call(distribution_words, c(name, numbers))
}

log_uniform_words <- function(prior) {
  if (!is.null(prior)) distribution_words("log-uniform", prior$lower, prior$upper)
}
