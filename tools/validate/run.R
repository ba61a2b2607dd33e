# Runs the named studies, or all of them, and prints their figures: make validate STUDY="scallops".
source("tools/choose.R")
future::plan(future::multisession)
files <- c("calibration.R", "mixture.R", "sparse.R", "factor.R", "partition.R", "survey.R")
run_chosen(file.path("tools/validate", files))
