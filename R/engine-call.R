# The most numbers that cross to or from the engine in one call, to keep its heap small.
batch_numbers <- 2e6

engine_class <- function(name) {
  paste0("spatlatent/bridge/", name)
}

# One of the engine's large objects, made in a job so that Ctrl-C can stop it.
engine_new <- function(class, ...) {
  held <- java_object(class, ...)
  await_job(engine_call(held, "Job", "open"))
  held
}

java_object <- function(class, ...) {
  start_engine()
  translate_java_errors(rJava::.jnew(engine_class(class), ...))
}

# `target` is an object or the name of a bridge class. `returns` is a JNI type or "Job".
engine_call <- function(target, returns, method, ...) {
  start_engine()
  if (is.character(target)) target <- engine_class(target)
  if (returns == "Job") returns <- paste0("L", engine_class("Job"), ";")
  result <- translate_java_errors(rJava::.jcall(target, returns, method, ...))
  if (startsWith(returns, "[")) release_fetched(length(result))
  result
}

fetched <- list2env(list(numbers = 0))

# rJava keeps each fetched array in the Java heap until R next collects, which a large R heap seldom does.
release_fetched <- function(numbers) {
  fetched$numbers <- fetched$numbers + numbers
  if (fetched$numbers < batch_numbers) return()
  fetched$numbers <- 0
  gc(verbose = FALSE, full = FALSE)
}

# rJava would pass a vector of length one as a scalar.
java_doubles <- function(values) {
  start_engine()
  values <- as.double(values)
  if (length(values) == 1) rJava::.jarray(values) else values
}

to_json <- function(values) {
  as.character(jsonlite::toJSON(values, auto_unbox = TRUE))
}

new_inputs <- function(arrays, model = "", spec = list()) {
  inputs <- java_object("Inputs", model, to_json(spec))
  arrays <- flat_arrays(arrays)
  for (i in seq_along(arrays)) engine_call(inputs, "V", "put", names(arrays)[i], java_doubles(arrays[[i]]))
  inputs
}

# Nested lists of arrays become one list, whose names are joined by dots.
flat_arrays <- function(arrays) {
  do.call(c, lapply(arrays, function(value) {
    if (is.list(value)) flat_arrays(value) else if (!is.null(value)) list(value)
  }))
}

# Polls a job, so that R sees an interrupt, and leaves no thread running however it ends.
await_job <- function(job, on_poll = function() NULL) {
  force(job)
  on.exit(engine_call(job, "V", "cancel"))
  while (!engine_call(job, "Z", "await", 100L)) {
    on_poll()
    Sys.sleep(0.001)
  }
  engine_call(job, "[D", "take")
}

# Cuts 1:count into batches whose items, of this many numbers each, fit in one call.
batches <- function(count, numbers_each, most = batch_numbers) {
  size <- max(1, floor(most / numbers_each))
  lapply(seq(1, count, by = size), function(first) first:min(count, first + size - 1))
}

evenly_spaced <- function(count, most) {
  unique(round(seq(1, count, length.out = min(count, most))))
}

translate_java_errors <- function(expr) {
  tryCatch(expr, Throwable = function(error) {
    if (inherits(error, "OutOfMemoryError")) {
      stop_spatlatent(
        "The Java heap is too small for this job.",
        advice = heap_advice(heap_size()), class = c("spatlatent_memory", "spatlatent_engine_error")
      )
    }
    stop_spatlatent(
      "The engine stopped: ", sub("^[[:alnum:]._$]+: ", "", conditionMessage(error)), ".",
      advice = "Look for extreme values in the data, `prior` or `init`.",
      class = "spatlatent_engine_error"
    )
  })
}
