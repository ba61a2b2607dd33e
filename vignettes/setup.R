# Settings that the vignettes share, and the helpers with which their prose quotes results.
knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4)
options(digits = 3, width = 90)

# The figures are installed with the package, so they are kept small. The website's need not be.
if (Sys.getenv("IN_PKGDOWN") != "true") knitr::opts_chunk$set(dpi = 72)
if (Sys.getenv("IN_PKGDOWN") != "true" && nzchar(Sys.which("pngquant"))) {
  knitr::knit_hooks$set(pngquant = knitr::hook_pngquant)
  knitr::opts_chunk$set(pngquant = "64")
}

# The prose quotes results, so a vignette cannot go on without running its code.
needs <- function(...) {
  absent <- Filter(function(package) !requireNamespace(package, quietly = TRUE), c(...))
  if (length(absent) > 0) knitr::knit_exit(paste("To build this vignette, install", toString(absent)))
}

number <- function(x, digits = 0) formatC(x, format = "f", digits = digits, big.mark = ",")
percent <- function(x, digits = 0) paste0(number(100 * x, digits), "%")

# These take a row with the columns mean, lower and upper, and a function that formats them.
span <- function(row, as = number, ...) paste(as(row$lower, ...), "to", as(row$upper, ...))
estimate <- function(row, as = number, ...) {
  paste0(as(row$mean, ...), " (95% interval ", span(row, as, ...), ")")
}

parameter <- function(fit, name) summary(fit, variables = name)

# The same columns, from a posterior::rvar or from one of a fit's log ratios.
of_draws <- function(draws) {
  ends <- stats::quantile(posterior::draws_of(draws), c(0.025, 0.975), names = FALSE)
  data.frame(mean = mean(draws), lower = ends[1], upper = ends[2])
}
ratio <- function(fit, name) exp(parameter(fit, name)[c("mean", "lower", "upper")])
