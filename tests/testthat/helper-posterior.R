posterior_moments <- function(draws) {
  moments <- posterior::summarise_draws(draws, "mean", "mcse_mean", "sd", "mcse_sd")
  data.frame(lapply(moments, as.vector))
}

# An independent sampler takes minutes, so references/ keeps the moments of the draws that `code` gives.
# The code sees only `inputs` and R's own packages, so the digest covers all that can affect it.
reference_moments <- function(name, inputs, code, folder = testthat::test_path("references")) {
  recipe <- bquote(withr::with_seed(1, posterior_moments(.(substitute(code)))))
  inputs$posterior_moments <- posterior_moments
  path <- file.path(folder, paste0(name, "-", digest_of(list(recipe, inputs)), ".csv"))
  if (!file.exists(path)) {
    if (Sys.getenv("SPATLATENT_MAKE_REFERENCES") != "true") {
      stop(
        "The reference ", basename(path), " is missing. If its code or inputs were meant to change, run ",
        "`make references`, or this test with SPATLATENT_MAKE_REFERENCES=true, and commit the new file.",
        call. = FALSE
      )
    }
    moments <- evaluate_apart(recipe, inputs)
    moments[-1] <- signif(moments[-1], 6)
    unlink(list.files(folder, paste0("^", name, "-[0-9a-f]+[.]csv$"), full.names = TRUE))
    utils::write.csv(moments, path, row.names = FALSE)
  }
  utils::read.csv(path)
}

evaluate_apart <- function(code, inputs) {
  scope <- new.env(parent = as.environment("package:stats"))
  confine <- function(input) if (is.function(input)) `environment<-`(input, scope) else input
  eval(code, list2env(lapply(inputs, confine), scope))
}

digest_of <- function(value) {
  path <- withr::local_tempfile()
  writeBin(charToRaw(enc2utf8(paste(tokens_of(value), collapse = "\n"))), path)
  substr(unname(tools::md5sum(path)), 1, 8)
}

# Spells out code or data. deparse() and serialize() would vary with R's version and with `keep.source`.
tokens_of <- function(value) {
  if (is.function(value)) return(tokens_of(call("function", formals(value), body(value))))
  if (is.symbol(value)) return(paste0("`", as.character(value)))
  # The parser gives `function` a fourth element, its source reference.
  if (is.call(value) && identical(value[[1]], quote(`function`))) value <- as.list(value)[1:3]
  elements <- if (is.recursive(value)) {
    unlist(lapply(as.list(value), tokens_of), use.names = FALSE)
  } else if (is.numeric(value)) {
    # Platforms differ in the last digits of simulated data, and in the sign of a zero.
    sprintf("%.8g", value + 0)
  } else {
    paste(value)
  }
  c("(", names(value), dim(value), unlist(dimnames(value)), levels(value), elements, ")")
}

jags_draws <- function(code, data, inits, monitors, iterations) {
  inits <- c(inits, .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
  model <- rjags::jags.model(textConnection(code), data, inits, quiet = TRUE)
  unclass(rjags::coda.samples(model, monitors, iterations, progress.bar = "none")[[1]])
}

# A false alarm once in 150,000 comparisons.
most_standard_errors <- 4.5

# Monte Carlo error widens the comparison, so each side's is bounded, in posterior standard deviations.
# This is the error of a mean of 280 independent draws.
most_monte_carlo_error <- 0.06

expect_same_posterior <- function(draws, theirs) {
  faults <- posterior_faults(posterior_moments(draws), theirs)
  testthat::expect(length(faults) == 0, paste(faults, collapse = "\n"))
}

posterior_faults <- function(ours, theirs) {
  naming <- function(fault, variables) if (length(variables) > 0) paste0(fault, ": ", toString(variables))
  counts <- table(c(ours$variable, theirs$variable), rep(1:2, c(nrow(ours), nrow(theirs))))
  if (any(counts != 1)) return(naming("Not once on each side", rownames(counts)[rowSums(counts != 1) > 0]))
  ours <- ours[match(theirs$variable, ours$variable), ]
  beyond <- function(fault, values, most) {
    naming(fault, sprintf("%s (%.3g)", theirs$variable, values)[is.na(values) | values >= most])
  }
  distance <- function(moment) {
    error <- paste0("mcse_", moment)
    abs(ours[[moment]] - theirs[[moment]]) / sqrt(ours[[error]]^2 + theirs[[error]]^2)
  }
  noise <- function(side) pmax(side$mcse_mean, side$mcse_sd) / theirs$sd
  c(
    beyond("Means differ", distance("mean"), most_standard_errors),
    beyond("Standard deviations differ", distance("sd"), most_standard_errors),
    beyond("Our Monte Carlo error is too large", noise(ours), most_monte_carlo_error),
    beyond("The reference's Monte Carlo error is too large", noise(theirs), most_monte_carlo_error)
  )
}
