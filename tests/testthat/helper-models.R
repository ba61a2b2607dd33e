# A call for each model on the simulated example data, as a function and its arguments.
model_calls <- list(
  mixture = list(
    spatial_mixture, cbind(math, reading) ~ lunch, pupils[seq(1, 3000, by = 10), ], "district", districts
  ),
  factor = list(spatial_factor, ~ crowded + unemployed + no_car + renting, census, "district", districts),
  partition = list(spatial_partition, score ~ education, schools[1:60, ]),
  survey = list(
    factor_mixture, ~ stove + fridge + tv + toilet_type + roof, households[seq(1, 2000, by = 8), ], 2,
    area = "district", graph = districts
  )
)

quietly <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "spatlatent_warning"))
}

fit_model <- function(model, ..., chains = 2, iter = 150, warmup = 50, seed = 1) {
  call <- model_calls[[model]]
  quietly(
    do.call(call[[1]], c(call[-1], list(chains = chains, iter = iter, warmup = warmup, seed = seed, ...)))
  )
}

model_fit <- local({
  fits <- list()
  function(model) fits[[model]] <<- fits[[model]] %||% fit_model(model)
})

# A mixture of one component and no field is a regression, for which much is known exactly.
regression_data <- function(rows = 60) {
  withr::local_seed(1)
  data <- data.frame(x = stats::rnorm(rows), place = rep_len(letters[1:9], rows))
  data$y <- 1 + 2 * data$x + stats::rnorm(rows)
  data
}

regression_fit <- function(data = regression_data(), formula = y ~ x, ...) {
  quietly(
    spatial_mixture(formula, data, "place", small_weights(), components = 1, field = NULL, seed = 1, ...)
  )
}

expect_labelled_plot <- function(plot) {
  testthat::expect_s3_class(plot, "ggplot")
  built <- testthat::expect_no_warning(ggplot2::ggplot_build(plot))
  testthat::expect_gt(sum(vapply(built$data, nrow, 0L)), 0)
  testthat::expect_false(any(grepl("\\.data", unlist(plot$labels[c("x", "y")]))))
}
