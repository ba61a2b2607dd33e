# What plots of predictions share in choosing the one kind of row that they place on a map.

check_profile <- function(newdata, columns) {
  if (!is.null(newdata)) {
    if (nrow(check_data_frame(newdata, "newdata")) != 1) {
      stop_spatlatent("For a plot, `newdata` must have one row, not ", nrow(newdata), ".")
    }
    check_subset(names(newdata), "names(newdata)", columns)
  }
}

describe_settings <- function(settings) {
  if (length(settings) > 0) toString(settings)
}

# A value that occurs: the lower median of numbers, or the commonest of anything else.
typical_value <- function(values) {
  if (is_quantity(values)) return(sort(values)[ceiling(length(values) / 2)])
  values[which.max(tabulate(match(values, values)))]
}
