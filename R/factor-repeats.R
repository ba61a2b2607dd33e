# Published indices often carry a census indicator forward to later times. Taken as new, the copies would say
# that neither the index nor the errors ever change, so each value counts only at its first time.

# Nearly all areas must agree, beyond the ties that chance gives. A few may have been revised.
least_repeated_share <- 0.9
repeat_level <- 1e-6

# Copies that were stored to different precision differ by less than this share of their spread.
repeat_tolerance <- 1e-4

# The `row`, `indicator` and `value` of each repeat, and the row of its `original`; or NULL.
find_repeats <- function(outcomes, map, usable) {
  usable <- which(usable & !is.na(map$cell))
  rows <- matrix(NA_integer_, length(map$ids), time_count(map))
  rows[map$cell[usable]] <- usable
  do.call(rbind, lapply(seq_len(ncol(outcomes)), function(j) {
    found <- NULL
    # Each area's latest row with a value of its own.
    latest <- rep(NA_integer_, nrow(rows))
    for (time in seq_len(ncol(rows))) {
      new <- !is.na(outcomes[rows[, time], j])
      both <- which(new & !is.na(latest))
      copied <- both[is_copied(outcomes[latest[both], j], outcomes[rows[both, time], j])]
      if (length(copied) > 0) {
        row <- rows[copied, time]
        value <- outcomes[row, j]
        found <- rbind(found, data.frame(row, indicator = j, value, original = latest[copied]))
      }
      new[copied] <- FALSE
      latest[new] <- rows[new, time]
    }
    found
  }))
}

# Which areas' later values are copies. None are, unless the time as a whole is one.
is_copied <- function(earlier, later) {
  count <- length(later)
  if (count < 2) return(logical(count))
  digits <- min(decimal_places(earlier), decimal_places(later))
  same <- abs(earlier - later) <= max(0.501 * 10^-digits, repeat_tolerance * stats::sd(earlier))
  ties <- tabulate(match(round(earlier, digits), round(earlier, digits)))
  chance <- sum(ties * (ties - 1)) / (count * (count - 1))
  same & mean(same) >= chance + least_repeated_share * (1 - chance) &
    stats::pbinom(sum(same) - 1, count, chance, lower.tail = FALSE) < repeat_level
}

# The fewest that hold all the values, or Inf if they were not rounded.
decimal_places <- function(values) {
  Find(function(digits) all(abs(values - round(values, digits)) <= 1e-12 * abs(values)), 0:8, nomatch = Inf)
}

without_repeats <- function(outcomes, time) {
  repeats <- time$repeats
  if (is.null(repeats)) return(outcomes)
  for (own in split(repeats, repeats$indicator)) {
    labels <- function(rows) list_values(time$labels[sort(unique(time$of_row[rows]))], quote = "")
    inform_spatlatent(
      "The values of `", colnames(outcomes)[own$indicator[1]], "` at ", labels(own$row), " repeat those at ",
      labels(own$original), ". They count once, so ", count_of(nrow(own), "later value"), " of it ",
      if (nrow(own) == 1) "is" else "are", " taken as missing."
    )
  }
  replace(outcomes, cbind(repeats$row, repeats$indicator), NA)
}

# Values of the fitted rows in the order of the data, with each repeat as its original. Descriptions of the
# data want them.
with_repeats <- function(fit, values) {
  values <- in_data_order(fit, values)
  repeats <- fit$time$repeats
  if (is.null(repeats)) return(values)
  replace(values, cbind(repeats$row, repeats$indicator), values[cbind(repeats$original, repeats$indicator)])
}
