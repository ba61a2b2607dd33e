# Calls a function in a new R process. The default heap, which is `heap = NULL`, follows the machine and
# would hide any growth in what a fit needs.
with_heap <- function(code, arguments, heap = "-Xmx512m", timeout = Inf) {
  callr::r(function(code, arguments, heap) {
    options(java.parameters = heap)
    do.call(code, arguments, quote = TRUE)
  }, list(`environment<-`(code, globalenv()), arguments, heap), timeout = timeout)
}

# Times one call in a new R process, so that loading packages and starting the JVM are counted.
time_fit <- function(fitter, ..., heap = "-Xmx512m", timeout = Inf, with_glance = FALSE) {
  with_heap(function(fitter, arguments, with_glance) {
    seconds <- system.time({
      fit <- suppressWarnings(do.call(getExportedValue("spatlatent", fitter), arguments))
      if (with_glance) suppressWarnings(spatlatent::glance(fit))
    })[["elapsed"]]
    table <- summary(fit)
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM"
    peak_kb <- as.numeric(gsub("\\D", "", grep("VmHWM", status, value = TRUE)))
    data.frame(
      seconds = seconds, iterations = fit$run$warmup + fit$run$sampled, rhat = max(table$rhat),
      ess = min(table$ess_bulk), peak_mb = peak_kb / 1024
    )
  }, list(fitter, list(...), with_glance), heap, timeout)
}

seconds_of <- function(code) {
  system.time(utils::capture.output(code))[["elapsed"]]
}

smallest_ess <- function(chains) {
  min(posterior::summarise_draws(posterior::as_draws(chains), "ess_bulk")$ess_bulk)
}
