# Times as users write them: months, quarters, dates and date-times, in a class of their own, as text or as
# codes.

# Returns each value's `clock`, such as "2020-04-01 00:00:00", at which its period starts, or NA; and the
# `period` that all name, if that is a "month" or a "quarter".
read_calendar <- function(values) {
  if (inherits(values, c("Date", "POSIXct"))) return(list(clock = clock_text(values)))
  if (inherits(values, c("yearmon", "yearqtr"))) {
    months <- round(12 * as.double(unclass(values)))
    period <- if (inherits(values, "yearmon")) "month" else "quarter"
    return(list(clock = clock_of(months %/% 12, months %% 12 + 1), period = period))
  }
  text <- tolower(stringi::stri_trim_both(id_text(values)))
  readings <- list(
    list(clock = quarter_clocks(text), period = "quarter"),
    list(clock = month_clocks(text), period = "month"),
    list(clock = day_clocks(text))
  )
  readings[[which.max(vapply(readings, function(reading) sum(!is.na(reading$clock)), 0))]]
}

clock_text <- function(values) {
  format(as.POSIXlt(values), "%Y-%m-%d %H:%M:%S")
}

clock_of <- function(year, month, day = 1) {
  clock_text(ISOdate(year, month, day, hour = 0))
}

# The `year` and the `part` of it, by the first of two patterns that fits: with the year first, or last.
year_and_part <- function(text, year_first, year_last) {
  year <- "((?:1[6-9]|2[01])\\d\\d)"
  first <- stringi::stri_match_first_regex(text, paste0("^", year, year_first, "$"))
  last <- stringi::stri_match_first_regex(text, paste0("^", year_last, year, "$"))
  found <- !is.na(first[, 1])
  list(year = as.integer(ifelse(found, first[, 2], last[, 3])), part = ifelse(found, first[, 3], last[, 2]))
}

# Such as 2020 Q1, Q1/2020, 2020.1 or 20201.
quarter_clocks <- function(text) {
  found <- year_and_part(
    text, "(?:[-_/:. ]*(?:q|qtr|quarter) ?|\\.)?([1-4])", "(?:q|qtr|quarter) ?([1-4])[-_/:., ]*"
  )
  clock_of(found$year, 3 * as.integer(found$part) - 2)
}

# Such as 202011, 2020-11, 2020M11, 11/2020 or Nov 2020. Names are English, whatever the locale.
month_clocks <- function(text) {
  found <- year_and_part(
    text, "(?:[-_/ ]?m|[-_/ ]+|(?=\\d\\d|[a-z]))(\\d\\d?|[a-z]{3,9})", "(\\d\\d?(?=\\D)|[a-z]{3,9})[-_/., ]*"
  )
  named <- pmatch(found$part, tolower(month.name), duplicates.ok = TRUE)
  clock_of(found$year, ifelse(is.na(named), suppressWarnings(as.integer(found$part)), named))
}

# Such as 20201130, 2020-11-30 or 2020-11-30 14:00. With the year last, day and month cannot be told apart.
day_clocks <- function(text) {
  found <- stringi::stri_match_first_regex(
    text, "^((?:1[6-9]|2[01])\\d\\d)[-/]?(\\d\\d)[-/]?(\\d\\d)(?:[ t](\\d\\d):(\\d\\d)(?::(\\d\\d))?)?$"
  )
  time <- replace(found[, 5:7, drop = FALSE], is.na(found[, 5:7]), "0")
  clock_text(ISOdatetime(found[, 2], found[, 3], found[, 4], time[, 1], time[, 2], time[, 3], tz = "UTC"))
}

# Where some different clocks lie, counted in months or else in days; or NULL unless all are at one time of
# day. Months differ in length, and so do days when the clocks change, but a series steps through them evenly.
calendar_steps <- function(clock) {
  if (length(unique(substring(clock, 12))) > 1 || anyDuplicated(clock)) return(NULL)
  dates <- as.Date(substr(clock, 1, 10))
  parts <- as.POSIXlt(dates)
  monthly <- length(unique(parts$mday)) == 1 || all(as.POSIXlt(dates + 1)$mday == 1)
  if (monthly) 12 * parts$year + parts$mon else as.double(dates)
}

# Numbers that are equal for the same time, though arithmetic or a file has changed its last digits.
time_numbers <- function(values) {
  if (inherits(values, "POSIXct")) return(round(as.double(values), 3))
  if (inherits(values, "Date")) return(floor(as.double(values)))
  signif(as.double(unclass(in_time_unit(values, "secs"))), 14)
}

# Date-times show their zone only where the clock alone would not tell them apart.
time_labels <- function(values) {
  if (inherits(values, c("yearmon", "yearqtr"))) {
    start <- as.POSIXlt(read_calendar(values)$clock, tz = "UTC")
    if (inherits(values, "yearqtr")) return(paste0(format(start, "%Y"), " Q", start$mon %/% 3 + 1))
    return(format(start, "%Y-%m"))
  }
  if (!inherits(values, "POSIXct")) return(id_text(values))
  fractional <- any(time_numbers(values) %% 1 != 0, na.rm = TRUE)
  # R cuts fractions of a second off, and does not round them.
  values <- .POSIXct(time_numbers(values) + fractional * 5e-4, attr(values, "tzone"))
  pattern <- if (fractional) "%Y-%m-%d %H:%M:%OS3" else "%Y-%m-%d %H:%M:%S"
  if (!fractional && all(endsWith(clock_text(values), "00:00:00"), na.rm = TRUE)) pattern <- "%Y-%m-%d"
  format(values, pattern, usetz = anyDuplicated(format(unique(values), pattern)) > 0)
}
