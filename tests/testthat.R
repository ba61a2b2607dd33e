library(testthat)
library(spatlatent)

test_check("spatlatent")
