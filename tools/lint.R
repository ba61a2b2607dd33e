# The check for undefined names follows neither testthat's helpers nor source(), so load them.
library(testthat)
library(spatlatent)
benchmarks <- setdiff(Sys.glob("tools/bench/*.R"), "tools/bench/run.R")
for (file in c(Sys.glob("tests/testthat/helper-*.R"), benchmarks)) source(file)

lints <- lintr::lint_dir(".", pattern = "\\.(R|Rmd)$")
print(lints)
if (length(lints) > 0) quit(status = 1)
