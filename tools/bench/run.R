# Runs the named benchmarks, or all of them, and prints their figures: make bench BENCH="article".
source("tools/choose.R")
kinds <- c("real", "mixture", "factor", "partition", "survey", "counts", "claims", "workflow", "kernels")
run_chosen(file.path("tools/bench", paste0(kinds, ".R")))
