# Each file ends in a named list of functions that return a table. This runs those named on the
# command line, or all of them.
run_chosen <- function(files) {
  tasks <- unlist(lapply(files, function(file) source(file)$value))
  options(width = 150)
  chosen <- commandArgs(trailingOnly = TRUE)
  stopifnot(all(chosen %in% names(tasks)))
  cat(R.version.string, "on", parallel::detectCores(), "cores\n")
  for (name in if (length(chosen) > 0) chosen else names(tasks)) {
    cat("\n==", name, "\n")
    print(tasks[[name]](), digits = 4, row.names = FALSE)
  }
}

for_each <- function(values, measure) {
  do.call(rbind, lapply(values, measure))
}
