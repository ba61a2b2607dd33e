# Statistics of the columns of a matrix within groups of its rows, which are numbered from 1. Each
# gives a matrix of groups by columns, and skips missing values. `groups` has each row's group, `of_row`, and
# its sampling weight, `weights`.

group_statistics <- function(values, groups, statistics) {
  results <- if (is.character(statistics)) {
    lapply(built_in_statistics[statistics], function(statistic) statistic(values, groups))
  } else {
    Map(function(statistic, name) {
      with_context(
        paste0("`statistics$", name, "` must give one number"), group_apply(values, groups, statistic)
      )
    }, statistics, names(statistics))
  }
  unlist(results, use.names = FALSE)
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

group_counts <- function(values, groups) {
  rowsum(1 * !is.na(values), groups$of_row)
}

group_means <- function(values, groups) {
  total <- function(terms) rowsum(terms * groups$weights, groups$of_row, na.rm = TRUE)
  total(values) / total(!is.na(values))
}

group_centred <- function(values, groups) {
  values - group_means(values, groups)[groups$of_row, , drop = FALSE]
}

standardised_moment <- function(values, groups, power) {
  centred <- group_centred(values, groups)
  group_means(centred^power, groups) / group_means(centred^2, groups)^(power / 2)
}

rest_correlation <- function(values, groups) {
  own <- standardised(values, groups$weights)
  rest <- group_centred(replace(rowSums(own) - own, is.na(values), NA), groups)
  own <- group_centred(values, groups)
  group_means(own * rest, groups) / sqrt(group_means(own^2, groups) * group_means(rest^2, groups))
}

built_in_statistics <- list(
  mean = group_means,
  sd = function(values, groups) {
    counts <- group_counts(values, groups)
    sqrt(group_means(group_centred(values, groups)^2, groups) * counts / (counts - 1))
  },
  skewness = function(values, groups) standardised_moment(values, groups, 3),
  kurtosis = function(values, groups) standardised_moment(values, groups, 4),
  min = function(values, groups) group_apply(values, groups, function(y, weights) min(y)),
  max = function(values, groups) group_apply(values, groups, function(y, weights) max(y)),
  correlation = rest_correlation
)
