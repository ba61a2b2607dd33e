long_names <- paste0("percent_of_households_", c("that_are_crowded", "without_work", "without_a_car"))

long_named_fit <- local({
  fit <- NULL
  function() {
    data <- setNames(census[c("district", "crowded", "unemployed", "no_car")], c("district", long_names))
    fit <<- fit %||% quietly(spatial_factor(
      reformulate(long_names), data, "district", districts, chains = 1, iter = 30, seed = 1
    ))
  }
})

panel_layout <- function(plot) {
  ggplot2::ggplot_build(plot)$layout$layout
}

widest_line <- function(texts) {
  max(nchar(unlist(strsplit(unlist(texts), "\n"))))
}

test_that("text breaks between names if it can, and loses nothing", {
  expect_identical(wrapped("Sigma[1,first_score,second_score]", 28), "Sigma[1,first_score,\nsecond_score]")
  expect_identical(wrapped(c("one_long_name", "unbreakable"), 9), c("one_long_\nname", "unbreakab\nle"))
  expect_identical(wrapped("short\nbut then longer", 10), "short\nbut then\nlonger")
})

test_that("long names fit their panels and titles", {
  for (type in c("trace", "correlogram", "residuals")) {
    plot <- plot(long_named_fit(), type)
    layout <- panel_layout(plot)
    strips <- plot$facet$params$labeller(layout[names(plot$facet$params$facets)])
    expect_lte(max(layout$COL) * widest_line(strips), panel_row_width)
  }
  expect_lte(widest_line(plot(long_named_fit(), "area_check", nsim = 5)$labels$title), title_width)
  expect_identical(leading_variables(20:1, strrep("a", 1:20)), 9:20)
  expect_identical(leading_variables(20:1, strrep("a", 41:60)), 15:20)
})

test_that("wide maps are stacked, and tall ones go side by side", {
  box <- function(x, y) list(outline = data.frame(x = c(0, x), y = c(0, y)), longlat = FALSE)
  expect_equal(c(map_columns(box(2, 1), 2), map_columns(box(1, 2), 3)), c(1, 3))
})

test_that("an outlier neither blanks a map nor hides the bars of a check", {
  values <- c(seq(-1, 1, length.out = 200), 50, NA)
  expect_equal(fill_scale(values, TRUE)$limits, c(-1, 1))
  expect_null(fill_scale(values[1:200], TRUE)$limits)
  fit <- model_fit("mixture")
  fit$outcomes[1, 1] <- 1e4
  check <- plot(fit, "check", "max", nsim = 10, seed = 1)
  expect_equal(max(check$data$observed), farthest_check)
  expect_match(check$labels$caption, "beyond 10")
})

test_that("answers go in two columns only if their labels leave room", {
  answers <- function(width) data.frame(item = 1:40, answer = top_down(formatC(1:40, width = width)))
  expect_setequal(answer_columns(answers(10)), 1:2)
  expect_equal(answer_columns(answers(60)), 1)
})

test_that("areas without polygons are named once, beside one row of panels", {
  values <- data.frame(area = letters, panel = rep(LETTERS[1:6], each = 26), mean = 1:26)
  expect_equal(max(panel_layout(plot_areas(gappy_fit(), values, "Mean", NULL))$ROW), 1)
})

test_that("a partition of polygons is drawn as polygons under a cohesion", {
  skip_if_not_installed("sf")
  squares <- sf::st_make_grid(sf::st_as_sfc(sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 4, ymax = 3))), 1)
  # The first square has no outcome, the second has two rows, and the last row has no square.
  cells <- sf::st_sf(z = c(NA, 2:12 %% 4 * 10, 21, 5), geometry = c(squares[c(1:12, 2)], squares[1]))
  sf::st_geometry(cells)[14] <- sf::st_polygon()
  fit <- quietly(tiny_partition(cells, iter = 20, chains = 1))
  residuals <- plot(fit, "residuals")
  expect_s3_class(residuals$layers[[1]]$geom, "GeomPolygon")
  expect_equal(
    residuals$data$value[!duplicated(residuals$data$area)],
    unname(c(NA, mean(residuals(fit)[c(2, 13)]), residuals(fit)[3:12]))
  )
  expect_s3_class(plot(fit, "clusters")$layers[[1]]$geom, "GeomPolygon")
  borders <- ggplot2::layer_data(plot(fit, "regions"), 2)
  expect_equal(unique(abs(borders$xend - borders$x) + abs(borders$yend - borders$y)), 1)
  # A fit that was saved without its outlines still has its points.
  fit$outlines <- NULL
  expect_s3_class(plot(fit, "residuals")$layers[[1]]$geom, "GeomPoint")
})
