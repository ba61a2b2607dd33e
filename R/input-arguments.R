stop_argument <- function(name, wanted, value) {
  stop_spatlatent("`", name, "` must be ", wanted, ", not ", describe_value(value), ".")
}

all_finite <- function(values) {
  is.numeric(values) && length(values) > 0 && all(is.finite(values))
}

is_number <- function(value) {
  all_finite(value) && length(value) == 1
}

check_whole <- function(value, name, lowest = 1, highest = argument_limit(name)) {
  if (!is_number(value) || value != round(value) || value < lowest || value > highest) {
    range <- if (highest < .Machine$integer.max || lowest < 0) {
      paste("from", lowest, "to", highest)
    } else {
      paste("of at least", lowest)
    }
    stop_argument(name, paste("a whole number", range), value)
  }
  as.integer(value)
}

check_positive <- function(value, name, zero = FALSE) {
  if (!is_number(value) || value < 0 || (value == 0 && !zero)) {
    stop_argument(name, if (zero) "a number of at least 0" else "a positive number", value)
  }
  as.double(value)
}

# Takes one number for all, or one each.
check_positives <- function(values, name, count) {
  if (!all_finite(values) || any(values <= 0) || !length(values) %in% c(1, count)) {
    bad <- if (is.numeric(values)) !is.finite(values) | values <= 0
    faulty <- if (any(bad)) values[bad] else values
    stop_argument(name, paste0("a positive number", if (count > 1) paste(", or", count, "of them")), faulty)
  }
  rep_len(as.double(values), count)
}

check_flag <- function(value, name) {
  if (!rlang::is_bool(value)) stop_argument(name, "TRUE or FALSE", value)
  value
}

check_probability <- function(value, name = "prob") {
  if (!is_number(value) || value <= 0 || value >= 1) {
    stop_argument(name, "a number between 0 and 1", value)
  }
  value
}

check_choice <- function(value, name, choices) {
  if (!rlang::is_string(value) || !value %in% choices) {
    stop_argument(name, paste("one of", list_values(choices, most = 12)), value)
  }
  value
}

check_subset <- function(values, name, choices) {
  unknown <- if (is.character(values)) setdiff(values, choices) else values
  if (length(unknown) > 0) {
    stop_argument(name, paste("among", list_values(choices, most = 12)), unknown)
  }
  unique(as.character(values))
}

check_data_frame <- function(value, name) {
  if (!is.data.frame(value)) stop_argument(name, "a data frame", value)
  if (nrow(value) == 0) stop_spatlatent("`", name, "` has no rows.")
  value
}

check_row_numbers <- function(rows, count) {
  if (!is.numeric(rows) || !all(rows %in% seq_len(count))) {
    stop_argument("rows", paste("row numbers from 1 to", count), setdiff(rows, seq_len(count)))
  }
  rows
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_spatlatent(
      "The package ", package, " is needed ", purpose, ".",
      advice = paste0("Run install.packages(\"", package, "\").")
    )
  }
}

# Takes one variance, the diagonal or the whole matrix.
check_covariance <- function(value, name, size) {
  if (is.numeric(value) && is.null(dim(value)) && length(value) %in% c(1, size)) value <- diag(value, size)
  valid <- is.numeric(value) && identical(dim(value), as.integer(c(size, size))) &&
    isSymmetric(unname(value)) && !is.null(tryCatch(chol(value), error = function(e) NULL))
  if (!valid) {
    wanted <- paste0("positive, or a ", size, " by ", size, " positive definite matrix")
    stop_argument(name, wanted, value)
  }
  unname(value) + 0
}
