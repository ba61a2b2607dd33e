# The heap in MB of a new process that first runs some code.
heap_after <- function(code, ...) {
  in_new_process(function(code) {
    engine <- asNamespace("spatlatent")
    eval(code)
    engine$heap_size() / 2^20
  }, substitute(code), env = c(callr::rcmd_safe_env(), ...))
}

# Some collectors hold back a few percent of the heap.
expect_heap <- function(actual, expected) expect_equal(actual, expected, tolerance = 0.05)

test_that("the heap is half of the machine's memory, also if rJava was loaded first", {
  sizes <- in_new_process(function() {
    heap <- get("heap_size", asNamespace("spatlatent"))()
    system <- rJava::.jcall(
      "java/lang/management/ManagementFactory", "Ljava/lang/management/OperatingSystemMXBean;",
      "getOperatingSystemMXBean"
    )
    c(heap = heap, machine = rJava::.jcall(system, "J", "getTotalMemorySize")) / 2^20
  })
  expect_heap(sizes[["heap"]], max(512, sizes[["machine"]] / 2))
  expect_equal(heap_after(loadNamespace("rJava")), sizes[["heap"]])
  expect_equal(heap_after(options(java.parameters = "-Dsome=thing")), sizes[["heap"]])
})

test_that("however many workers share a machine, each has 512 MB", {
  expect_heap(heap_after(assign("sharers", 30000, engine$jvm)), 512)
})

test_that("a chosen heap is kept", {
  expect_heap(heap_after(options(java.parameters = "-Xmx512m")), 512)
  expect_heap(heap_after(NULL, JAVA_TOOL_OPTIONS = "-Xmx100m"), 100)
  expect_heap(heap_after(rJava::.jinit(parameters = "-Xmx200m")), 200)
  for (chosen in c("-Xmx1g", "-XX:MaxHeapSize=1g", "-XX:MaxRAMPercentage=10")) {
    expect_length(heap_options(chosen, 1), 0)
  }
  expect_false(any(grepl("-Xms", heap_options("-Xms2g", 1))))
})

test_that("the serial collector runs unless the user chose another", {
  first_collector <- function(chosen = NULL, ...) {
    in_new_process(function(chosen) {
      options(java.parameters = chosen)
      get("heap_size", asNamespace("spatlatent"))()
      beans <- rJava::.jcall(
        "java/lang/management/ManagementFactory", "Ljava/util/List;", "getGarbageCollectorMXBeans"
      )
      rJava::.jcall(rJava::.jcall(beans, "Ljava/lang/Object;", "get", 0L), "S", "getName")
    }, chosen, env = c(callr::rcmd_safe_env(), ...))
  }
  expect_equal(first_collector(), "Copy")
  expect_match(first_collector("-XX:+UseG1GC"), "^G1")
  expect_match(first_collector(JAVA_TOOL_OPTIONS = "-XX:+UseParallelGC"), "^PS")
})

test_that("the compiler is tuned unless the user tuned it", {
  inlining_limit <- function(chosen = NULL) {
    in_new_process(function(chosen) {
      options(java.parameters = chosen)
      get("heap_size", asNamespace("spatlatent"))()
      runtime <- rJava::.jcall(
        "java/lang/management/ManagementFactory", "Ljava/lang/management/RuntimeMXBean;", "getRuntimeMXBean"
      )
      given <- rJava::.jcall(rJava::.jcall(runtime, "Ljava/util/List;", "getInputArguments"), "S", "toString")
      regmatches(given, gregexpr("InlineSmallCode=[0-9]+", given))[[1]]
    }, chosen)
  }
  expect_equal(inlining_limit(), "InlineSmallCode=1000")
  expect_equal(inlining_limit("-XX:InlineSmallCode=3000"), "InlineSmallCode=3000")
})

test_that("a bad option is named, and can be corrected in the same session", {
  bad <- list("-Xmx1gig", c("-Dfine=1", "-XX:MaxHeepSize=1g"), "-Xmx1g -Xss4m", c("-Xms2g", "-Xmx1g"), 4)
  said <- in_new_process(function(bad) {
    lapply(c(bad, "-Xmx300m"), function(chosen) {
      options(java.parameters = chosen)
      tryCatch(get("heap_size", asNamespace("spatlatent"))() / 2^20, spatlatent_error = conditionMessage)
    })
  }, bad)
  for (i in 1:4) {
    expect_match(said[[i]], paste0("\"", rev(bad[[i]])[1], "\" in `java.parameters`"), fixed = TRUE)
  }
  expect_match(said[[5]], "java.parameters)` must be text", fixed = TRUE)
  expect_heap(said[[6]], 300)
})

test_that("a bad option in the environment is named", {
  withr::local_envvar(JAVA_TOOL_OPTIONS = "-XX:+UseSerialGCC")
  expect_refusal(jvm_options("-Dfine=1"), "JAVA_TOOL_OPTIONS=")
})

test_that("a Java that will not raise a small share gets the least heap outright", {
  expect_identical(accepted_heap_options(NULL, 30000), heap_options(NULL, 30000))
  local_internal("java_refusal", function(options) "-Xms too large for -Xmx")
  expect_setequal(accepted_heap_options(NULL, 30000), c("-Xms512m", "-Xmx512m"))
})

test_that("a share of the memory is written as Java reads it", {
  skip_if_not(is.na(free_address_space()), "the address space is limited")
  withr::local_options(OutDec = ",")
  expect_equal(heap_options(NULL, 3), c("-XX:MaxRAMPercentage=16.667", "-Xms512m"))
})

test_that("a survey whose rare levels could outgrow the heap is refused before warm-up, and no other", {
  skip_unless_long_tests()
  results <- in_new_process(function() {
    options(java.parameters = "-Xmx128m")
    set.seed(1)
    even <- as.data.frame(lapply(stats::setNames(nm = LETTERS[1:4]), function(item) {
      sample(rep(letters[1:15], 30))
    }))
    rare <- transform(even, A = replace(A, 1:2, "rare"))
    lapply(list(even = even, rare = rare), function(answers) {
      tryCatch(
        suppressWarnings(spatlatent::factor_mixture(~., answers, iter = 4, seed = 1)), error = identity
      )
    })
  })
  expect_s3_class(results$even, "spatlatent_fit")
  expect_s3_class(results$rare, "spatlatent_memory")
  expect_match(conditionMessage(results$rare), "likely to need [0-9]+ MB of Java heap, and has 1.. MB")
  expect_match(conditionMessage(results$rare), "-Xmx2g")
})
