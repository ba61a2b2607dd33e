# Runs the named benchmarks, or all of them, and prints their figures: make bench BENCH="article".
source("tools/choose.R")
files <- paste0(c("real", "mixture", "factor", "partition", "survey", "counts", "workflow", "kernels"), ".R")
run_chosen(file.path("tools/bench", files))
