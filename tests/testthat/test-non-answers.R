# Owning things rises with wealth. As in many saved surveys, "Yes" is the first level.
owners <- function(rows = 60) {
  withr::local_seed(1)
  wealth <- stats::rnorm(rows)
  ask <- function() factor(ifelse(2 * wealth + stats::rnorm(rows) > 0, "Yes", "No"), c("Yes", "No"))
  data.frame(radio = ask(), tv = ask(), car = ask(), wealth)
}

with_answer <- function(data, item, label, rows = 1:3) {
  levels(data[[item]]) <- union(levels(data[[item]]), label)
  data[[item]][rows] <- label
  data
}

read_survey <- function(data, ...) {
  checked(factor_mixture(~ . - wealth, data, 1, ...))
}

third_item <- function(values, ...) {
  read_survey(transform(owners(), car = rep_len(values, 60)), ...)$items$car
}

test_that("plain non-answers give the fit of clean data, with one message for all items", {
  saved <- with_answer(with_answer(owners(), "radio", "Missing"), "tv", "9. NO RESPONSE", 4)
  levels(saved$car) <- c("Yes", "No", "Missing")
  clean <- transform(owners(), radio = replace(radio, 1:3, NA), tv = replace(tv, 4, NA))
  said <- capture_messages(expect_no_warning(fit <- read_survey(saved)))
  expect_length(said, 1)
  expect_match(said, "4 cells: \"Missing\" in `radio`; \"9. NO RESPONSE\" in `tv`")
  expect_identical(fit[c("items", "answers")], read_survey(clean)[c("items", "answers")])
  text <- transform(saved, radio = as.character(radio))
  expect_identical(suppressMessages(read_survey(text))$answers, fit$answers)
  expect_no_condition(kept <- read_survey(droplevels(saved), non_answers = character()))
  expect_equal(kept$items$radio$dims, c("radio:No", "radio:Missing"))
})

test_that("labels are known by their words alone", {
  plain <- c("missing", "(Missing)", "Missing/DK", "[-9] No answer", "NOT_STATED", " ", "Non-response.")
  doubtful <- c("Don\u2019t know", "DK/Refused", "N/A", "Not a de jure resident", "8 = Don't know or refused")
  answers <- c("None", "Other", "No", "Missing teeth", "Flush / Not sure", "9", "-", "+", "\u65e0", "caf\xe9")
  expect_equal(label_kinds(plain), rep("plain", 7))
  expect_equal(label_kinds(doubtful), rep("doubtful", 5))
  expect_equal(label_kinds(answers), rep("answer", 10))
})

test_that("a plain label that looks like a result is only doubted", {
  expect_warning(item <- third_item(c("Present", "Missing")), class = "spatlatent_doubtful_answers")
  expect_equal(item$values, c("Missing", "Present"))
  expect_warning(item <- third_item(c("Full response", "Partial response", "No response")), "\"No response\"")
  expect_length(item$values, 3)
  expect_refusal(suppressMessages(third_item(c("No", "Missing"))), "`car` is constant")
})

test_that("doubtful answers stay, with one warning, until `non_answers` settles them", {
  data <- with_answer(with_answer(owners(), "radio", "Don't know"), "tv", "Missing", 4)
  data$car <- replace(as.integer(data$car == "Yes"), 5, 9)
  read <- function(...) item_values(suppressMessages(read_survey(data, ...))$items, "type")
  expect_no_warning(expect_warning(
    types <- read(), "\"Don't know\" in `radio`; \"9\" in `car`.*non_answers = c\\(\"Don't know\", \"9\"\\)"
  ))
  expect_equal(types, c("nominal", "binary", "ordinal"))
  expect_equal(expect_no_warning(read(non_answers = c("Don't know", "9"))), rep("binary", 3))
  expect_equal(expect_no_warning(read(non_answers = 9)), c("nominal", "binary", "binary"))
  expect_warning(types <- read(non_answers = list(car = 9, tv = character())), "in `radio`\\.")
  expect_equal(types, c("nominal", "nominal", "binary"))
  expect_message(read_survey(owners(), non_answers = "Dont know"), "\"Dont know\", which no answer matches")
  for (bad in list(NA, list("a"), sum)) expect_refusal(read(non_answers = bad), "`non_answers` must be")
  expect_refusal(read(non_answers = list(bus = 9)), "names\\(non_answers\\).*bus")
})

test_that("codes are stray only beside a short scale", {
  expect_equal(stray_codes(c(1:5, 8, 9)), c(8, 9))
  expect_equal(stray_codes(c(-1, 1:5)), -1)
  expect_equal(stray_codes(c(-9, 0, 1, 99)), c(-9, 99))
  for (values in list(1:9, c(1:7, 9), c(0, 9), c(-2, -1, 1, 2), -1:4, c(1, 3, 5, 9), c(0:4, 7))) {
    expect_length(stray_codes(values), 0)
  }
  ages <- c(-999, -999, rep(20:48, 2))
  expect_error(third_item(ages), "`car` is -999.*\n.*`non_answers`", class = "spatlatent_missing_code")
  expect_equal(expect_no_warning(suppressMessages(third_item(ages, non_answers = -999)))$centre, 34)
})

