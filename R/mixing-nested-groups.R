# Groups whose names recur in several areas. School 1 may be another school in each district, whereas marker 1
# is the same person in all.

is_nested <- function(fit) {
  !is.null(fit$groups$outer)
}

# A group for each pair of values in two columns. `outer` and `inner` hold each column's `ids`, and each
# group's position among them. NULL if no row has both.
nested_groups <- function(table, outer, inner) {
  parts <- lapply(c(outer, inner), function(column) distinct_units(table[[column]]))
  pairs <- cbind(parts[[1]]$of_row, parts[[2]]$of_row)
  known <- which(stats::complete.cases(pairs))
  if (length(known) == 0) return(NULL)
  groups <- distinct_rows(pairs[known, , drop = FALSE])
  sides <- lapply(1:2, function(j) list(ids = parts[[j]]$ids, of_group = pairs[known[groups$first], j]))
  names <- lapply(sides, function(side) side$ids[side$of_group])
  list(
    column = inner, ids = make.unique(paste(names[[1]], names[[2]], sep = ":")),
    of_row = groups$of_row[match(seq_len(nrow(pairs)), known)],
    outer = c(list(column = outer), sides[[1]]), inner = sides[[2]]
  )
}

# Nests the fit's groups in the column `outer`, unless they are seen to cross it. Pooling different groups
# would hide their variance and narrow every interval, whereas splitting one group mainly loses precision.
with_recurring_groups <- function(fit, table, outer) {
  column <- fit$groups$column
  nested <- if (length(unique(c(outer, column))) == 2 && !is_nested(fit)) nested_groups(table, outer, column)
  if (is.null(nested)) return(fit)
  cells <- group_cells(nested, fit$rows)
  if (!anyDuplicated(cells$inner) || !anyDuplicated(cells$outer)) return(fit)
  crossed <- are_scattered(cells) || share_their_effects(fit, cells)
  report_recurring_groups(c(outer, column), crossed, length(cells$size), fit$rows[is.na(cells$of_row)])
  if (crossed || anyNA(cells$of_row)) return(fit)
  fit$groups <- nested
  fit$data <- add_columns(fit$data, table[outer])
  fit
}

# `columns` are the outer and the inner one, which make `count` pairs. The `unplaced` rows lack the outer one.
report_recurring_groups <- function(columns, crossed, count, unplaced) {
  finding <- paste0("Values of `", columns[2], "` recur in several values of `", columns[1], "`")
  to_cross <- paste0("If each is the same group everywhere, write groups = I(", deparse1(columns[2]), ").")
  if (crossed) {
    inform_spatlatent(
      finding, ", and are taken for the same groups in all, as the data suggest. If they start again in ",
      "each, write groups = ", deparse1(columns), "."
    )
  } else if (length(unplaced) == 0) {
    inform_spatlatent(finding, ", and are taken for ", count_of(count, "different group"), ". ", to_cross)
  } else {
    stop_unless_waived(
      finding, ", which is missing in ", describe_rows(unplaced), ".",
      advice = paste("Fill it in, or remove those rows.", to_cross), class = "spatlatent_unplaced_groups"
    )
  }
}

# The nested groups that have some of these rows: their `outer` and `inner` units and `size`, and each row's.
group_cells <- function(nested, rows) {
  used <- sort(unique(nested$of_row[rows]))
  of_row <- match(nested$of_row[rows], used)
  numbered <- function(side) as.integer(factor(side$of_group[used]))
  list(
    outer = numbered(nested$outer), inner = numbered(nested$inner), size = tabulate(of_row), of_row = of_row
  )
}

# Groups that cross the areas have few rows outside their main one, as a school has few pupils from afar.
# Numbers that start again have the first in most areas.
are_scattered <- function(cells) {
  if (all(cells$size == 1)) return(TRUE)
  if (sum(cells$inner == 1) > max(cells$outer) / 2) return(FALSE)
  by_size <- order(-cells$size)
  further <- by_size[duplicated(cells$inner[by_size])]
  largest <- stats::ave(cells$size, cells$inner, FUN = max)
  stats::median(cells$size[further]) == 1 || stats::median(cells$size[further] / largest[further]) < 0.2
}

# The levels of the tests below. Pooling is the worse mistake, so it takes the stronger evidence.
recurrence_levels <- c(shared = 0.001, own = 0.01)

# Whether a name has the same effect in every area: clearly so in some outcome, and in none clearly not.
share_their_effects <- function(fit, cells) {
  tests <- apply(outcomes_less_offsets(fit), 2, function(outcome) {
    seen <- !is.na(outcome) & !is.na(cells$of_row)
    if (!any(seen)) return(c(shared = NA, own = NA))
    residuals <- stats::lm.fit(fit$regressors$means$matrix[seen, , drop = FALSE], outcome[seen])$residuals
    recurrence_tests(residuals, cells$of_row[seen], cells)
  })
  any(tests["shared", ], na.rm = TRUE) && !any(tests["own", ], na.rm = TRUE)
}

# An analysis of variance of the cells' means about their areas'. An effect is `shared` by the cells of one
# name, or is a cell's `own`.
recurrence_tests <- function(residuals, of_row, cells) {
  used <- sort(unique(of_row))
  sizes <- tabulate(of_row)[used]
  means <- rowsum(residuals, of_row)[, 1] / sizes
  outer <- cells$outer[used]
  inner <- cells$inner[used]
  df <- c(shared = length(unique(inner)) - 1, error = length(residuals) - length(used))
  df[["own"]] <- length(used) - length(unique(outer)) - df[["shared"]]
  if (any(df < 1)) return(c(shared = NA, own = NA))
  centred <- means - stats::ave(means, outer)
  # Unless every name is in every area, the two sets of effects must be fitted in turns.
  own <- centred
  for (turn in 1:20) {
    own <- own - stats::ave(own, inner)
    own <- own - stats::ave(own, outer)
  }
  squares <- c(
    shared = sum(centred^2) - sum(own^2), own = sum(own^2),
    error = sum((residuals - means[match(of_row, used)])^2) * mean(1 / sizes)
  ) / df[c("shared", "own", "error")]
  exceeds <- function(one, other) {
    squares[[one]] > squares[[other]] * stats::qf(1 - recurrence_levels[[one]], df[[one]], df[[other]])
  }
  c(shared = exceeds("shared", "own"), own = exceeds("own", "error"))
}

# The groups of new rows, as independent_units() gives them.
new_row_groups <- function(fit, table) {
  groups <- fit$groups
  if (!is_nested(fit) || is.null(table[[groups$column]])) {
    return(independent_units(table, groups$column, groups$ids, "group"))
  }
  inner <- id_text(table[[groups$column]])
  outer <- id_text(table[[groups$outer$column]] %||% rep(NA, nrow(table)))
  unplaced <- !is.na(inner) & is.na(outer)
  subject <- paste0("The column `", groups$column, "` of `newdata`")
  fault <- paste0("names groups without their `", groups$outer$column, "`")
  if (!groups$outer$column %in% names(table)) {
    refuse_values(inner, unplaced, subject, fault, "Give both columns, or leave this one out for an average.")
  }
  note_rows(which(unplaced), subject, " ", fault, ", so all groups are averaged over")
  named <- which(!is.na(inner) & !unplaced)
  found <- match(
    paste(find_ids(outer[named], groups$outer$ids), find_ids(inner[named], groups$inner$ids)),
    paste(groups$outer$of_group, groups$inner$of_group)
  )
  units <- replace(rep(average_area, nrow(table)), named, found)
  with_unseen_units(units, paste(outer, inner, sep = ":"), groups$column, "group")
}
