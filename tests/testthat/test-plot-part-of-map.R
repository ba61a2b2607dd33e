skip_if_not_installed("sf")

named_cells <- function() {
  values <- withr::with_seed(1, matrix(stats::rnorm(48), 16) + 2 * stats::rnorm(16))
  sf::st_sf(data.frame(id = LETTERS[1:16], values), geometry = unit_cells(4))
}

cell_index <- function(...) {
  quietly(spatial_factor(~ X1 + X2 + X3, named_cells(), ..., iter = 40, chains = 1, seed = 1))
}

drawn_values <- function(plot) {
  plot$data$value[!duplicated(plot$data$area)]
}

renumbered <- function(map) `row.names<-`(map, NULL)

test_that("part of a map is drawn with the whole fit's values, down to one polygon", {
  map <- named_cells()
  fit <- cell_index("id", area_graph(as.matrix(area_graph(map, "id"))))
  whole <- area_index(fit)$mean
  for (rows in list(c(11, 6, 7), c(16, 1), 5)) {
    plot <- plot(fit, "index", map = map[rows, ])
    expect_equal(drawn_values(plot), whole[rows])
    expect_equal(ggplot2::ggplot_build(plot)$plot$scales$get_scales("fill")$get_limits(), range(whole[rows]))
  }
  expect_equal(drawn_values(plot(fit, "index", map = area_graph(map[7:5, ], "id"))), whole[7:5])
  map$id[2] <- "Bee"
  expect_message(plot <- plot(fit, "index", map = map[1:3, ]), "which are grey: \"Bee\"")
  expect_equal(drawn_values(plot), replace(whole[1:3], 2, NA))
  expect_refusal(plot(fit, "index", map = map[2, ]), "none of the fit's areas")
  expect_refusal(plot(fit, "index", map = sf::st_geometry(map)[5:6]), "Give it the column `id`")
})

test_that("a part without ids is known by its polygons, and never by new row numbers", {
  part <- renumbered(named_cells()[c(9, 4), ])
  fit <- cell_index()
  expect_equal(drawn_values(plot(fit, "index", map = part)), area_index(fit)$mean[c(9, 4)])
  moved <- sf::st_set_geometry(part, sf::st_geometry(part) * 2)
  expect_refusal(plot(fit, "index", map = moved), "nothing says which of the fit's 16 areas")
  clusters <- quietly(tiny_partition(named_cells(), X1 ~ 1, iter = 20, chains = 1))
  expect_equal(drawn_values(plot(clusters, "residuals", map = part)), unname(residuals(clusters)[c(9, 4)]))
  expect_equal(nrow(ggplot2::layer_data(plot(clusters, "regions", map = part[1, ]), 2)), 0)
})

test_that("a border is drawn where the polygons share no corner", {
  bricks <- c(unit_cells(6, 1), unit_cells(5, 1) + c(0.5, 1))
  wall <- sf::st_sf(z = rep(c(0, 30), c(6, 5)) + cos(1:11), geometry = bricks)
  fit <- quietly(tiny_partition(wall, partition = contiguous_regions(2), iter = 1000))
  borders <- ggplot2::layer_data(plot(fit, "regions"), 2)
  sure <- borders[borders$alpha > 0.9, ]
  expect_equal(unique(c(sure$y, sure$yend)), 1)
  expect_equal(sum(abs(sure$xend - sure$x)), 5, tolerance = 1e-3)
})
