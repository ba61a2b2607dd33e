mapped_fit <- local({
  fit <- NULL
  function() {
    fit <<- fit %||% unconverged(spatial_mixture(
      cbind(math, reading) ~ lunch + income, pupils, "district", districts, chains = 2, iter = 40, seed = 1
    ))
  }
})

value_by_area <- function(plot) {
  as.vector(tapply(plot$data$value, plot$data$area, `[`, 1))
}

test_that("every type draws, with or without polygons, and labels its axes", {
  withr::local_pdf(NULL)
  for (fit in list(mapped_fit(), gappy_fit())) {
    outcome <- colnames(fit$outcomes)[1]
    plots <- c(
      lapply(c("trace", "residuals", "effects", "mixing", "prediction", "density"), plot, x = fit),
      list(
        ggplot2::autoplot(fit, "probability", upper = setNames(3, outcome)),
        plot(fit, "density", outcomes = outcome)
      )
    )
    for (plot in plots) {
      expect_silent(print(plot))
      expect_false(any(c(plot$labels$x, plot$labels$y) %in% c("x", "y", "mean", "value")))
    }
  }
})

test_that("maps show the right value in the right area", {
  fit <- mapped_fit()
  expect_equal(value_by_area(plot(fit, "mixing")), subset(area_effects(fit), parameter == "psi")$mean)
  map <- plot(fit, "prediction", outcome = "reading", newdata = data.frame(lunch = 1))
  home <- transform(pupils[pupils$district == "D07", ][1, ], lunch = 1)
  expect_equal(value_by_area(map)[7], predict(fit, home)$mean[2])
  expect_identical(map$labels$subtitle, "lunch = 1, income as in each area")
})

test_that("a map given later is matched by id", {
  skip_if_not_installed("spdep")
  squares <- sf::st_make_grid(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 3, ymax = 3)), n = 3)
  map <- sf::st_sf(place = LETTERS[9:1], geometry = squares)
  psi <- subset(area_effects(gappy_fit()), parameter == "psi")$mean
  expect_equal(value_by_area(plot(gappy_fit(), "mixing", map = map)), rev(psi))
})

test_that("unknown types and arguments are refused", {
  expect_refusal(plot(gappy_fit(), "map"), "`type` must be one of")
  expect_refusal(plot(gappy_fit(), "mixing", outcome = "u"), "no argument `outcome`")
  expect_refusal(plot(short_fit(mixing_field = NULL), "mixing"), "no `mixing_field`")
})
