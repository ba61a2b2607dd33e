# A JVM that refuses its options hangs rJava, and cannot be started again in the same process. So any that
# are in doubt are first tried on the `java` program.

java_option_variables <- c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")

# An option can make Java wait, as for a debugger, and that is no refusal.
java_trial_seconds <- 20

# Leaves out our compiler options, one of which would hide a misspelling.
check_java_options <- function(chosen, ours) {
  if (!is.null(chosen) && (!is.character(chosen) || anyNA(chosen))) {
    stop_argument("options(java.parameters)", "text such as \"-Xmx4g\"", chosen)
  }
  chosen <- chosen[nzchar(chosen)]
  variables <- Filter(nzchar, Sys.getenv(java_option_variables))
  refusal <- if (length(chosen) + length(variables) > 0) java_refusal(c(ours, chosen))
  if (is.null(refusal)) return(invisible())
  # An option may need those before it.
  first <- Position(function(count) !is.null(java_refusal(c(ours, chosen[seq_len(count)]))), 0:length(chosen))
  culprit <- if (isTRUE(first > 1)) {
    paste0("the option \"", chosen[first - 1], "\" in `java.parameters`")
  } else if (length(variables) > 0) {
    paste0("the environment's ", paste0(names(variables), "=\"", variables, "\"", collapse = " or "))
  } else {
    paste("to start with", list_values(c(ours, chosen), most = Inf))
  }
  stop_spatlatent(
    "Java refuses ", culprit, ": ", refusal,
    advice = "Correct it and try again. Give each option on its own, as in c(\"-Xmx2g\", \"-Xss4m\").",
    class = "spatlatent_java_option"
  )
}

# What Java says against some options, or NULL if it starts or there is no program to ask.
java_refusal <- function(options) {
  program <- java_program()
  if (is.na(program)) return(NULL)
  said <- suppressWarnings(system2(
    program, shQuote(c(options, "-version")), stdout = TRUE, stderr = TRUE, timeout = java_trial_seconds
  ))
  timed_out <- 124
  if ((attr(said, "status") %||% 0) %in% c(0, timed_out)) return(NULL)
  general <- "^(Picked up|Error: (Could not create|A fatal)|Error occurred during|$)"
  c(grep(general, said, value = TRUE, invert = TRUE), "it gives no reason.")[1]
}

# The program of the Java that rJava loads: on Linux R puts its library on the path, and elsewhere rJava
# follows JAVA_HOME.
java_program <- function() {
  folders <- strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1]]
  homes <- c(dirname(dirname(folders[file.exists(file.path(folders, "libjvm.so"))])), Sys.getenv("JAVA_HOME"))
  programs <- Sys.which(c(file.path(homes[nzchar(homes)], "bin", "java"), "java"))
  unname(programs[nzchar(programs)][1])
}
