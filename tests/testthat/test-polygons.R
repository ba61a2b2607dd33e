skip_if_not_installed("sf")

test_that("polygons give queen or rook neighbours", {
  map <- square_map()
  expect_equal(rowSums(as.matrix(area_graph(map, "name"))), c(sw = 3, se = 3, nw = 3, ne = 3, far = 0))
  expect_equal(unname(rowSums(as.matrix(area_graph(map, contiguity = "rook")))), c(2, 2, 2, 2, 0))
  counties <- sf::st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)
  expect_equal(sum(as.matrix(area_graph(counties, "NAME"))), 490)
  expect_refusal(area_graph(sf::st_centroid(sf::st_geometry(map))), "needs a polygon")
})

test_that("sp polygons give the graph of their sf form", {
  skip_if_not_installed("sp")
  expect_identical(
    area_graph(sf::as_Spatial(square_map()), "name")[1:2], area_graph(square_map(), "name")[1:2]
  )
})

test_that("tiny gaps are snapped and invalid polygons repaired, aloud", {
  expected <- area_graph(square_map())$edges
  for (gap in c(1e-7, 1e-3)) {
    shrunk <- sf::st_buffer(square_map(), -gap / 2, joinStyle = "MITRE", mitreLimit = 2)
    expect_message(graph <- area_graph(shrunk), "Snapped tiny gaps between 6 pairs")
    expect_identical(graph$edges, expected)
    expect_refusal(area_graph(shrunk, snap = 0), "no edges")
  }
  twisted <- square_map()
  twisted$geometry[[1]] <- sf::st_polygon(list(cbind(c(0, 1, 1, 0, 0), c(0, 1, 0, 1, 0))))
  expect_message(graph <- area_graph(twisted), "Repaired the invalid polygon of row 1")
  expect_identical(graph$edges, expected)
})

edge_text <- function(...) {
  edges <- suppressMessages(area_graph(...))$edges
  paste(edges$from, edges$to)
}

turned <- function(shapes, angle) {
  shapes * matrix(c(cos(angle), sin(angle), -sin(angle), cos(angle)), 2) + c(4e5, 6e6)
}

test_that("bricks that share no corner are neighbours, at any angle", {
  withr::local_seed(1)
  joints <- replicate(4, c(0, sort(stats::runif(4, 0, 900)), 900))
  bricks <- data.frame(west = c(joints[-6, ]), east = c(joints[-1, ]), course = rep(1:4, each = 5))
  wall <- with(bricks, sf::st_sfc(Map(rectangle, west, 100 * course, east, 100 * course + 100)))
  expected <- with(bricks, {
    shared <- outer(east, east, pmin) - outer(west, west, pmax)
    apart <- abs(outer(course, course, "-"))
    edge_text(1 * ((apart == 1 & shared > 0) | (apart == 0 & shared == 0)))
  })
  for (angle in c(0, 0.3, 2)) {
    expect_no_message(area_graph(turned(wall, angle)))
    expect_identical(edge_text(turned(wall, angle)), expected)
    expect_identical(edge_text(turned(wall, angle), snap = 0), expected)
    expect_identical(edge_text(turned(wall, angle), contiguity = "rook"), expected)
  }
})

test_that("corners are no rook border: in a later ring, twice over, or of a sharp wedge", {
  parts <- function(...) sf::st_multipolygon(lapply(list(...), list))
  map <- sf::st_sfc(
    parts(rectangle_ring(9, 9, 10, 10), rectangle_ring(1, 1, 2, 2)),
    parts(rectangle_ring(20, 0, 21, 1), rectangle_ring(2, 2, 3, 3), rectangle_ring(0, 0, 1, 1)),
    parts(rectangle_ring(1, 0, 2, 1)), parts(cbind(c(2, 5, 5, 2), c(0, 0, 0.01, 0))),
    parts(cbind(c(2, 5, 5, 2), c(0, -0.02, -0.01, 0)))
  )
  expect_identical(edge_text(map), c("1 2", "1 3", "2 3", "3 4", "3 5", "4 5"))
  expect_identical(edge_text(map, contiguity = "rook"), c("1 3", "2 3"))
})

