# Runs the named studies, or all of them, and prints their figures: make validate STUDY="scallops".
source("tools/choose.R")
run_chosen(file.path("tools/validate", c("mixture.R", "partition.R", "survey.R")))
