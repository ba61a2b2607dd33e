# A main piece of six areas, a detached pair and an island. "f" has no rows.
small_weights <- function() {
  ids <- letters[1:9]
  weights <- matrix(0, 9, 9, dimnames = list(ids, ids))
  weights[cbind(c(1, 1, 2, 2, 3, 4, 5, 7), c(2, 3, 3, 4, 5, 5, 6, 8))] <- c(1, 2, 1, 0.5, 1, 1, 1, 1.5)
  weights + t(weights)
}

small_parameters <- list(
  beta = list(cbind(u = c(0, 1), v = c(1, -0.5)), cbind(u = c(6, 0.5), v = c(5, 1))),
  Sigma = list(matrix(c(1, 0.5, 0.5, 1.5), 2), matrix(c(1.5, -0.4, -0.4, 1), 2)),
  Lambda = list(matrix(c(0.5, 0.2, 0.2, 0.4), 2), diag(0.3, 2)),
  gamma = list(c(0.3, 0.8)),
  tau2 = 0.5
)

small_data <- function(rows = 240, seed = 1, parameters = small_parameters) {
  withr::local_seed(seed)
  data <- data.frame(place = sample(letters[c(1:5, 7:9)], rows, replace = TRUE), x = stats::rnorm(rows))
  simulate_spatial_mixture(~x, data, "place", small_weights(), parameters)
}

# Evaluates a fit that is too short to converge, without the warning that says so.
unconverged <- function(fit) {
  despite(fit, "unconverged")
}

# Evaluates code without the warnings of some kinds, which a test's small or odd data rightly give.
despite <- function(code, ...) {
  suppressWarnings(code, classes = paste0("spatlatent_", c(...)))
}

short_fit <- function(data = small_data(), ..., formula = cbind(u, v) ~ x, graph = small_weights(),
                      chains = 2, iter = 60, seed = 1) {
  unconverged(spatial_mixture(formula, data, "place", graph, chains = chains, iter = iter, seed = seed, ...))
}

# Row 3 lacks one outcome, and row 5 is left out.
gappy_data <- function() {
  data <- small_data()
  data$u[3] <- NA
  data$x[5] <- NA
  data
}

gappy_fit <- local({
  fit <- NULL
  function() fit <<- fit %||% suppressMessages(short_fit(gappy_data()))
})

named_draws <- function(fit, variables = c("beta", "Sigma", "gamma", "phi", "psi")) {
  unclass(posterior::as_draws_matrix(fit, variables = variables))
}

# A two-component fit's law of (u, v) under one draw, from the public parameter names alone.
row_law <- function(draw, x, place) {
  value <- function(...) draw[[paste0(...)]]
  effect <- function(...) if (is.na(place)) 0 else value(..., place, "]")
  odds <- exp(value("gamma[2,(Intercept)]") + x * value("gamma[2,x]") + effect("psi[2,"))
  lapply(1:2, function(k) {
    list(
      weight = c(1, odds)[k] / (1 + odds),
      mean = vapply(c("u", "v"), function(y) {
        value("beta[", k, ",", y, ",(Intercept)]") + x * value("beta[", k, ",", y, ",x]") +
          effect("phi[", k, ",", y, ",")
      }, 0),
      sigma = matrix(draw[paste0("Sigma[", k, c(",u,u]", ",u,v]", ",u,v]", ",v,v]"))], 2)
    )
  })
}

# Each component's weight times its density of the observed outcomes.
weighted_densities <- function(law, y) {
  seen <- !is.na(y)
  vapply(law, function(part) {
    part$weight * mvtnorm::dmvnorm(y[seen], part$mean[seen], part$sigma[seen, seen, drop = FALSE])
  }, 0)
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "spatlatent_error")
}

# Runs a function in a new R process, which has no JVM yet.
in_new_process <- function(code, ..., env = callr::rcmd_safe_env()) {
  testthat::skip_on_cran()
  callr::r(code, list(...), env = env, timeout = 120)
}

# The calls behind some of the files in saved/.
saved_example <- function(model, data, checkpoint) {
  arguments <- switch(model,
    mixture = list(spatial_mixture, cbind(a, b) ~ w, data, "place", small_weights()),
    factor = list(spatial_factor, ~ a + b + w, data[!duplicated(data$place), ], "place", small_weights()),
    partition = list(spatial_partition, cbind(a, b) ~ w, data, field = field_gp()),
    skewed = list(
      spatial_mixture, cbind(a, b) ~ w, data, "place", small_weights(), sparse_components(3),
      family = "skew_t", skew_field = field_car(), varying = ~w
    ),
    survey = list(
      factor_mixture, ~ a + item + flag + cut(b, c(-Inf, -1, 1, Inf), ordered_result = TRUE), data, 2,
      mixing = ~w, area = "place", graph = small_weights()
    )
  )
  settings <- list(chains = 2, iter = 25, warmup = 20, seed = 1, checkpoint = checkpoint)
  suppressWarnings(do.call(arguments[[1]], c(arguments[-1], settings)))
}

skip_unless_long_tests <- function() {
  skip_if_not(Sys.getenv("SPATLATENT_LONG_TESTS") == "true", "it is long; `make test-all` runs it")
}
