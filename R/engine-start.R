oldest_java <- 17

# `process` is the id of the R process that first used the JVM.
jvm <- new.env(parent = emptyenv())

java_advice <- paste0(
  "Install Java ", oldest_java, " or later (on Debian or Ubuntu, default-jre-headless), ",
  "run `R CMD javareconf`, and restart R."
)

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
  tryCatch(
    {
      loadNamespace("rJava")
      if (rJava::.jinit(parameters = jvm_options()) < 0) stop("the JVM refused its options")
      rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
    },
    error = function(error) {
      reason <- trimws(utils::tail(strsplit(conditionMessage(error), "\n")[[1]], 1))
      stop_spatlatent("Java could not be started: ", reason, advice = java_advice)
    }
  )
}

# Where R CMD check allows two cores, the JVM must size its own threads by that and not by the machine.
jvm_options <- function() {
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  c(getOption("java.parameters"), if (limited) "-XX:ActiveProcessorCount=2")
}

check_java_version <- function(version) {
  major <- as.integer(sub("\\..*", "", sub("^1\\.", "", version)))
  if (major < oldest_java) {
    stop_spatlatent(
      "spatlatent needs Java ", oldest_java, " or later, but R is using Java ", major, ".",
      advice = java_advice
    )
  }
}
