# Arguments of a partition model that the others leave without their usual effect.

# Without clusters nothing is local, and the default must not put back an intercept that `formula` left out.
local_formula <- function(given, partition) {
  if (partition$kind != "NONE") return(given$local)
  if (!was_given("local", given)) return(~0)
  check_formula(given$local, "local", sides = 1)
  if (!identical(given$local[[2]], 0)) {
    refuse_unused("local", "with `partition = NULL`", advice = "Put its terms in `formula`.")
  }
  given$local
}

refuse_unused_scaling <- function(fit, given) {
  kind <- fit$spec$partition
  by_distance <- is_process(fit$spec$field) || needs_coordinates(kind) ||
    (is.null(fit$graph) && kind != "NONE")
  if (!by_distance && was_given("scale_coords", given)) {
    refuse_unused("scale_coords", "where neither `partition` nor `field` uses distances")
  }
}

inform_of_standardised_distances <- function(fit) {
  reported <- intersect(c(if (is_process(fit$spec$field)) "decay", "bandwidth"), fit$variables$base)
  if (fit$sites$scaling == "each" && length(reported) > 0) {
    inform_spatlatent(
      "With scale_coords = \"each\", the distances of ", list_names(reported), " are in standard deviations ",
      "of each axis: ", paste(signif(fit$sites$scale, 3), collapse = " and "), " units of the coordinates."
    )
  }
}

inform_of_unused_weights <- function(graph) {
  if (length(unique(graph$edges$weight)) > 1) {
    inform_spatlatent("A partition uses only which areas are neighbours, and not the graph's weights.")
  }
}
