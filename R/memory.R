# Refuses, before sampling, a job that cannot fit. The estimates are lower bounds, so that no job is
# refused that would have run.

# The draws are held as sampled and as aligned.
draw_copies <- 2

# The draws of each chain that a run is sure to keep.
kept_draws <- function(control) {
  if (is.null(control$iter)) 100 else (control$iter - control$warmup) %/% control$thin
}

check_memory <- function(fit, control, draws) {
  needed <- 8 * draw_copies * nrow(fit$variables) * control$chains * as.double(draws)
  if (needed > free_memory()) {
    thin <- control$thin * ceiling(2 * needed / free_memory())
    thinner <- paste0("Set `thin` to ", thin, ", or lower `iter`.")
    stop_spatlatent(
      "The draws would need ", describe_bytes(needed), " of memory, and ", describe_bytes(free_memory()),
      " is free.",
      advice = if (is.null(control$iter)) "Use fewer `chains`." else thinner, class = "spatlatent_memory"
    )
  }
  needed <- heap_needed(fit, control$chains)
  if (needed > heap_size()) {
    stop_spatlatent(
      "This model needs at least ", describe_bytes(needed), " of Java heap, and has ",
      describe_bytes(heap_size()), ".",
      advice = heap_advice(needed), class = "spatlatent_memory"
    )
  }
}

# The data as they arrive and as they are stored, and each chain's state, draw and own arrays.
heap_needed <- function(fit, chains) {
  columns <- ncol(fit$outcomes) + sum(vapply(fit$designs, function(design) ncol(design$matrix), 0))
  own <- model_parts(fit)$chain_numbers %||% function(fit) 0
  8 * (2 * as.double(length(fit$rows)) * columns + chains * (2 * nrow(fit$variables) + own(fit)))
}

# The numbers in a Hamiltonian step's metric: two sums of the information, and a factor with its indices.
metric_numbers <- function(areas, columns, globals) {
  as.double(areas) * columns * (4 * globals + 5 * columns) + 3 * globals^2
}

heap_size <- function() {
  engine_call("Heap", "D", "size")
}

heap_advice <- function(needed) {
  paste0(
    "In a new R session, set options(java.parameters = \"-Xmx", max(2, ceiling(3 * needed / 2^30)),
    "g\") before all else. Fewer `chains` need less."
  )
}

describe_bytes <- function(bytes) {
  if (bytes < 2^30) sprintf("%.0f MB", bytes / 2^20) else sprintf("%.1f GB", bytes / 2^30)
}

# The bytes that R may still take: the least that the option, R itself and Linux allow.
free_memory <- function() {
  number_in <- function(file, pattern) {
    lines <- if (file.access(file, 4) == 0) grep(pattern, readLines(file), value = TRUE) else character()
    as.double(regmatches(lines[1], regexpr("[0-9]+", lines[1])))[1]
  }
  used <- 1024 * number_in("/proc/self/status", "^VmSize")
  min(
    getOption("spatlatent.memory", Inf), 2^20 * mem.maxVSize(),
    1024 * number_in("/proc/meminfo", "^MemAvailable"),
    number_in("/sys/fs/cgroup/memory.max", "^[0-9]"),
    number_in("/proc/self/limits", "^Max address space +[0-9]") - used,
    na.rm = TRUE
  )
}
