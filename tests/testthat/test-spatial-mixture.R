bases <- function(fit) unique(sub("\\[.*", "", summary(fit)$variable))

test_that("parameters have their documented names", {
  fit <- short_fit(formula = u ~ 1, mixing = ~x)
  expect_identical(summary(fit)$variable, c(
    "beta[1,u,(Intercept)]", "beta[2,u,(Intercept)]", "Sigma[1,u,u]", "Sigma[2,u,u]", "Lambda[1,u,u]",
    "Lambda[2,u,u]", "gamma[2,(Intercept)]", "gamma[2,x]", "tau2[2]"
  ))
  expect_named(summary(fit), c("variable", "mean", "sd", "lower", "upper", "rhat", "ess_bulk", "ess_tail"))
  expect_s3_class(fit, c("spatlatent_mixture", "spatlatent_fit"), exact = TRUE)
})

test_that("each submodel has only its own parameters, none of them constant", {
  submodels <- list(
    list(list(components = 1), c("beta", "Sigma", "Lambda")),
    list(list(field = NULL), c("beta", "Sigma", "gamma")),
    list(list(mixing_field = NULL), c("beta", "Sigma", "Lambda", "gamma")),
    list(list(field = NULL, mixing_field = field_icar()), c("beta", "Sigma", "gamma", "tau2")),
    list(list(field = field_car()), c("beta", "Sigma", "Lambda", "gamma", "tau2", "xi", "zeta"))
  )
  for (submodel in submodels) {
    fit <- do.call(short_fit, submodel[[1]])
    expect_identical(bases(fit), submodel[[2]])
    expect_true(is.finite(coda::gelman.diag(coda::as.mcmc.list(fit))$mpsrf))
  }
  names <- summary(short_fit(diagonal = "Lambda"))$variable
  expect_identical(grep(",u,v]", names, value = TRUE), c("Sigma[1,u,v]", "Sigma[2,u,v]"))
  expect_false(any(grepl(",u,v]", summary(short_fit(diagonal = c("Sigma", "Lambda")))$variable)))
})

test_that("intrinsic fields sum to zero on the largest piece alone", {
  psi <- named_draws(gappy_fit(), "psi")
  phi <- named_draws(gappy_fit(), "phi")
  expect_lt(max(abs(rowSums(psi[, 1:6])), abs(rowSums(phi[, 28:33]))), 1e-10)
  expect_gt(sd(rowSums(psi[, 7:8])), 0.01)
})

test_that("the order of the rows changes nothing but the order of the results", {
  data <- small_data()
  order <- rev(seq_len(nrow(data)))
  fit <- short_fit(data)
  shuffled <- short_fit(data[order, ])
  expect_equal(summary(shuffled), summary(fit), tolerance = 1e-4)
  expect_equal(fitted(shuffled), fitted(fit)[order, ], tolerance = 1e-4)
})

test_that("rows that cannot be used are counted and keep their place", {
  expect_message(fit <- short_fit(gappy_data()), "Left out 1 of 240 rows: 1 with no `x`")
  expect_identical(nobs(fit), 239L)
  expect_output(print(fit), "239 rows, 1 with missing values; 1 left out")
  expect_output(print(fit), "1 detached piece, 1 island; 1 area without rows")
  expect_identical(which(is.na(cluster_labels(fit))), 5L)
  expect_identical(which(is.na(residuals(fit)[, "u"])), c(3L, 5L))
})

test_that("names and labels stay text", {
  data <- small_data()
  ids <- c("{stop('x')}", "a,b", "[c]", "\"d\"", "\u00e9", letters[6:9])
  data$place <- ids[match(data$place, letters)]
  names(data)[names(data) == "u"] <- "test {score}"
  graph <- area_graph(small_weights(), id = ids)
  fit <- short_fit(data, formula = cbind(`test {score}`, half = v / 2) ~ ., graph = graph)
  expect_identical(unique(area_effects(fit)$area), ids)
  expect_identical(predict(fit, data[1, ])$outcome, c("test {score}", "half"))
  expect_refusal(predict(fit, data.frame(x = 0, place = "{stop('y')}")), "\\{stop\\('y'\\)\\}")
})

