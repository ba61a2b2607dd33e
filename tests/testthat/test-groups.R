school_fit <- function(data = school_data(5), ..., formula = y ~ x, groups = "school", iter = 60) {
  unconverged(spatial_mixture(
    formula, data, "district", field = field_iid(), groups = groups, chains = 2, iter = iter, seed = 1, ...
  ))
}

test_that("one component matches lmer(), for schools as areas and as groups", {
  skip_unless_long_tests()
  for (package in c("lme4", "mlmRev")) skip_if_not_installed(package)
  exam <- mlmRev::Exam
  theirs <- lme4::lmer(normexam ~ standLRT + sex + (1 | school), exam)
  table <- coef(summary(theirs))
  for (effects in list(list(area = "school", field = field_iid()), list(groups = "school", field = NULL))) {
    fit <- do.call(spatial_mixture, c(
      list(normexam ~ standLRT + sex, exam, components = 1, chains = 2, iter = 900, warmup = 100, seed = 1),
      effects
    ))
    ours <- summary(fit)
    expect_lt(max(abs(ours$mean[1:3] - table[, 1]) / table[, 2]), 0.15)
    expect_equal(ours$sd[1:3] / table[, 2], rep(1, 3), tolerance = 0.1, ignore_attr = TRUE)
    expect_lt(max(abs(ours$mean[4:5] - rev(as.data.frame(lme4::VarCorr(theirs))$vcov)) / ours$sd[4:5]), 0.3)
    schools <- summary(fit, variables = if (is.null(effects$groups)) "phi" else "group")
    expect_lt(max(abs(schools$mean - lme4::ranef(theirs)$school[, 1]) / schools$sd), 0.2)
  }
})

test_that("predictions are for all groups, a named one, or a new one", {
  data <- school_data(5)
  fit <- school_fit(data, iter = 300)
  value <- function(name) as.matrix(fit, variables = name)[, 1]
  mean_at <- function(effect) {
    means <- sapply(1:2, function(k) {
      value(sprintf("beta[%d,y,(Intercept)]", k)) + value(sprintf("phi[%d,y,2]", k)) +
        effect * value(sprintf("group[%d,y,5]", k))
    })
    odds <- value("gamma[2,(Intercept)]") + value("psi[2,2]") + effect * value("group_psi[2,5]")
    spread <- outer((1 - effect) * sqrt(value("group_tau2[2]")), qnorm(ppoints(2000)))
    mean(means[, 1] + rowMeans(plogis(odds + spread)) * (means[, 2] - means[, 1]))
  }
  new <- data.frame(x = 0, district = 2, school = c(NA, 5, 99))
  expect_message(predicted <- predict(fit, new), "not fitted: \"99\". Each is predicted as a new group")
  expect_equal(predicted$mean[1:2], c(mean_at(0), mean_at(1)), tolerance = 1e-3)
  expect_equal(predicted$mean[2], mean_at(1))
  expect_equal(predict(fit, new[1, 1:2])$mean, predicted$mean[1])
  expect_gt(predicted$upper[3] - predicted$lower[3], 1.3 * (predicted$upper[1] - predicted$lower[1]))
  expect_message(unseen <- predict(fit, data.frame(x = 0, district = 99)), "as a new area")
  average <- suppressMessages(predict(fit, data.frame(x = 0)))
  expect_gt(unseen$upper - unseen$lower, average$upper - average$lower)
  expect_equal(predict(fit)$mean, fitted(fit))
  own <- predict_probability(fit, lower = 2.5)$mean
  replicated <- rowMeans(simulate(fit, 300, seed = 1) > 2.5)
  expect_lt(max(abs(own - replicated)), 0.15)
  expect_true(all(c("group_Lambda[2,y,y]", "group_tau2[2]") %in% summary(fit)$variable))
  expect_match(capture.output(fit), "24 of `school`", all = FALSE)
})

