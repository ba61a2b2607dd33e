# The check for undefined names follows neither testthat's helpers nor source(), so load them.
library(testthat)
library(spatlatent)
scripts <- Sys.glob(c("tests/testthat/helper-*.R", "tools/choose.R", "tools/bench/*.R", "tools/validate/*.R"))
for (file in scripts[basename(scripts) != "run.R"]) source(file)

# Measuring complexity is slow, so .lintr skips expressions with too few branches to reach the limit.
lints <- lintr::lint_dir(".", pattern = "\\.(R|Rmd)$")
print(lints)
if (length(lints) > 0) quit(status = 1)
