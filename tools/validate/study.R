library(spatlatent)

# Runs each row of `cases` under a seed of its own, on the plan's workers, and binds what `run` gives to
# that row. A study that is stopped resumes from its folder, which goes once the study ends.
over_cases <- function(name, cases, run) {
  folder <- file.path("out", "validate", name)
  dir.create(dirname(folder), showWarnings = FALSE, recursive = TRUE)
  results <- simulation_study(
    nrow(cases), function(i) run(cases[i, , drop = FALSE]), seed = 1, checkpoint = folder
  )
  results <- data.frame(cases[results$replicate, , drop = FALSE], results[-1], row.names = NULL)
  utils::write.csv(results, paste0(folder, ".csv"), row.names = FALSE)
  unlink(folder, recursive = TRUE)
  results
}

cases_of <- function(...) {
  expand.grid(..., stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE)
}

# A row for each combination of the columns `by`, in their order in the table.
summarise_by <- function(table, by, summarise) {
  key <- do.call(paste, table[by])
  for_each(unname(split(table, factor(key, unique(key)))), function(part) {
    data.frame(part[1, by, drop = FALSE], summarise(part), row.names = NULL)
  })
}

standard_error <- function(values) {
  stats::sd(values) / sqrt(length(values))
}

warned <- function(results) {
  sum(!is.na(results$problem))
}
