library(testthat)
library(spatlatent)

# CRAN allows a few minutes and two threads, so it gets the quick files.
quick <- "^(area-graph|area-index|checkpoint|criteria|mixture-simulate|saved-formats|summary)$"
test_check("spatlatent", filter = if (!identical(Sys.getenv("NOT_CRAN"), "true")) quick)
