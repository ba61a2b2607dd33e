# Runs the named studies, or all of them, and prints their figures: make validate STUDY="scallops".
source("tools/choose.R")
future::plan(future::multisession)
models <- c("mixture", "factor", "partition", "survey")
studies <- c("calibration", models, "regions", "counts", "sparse", "design", "claims", "comparisons")
studies <- c(studies, paste0("alarms-", models))
files <- paste0(studies, ".R")
run_chosen(file.path("tools/validate", files))
