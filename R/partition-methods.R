# This model's methods of R/model-generics.R that have no file of their own.

#' @export
coefficient_bases.spatlatent_partition <- function(fit) {
  c("beta", "mu0")
}

#' @export
data_places.spatlatent_partition <- function(fit) {
  data_sites(fit)
}

#' @export
plot_places.spatlatent_partition <- function(fit, values, legend, map) {
  plot_site_values(fit, values, legend, map, diverging = TRUE)
}

#' @export
slow_packages.spatlatent_partition <- function(fit) {
  "Matrix"
}

#' @export
aligns_without_maps.spatlatent_partition <- function(fit) {
  TRUE
}

#' @export
has_linked_rows.spatlatent_partition <- function(fit) {
  TRUE
}

#' @export
has_predictive_density.spatlatent_partition <- function(fit) {
  TRUE
}

#' @export
has_conditional_rows.spatlatent_partition <- function(fit) {
  TRUE
}

# Its chains can differ in their partitions for long, without any barrier between them.
#' @export
has_modes.spatlatent_partition <- function(fit) {
  FALSE
}
