#' Spatial fields
#'
#' Conditional autoregressions (CAR), in which an area's effect is drawn towards the weighted mean
#' of its neighbours' effects.
#'
#' `field_icar()` is the intrinsic CAR. It sums to zero on the largest connected piece of the map.
#' Every other piece, islands included, has its own mean, with the field's covariance as its prior
#' covariance.
#'
#' `field_car()` is a proper CAR, whose dependence is estimated. In [spatial_mixture()] its
#' precision is `D - xi W`, where `W` holds the graph's weights and `D` their row sums, or 1 for an
#' island. That model takes only the default `weights` and `decay`, and never rescales.
#'
#' @param weights How neighbours are weighted: `"normalised"`, `"adjacency"`, `"neighbours"` or
#'   `"distance"`.
#' @param decay The rate at which an edge's weight falls with distance.
#' @param rescale Whether to give every area the same variance.
#' @return An object of class `spatlatent_field`, for the `field` arguments of a fitting function.
#' @examples
#' field_icar()
#' field_car()
#' @name fields
NULL

#' @rdname fields
#' @export
field_icar <- function() {
  new_field("icar")
}

#' @rdname fields
#' @export
field_car <- function(weights = "normalised", decay = 0, rescale = TRUE) {
  new_field(
    "car",
    weights = check_choice(weights, "weights", c("normalised", "adjacency", "neighbours", "distance")),
    decay = check_positive(decay, "decay", zero = TRUE),
    rescale = check_flag(rescale, "rescale")
  )
}

new_field <- function(kind, ...) {
  structure(list(kind = kind, ...), class = "spatlatent_field")
}

#' @export
format.spatlatent_field <- function(x, ...) {
  switch(x$kind, icar = "intrinsic CAR", car = "proper CAR")
}

#' @export
print.spatlatent_field <- function(x, ...) {
  cat("Spatial field: ", format(x), "\n", sep = "")
  invisible(x)
}

# The engine's name for the field of a regression.
regression_field_kind <- function(field, name) {
  if (is.null(field)) return("NONE")
  if (!inherits(field, "spatlatent_field") || !field$kind %in% c("icar", "car")) {
    stop_argument(name, "field_icar(), field_car() or NULL", field)
  }
  if (field$kind == "icar") return("INTRINSIC")
  if (field$weights != "normalised" || field$decay != 0) {
    stop_spatlatent(
      "`", name, "` has weights = \"", field$weights, "\" and decay = ", field$decay,
      ", but this model's field_car() takes only the defaults.",
      advice = "To weight neighbours by distance, give `graph` weighted edges."
    )
  }
  "PROPER"
}

describe_field_kind <- function(kind) {
  c(NONE = "no field", INTRINSIC = "intrinsic CAR", PROPER = "proper CAR")[[kind]]
}
