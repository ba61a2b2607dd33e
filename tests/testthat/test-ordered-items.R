# Five-point answers of two classes, who differ in how often they choose an end of the scale.
answer_styles <- function(rows = 700, seed = 3) {
  withr::local_seed(seed)
  bold <- stats::runif(rows) < 0.3
  ask <- function(...) {
    ifelse(bold, sample(5, rows, TRUE, c(9, 1, 1, 1, 8)), sample(5, rows, TRUE, c(1, 6, 7, 5, 1)))
  }
  data.frame(lapply(c(p = 1, q = 2, r = 3, s = 4), ask))
}

# Ordered answers that follow one trait.
graded_answers <- function(trait, cuts = c(-1.2, -0.2, 0.6, 2.2)) {
  ask <- function(slope) ordered(findInterval(slope * trait + stats::rnorm(length(trait)), cuts))
  data.frame(lapply(c(p = 1.4, q = 0.8, r = 1, s = 1.2), ask))
}

misfit_of <- function(data, ..., formula = ~ p + q + r + s) {
  quietly(factor_mixture(formula, data, ..., iter = 150, chains = 1, seed = 1))$measurements$ordered_misfit
}

test_that("whole numbers are nominal without traits, and find classes that no shift could", {
  data <- answer_styles()
  expect_message(fit <- factor_mixture(~., data, 2, 0, seed = 1), "Read as nominal.*\"ordinal\"")
  expect_lt(abs(coef(fit)[["pi[2]"]] - 0.3), 0.05)
  expect_equal(asset_index(fit)$score, rowMeans(data - 1) / 4)
  types <- function(...) unique(item_values(quietly(checked(factor_mixture(~., data, ...)))$items, "type"))
  expect_equal(types(factors = 1), "ordinal")
  expect_equal(types(factors = 0, types = c(p = "ordinal")), c("ordinal", "nominal"))
})

test_that("ordered items warn when groups differ in using the ends, and print() says so", {
  data <- data.frame(lapply(answer_styles(), ordered))
  expect_warning(
    fit <- despite(
      factor_mixture(~., data, 2, 0, iter = 200, seed = 1), "unconverged"
    ),
    "`p`, `q`, `r`, `s` do not fit as ordered", class = "spatlatent_ordered_misfit"
  )
  expect_output(print(fit), "do not fit as ordered")
  clustered <- transform(data, unit = 1:70, w = 1:4)
  expect_setequal(misfit_of(clustered, 1, psu = "unit", weights = "w")$all, names(data))
})

test_that("levels that are out of order are found", {
  withr::local_seed(2)
  data <- graded_answers(stats::rnorm(600))
  data$r <- ordered(data$r, c(1, 0, 4, 2, 3))
  expect_true("r" %in% misfit_of(data, 1)$items)
})

test_that("a right model does not warn, with gaps, other kinds of item or a design", {
  withr::local_seed(5)
  for (rows in c(100, 400, 3000)) {
    unit <- rep_len(1:25, rows)
    data <- graded_answers(0.6 * stats::rnorm(25)[unit] + 0.8 * stats::rnorm(rows))
    data$p[seq(1, rows, 3)] <- NA
    expect_null(misfit_of(data, 1))
    expect_null(misfit_of(cbind(data, unit, w = stats::rexp(rows)), 1, psu = "unit", weights = "w"))
  }
  expect_null(misfit_of(mixed_survey(800), 2, formula = ~.))
})

test_that("a checkpoint of format 3 goes on with its items read as they were", {
  saved <- readRDS(test_path("saved", "scales-fit-3.rds"))
  path <- withr::local_tempfile()
  file.copy(test_path("saved", "scales-checkpoint-3.rds"), path)
  # A new run would refuse both `mixing` and the ages of -999.
  resume <- function() {
    suppressWarnings(factor_mixture(
      ~ code + view + own + age, saved$fit$data, 1, 0, mixing = ~x, chains = 1, iter = 25, warmup = 20,
      seed = 1, checkpoint = path
    ))
  }
  said <- capture_messages(fit <- resume())
  expect_match(said, "every level of `view` in its given order, and reads `code` as ordinal", all = FALSE)
  for (resumed in list(fit, quietly(resume()))) {
    expect_equal(resumed$items, saved$fit$items)
    expect_equal(summary(resumed), saved$summary)
    expect_output(print(resumed), "`age` is -999")
  }
  expect_equal(fitted(saved$fit), fitted(fit))
})
