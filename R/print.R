#' @rdname summary.spatlatent_fit
#' @export
print.spatlatent_fit <- function(x, digits = NULL, ...) {
  check_print_dots(...)
  # Each model prints its own tables, and print_table() takes this from here.
  rlang::local_options(spatlatent.digits = if (!is.null(digits)) check_whole(digits, "digits", highest = 22))
  print_fit(with_missing_checks(check_fit(x, "x")))
  invisible(x)
}

print_fit <- function(x) {
  model <- describe_model(x)
  lines <- c(
    model[-1], Names = describe_names(x), Data = describe_data(x), Design = describe_sampling(x),
    Graph = describe_graph(x), Chains = describe_chains(x)
  )
  cat(model[1], if (x$spec$priorOnly) " (prior only)", "\n", sep = "")
  headings <- paste0("  ", format(paste0(names(lines), ":")), " ")
  lines <- gsub("\n", paste0("\n", strrep(" ", nchar(headings[1]))), lines, fixed = TRUE)
  cat(paste0(headings, lines, "\n"), "\n", sep = "")
  print_estimates(without_spares(x))
  cat("\n")
  print_modes(x)
  if (is_complete_answer(x)) cat("Converged: ", describe_diagnostics(x), ".\n", sep = "")
  for (concern in c(x$input_warnings, fit_concerns(x))) {
    cat(strwrap(paste(concern, collapse = " ")), sep = "\n")
  }
}

describe_data <- function(fit) {
  left_out <- nrow(fit$data) - length(fit$rows)
  partial <- sum(!stats::complete.cases(fit$outcomes))
  paste0(
    count_of(length(fit$rows), "row"),
    if (partial > 0) paste0(", ", count_text(partial), " with missing values"),
    if (left_out > 0) paste0("; ", count_text(left_out), " left out")
  )
}

describe_graph <- function(fit) {
  if (is.null(fit$graph)) return(NULL)
  empty <- length(fit$graph$ids) - length(unique(fit$areas))
  paste0(format(fit$graph), if (empty > 0) paste0("; ", count_of(empty, "area"), " without rows"))
}

describe_chains <- function(fit) {
  paste0(
    fit$control$chains, " of ", count_of(draws_per_chain(fit), "draw"),
    if (fit$control$thin > 1) paste0(" (1 in ", fit$control$thin, ")"),
    ", after ", count_of(fit$run$warmup, "warm-up iteration"),
    if (fit$run$restarts > 0) paste0(" with ", count_of(fit$run$restarts, "restart")),
    if (isTRUE(count_divergences(fit) > 0)) paste0("; ", count_of(count_divergences(fit), "divergence"))
  )
}

# Prints the first rows of a table of numbers.
print_table <- function(title, table, most = 10, digits = 4) {
  cat(title, "\n", sep = "")
  shown <- utils::head(table, most)
  digits <- getOption("spatlatent.digits", digits)
  text <- ifelse(is.na(shown), "", formatC(shown, digits = digits, format = "g"))
  print(noquote(text), right = TRUE)
  if (nrow(table) > most) cat("... and", nrow(table) - most, "more; see summary()\n")
}

print_problems <- function(labels, problems) {
  lines <- paste0(labels, ": ", problems)[!is.na(problems)]
  if (length(lines) > 0) cat("", strwrap(lines, exdent = 2), sep = "\n")
}
