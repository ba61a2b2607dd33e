# Five indicators `A` of one thing, and three sharper ones `B` of another.
two_things <- function(n = 400) {
  withr::local_seed(1)
  data.frame(A = rnorm(n) + matrix(rnorm(5 * n), n), B = 3 * rnorm(n) + matrix(rnorm(3 * n), n))
}

# The messages of a short fit's warnings about its data, named by their class, with the fit as an attribute.
misfits <- function(formula, data, ..., field = NULL, fitter = spatial_factor, iter = 300) {
  arguments <- if (identical(fitter, spatial_factor)) list(..., field = field) else list(...)
  messages <- character()
  fit <- withCallingHandlers(
    suppressMessages(do.call(fitter, c(list(formula, data, chains = 1, iter = iter, seed = 1), arguments))),
    spatlatent_warning = function(warning) {
      messages[sub("spatlatent_", "", class(warning)[1])] <<- gsub("\\s+", " ", conditionMessage(warning))
      invokeRestart("muffleWarning")
    }
  )
  structure(messages[names(messages) != "unconverged"], fit = fit)
}

named_in <- function(message) {
  sort(gsub("`", "", regmatches(message, gregexpr("`[[:alnum:].]+`", message))[[1]]))
}

test_that("indicators of a second thing are named, whichever thing has become the index", {
  data <- two_things()
  for (kept in c("A", "B")) {
    own <- startsWith(names(data), kept)
    # A prior that holds the others' loadings at zero decides the mode.
    found <- misfits(~., data, prior = list(lambda = list(variance = ifelse(own, 10, 1e-4))))
    expect_named(found, "unexplained_indicators")
    expect_identical(named_in(found), names(data)[!own])
  }
  expect_output(print(attr(found, "fit")), "measure more than one thing")
  expect_length(misfits(~., data, factors = 2), 0)
})

test_that("they are found with several factors, covariates, missing values and a field", {
  withr::local_seed(1)
  graph <- lattice(15)
  data <- simulate_spatial_factor(data.frame(x = rnorm(225)), graph = graph, parameters = list(
    lambda = diag(3)[rep(1:3, c(4, 4, 2)), ] * rep(c(1.5, 1), c(8, 2)), sigma2 = 0.4, omega = rep(0.8, 3)
  ))
  data[-1] <- lapply(data[-1], function(y) replace(y + 0.5 * data$x, sample(225, 20), NA))
  found <- misfits(
    cbind(y1, y2, y3, y4, y5, y6, y7, y8, y9, y10) ~ x, data, graph = graph, field = field_car(), factors = 2
  )
  expect_match(found[["unexplained_indicators"]], "more than 2 things.*factors = 3")
  expect_identical(named_in(found[["unexplained_indicators"]]), c("y10", "y9"))
  expect_length(misfits(cbind(y1, y2, y3, y4) ~ x, data, graph = graph, field = field_car()), 0)
})

test_that("a misfit that is certain but small, or one unrelated indicator, gives no warning", {
  withr::local_seed(1)
  data <- data.frame(rnorm(4000) + matrix(rnorm(24000), 4000), z = rnorm(4000))
  data[1:2] <- data[1:2] + 0.5 * rnorm(4000)
  found <- misfits(~., data)
  expect_gt(leftover_correlations(attr(found, "fit"), 1:4000)$z[1, 2], 4)
  expect_length(found, 0)
})

test_that("near copies that become the index are named, and precise indicators are not", {
  withr::local_seed(2)
  data <- two_things()[1:4]
  for (noise in c(0.1, 0.4)) {
    found <- misfits(~., transform(data, copy = 5 - A.2 + rnorm(400, sd = noise)))
    expect_named(found, "near_copies")
    expect_identical(named_in(found), c("A.2", "copy"))
  }
  truth <- rnorm(400)
  precise <- data.frame(truth + matrix(rnorm(2000), 400) %*% diag(c(0.2, 0.2, 1, 1, 1)))
  expect_gt(cor(precise)[1, 2], 0.95)
  expect_length(misfits(~., precise), 0)
})

test_that("sizes that the variances do not follow give a warning, and those that they follow do not", {
  withr::local_seed(2)
  data <- transform(two_things()[1:3], m = exp(rnorm(400, 5, 1.5)))
  data$A.1[1:40] <- NA
  found <- misfits(~., data, size = "m", iter = 4000)
  expect_match(found[["size_misfit"]], "do not fall as 1 / `m`.*too narrow for large areas")
  ratio <- as.double(sub(".* have ([0-9.]+) times.*", "\\1", found[["size_misfit"]]))
  expect_lt(abs(log(ratio)), log(2))
  scaled <- function(power) replace(data, 1:3, data[1:3] / data$m^power)
  expect_length(misfits(~., scaled(0.5), size = "m"), 0)
  expect_match(misfits(~., scaled(1), size = "m")[["size_misfit"]], "too narrow for small areas")
  expect_length(misfits(~., transform(data, m = 7), size = "m"), 0)
})

test_that("survey items that repeat each other and become the trait are named", {
  withr::local_seed(1)
  trait <- rnorm(600)
  survey <- data.frame(0.8 * trait + matrix(rnorm(2400), 600) > 0)
  expect_length(misfits(~., survey, components = 1, fitter = factor_mixture), 0)
  survey$twin <- xor(survey$X2, runif(600) < 0.02)
  found <- misfits(~., survey, components = 1, fitter = factor_mixture)
  expect_identical(named_in(found[["near_copies"]]), sort(c("X2", "twin")))
})
