# Two components must put the middle one of three clumps with the left one or with the right one.
clumps <- data.frame(y = rep(c(-6, 0, 6.03), each = 60) + qnorm(ppoints(60)))

clump_fit <- function(...) spatial_mixture(y ~ 1, clumps, field = NULL, seed = 1, ...)

two_modes <- local({
  fit <- NULL
  function() fit <<- fit %||% clump_fit()
})

clump_means <- function(fit) summary(fit, variables = "beta")$mean

test_that("modes of known mass get those weights", {
  deviance <- function(p) {
    first <- plogis(p[5]) * dnorm(clumps$y, p[1], exp(p[3]))
    -sum(log(first + plogis(-p[5]) * dnorm(clumps$y, p[2], exp(p[4]))))
  }
  laplace_log_mass <- function(start) {
    mode <- optim(start, deviance, method = "BFGS", hessian = TRUE)
    -mode$value - determinant(mode$hessian)$modulus[1] / 2
  }
  # The modes are mirror images but for the shift of one clump, so the prior is the same in both.
  expected <- plogis(laplace_log_mass(c(-3, 6, 1, 0, 0.7)) - laplace_log_mass(c(-6, 3, 0, 1, -0.7)))
  expect_gt(expected, 0.6)
  modes <- posterior_modes(expect_silent(two_modes()))
  expect_equal(attr(modes, "method"), "mass")
  expect_lt(max(abs(attr(modes, "weights") - c(expected, 1 - expected))), 0.05)
  expect_equal(lapply(modes, clump_means), list(c(-3, 6), c(-6, 3)), tolerance = 0.1, ignore_attr = TRUE)
  expect_true(all(vapply(modes, function(mode) glance(mode)$converged, NA)))
})

test_that("summaries are the heaviest mode's, and print() says how the modes differ", {
  fit <- two_modes()
  expect_equal(as.list(quietly(glance(fit))[c("converged", "modes")]), list(converged = TRUE, modes = 2))
  expect_equal(summary(fit), summary(posterior_modes(fit)[[1]]))
  expect_output(print(fit), "2 modes, weighed by posterior probability.*beta.*Converged")
  expect_output(print(posterior_modes(model_fit("mixture"))), "one mode")
})

test_that("a trait that only runs the other way is not shown as a difference between modes", {
  fit <- model_fit("survey")
  draws <- draws_at(fit)
  loadings <- variable_rows(fit, "lambda", 1)
  draws[loadings, ] <- -draws[loadings, ]
  moved <- variable_rows(fit, "mu")[2]
  draws[moved, ] <- draws[moved, ] + 0.01
  modes <- structure(
    list(fit, replace_draws(fit, draws)), weights = c(0.5, 0.5), method = "mass", class = "spatlatent_modes"
  )
  expect_match(utils::capture.output(print(modes))[4], fit$variables$name[moved], fixed = TRUE)
})

test_that("predictions, criteria and replicates mix the modes", {
  fit <- two_modes()
  modes <- posterior_modes(fit)
  mixed <- function(result) drop(sapply(modes, result) %*% attr(modes, "weights"))
  chance <- function(fit) predict_probability(fit, clumps[1, , drop = FALSE], upper = c(y = -5))$mean
  expect_gt(abs(chance(modes[[1]]) - chance(modes[[2]])), 0.05)
  expect_equal(chance(fit), mixed(chance), tolerance = 0.02)
  densities <- function(fit) colMeans(exp(pointwise_log_lik(fit)))
  expect_equal(densities(fit), mixed(densities), tolerance = 0.02)
  expect_gt(quietly(criteria(fit))$p_waic, 3 * criteria(modes[[1]])$p_waic)
  low <- function(fit) mean(unlist(simulate(fit, 400, seed = 1)) < -5)
  expect_equal(low(fit), mixed(low), tolerance = 0.05)
})

test_that("extend() runs each mode further, within its walls", {
  fit <- two_modes()
  longer <- extend(fit, 100)
  sampled <- function(fit) vapply(posterior_modes(fit), function(mode) mode$run$sampled, 0)
  expect_equal(sampled(longer), sampled(fit) + 100)
  expect_equal(longer$modes$weights, fit$modes$weights, tolerance = 0.1)
})

test_that("a run that stops among its modes resumes from its checkpoint", {
  path <- withr::local_tempfile()
  local({
    local_internal("with_log_mass", function(...) stop("stopped"))
    expect_error(clump_fit(checkpoint = path), "stopped")
  })
  expect_named(readRDS(path)$run$parts, c("below", "above"))
  resumed <- suppressMessages(clump_fit(checkpoint = path))
  expect_equal(lapply(mode_fits(resumed), draws_at), lapply(mode_fits(two_modes()), draws_at))
})

test_that("a mode that warm-up left behind gets a run of its own", {
  start <- list(beta = c(-3, 6), Sigma = c(10, 1))
  rival <- original_draws(posterior_modes(two_modes())[[2]])[, 1]
  usual <- warm_up
  local_internal("warm_up", function(sampler, run, ...) {
    run <- usual(sampler, run, ...)
    if (run$seed == 1) run$discarded <- cbind(rival)
    run
  })
  expect_equal(clump_fit(init = start)$modes$weights, two_modes()$modes$weights, tolerance = 0.1)
})

test_that("a wall through one mode does not hold, and leaves the posterior whole", {
  call <- function() {
    spatial_mixture(u ~ x, small_data(), components = 1, family = "t", field = NULL, seed = 1)
  }
  whole <- call()
  walls <- 0
  local_internal("reason_to_part", function(judged, fit, control, run) {
    if (!is.null(run$walls) || !is.null(run$searched)) return(NULL)
    walls <<- walls + 1
    sample <- sketch_draws(fit, run$draws, control$chains, 1)
    normal <- stats::prcomp(sample$sketches)$rotation[, 1]
    heights <- drop(sample$sketches %*% normal)
    plane <- list(normal = normal, heights = heights, middle = stats::median(heights))
    wall_sides(plane, sample, NULL, control$chains)
  })
  expect_equal(draws_at(call()), draws_at(whole))
  # Slow chains would pass the first trial.
  local_internal("leaks", function(...) FALSE)
  expect_equal(draws_at(call()), draws_at(whole))
  expect_equal(walls, 2)
})

test_that("a valley is found between two groups of draws, and not within one", {
  sample <- function(gap, seed) {
    sketches <- withr::with_seed(seed, matrix(stats::rt(2000 * 30, 5), 2000))
    sketches[1:300, 1:2] <- sketches[1:300, 1:2] + gap
    list(sketches = sketches, chain = rep(1:4, each = 500))
  }
  expect_equal(sum(vapply(1:20, function(seed) !is.null(parting_plane(sample(0, seed))), NA)), 0)
  plane <- parting_plane(sample(5, 1))
  expect_gt(mean((plane$heights > plane$middle) == (1:2000 <= 300)), 0.98)
})
