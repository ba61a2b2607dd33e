# The first column of a matrix that the others determine, and the `partners` that it takes to do so; or NULL.
collinear_columns <- function(matrix, tolerance) {
  decomposition <- qr(matrix, tol = tolerance)
  if (decomposition$rank == ncol(matrix)) return(NULL)
  redundant <- decomposition$pivot[decomposition$rank + 1]
  # Weighing by the columns' lengths keeps their units from deciding which are named.
  lengths <- sqrt(colSums(matrix^2))
  parts <- abs(qr.coef(decomposition, matrix[, redundant])) * lengths
  list(
    redundant = colnames(matrix)[redundant],
    partners = colnames(matrix)[which(parts > 10 * tolerance * lengths[redundant])],
    others = colnames(matrix)[decomposition$pivot[-seq_len(decomposition$rank + 1)]]
  )
}

further_collinear <- function(found) {
  if (length(found$others) > 0) paste0(" Also redundant: ", list_names(found$others), ".")
}

check_outcomes_not_collinear <- function(outcomes) {
  complete <- outcomes[stats::complete.cases(outcomes), , drop = FALSE]
  if (nrow(complete) <= 2 * ncol(complete)) return(invisible())
  found <- collinear_columns(scale(complete, scale = FALSE), 1e-7)
  if (is.null(found)) return(invisible())
  problem <- paste("collinear with", list_names(found$partners))
  if (length(found$partners) == 0) problem <- "constant in the rows that have every outcome or indicator"
  stop_spatlatent(
    "The column `", found$redundant, "` is ", problem, ".", further_collinear(found),
    advice = "Leave it out of `formula`."
  )
}

check_terms_not_collinear <- function(matrix, name, terms) {
  found <- collinear_columns(matrix, 1e-6)
  if (is.null(found)) return(invisible())
  partners <- setdiff(found$partners, "(Intercept)")
  term <- terms[match(found$redundant, colnames(matrix))]
  stop_spatlatent(
    "In `", name, "`, `", found$redundant, "` is constant or collinear with ",
    if (length(partners) > 0) list_names(partners) else "other terms", ".", further_collinear(found),
    advice = if (term == found$redundant) {
      "Remove it, or centre it if its values are large and close together."
    } else {
      paste0("Remove its term, `", term, "`, or merge levels that have few rows.")
    }
  )
}
