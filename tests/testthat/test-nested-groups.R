# Simulated patients of five clinics in each of twelve regions. The clinics' numbers start again in each.
clinic_data <- function(own = 0.8, shared = 0, seed = 1) {
  withr::local_seed(seed)
  data <- expand.grid(patient = 1:6, clinic = 1:5, region = 1:12)
  data$code <- 10 * data$region + data$clinic
  effects <- rnorm(200, 0, own)[data$code] + shared * c(-1, 1, 0, -0.5, 0.5)[data$clinic]
  cbind(data, y = effects + rnorm(12)[data$region] + rnorm(360))
}

clinic_fit <- function(data, groups, field = field_iid(), ...) {
  suppressWarnings(classes = "spatlatent_unconverged", spatial_mixture(
    y ~ 1, data, "region", components = 1, field = field, groups = groups, chains = 2, iter = 60, seed = 1,
    ...
  ))
}

group_count <- function(...) {
  length(suppressMessages(clinic_fit(...))$groups$ids)
}

test_that("numbers that start again give the fit of unique ones, in any order of the rows", {
  data <- clinic_data()
  expect_message(
    fit <- clinic_fit(data[360:1, ], "clinic"), "60 different groups.*groups = I\\(\"clinic\"\\)"
  )
  expect_no_message(unique <- clinic_fit(data, "code"))
  expect_equal(summary(fit), summary(unique))
  expect_output(print(fit), "60 of `clinic` within `region`")
  expect_equal(
    summary(fit, variables = "group[1,y,7:2]")$mean, summary(unique, variables = "group[1,y,72]")$mean
  )

  new <- data.frame(region = c(7, 3, 3, 3), clinic = c(2, 2, NA, 9), code = c(72, 32, NA, "3:9"))
  nowhere <- data.frame(region = NA, clinic = c(2, NA))
  expect_match(capture_messages(averaged <- predict(fit, nowhere)), "averaged over in row 1\\.", all = FALSE)
  expect_equal(averaged$mean[1], averaged$mean[2])
  expect_message(predicted <- predict(fit, new), "not fitted: \"3:9\"")
  expect_equal(predicted, suppressMessages(predict(unique, new)))
  expect_equal(predict(fit, new[1, "region", drop = FALSE]), predict(unique, new[1, "region", drop = FALSE]))
  expect_refusal(
    suppressMessages(predict(fit, new["clinic"])), "without their `region`: 2, 9 in rows 1, 2, 4"
  )
})

test_that("either reading can be asked for, without a message", {
  data <- clinic_data()
  for (groups in list(I("clinic"), ~ I(clinic))) {
    expect_no_message(fit <- checked(clinic_fit(data, groups)))
    expect_identical(fit$groups[c("column", "ids")], list(column = "clinic", ids = as.character(1:5)))
  }
  for (groups in list(c("region", "clinic"), ~ region:clinic, ~ region / clinic)) {
    expect_no_message(fit <- checked(clinic_fit(clinic_data(0, 1), groups)))
    expect_length(fit$groups$ids, 60)
  }
})

test_that("groups are nested without a field, and in strata", {
  data <- clinic_data()
  expect_equal(group_count(data, "clinic", field = NULL), 60)
  sampled <- suppressMessages(checked(
    spatial_mixture(
      y ~ 1, data, components = 1, field = NULL, groups = "clinic", psu = "clinic", strata = "region"
    )
  ))
  expect_length(sampled$groups$ids, 60)
  expect_refusal(
    group_count(transform(data, region = replace(region, 9, NA)), "clinic", NULL), "missing in row 9"
  )
})

test_that("groups stay crossed if they have one effect everywhere, or few rows away from home", {
  for (seed in 1:5) {
    expect_equal(group_count(clinic_data(0, 1, seed), "clinic"), 5)
    expect_equal(group_count(clinic_data(0.8, 0, seed), "clinic"), 60)
    # The first clinic may be the worst in every region, and still another in each.
    expect_equal(group_count(clinic_data(0.8, 1, seed), "clinic"), 60)
  }
  travelling <- transform(clinic_data(), region = ifelse(patient == 1, region %% 12 + 1, region))
  expect_message(fit <- checked(clinic_fit(travelling, "code")), "same groups.*c\\(\"region\", \"code\"\\)")
  expect_length(fit$groups$ids, 60)
  expect_equal(group_count(subset(clinic_data(), patient == 1), "clinic"), 5)
})
