# Reading the column of times, and finding other values among them.

# The `column`, its distinct `values` in order with their `labels`, the `gaps` between them in units of the
# smallest, and the time `of_row` for each row of the data; or NULL.
new_time <- function(time, area, data) {
  if (is.null(time)) return(NULL)
  name <- check_column(time, "time", data)
  column <- time_column(data, name)
  if (is.null(area)) stop_spatlatent("`time` needs `area`, to say which rows belong to one area.")
  spellings <- sort(column[!duplicated(column) & !is.na(column)], method = "radix")
  as_is <- !is.character(column) && (inherits(time, "AsIs") || inherits(data[[name]], "AsIs"))
  steps <- if (as_is) time_numbers(spellings) else time_steps(spellings, column, name)
  distinct <- sort(unique(steps))
  values <- spellings[match(distinct, steps)]
  if (length(values) < 2) {
    stop_spatlatent(
      "The `time` column `", name, "` must have at least two times, but has ",
      if (length(values) == 0) "none" else paste("only", time_labels(values)), "."
    )
  }
  # Text would sort by its spelling in results.
  if (is_text(values) && !is.ordered(values)) values <- ordered(as.character(values), as.character(values))
  list(
    column = name, values = values, labels = time_labels(values), gaps = diff(distinct) / min(diff(distinct)),
    of_row = match(steps, distinct)[match(unclass(column), unclass(spellings))]
  )
}

time_column <- function(data, name) {
  column <- plain_column(data[[name]])
  oldClass(column) <- setdiff(oldClass(column), "AsIs")
  if (is_text(column) && !is.ordered(column)) {
    column <- as.character(column)
    return(replace(column, stringi::stri_trim_both(column) %in% "", NA))
  }
  known <- is_quantity(column) || inherits(column, c("ordered", "yearmon", "yearqtr"))
  if (!known || NCOL(column) > 1) {
    refuse_times(name, paste("is of class", class(column)[1]), !is.na(column), column)
  }
  present <- which(!is.na(column))
  check_finite(as.double(unclass(column))[present], name, present)
  column
}

refuse_times <- function(name, fault, bad, column) {
  refuse_values(
    column, bad, paste0("The `time` column `", name, "` must hold numbers, dates or an ordered factor, but"),
    fault,
    paste(
      "Write all times in one way, such as 2020, 2020 Q1, 2020-11 or 2020-11-30, or convert them with",
      "as.Date(). For equally spaced times, use ordered() with the `levels` in order."
    )
  )
}

# Where the different `values` of a column lie in time, in any unit.
time_steps <- function(values, column, name) {
  if (length(values) == 0 || inherits(values, c("ordered", "difftime"))) return(time_numbers(values))
  calendar <- read_calendar(values)
  if (is.character(values)) return(text_steps(values, calendar, column, name))
  if (is.numeric(values)) return(number_steps(values, calendar, name))
  numbers <- time_numbers(values)
  kept <- !duplicated(numbers)
  calendar_steps(calendar$clock[kept])[match(numbers, numbers[kept])] %||% numbers
}

text_steps <- function(values, calendar, column, name) {
  if (are_year_spans(values)) return(as.double(substr(values, 1, 4)))
  numbers <- entry_kinds(values) == "number"
  if (all(numbers)) return(number_steps(as.double(values), read_calendar(as.double(values)), name))
  unread <- is.na(calendar$clock)
  if (any(unread)) {
    if (all(unread)) check_no_text_numbers(column, name, "time")
    refuse_times(name, "has other text", column %in% values[unread], column)
  }
  clock_steps(calendar$clock)
}

# School or financial years, such as 2011/12 or 2011-2012, of which a few could pass for months.
are_year_spans <- function(text) {
  years <- stringi::stri_match_first_regex(text, "^(\\d{4})[-/](?:\\d\\d)?(\\d\\d)$")
  isTRUE(all((as.integer(years[, 2]) + 1) %% 100 == as.integer(years[, 3])))
}

clock_steps <- function(clock) {
  calendar_steps(unique(clock))[match(clock, unique(clock))] %||% as.double(as.POSIXct(clock, tz = "UTC"))
}

# Codes such as 202012 and 202101 are read as a calendar's, with a message if that changes the gaps.
number_steps <- function(values, calendar, name) {
  numbers <- time_numbers(values)
  # Years with one decimal may also be halves or tenths, so only a last quarter shows that they are not.
  doubtful <- identical(calendar$period, "quarter") && !any(endsWith(id_text(values), "4"))
  if (anyNA(calendar$clock) || doubtful) {
    check_not_weeks(numbers, name)
    return(numbers)
  }
  steps <- clock_steps(calendar$clock)
  if (length(steps) > 2 && stats::sd(diff(steps) / diff(numbers), na.rm = TRUE) > 1e-9) {
    inform_spatlatent(
      "The `time` column `", name, "` is read as ", calendar$period %||% "date", "s: ",
      list_values(id_text(values), quote = "", most = 3), ". ", plain_time_advice(name)
    )
  }
  steps
}

plain_time_advice <- function(name) {
  paste0("For plain numbers, write time = I(", deparse1(name), ").")
}

# Calendars differ in which years have a week 53. School years such as 201213 have the same digits.
check_not_weeks <- function(numbers, name) {
  years <- numbers %/% 100
  weeks <- numbers %% 100
  coded <- all(years %in% 1600:2199 & weeks %in% 1:53) && !all(weeks == (years + 1) %% 100)
  if (!coded || all(years == years[1]) || all(weeks == weeks[1]) || length(numbers) < 3) return(invisible())
  turn <- which(diff(years) != 0)[1]
  stop_unless_waived(
    "The `time` column `", name, "` looks like years and weeks, whose numbers jump from ",
    id_text(numbers[turn]), " to ", id_text(numbers[turn + 1]), ".",
    advice = paste0("Give each week's first day as a date. ", plain_time_advice(name)),
    class = "spatlatent_week_codes"
  )
}

# The positions of some values among the fit's times, or NA. They may be written in another way than those.
match_times <- function(values, fit) {
  values <- plain_column(values)
  distinct <- values[!duplicated(values)]
  fitted <- fit$time$values
  found <- if (is_text(distinct) || is_text(fitted)) {
    match(id_text(distinct), fit$time$labels)
  } else if (identical(unit_kind(distinct), unit_kind(fitted))) {
    match(time_numbers(distinct), time_numbers(fitted))
  } else {
    rep(NA_integer_, length(distinct))
  }
  # Equal clocks in two zones are different instants.
  if (anyNA(found) && !(inherits(distinct, "POSIXct") && inherits(fitted, "POSIXct"))) {
    found[is.na(found)] <- match_calendars(read_calendar(distinct), read_calendar(fitted))[is.na(found)]
  }
  found[match(unclass(values), unclass(distinct))]
}

match_calendars <- function(given, fitted) {
  if (length(unique(c(given$period, fitted$period))) > 1) return(NA_integer_ * seq_along(given$clock))
  match(given$clock, fitted$clock, incomparables = c(NA, fitted$clock[duplicated(fitted$clock)]))
}
