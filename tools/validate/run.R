# Runs the named studies, or all of them, and prints their figures: make validate STUDY="scallops".
source("tools/choose.R")
future::plan(future::multisession)
models <- c("mixture", "factor", "partition", "survey")
files <- paste0(c("calibration", models, "regions", "sparse", "design", paste0("alarms-", models)), ".R")
run_chosen(file.path("tools/validate", files))
