test_that("loading the package does not start Java", {
  expect_false(in_new_process(function() {
    library(spatlatent)
    isNamespaceLoaded("rJava")
  }))
})

test_that("an old Java gives advice", {
  expect_refusal(check_java_version("1.8"), "needs Java 17 or later, but R is using Java 8.*Install Java 17")
  expect_refusal(check_java_version("11"), "using Java 11")
  expect_silent(check_java_version("25"))
})

test_that("advice on Java names only what the system has", {
  expect_match(java_advice("Linux"), "R CMD javareconf")
  expect_match(java_advice("Darwin"), "/usr/libexec/java_home")
  expect_match(java_advice("Windows"), "set JAVA_HOME")
  expect_false(grepl("javareconf|Debian", java_advice("Windows")))
})

test_that("a Java that cannot be loaded gives advice", {
  library <- withr::local_tempdir()
  file.copy(find.package("rJava"), library, recursive = TRUE)
  unlink(file.path(library, "rJava", "libs"), recursive = TRUE)
  error <- in_new_process(function(library) {
    .libPaths(c(library, .libPaths()))
    tryCatch(spatlatent::area_graph(1 - diag(2)), error = identity)
  }, library)
  expect_s3_class(error, "spatlatent_error")
  expect_match(conditionMessage(error), "Java could not be started.*Install Java 17")
})

test_that("a heap that is too small gives advice", {
  error <- in_new_process(function() {
    options(java.parameters = "-Xmx24m")
    data <- data.frame(y = stats::rnorm(3e5), x = stats::rnorm(3e5))
    tryCatch(spatlatent::spatial_mixture(y ~ x, data, field = NULL), error = identity)
  })
  expect_s3_class(error, "spatlatent_error")
  expect_match(conditionMessage(error), "heap is too small.*java.parameters")
})

test_that("a forked child stops with advice", {
  skip_on_os("windows")
  error <- in_new_process(function() {
    spatlatent::area_graph(1 - diag(2))
    job <- parallel::mcparallel(tryCatch(spatlatent::area_graph(1 - diag(2)), error = conditionMessage))
    parallel::mccollect(job)[[1]]
  })
  expect_match(error, "forked R process")
})

test_that("every class in the jar is ours or relocated, and it is small", {
  jar <- system.file("java", "spatlatent.jar", package = "spatlatent")
  classes <- grep("\\.class$", utils::unzip(jar, list = TRUE)$Name, value = TRUE)
  expect_identical(unique(sub("/.*", "", classes)), "spatlatent")
  expect_lt(file.size(jar), 5e6)
})

test_that("fetched draws leave the Java heap even if R has no need to collect", {
  skip_unless_long_tests()
  withr::local_envvar(R_VSIZE = "2G", R_NSIZE = "20M")
  draws <- in_new_process(function() {
    options(java.parameters = "-Xmx96m")
    areas <- data.frame(a = sin(1:5000), b = cos(1:5000), c = sqrt(1:5000))
    ncol(suppressWarnings(
      spatlatent::spatial_factor(~., areas, field = NULL, prior_only = TRUE, iter = 1000, warmup = 0)
    )$draws)
  })
  expect_equal(draws, 4000)
})