test_that("an area's chance is averaged over its schools, in any family", {
  data <- transform(school_data(), z = y + rep_len(c(-1, 0.3, 1.2, -0.4, 0), 192))
  new <- data.frame(x = 0, district = 1)
  for (family in c("normal", "t")) {
    fit <- school_fit(data, components = 1, family = family, iter = 40)
    draws <- as.matrix(fit, variables = c("beta", "Sigma", "group_Lambda", "phi", if (family == "t") "nu"))
    expected <- apply(draws, 1, function(draw) {
      gap <- -1.5 - draw[["beta[1,y,(Intercept)]"]] - draw[["phi[1,y,1]"]]
      chance <- function(effect) {
        standard <- (gap - effect * sqrt(draw[["group_Lambda[1,y,y]"]])) / sqrt(draw[["Sigma[1,y,y]"]])
        dnorm(effect) * pt(standard, if (family == "t") draw[["nu[1]"]] else Inf)
      }
      integrate(chance, -Inf, Inf)$value
    })
    expect_equal(predict_probability(fit, new, upper = -1.5)$mean, mean(expected), tolerance = 1e-3)

    # Given one outcome, the other's density is the ratio of two that are each averaged over the schools.
    both <- school_fit(data, formula = cbind(y, z) ~ x, components = 1, family = family, iter = 40)
    both <- replace_draws(both, draws_at(both, draws = 20))
    density <- function(...) predict_density(both, new, ...)$mean
    expect_equal(
      density(grid = list(y = 1), given = c(z = 0.5)),
      density(grid = list(y = 1, z = 0.5)) / density(grid = list(z = 0.5))
    )
  }
})

test_that("where the groups are the areas, an area's effect is the sum of its two", {
  fit <- short_fit(groups = "place", formula = u ~ x, iter = 200)
  value <- function(name) as.matrix(fit, variables = name)[, 1]
  effects <- area_effects(fit)
  at <- function(parameter, area) effects[effects$parameter == parameter & effects$area == area, ]
  expect_equal(at("phi", "g")$mean[2], mean(value("phi[2,u,g]") + value("group[2,u,g]")))
  expect_equal(at("psi", "g")$sd, sd(value("psi[2,g]") + value("group_psi[2,g]")))
  # This area has no rows, and so an independent part that is unknown.
  variance <- var(value("phi[1,u,f]")) + mean(value("group_Lambda[1,u,u]"))
  expect_equal(at("phi", "f")$sd[1]^2, variance, tolerance = 0.3)
})

test_that("an area's shares include its groups' effects", {
  data <- school_data(5)
  fit <- school_fit(data, mixing = ~1)
  draws <- function(base) as.matrix(fit, variables = base)
  odds <- draws("gamma")[, 1] + draws("psi")[, data$district] + draws("group_psi")[, data$school]
  shares <- area_shares(fit)
  expected <- tapply(colMeans(plogis(odds)), data$district, mean)
  expect_equal(shares$mean[shares$component == 2], as.vector(expected))
})

test_that("crossed groups, other families and a map's own areas all fit, and go on exactly", {
  for (family in c("normal", "t")) {
    fit_for <- function(iter) school_fit(groups = I("marker"), family = family, iter = iter, warmup = 20)
    expect_identical(as.matrix(unconverged(extend(fit_for(24), 4))), as.matrix(fit_for(28)))
  }
  both <- short_fit(groups = "place", components = 1)
  expect_true(all(c("Lambda", "group_Lambda") %in% both$variables$base))
  expect_true(all(is.finite(despite(cross_validate(both, 2, iter = 10), "unconverged")$rows$log_density)))
})

test_that("groups that cannot be fitted or told apart are named", {
  data <- transform(school_data(5), pupil = seq_along(y))
  expect_error(school_fit(data, groups = "schol"), "`groups` names the column `schol`")
  for (groups in c("pupil", "district")) {
    expect_warning(school_fit(data, groups = groups, iter = 4), class = "spatlatent_confounded_field")
  }
  data$school[3] <- NA
  expect_message(school_fit(data, iter = 4), "1 with no group")
})
