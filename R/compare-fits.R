# Whether fits can be compared, and what to call them.

fit_labels <- function(expressions) {
  written <- vapply(seq_along(expressions), function(i) {
    if (is.language(expressions[[i]])) rlang::as_label(expressions[[i]]) else paste("fit", i)
  }, "")
  ifelse(nzchar(rlang::names2(expressions)), rlang::names2(expressions), written)
}

# Sums over rows can be compared whatever their order, but differences by row cannot.
check_same_rows <- function(fits, labels, in_order = FALSE) {
  observed <- lapply(fits, comparable_outcomes, in_order)
  different <- !vapply(observed, identical, NA, observed[[1]])
  if (any(different)) {
    stop_spatlatent(
      list_names(labels[different]), " and `", labels[1], "` were fitted to different rows or ",
      "outcomes, so their criteria cannot be compared.",
      advice = "Remove the rows that any of the models leaves out, and fit them again."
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

# The outcomes in an order that depends on their values alone, or with the rows in the data's order.
comparable_outcomes <- function(fit, in_order) {
  outcomes <- unname(fit$outcomes)
  sorted <- apply(outcomes, 2, sort, na.last = TRUE)
  # Columns whose values are alike may differ in their rows, so their names decide.
  by_name <- match(colnames(fit$outcomes), sort(colnames(fit$outcomes), method = "radix"))
  quantiles <- sorted[evenly_spaced(nrow(sorted), 100), , drop = FALSE]
  outcomes <- outcomes[, sort_rows(t(quantiles), by_name), drop = FALSE]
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