test_that("polygons with one row each supply their own graph", {
  skip_if_not_installed("spdep")
  counties <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)
  fit_with <- function(...) {
    unconverged(spatial_mixture(log(BIR74) ~ 1, counties, ..., components = 1, iter = 20, seed = 1))
  }
  by_name <- area_effects(fit_with(area = "NAME"))
  expect_identical(by_name$area, counties$NAME)
  expect_identical(area_effects(fit_with())$mean, by_name$mean)
})

test_that("bad data are refused, by column and value", {
  data <- small_data()
  refused <- function(pattern, ..., formula = cbind(u, v) ~ x) {
    expect_refusal(short_fit(transform(data, ...), formula = formula), pattern)
  }
  refused("`u` is Inf in row 4", u = replace(u, 4, Inf))
  refused("`x` is -Inf in row 7", x = replace(x, 7, -Inf))
  refused("`log\\(x\\)` is NaN in row 2", x = replace(abs(x), 2, -1), formula = u ~ log(x))
  refused("`log\\(u\\)` is NaN in row 2", u = replace(abs(u), 2, -1), formula = log(u) ~ x)
  refused("`v` must be numeric, but is of class factor", v = cut(v, 3))
  refused("`v` is constant", v = 3)
  refused("`v` has no observed values", v = NA)
  refused("`v` is collinear with `u`", v = 2 * u + 1)
  refused("determine the column `v` exactly", v = 2 * x)
  refused("`w` is constant or collinear", w = 2 * x, formula = u ~ x + w)
  refused("`w` in `formula` has only the value \"k\"", w = "k", formula = u ~ w)
  refused("`x` in `formula` holds numbers as text", x = sub(".", ",", round(x, 2), fixed = TRUE))
  refused("column `z`, which `data` does not have", formula = u ~ z)
  refused("`place` of `data` has ids that are not in the graph: \"zz\"", place = replace(place, 1, "zz"))
})

test_that("bad arguments are refused, by name", {
  expect_refusal(short_fit(components = 1.5), "`components` must be a whole number from 1 to 30, not 1.5")
  expect_refusal(short_fit(warmup = 60), "`iter` \\(60\\) leaves no draw")
  expect_refusal(short_fit(thinn = 2), "Unknown argument: `thinn`.*Did you mean \"thin\"")
  expect_refusal(short_fit(field = "icar"), "`field` must be field_icar")
  expect_refusal(short_fit(formula = ~x), "`formula` must be a formula such as")
  expect_refusal(short_fit(graph = NULL), "needs a `graph`")
  expect_refusal(spatial_mixture(u ~ x, small_data(), graph = small_weights()), "`area` must name")
  expect_refusal(spatial_mixture(u ~ x, small_data(), "plaec", small_weights()), "Did you mean \"place\"")
})

test_that("bad priors are refused, by part", {
  refused <- function(prior, pattern) expect_refusal(short_fit(prior = prior), pattern)
  refused("flat", "`prior` must be NULL")
  refused(list(xi = c(lower = 0)), "`names\\(prior\\)` must be among .* not \"xi\"")
  refused(list(beta = list(sd = 1)), "not \"sd\"")
  refused(list(beta = list(mean = 1:3)), "`prior\\$beta\\$mean` must be one number, 2")
  refused(list(Sigma = list(df = 1)), "`prior\\$Sigma\\$df` must be a number above 1")
  refused(list(Lambda = list(scale = matrix(c(1, 2, 2, 1), 2))), "positive definite")
  refused(list(tau2 = c(rate = 0)), "`prior\\$tau2\\$rate` must be a positive number")
})
