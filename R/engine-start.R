oldest_java <- 17

# `process` is the id of the R process that first used the JVM, `chosen` the user's options at that time,
# and `sharers` the number of workers on this machine, if this is one.
jvm <- new.env(parent = emptyenv())

java_advice <- function(system = Sys.info()[["sysname"]]) {
  steps <- switch(system,
    Windows = " for the same processor as R, set JAVA_HOME to its folder",
    Darwin = " for the same processor as R, check that `/usr/libexec/java_home` or JAVA_HOME names it",
    " (on Debian or Ubuntu, default-jre-headless), run `R CMD javareconf`"
  )
  paste0("Install Java ", oldest_java, " or later", steps, ", and restart R.")
}

# Starts the JVM at first use, so that loading the package neither needs Java nor fixes its heap.
start_engine <- function() {
  if (identical(jvm$process, Sys.getpid())) return(invisible())
  if (!is.null(jvm$process) || inherits_jvm()) {
    stop_spatlatent(
      "Java cannot run in a forked R process, such as parallel::mclapply() starts.",
      advice = "Use `cores` for the chains, or future::plan(future::multisession) for several fits."
    )
  }
  jar <- system.file("java", "spatlatent.jar", package = "spatlatent")
  if (!nzchar(jar)) {
    stop_spatlatent("The engine's jar is missing.", advice = "Install spatlatent again.")
  }
  check_java_version(start_jvm())
  rJava::.jaddClassPath(jar)
  jvm$process <- Sys.getpid()
}

# Whether this is a forked child of a process in which another package had started Java.
inherits_jvm <- function() {
  isNamespaceLoaded("rJava") && isNamespaceLoaded("parallel") && .Platform$OS.type == "unix" &&
    isTRUE(rJava::.jniInitialized) && get("isChild", asNamespace("parallel"))()
}

# Returns the JVM's version.
start_jvm <- function() {
  # Loading an old rJava sets the option, so it is read first.
  jvm$chosen <- chosen_java_options()
  with_java_advice(loadNamespace("rJava"))
  options <- if (!isTRUE(rJava::.jniInitialized)) jvm_options(jvm$chosen)
  with_java_advice({
    if (rJava::.jinit(parameters = options) < 0) stop("the JVM refused its options")
    rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
  })
}

with_java_advice <- function(code) {
  tryCatch(code, error = function(error) {
    reason <- trimws(utils::tail(strsplit(conditionMessage(error), "\n")[[1]], 1))
    stop_spatlatent("Java could not be started: ", reason, advice = java_advice())
  })
}

# Where R CMD check allows two cores, the JVM must size its own threads by that and not by the machine.
jvm_options <- function(chosen) {
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  ours <- c(accepted_heap_options(chosen, jvm$sharers %||% 1), collector_option(chosen))
  check_java_options(chosen, ours)
  c(ours, compiler_options(chosen), chosen, if (limited) "-XX:ActiveProcessorCount=2")
}

# The engine's garbage dies young, so no collector pauses for long. The default one adds work to every store
# of a reference, and to the compiler's load. A JVM that is given two collectors does not start.
collector_option <- function(chosen) {
  if (!may_set_option(chosen, "-XX:([+-]Use[A-Za-z0-9]+GC|[+]AggressiveHeap)")) "-XX:+UseSerialGC"
}

# By default the compiler spends seconds on methods that are seldom called, and on copies of large ones, while
# the samplers wait in slow code. The thresholds are six times HotSpot's. Another JVM may lack these
# options, and rJava hangs if one is refused.
compiler_options <- function(chosen) {
  if (may_set_option(chosen, "-XX:(Tier4|InlineSmallCode)")) return(NULL)
  paste0("-XX:", c(
    "Tier4InvocationThreshold=30000", "Tier4MinInvocationThreshold=3600", "Tier4CompileThreshold=90000",
    "Tier4BackEdgeThreshold=240000", "InlineSmallCode=1000", "+IgnoreUnrecognizedVMOptions"
  ))
}

# Whether the user's options match a pattern, or name a file that could.
may_set_option <- function(chosen, pattern) {
  given <- c(chosen, Sys.getenv(java_option_variables))
  any(grepl(paste0(pattern, "|-XX:(Flags|VMOptionsFile)="), given))
}

# The option `java.parameters`, unless it is only the default that rJava before 1.0-13 sets on loading.
chosen_java_options <- function() {
  options <- getOption("java.parameters")
  from_rjava <- identical(options, "-Xmx512m") && !identical(options, jvm$chosen) &&
    isNamespaceLoaded("rJava") && package_version(getNamespaceVersion("rJava")) < "1.0-13"
  if (!from_rjava) options
}

check_java_version <- function(version) {
  major <- as.integer(sub("\\..*", "", sub("^1\\.", "", version)))
  if (major < oldest_java) {
    stop_spatlatent(
      "spatlatent needs Java ", oldest_java, " or later, but R is using Java ", major, ".",
      advice = java_advice()
    )
  }
}
