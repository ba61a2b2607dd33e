# Runs the named benchmarks, or all of them, and prints their figures: make bench BENCH="article".
benchmarks <- c(source("tools/bench/mixture.R")$value, source("tools/bench/factor.R")$value)
options(width = 150)

chosen <- commandArgs(trailingOnly = TRUE)
stopifnot(all(chosen %in% names(benchmarks)))
cat(R.version.string, "on", parallel::detectCores(), "cores\n")
for (name in if (length(chosen) > 0) chosen else names(benchmarks)) {
  cat("\n==", name, "\n")
  print(benchmarks[[name]](), digits = 3, row.names = FALSE)
}
