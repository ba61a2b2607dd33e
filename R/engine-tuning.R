# Whether the engine will tune these saved chains again, since they lack the stamp of today's tuning.
needs_retuning <- function(state) {
  !isTRUE(state[["chain0.tuningVersion"]] == engine_call("Run", "I", "tuningVersion"))
}

# The value at which the engine switches from one way to another; its `Threshold` lists the names.
engine_threshold <- function(name) {
  engine_call("Switches", "D", "threshold", name)
}
