# A run that was saved in format 1 goes on under the default priors that it began with. They had fixed
# scales and no sharp items, and took the edge weights as given.

# A checked fit without draws, as the same call made it in that format.
with_format_1_priors <- function(fit) {
  unit <- fit$edge_unit %||% 1
  fit$edge_unit <- NULL
  fit$prior <- lapply(fit$prior, unmixed_prior)
  if (unit == 1) return(fit)
  for (name in intersect(names(fit$prior), edge_scaled_priors)) {
    part <- intersect(c("scale", "rate"), names(fit$prior[[name]]))
    fit$prior[[name]][part] <- lapply(fit$prior[[name]][part], `*`, unit)
  }
  if (!is.null(fit$structure$field)) {
    fit$structure <- new_structure(fit$structure$field, fit)
    fit$prior[[fit$structure$parameter]] <- fit$structure$prior
    fit$variables <- factor_variables(fit)
  }
  fit
}

# That format kept no record of the checks that print() reports, so they are made when it is printed.
with_missing_checks <- function(fit) {
  if (fit$format_version > 1) return(fit)
  fit$agreement <- map_agreement(fit)
  with_measurements(fit)
}
