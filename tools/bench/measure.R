# Times one call in a new R process, so that loading packages and starting the JVM are counted.
time_fit <- function(fitter, ...) {
  callr::r(function(fitter, arguments) {
    seconds <- system.time({
      fit <- suppressWarnings(do.call(getExportedValue("spatlatent", fitter), arguments))
    })[["elapsed"]]
    table <- summary(fit)
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM"
    peak_kb <- as.numeric(gsub("\\D", "", grep("VmHWM", status, value = TRUE)))
    data.frame(
      seconds = seconds, iterations = fit$run$warmup + fit$run$sampled, rhat = max(table$rhat),
      ess = min(table$ess_bulk), peak_mb = peak_kb / 1024
    )
  }, list(fitter, list(...)))
}

seconds_of <- function(code) {
  system.time(utils::capture.output(code))[["elapsed"]]
}

smallest_ess <- function(chains) {
  min(posterior::summarise_draws(posterior::as_draws(chains), "ess_bulk")$ess_bulk)
}
