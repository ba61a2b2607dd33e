# Whether fits can be compared, and what to call them.

fit_labels <- function(expressions) {
  written <- vapply(seq_along(expressions), function(i) {
    if (is.language(expressions[[i]])) rlang::as_label(expressions[[i]]) else paste("fit", i)
  }, "")
  ifelse(nzchar(rlang::names2(expressions)), rlang::names2(expressions), written)
}

# Sums over rows can be compared whatever their order, but differences by row cannot.
check_same_rows <- function(fits, labels, in_order = FALSE) {
  check_same_measure(fits, labels)
  observed <- lapply(fits, comparable_outcomes, in_order)
  different <- !vapply(observed, identical, NA, observed[[1]])
  if (any(different)) {
    stop_spatlatent(
      list_names(labels[different]), " and `", labels[1], "` were fitted to different rows or ",
      "outcomes, so their criteria cannot be compared.",
      advice = same_rows_advice(fits)
    )
  }
  weights <- lapply(fits, function(fit) sort(row_weights(fit)))
  different <- !vapply(weights, function(own) isTRUE(all.equal(own, weights[[1]], tolerance = 1e-6)), NA)
  if (any(different)) {
    stop_spatlatent(
      list_names(labels[different]), " and `", labels[1], "` have different `weights`, so their criteria ",
      "cannot be compared."
    )
  }
}

same_rows_advice <- function(fits) {
  rows <- lapply(fits, `[[`, "rows")
  partly_used <- sort(setdiff(unlist(rows), Reduce(intersect, rows)))
  one_table <- length(unique(vapply(fits, function(fit) nrow(fit$data), 0))) == 1
  if (one_table && length(partly_used) > 0) {
    paste0("Remove ", describe_rows(partly_used), ", which only some of the models use, and fit them again.")
  } else {
    "Fit them to one table, in one order, with the same outcomes on the same scale."
  }
}

# A density changes with the units and a probability does not, so the units would pick the winner.
check_same_measure <- function(fits, labels) {
  if (length(unique(lapply(fits, function(fit) dim(observed_values(fit))))) > 1) return(invisible())
  # By outcome, how many values have a probability, and how many of those are at a ceiling.
  chances <- lapply(fits, function(fit) {
    chance <- has_probability(fit)
    stats::setNames(paste(colSums(chance), colSums(chance & (limit_sides(fit) %||% 0) > 0)), colnames(chance))
  })
  other <- Position(function(own) !identical(sort(unname(own)), sort(unname(chances[[1]]))), chances)
  gaps <- vapply(fits, function(fit) sum(is.na(observed_values(fit))), 0)
  if (is.na(other) || gaps[other] != gaps[1]) return(invisible())
  shared <- intersect(names(chances[[1]]), names(chances[[other]]))
  columns <- shared[chances[[1]][shared] != chances[[other]][shared]]
  stop_spatlatent(
    "`", labels[other], "` and `", labels[1], "` cannot be compared: some values",
    if (length(columns) > 0) paste(" of", list_names(columns)),
    " have a probability in one and a density in the other, so the units would pick the winner.",
    advice = paste(
      "Give the fits the same `limits`, the same counts and the same numeric items.",
      "To choose among those, use predictive_check()."
    ),
    class = "spatlatent_incomparable"
  )
}

# By fitted row and outcome or item, whether the likelihood takes its probability: it is a category, a count
# or censored. The other values have a density.
has_probability <- function(fit) {
  values <- observed_values(fit)
  discrete <- seq_len(ncol(values)) %in% c(which(level_counts(fit$items) > 0), which(is_discrete(fit)))
  !is.na(values) & (discrete[col(values)] | (limit_sides(fit) %||% 0) != 0)
}

observed_values <- function(fit) {
  fit$answers %||% fit$outcomes
}

# A category's probability does not depend on the order of the levels, so they are numbered by frequency.
unordered_values <- function(fit) {
  values <- observed_values(fit)
  for (j in which(level_counts(fit$items) > 0)) {
    labels <- id_text(fit$items[[j]]$values)
    ranks <- order(order(tabulate(values[, j] + 1, length(labels)), labels, method = "radix"))
    values[, j] <- ranks[values[, j] + 1]
  }
  values
}

# The outcomes in an order that depends on their values alone, or with the rows in the data's order. If any
# has a probability, as many columns follow that say which.
comparable_outcomes <- function(fit, in_order) {
  values <- unordered_values(fit)
  sorted <- apply(unname(values), 2, sort, na.last = TRUE)
  # Columns whose values are alike may differ in their rows, so their names decide.
  by_name <- match(colnames(values), sort(colnames(values), method = "radix"))
  quantiles <- sorted[evenly_spaced(nrow(sorted), 100), , drop = FALSE]
  columns <- sort_rows(t(quantiles), by_name)
  chances <- has_probability(fit)[, columns, drop = FALSE]
  outcomes <- unname(cbind(values[, columns, drop = FALSE], if (any(chances)) chances))
  outcomes[if (in_order) order(fit$rows) else sort_rows(outcomes), , drop = FALSE]
}

# What loo checks that compared models share. Results are saved and compared later, so it is a digest of
# the numbers' own bytes, which no version of R or of a package changes.
outcome_hash <- function(fit) {
  outcomes <- comparable_outcomes(fit, in_order = TRUE)
  # Zeros and missing values each have more than one pattern of bits.
  numbers <- c(dim(outcomes), which(is.na(outcomes)), outcomes[!is.na(outcomes)] + 0)
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(as.double(numbers), file, endian = "little")
  unname(tools::md5sum(file))
}