test_that("roughly drawn cells, with gaps and overlaps, have the neighbours of clean ones", {
  withr::local_seed(2)
  cells <- unit_cells(7)
  for (error in c(1e-7, 1e-4, 7e-4)) {
    rough <- sf::st_sfc(lapply(cells, function(cell) {
      sf::st_polygon(list((cell[[1]] + stats::runif(10, -error, error))[c(1:4, 1), ]))
    }))
    expect_identical(edge_text(rough), edge_text(cells))
    expect_identical(edge_text(rough, contiguity = "rook"), edge_text(cells, contiguity = "rook"))
  }
  expect_length(edge_text(cells, contiguity = "rook", snap = 0.4), 84)
})

test_that("a hole in an old sp map belongs to the ring around it", {
  skip_if_not_installed("sp")
  ring <- function(..., hole = FALSE) sp::Polygon(rectangle_ring(...), hole = hole)
  county <- list(ring(20, 0, 30, 10), ring(2, 2, 8, 8, hole = TRUE), ring(0, 0, 10, 10), ring(4, 4, 6, 6))
  map <- sp::SpatialPolygons(list(
    sp::Polygons(county, "county"), sp::Polygons(list(ring(2, 2, 3, 8)), "city"),
    sp::Polygons(list(ring(7, 4, 7.5, 5)), "isle")
  ))
  expect_equal(sf::st_area(as_simple_features(map)), c(168, 6, 0.5))
  expect_no_message(graph <- area_graph(map))
  expect_equal(rowSums(as.matrix(graph)), c(county = 1, city = 1, isle = 0))
})

test_that("a map across 180 degrees is whole", {
  split <- c(rectangle(179, 1, 180, 2), rectangle(-180, 1, -179, 2))
  map <- sf::st_sfc(rectangle(178, 0, 180, 1), rectangle(-180, 0, -178, 1), split, crs = 4326)
  expect_no_message(graph <- area_graph(map, contiguity = "rook"))
  expect_equal(nrow(graph$edges), 3)
  expect_equal(range(graph$shapes$outline$x), c(178, 182))
})

test_that("a world map has no seam, and a ring that steps across 180 degrees does not span it", {
  band <- sf::st_sfc(lapply(seq(-180, 120, 60), function(west) rectangle(west, 0, west + 60, 10)), crs = 4326)
  expect_identical(edge_text(band), c("1 2", "1 6", "2 3", "3 4", "4 5", "5 6"))
  stepping <- c(band, sf::st_sfc(rectangle(170, 10, -170, 20), rectangle(-180, -9, 180, 0), crs = 4326))
  expect_no_message(area_graph(stepping))
  expect_setequal(setdiff(edge_text(stepping), edge_text(band)), c("1 7", "6 7", paste(1:6, 8)))
})

test_that("one polygon is no graph", {
  expect_refusal(area_graph(square_map()[1, ]), "at least two areas, but the map has 1 polygon")
  expect_refusal(area_graph(square_map()[0, ]), "at least two areas")
})

test_that("an id must keep its polygon over time", {
  withr::local_seed(3)
  cells <- unit_cells(3)
  table <- data.frame(id = letters[1:9], year = rep(1:2, each = 9), matrix(stats::rnorm(54), 18))
  graph_with <- function(later, ...) {
    data <- sf::st_sf(table, geometry = c(cells, later))
    quietly(spatial_factor(~ X1 + X2 + X3, data, "id", ..., time = "year", iter = 10, seed = 1))$graph
  }
  expected <- area_graph(cells, letters[1:9])
  expect_equal(graph_with(sf::st_reverse(sf::st_segmentize(cells, 0.3)))$edges, expected$edges)
  swapped <- cells[c(1, 5, 3, 4, 2, 6:9)]
  expect_refusal(graph_with(swapped), "polygons of \"b\", \"e\" differ between times, as in rows 2 and 11")
  expect_equal(graph_with(swapped, graph = expected)$edges, expected$edges)
})
