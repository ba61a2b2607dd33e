thin_fit <- function(...) {
  despite(short_fit(small_data(24), iter = 4, ...), "empty", "few_rows", "tied_value", "divergences")
}

test_that("with under four rows an area the default is one component", {
  expect_message(fit <- thin_fit(), "24 rows in 7 areas.*one component is fitted")
  expect_identical(fit$draws, thin_fit(components = 1)$draws)
  expect_equal(short_fit(small_data(32), iter = 4)$spec$components, 2)
  expect_equal(expect_silent(thin_fit(field = NULL))$spec$components, 2)
})

test_that("more components have the field in the weights alone, unless both fields are named", {
  kinds <- function(fit) vapply(regression_fields(fit$spec), `[[`, "", "kind")
  expect_message(fit <- thin_fit(components = 2, field = field_car()), "in the weights alone")
  expect_equal(kinds(fit), c(mixingField = "car"))
  expect_false(any(c("phi", "Lambda") %in% fit$variables$base))
  expect_message(expect_equal(thin_fit(mixing = ~1)$spec$components, 2), "in the weights alone")
  both <- expect_silent(thin_fit(components = 2, field = field_icar(), mixing_field = field_iid()))
  expect_equal(kinds(both), c(field = "icar", mixingField = "iid"))
  expect_equal(kinds(thin_fit(components = 2, mixing_field = NULL)), c(field = "icar"))
})

test_that("slopes vary by the kind of field that the means have", {
  kind <- function(...) short_fit(components = 1, varying = ~x, iter = 4, ...)$spec$varyingField$kind
  expect_equal(kind(field = field_iid(), graph = NULL), "iid")
  expect_equal(kind(field = field_iid(), varying_field = field_car()), "car")
  expect_equal(kind(field = NULL), "icar")
})

test_that("an argument that has no effect under another is refused", {
  refuses <- function(pattern, ...) {
    expect_error(short_fit(...), pattern, class = "spatlatent_unused_argument")
  }
  refuses("`mixing` has no effect with one component", components = 1, mixing = ~x)
  refuses("`mixing_field` has no effect with one component", components = 1, mixing_field = field_iid())
  refuses("`varying_field` has no effect without `varying`", varying_field = field_iid())
  refuses("`skew_field` has no effect without a skewed", skew_field = field_iid())
  refuses("`diagonal` has no effect on `Lambda`", diagonal = c("Sigma", "Lambda"), field = NULL)
  refuses("`diagonal` has no effect with one outcome", formula = u ~ x, diagonal = "Sigma")
  one <- list(beta = list(0), Sigma = list(1))
  simulated <- function(...) simulate_spatial_mixture(~1, data.frame(x = 1:5), ...)
  expect_refusal(simulated(parameters = one, mixing = ~x), "`mixing` has no effect")
  expect_refusal(simulated(parameters = c(one, xi = 0.5)), "xi` has no effect")
})

test_that("a grid and update() go on without an argument that one component cannot use", {
  data <- small_data()
  grid <- suppressWarnings(fit_grid(
    spatial_mixture, u ~ 1, data, mixing = ~x, field = NULL, chains = 1, iter = 20, seed = 1,
    vary = list(components = 1:2)
  ))
  expect_true(all(is.finite(as.data.frame(grid)$waic)))
  fit <- unconverged(spatial_mixture(u ~ 1, data, mixing = ~x, field = NULL, chains = 1, iter = 20, seed = 1))
  expect_message(single <- unconverged(update(fit, components = 1)), "`mixing` has no effect")
  expect_equal(single$spec$components, 1)
})

test_that("an old checkpoint's call gives the model that it gave then", {
  arguments <- list(
    log(pmin(exp(u), 30)) ~ x, small_data(24), "place", small_weights(), field = field_car(), varying = ~x,
    limits = list(`log(pmin(exp(u), 30))` = c(-Inf, 3.4012))
  )
  given <- argument_frame(spatial_mixture, arguments)
  today <- suppressMessages(check_mixture_call(given))$fit
  released <- released_model(today, given, 3)
  expect_equal(c(today$spec$components, released$spec$components), 1:2)
  expect_equal(c(released$spec$field$kind, released$spec$varyingField$kind), c("car", "icar"))
  expect_equal(c(any(limit_sides(today) != 0), any(limit_sides(released) != 0)), c(TRUE, FALSE))
  expect_equal(released$prior$tau2, inverse_gamma_prior(1, 0.1))
  expect_equal(released$prior$Lambda, inverse_wishart_prior(2, cbind(today$least_squares$variances / 50), 0))
})
