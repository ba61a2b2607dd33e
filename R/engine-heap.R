# The Java heap: how large to make it, and whether a job fits in it.

# The engines on a machine share this much of its memory. R needs the rest for the draws.
heap_percent <- 50

smallest_heap_mb <- 512

# The JVM's options for the heap, or none if the user has sized it. The JVM works out the bytes, since it
# knows the memory of every system and container. HotSpot raises a heap that is below the initial size.
heap_options <- function(chosen, sharers) {
  if (may_set_option(chosen, "-Xmx|-XX:(MaxHeapSize|M(ax|in)RAM)")) return(character())
  # Java would reserve half of a limited address space, and leave too little for its own code and threads.
  limit <- if (is.na(free_address_space())) {
    # Whole thousandths are written alike whatever the decimal mark.
    thousandths <- as.integer(ceiling(1000 * heap_percent / sharers))
    sprintf("-XX:MaxRAMPercentage=%d.%03d", thousandths %/% 1000L, thousandths %% 1000L)
  } else {
    sprintf("-Xmx%.0fm", max(smallest_heap_mb, (free_memory() - jvm_address_space) / 2^21 / sharers))
  }
  has_start <- may_set_option(chosen, "-Xms|-XX:(Initial|Min)HeapSize")
  c(limit, if (!has_start) paste0("-Xms", smallest_heap_mb, "m"))
}

# OpenJ9 refuses a share that is below the initial size, and then gets that size as its whole heap.
accepted_heap_options <- function(chosen, sharers) {
  options <- heap_options(chosen, sharers)
  least <- paste0(c("-Xms", "-Xmx"), smallest_heap_mb, "m")
  may_be_less <- sharers > 1 || free_memory() * heap_percent / 100 < 2^20 * smallest_heap_mb
  if (least[1] %in% options && may_be_less && !is.null(java_refusal(options))) least else options
}

# About what a JVM reserves beside its heap.
jvm_address_space <- 4 * 2^30

heap_size <- function() {
  engine_call("Heap", "D", "size")
}

# The least bytes that all chains share, for the data as they arrive and as they are stored; and that each
# needs for its state, draw and own arrays.
heap_needs <- function(fit) {
  columns <- ncol(fit$outcomes) + sum(vapply(fit$regressors, function(regressors) ncol(regressors$matrix), 0))
  shared <- 2 * as.double(length(fit$rows)) * columns
  8 * c(shared = shared, chain = 2 * nrow(fit$variables) + chain_numbers(fit))
}

check_heap <- function(needed, verb = "needs at least") {
  if (needed > heap_size()) {
    stop_spatlatent(
      "This model ", verb, " ", describe_bytes(needed), " of Java heap, and ",
      if (!is.null(jvm$sharers)) "a worker ", "has ", describe_bytes(heap_size()), ".",
      advice = heap_advice(needed), class = "spatlatent_memory"
    )
  }
}

heap_advice <- function(needed) {
  paste0(
    "In a new R session, set options(java.parameters = \"-Xmx", max(2, ceiling(2 * needed / 2^30)),
    "g\") before all else, if the machine has that much memory. Fewer `chains` need less.",
    if (isTRUE(jvm$sharers > 1)) " With fewer workers, each has more."
  )
}
