# Each model's hot kernel beside a floor, by JMH. The Java tests' *Benchmark classes say what both are.
for (model in c("mixture", "factor", "partition", "survey")) source(paste0("tools/bench/", model, ".R"))

write_problem <- function(name, fit) {
  engine <- asNamespace("spatlatent")
  arrays <- lapply(engine$flat_arrays(engine$model_arrays(fit)), function(values) I(as.double(values)))
  jsonlite::write_json(
    list(spec = fit$spec, arrays = arrays, draw = I(fit$run$state$chain0.draw)),
    file.path("out", "kernels", paste0(name, ".json")), auto_unbox = TRUE, digits = NA, na = "string"
  )
}

bench_kernels <- function() {
  dir.create("out/kernels", showWarnings = FALSE, recursive = TRUE)
  brief <- function(fitter, ...) suppressWarnings(fitter(..., chains = 1, iter = 60, seed = 1))
  map <- north_carolina()
  counties <- spatlatent::area_graph(spData::e80_queen)
  write_problem("mixture", brief(
    spatlatent::spatial_mixture, article_formula, article_data(map, 1), "county", map$graph
  ))
  write_problem("factor", brief(spatlatent::spatial_factor, ~., simulated_areas(counties, 1), "id", counties))
  write_problem("partition", brief(
    spatlatent::spatial_partition, score ~ 1, six_hundred_schools(), partition = article_cohesion(4),
    sweeps = 10
  ))
  write_problem("survey", brief(spatlatent::factor_mixture, ~., article_survey()))
  stopifnot(system(paste(
    "cd java && mvn --batch-mode --quiet test-compile dependency:build-classpath",
    "-Dmdep.outputFile=../out/kernels/classpath"
  )) == 0)
  libraries <- readLines("out/kernels/classpath", warn = FALSE)
  path <- paste("java/target/classes", "java/target/test-classes", libraries, sep = .Platform$path.sep)
  system2("java", c("-cp", path, "org.openjdk.jmh.Main -foe true -rff out/kernels/times.csv"), stdout = FALSE)
  times <- utils::read.csv("out/kernels/times.csv")
  kernels <- endsWith(times$Benchmark, "kernel")
  data.frame(
    benchmark = times$Benchmark[kernels], microseconds = times$Score[kernels], floor = times$Score[!kernels],
    ratio = times$Score[kernels] / times$Score[!kernels]
  )
}

list(kernels = bench_kernels)
