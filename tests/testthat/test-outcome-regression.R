short_outcome <- function(first, formula, data, ...) {
  quietly(outcome_regression(first, formula, data, chains = 2, iter = 60, seed = 1, ...))
}

test_that("every latent variable works with every family, a field and a design", {
  withr::local_seed(1)
  survey <- function(...) {
    quietly(
      factor_mixture(
        ~ stove + fridge + tv + video, model_calls$survey[[3]], ..., "district", districts, iter = 100
      )
    )
  }
  firsts <- list(
    factor = model_fit("factor"), mixture = model_fit("mixture"), survey = survey(2, 0, ~1),
    trait = survey(1, 1, ~1)
  )
  for (model in names(firsts)) {
    data <- model_calls[[sub("trait", "survey", model)]][[3]]
    first <- firsts[[model]]
    name <- c(factor = "index", survey = "component", mixture = "component", trait = "trait")[[model]]
    data <- transform(
      data, z = rnorm(nrow(data)), n = 20, cases = rbinom(nrow(data), 20, 0.3), w = 1 + runif(nrow(data))
    )
    calls <- list(
      list(quote(cases), field = field_bym2()),
      list(quote(cases), family = "poisson", exposures = "n", weights = "w"),
      list(quote(cbind(cases, n - cases)), family = "binomial"),
      list(quote(cases > 6), field = field_iid(), weights = "w", psu = "district")
    )
    for (call in calls) {
      formula <- reformulate(paste(name, "* z"), call[[1]])
      fit <- do.call(short_outcome, c(list(first, formula, data), call[-1]))
      # The outcome is noise, so no slope may be far from 0.
      expect_lt(max(abs(coef(fit)[-1]) / summary(fit, variables = "beta")$sd[-1]), 4.5)
      expect_equal(mean(fitted(fit), na.rm = TRUE), mean(fit$outcomes), tolerance = 0.15)
    }
  }
})

test_that("its result is an ordinary fit", {
  first <- model_fit("factor")
  data <- transform(census, deaths = round(households * (crowded + x / 50) / 100))
  file <- withr::local_tempfile()
  fit_for <- function(iter, ...) {
    quietly(outcome_regression(
      first, deaths ~ index + offset(log(households)), data, poisson, field_icar(), chains = 2, iter = iter,
      warmup = 50, seed = 1, ...
    ))
  }
  fit <- fit_for(150, checkpoint = file)
  expect_equal(names(coef(fit)), c("beta[deaths,(Intercept)]", "beta[deaths,index]"))
  expect_identical(as.matrix(fit_for(150, checkpoint = file)), as.matrix(fit))
  expect_equal(as.matrix(quietly(extend(fit_for(100), 50))), as.matrix(fit))
  expect_output(print(fit), "rate ratio")
  expect_equal(predict(fit)$mean * data$households, fitted(fit))
  new <- data.frame(district = "D01", index = 0:1, households = 1)
  rates <- predict(fit, new, summary = FALSE)$draws
  expect_equal(mean(log(rates[2] / rates[1])), coef(fit)[[2]], ignore_attr = TRUE)
  expect_true(is.finite(quietly(glance(fit))$waic))
  expect_gt(predictive_check(fit, "mean", nsim = 100, seed = 1)$p_value, 0.1)
  expect_equal(nrow(prior_table(fit)), nrow(summary(fit)))
  for (type in c("response", "effects", "residuals", "trace")) expect_labelled_plot(plot(fit, type))
  expect_refusal(predict(fit, by = "index"), "names the latent variable")
  expect_refusal(predict(fit, new[-2]), "lacks the column `index`")
  expect_refusal(prior_posterior(fit), "cannot be drawn from its prior")
})

test_that("a component without rows, and a trait that the outcome tells better than the items, are named", {
  withr::local_seed(1)
  trait <- rnorm(300)
  data <- data.frame(item = matrix(0.7 * trait + rnorm(1200), 300) > 0, y = trait + rnorm(300, 0, 0.05))
  data$copy <- trait + rnorm(300, 0, 0.05)
  first <- quietly(factor_mixture(~ item.1 + item.2 + item.3 + item.4, data, 1, seed = 1))
  expect_named(model_concerns(short_outcome(first, y ~ trait + copy, data)), "sharp_outcome")
  expect_null(model_concerns(short_outcome(first, rev(y) ~ trait, data))$sharp_outcome)
  lopsided <- short_outcome(model_fit("survey"), car ~ component, model_calls$survey[[3]])
  lopsided$draws[variable_rows(lopsided, "latent_beta"), ] <- -6
  expect_match(model_concerns(lopsided)$empty[1], "Component 2 has")
})

test_that("a model that it cannot fit is refused, with the cause", {
  first <- model_fit("factor")
  refused <- function(pattern, formula, ..., fit = first, data = census) {
    expect_refusal(short_outcome(fit, formula, data, ...), pattern)
  }
  refused("lacks the latent variable, which for this fit is called `index`", x ~ y)
  refused("Each component has a trait of its own", car ~ trait, fit = model_fit("survey"), data = households)
  refused("must enter as it is", x ~ index + I(index^2))
  refused("must enter as it is", x ~ I(index > 0))
  refused("in an offset", x ~ index + offset(index))
  refused("one at a time", cbind(x, y) ~ index)
  refused("`family` must be", x ~ index, family = "t")
  refused("`area` has no effect", x ~ index, area = "district")
  refused("not in the fit: \"Z\"", x ~ index, data = transform(census, district = "Z"))
  refused("must come from spatial_factor", score ~ index, fit = model_fit("partition"), data = schools)
  refused("must be the data that were fitted", male ~ component, fit = model_fit("mixture"), data = pupils)
  despite(expect_warning(
    suppressMessages(outcome_regression(first, renting ~ index, census, iter = 20)),
    class = "spatlatent_circular"
  ), "unconverged", "divergences")
})
