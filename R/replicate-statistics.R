# Statistics of the columns of a matrix within groups of its rows, which are numbered from 1. They skip
# missing values, and run by group, then column, then statistic. `groups` has each row's group, `of_row`,
# and its sampling weight, `weights`.

built_in_statistics <- c("mean", "sd", "skewness", "kurtosis", "min", "max", "correlation")

group_statistics <- function(values, groups, statistics) {
  if (is.character(statistics)) {
    return(engine_call(
      "Statistics", "[D", "of", java_doubles(values), java_doubles(groups$of_row),
      java_doubles(groups$weights),
      paste0("[", toString(toupper(statistics)), "]")
    ))
  }
  unlist(use.names = FALSE, Map(function(statistic, name) {
    context <- paste0("`statistics$", name, "` must give one number")
    with_context(context, group_apply(values, groups, statistic))
  }, statistics, names(statistics)))
}

group_apply <- function(values, groups, statistic) {
  takes_weights <- "weights" %in% names(formals(statistic))
  of_present <- function(rows, column) {
    rows <- rows[!is.na(column[rows])]
    if (length(rows) == 0) return(NA_real_)
    if (takes_weights) return(statistic(column[rows], weights = groups$weights[rows]))
    statistic(column[rows[systematic_sample(groups$weights[rows])]])
  }
  members <- split(seq_along(groups$of_row), groups$of_row)
  apply(values, 2, function(column) vapply(members, of_present, 0, column))
}
