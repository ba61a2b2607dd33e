lints <- lintr::lint_dir(".", pattern = "\\.(R|Rmd)$")
print(lints)
if (length(lints) > 0) quit(status = 1)
