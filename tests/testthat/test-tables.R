models <- every_model()

for (name in names(models)) {
  fit_to <- models[[name]]
  data <- hard_table()
  clean <- fit_to(data)

  test_that(paste("every kind of table gives the same draws:", name), {
    for (package in c("tibble", "data.table", "sf", "haven")) skip_if_not_installed(package)
    labelled <- transform(data, w = haven::labelled(w, c(none = 0)), a = haven::labelled(a, label = "A"))
    tables <- list(
      tibble::as_tibble(data), data.table::as.data.table(data), labelled,
      transform(data, place = factor(toupper(place)))
    )
    for (table in tables) expect_identical(fit_to(table)$draws, clean$draws)
    expect_identical(fit_to(sf::st_as_sf(data, coords = c("x", "y")))$draws, clean$draws)
    for (action in c("na.fail", "na.exclude", "na.pass")) {
      withr::local_options(na.action = action, OutDec = ",")
      expect_identical(fit_to(data)$draws, clean$draws)
    }
  })

  test_that(paste("declared missing codes are missing, and undeclared ones warn:", name), {
    skip_if_not_installed("haven")
    coded <- transform(data, a = replace(a, 2, -999))
    expect_warning(fit_to(coded), "`a` is -999 in 1 row", class = "spatlatent_missing_code")
    declared <- list(
      haven::labelled_spss(coded$a, na_values = -999), haven::labelled_spss(coded$a, na_range = c(-Inf, -90))
    )
    for (column in declared) {
      expect_identical(
        fit_to(replace(data, "a", list(column)))$draws, fit_to(transform(data, a = replace(a, 2, NA)))$draws
      )
    }
  })

  test_that(paste("units and the order of the rows change nothing:", name), {
    scaled <- fit_to(transform(data, a = a * 2^30, b = b / 2^20))
    expect_equal(sweep(fitted(scaled)[, 1:2], 2, c(2^30, 2^-20), "/"), fitted(clean)[, 1:2], tolerance = 1e-5)
    order <- c(8:1, 48:9)
    expect_equal(fitted(fit_to(data[order, ]))[1:8, ], fitted(clean)[8:1, ])
  })

  test_that(paste("rows are left out with a count, and bad columns are named:", name), {
    gappy <- transform(data, place = replace(place, 1, NA), x = replace(x, 1, NA))
    expect_message(fit <- fit_to(gappy), "Left out 1 of")
    expect_true(all(is.na(fitted(fit)[1, ])))
    expect_refusal(fit_to(transform(data, a = replace(a, 3, Inf))), "`a` is Inf in row 3")
    expect_refusal(fit_to(transform(data, b = sub(".", ",", b, fixed = TRUE))), "`b`")
  })
}

test_that("ids and levels are kept as typed", {
  ids <- c("Bath, Avon", "St \"A\"", "[x]", "Dr\u00f4me", "{id}", "a]b", "l'Ain", "1e5", "`q`")
  data <- transform(hard_table(ids), item = ids[match(item, c("p", "q", "r"))])
  fits <- lapply(
    every_model(structure(small_weights(), dimnames = list(ids, ids))), function(fit_to) fit_to(data)
  )
  expect_equal(unique(area_effects(fits$mixture)$area), ids)
  expect_equal(area_index(fits$factor)$area, ids)
  expect_equal(unique(area_shares(fits$survey)$area), ids)
  expect_setequal(response_probabilities(fits$survey)$level, c(ids[1:3], "FALSE", "TRUE"))
  expect_equal(
    posterior::variables(posterior::as_draws(fits$mixture, variables = "psi")), paste0("psi[2,", ids, "]")
  )
})

test_that("names need not be syntactic, and transformations carry over to new data", {
  data <- transform(hard_table(), z = exp(a))
  names(data)[names(data) %in% c("z", "w")] <- c("w (cm)", "the score")
  formula <- log(`the score`) ~ poly(`w (cm)`, 2) + scale(b) + item
  fits <- list(
    short_fit(data, formula = formula, components = 1, iter = 6), tiny_partition(data, formula, iter = 6)
  )
  for (fit in fits) {
    expect_equal(predict(fit, data[2:3, ])[-1], predict(fit)[2:3, -1], ignore_attr = TRUE)
    expect_refusal(predict(fit, replace(data, "item", "s")), "`item` of `newdata`.*\"s\"")
  }
  fit <- survey_fit(data, ~ scale(`the score`) + I(b > 0) + item, mixing = ~ poly(`w (cm)`, 2), iter = 6)
  expect_equal(cluster_probabilities(fit, data[2:3, ]), cluster_probabilities(fit)[2:3, ])
  expect_refusal(tiny_partition(data, a ~ b + I(2 * b)), "`I\\(2 \\* b\\)` is constant or collinear")
  expect_refusal(
    tiny_partition(transform(data, b = sub(".", ",", b, fixed = TRUE)), a ~ b), "`b` in `formula` holds"
  )
})

test_that("a labelled survey item is read by its labels", {
  skip_if_not_installed("haven")
  data <- hard_table()
  data$water <- haven::labelled(rep(c(11, 21, 31), 16), c(piped = 11, well = 21, river = 31, other = 96))
  data$floor <- haven::labelled(rep(1:3, each = 16), c(earth = 1L, wood = 2L, tile = 3L))
  fit <- survey_fit(data, ~ water + floor + flag, iter = 4)
  expect_equal(item_dims(fit$items), c("water:well", "water:river", "floor", "flag"))
  expect_equal(cluster_labels(fit, data[1:5, ]), cluster_labels(fit)[1:5])
})

test_that("random maps and tables with gaps fit, and keep the rows' order", {
  withr::local_seed(1)
  for (trial in 1:5) {
    graph <- random_adjacency(sample(9:14, 1))
    data <- hard_table(sample(rownames(graph), 9))
    for (column in c("place", "w", "a", "b", "x", "item")) data[sample(10:48, sample(0:4, 1)), column] <- NA
    data$place[is.na(data$place)][-1] <- data$place[1]
    for (fit_to in every_model(graph)) {
      fit <- suppressMessages(fit_to(data))
      expect_identical(which(is.finite(pointwise_log_lik(fit)[1, ])), sort(fit$rows))
      expect_true(all(is.finite(summary(fit)$mean)))
    }
  }
})

test_that("sizes beyond the limits are refused", {
  wide <- data.frame(matrix(stats::rnorm(201 * 5), 5))
  expect_refusal(spatial_factor(~., wide, field = NULL), "201 outcomes or indicators, and the limit is 200")
  expect_refusal(
    spatial_mixture(math ~ name, transform(pupils, name = paste0("p", 1:3000)), field = NULL), "3,000 levels"
  )
})
