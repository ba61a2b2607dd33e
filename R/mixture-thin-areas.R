# With few rows in each area, fields in both the means and the weights are not identified, since a
# component's field can fit whichever rows it is given.

has_few_rows_per_area <- function(fit) {
  isTRUE(fit$thin_areas) && fit$spec$components > 1 && is_field(fit$spec$field)
}

# A fit keeps the answer, since printing it needs no Java.
are_thin_areas <- function(fit) {
  length(fit$rows) < engine_threshold("THIN_AREA_ROWS") * length(unique(fit$areas))
}

describe_rows_in_areas <- function(fit) {
  paste0(
    "With ", count_of(length(fit$rows), "row"), " in ", count_of(length(unique(fit$areas)), "area"),
    ", the data can hardly tell a component from an area's effect"
  )
}

# Simplifies whatever the call in `given` left to its default. `read(spec)` gives the data for another model.
with_thin_area_defaults <- function(fit, given, read) {
  if (!has_few_rows_per_area(fit)) return(fit)
  if (!asks_for_components(given)) {
    inform_spatlatent(
      describe_rows_in_areas(fit), ", so one component is fitted. For more, give `components`."
    )
    return(with_one_component(given, read))
  }
  both_named <- was_given("field", given) && was_given("mixing_field", given)
  if (is_field(fit$spec$mixingField) && !both_named) {
    inform_spatlatent(
      describe_rows_in_areas(fit), ", so the field goes in the weights alone. For one in the means too, ",
      "give both `field` and `mixing_field`."
    )
    fit$spec$field <- NULL
  }
  fit
}

asks_for_components <- function(given) {
  any(vapply(c("components", "mixing", "mixing_field"), was_given, NA, given))
}

# The first reading has said all that there is to say of these data.
with_one_component <- function(given, read) {
  suppressWarnings(suppressMessages(read(mixture_spec(given, components = 1))))
}

with_lone_binary_default <- function(fit, given, read) {
  if (fit$spec$components == 1 || !is_lone_binary(fit) || asks_for_components(given)) return(fit)
  inform_spatlatent("One binary outcome cannot show components, so one is fitted.")
  with_one_component(given, read)
}

few_rows_concern <- function(fit) {
  if (is_converged(fit) || !has_few_rows_per_area(fit)) return(NULL)
  c(
    paste0(describe_rows_in_areas(fit), "."),
    "Keep the components with `field = NULL`, or keep the area effects with `components = 1`."
  )
}