test_that("labelled columns lose their non-answers by label or by code", {
  skip_if_not_installed("haven")
  read <- function(codes, labels, ...) suppressMessages(third_item(haven::labelled(codes, labels), ...))
  labels <- c(Yes = 1, No = 2, Refused = 8, Missing = 9)
  expect_warning(read(c(1, 2, 8, 9), labels), "\"Refused\" in `car`")
  for (refusal in list(8, "Refused")) {
    expect_equal(id_text(read(c(1, 2, 8, 9), labels, non_answers = refusal)$values), c("No", "Yes"))
  }
  expect_equal(read(c(1:3, 9), c(low = 1, mid = 2, high = 3, Missing = 9))$type, "ordinal")
  expect_equal(read(c(11:29, 0), c(Missing = 0))$centre, 20)
  expect_equal(expect_no_warning(read(c(11:29, 0), c(Refused = 0)))$centre, 20)
})

test_that("yes is modelled whichever comes first, and other pairs keep their order", {
  pairs <- list(c("Yes", "no"), c("1 YES", "2 NO"), c("Y", "N"), c("TRUE", "FALSE"), c("S\u00ed", "No"))
  for (pair in pairs) {
    for (values in list(pair, factor(pair, pair), ordered(pair, pair), factor(pair, rev(pair)))) {
      expect_equal(id_text(third_item(values)$values), rev(pair))
    }
  }
  expect_equal(id_text(third_item(factor(1:2, labels = c("urban", "rural")))$values), c("urban", "rural"))
  simulated <- simulate_factor_mixture(owners()[1:2], 20, list(mu = c(9, -9)), seed = 1)
  expect_equal(vapply(simulated, function(answers) mean(answers == "Yes"), 0), c(radio = 1, tv = 0))
})

test_that("the trait rises with what is owned, and new rows are read as the fitted ones were", {
  data <- with_answer(with_answer(owners(300), "radio", "Missing"), "tv", "Refused", 4)
  fit <- survey_fit(data, ~ radio + tv + car, 1, non_answers = "Refused", iter = 100)
  expect_gt(stats::cor(trait_scores(fit)$mean, data$wealth), 0.8)
  expect_output(print(fit), "Models: +\"Yes\" in every binary item")
  expect_message(scores <- trait_scores(fit, data[1:6, ]), "4 cells of `newdata`")
  expect_equal(scores, trait_scores(fit)[1:6, ])
  unseen <- suppressMessages(trait_scores(fit, data.frame(radio = "Yes", car = c("No answer", NA))))
  expect_equal(unseen$mean[1], unseen$mean[2])
  expect_refusal(trait_scores(fit, with_answer(owners(), "car", "Don't know")), "`car` of `newdata`")
  mixed <- survey_fit(transform(owners(), rich = wealth > 0), ~ radio + tv + rich, 1, iter = 6)
  expect_output(print(mixed), "Models: +\"Yes\" in `radio`, `tv`; \"TRUE\" in `rich`")
})

test_that("doubtful answers are no part of an ordered scale", {
  scale <- c("never", "seldom", "often")
  levels_of <- function(labels, ...) id_text(third_item(ordered(labels, labels), ...)$values)
  scattered <- c(scale[1], "N/A", scale[-1], "Not sure")
  for (labels in list(c(scale, "Don't know"), c("Refused", scale), scattered)) {
    expect_message(expect_no_warning(kept <- levels_of(labels)), "Taken as unanswered.*in `car`")
    expect_equal(kept, scale)
  }
  labels <- c(scale, "Don't know")
  expect_equal(levels_of(labels, non_answers = character()), labels)
  expect_equal(id_text(quietly(third_item(factor(labels, labels), types = c(car = "ordinal")))$values), scale)
  expect_warning(expect_equal(levels_of(labels, types = c(car = "nominal")), labels), "\"Don't know\"")
  middle <- c("Disagree", "Not sure", "Agree")
  expect_equal(quietly(levels_of(c(middle, "Refused"))), middle)
  data <- transform(owners(), car = ordered(rep_len(labels, 60), labels))
  fit <- survey_fit(data, ~ radio + tv + car, 1)
  expect_message(expect_equal(trait_scores(fit, data), trait_scores(fit)), "15 cells of `newdata`")
  skip_if_not_installed("haven")
  for (code in c(4, 8)) {
    item <- quietly(third_item(haven::labelled(c(1:3, code), stats::setNames(c(1:3, code), labels))))
    expect_equal(list(item$type, id_text(item$values)), list("ordinal", scale))
  }
  expect_equal(quietly(third_item(haven::labelled(1:3, c(Yes = 1, No = 2, `Don't know` = 3))))$type, "binary")
})
