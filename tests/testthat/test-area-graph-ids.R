africa <- data.frame(from = c("BW", "BW", "NA", "ZM"), to = c("NA", "ZM", "ZM", "ZW"))

# Four squares in a row.
strip_map <- function(...) {
  box <- sf::st_bbox(c(xmin = 0, ymin = 0, xmax = 4, ymax = 1))
  sf::st_sf(..., geometry = sf::st_make_grid(box, n = c(4, 1)))
}

test_that("NA is an id where it cannot mark an island", {
  expected <- area_graph(africa)
  expect_equal(expected$ids, c("BW", "NA", "ZM", "ZW"))
  files <- list(
    c("from,to", "BW,NA", "BW,ZM", "NA,ZM", "ZM,ZW"), c("BW,NA", "BW,ZM", "ZM,NA", "ZM,ZW"),
    c("from,to", "BW,NA", "BW,ZM", "ZM,NA", "ZM,ZW")
  )
  for (lines in files) expect_identical(graph_from_lines(lines, "csv"), expected)
  leaf <- c("from,to", "AO,NA", "ZM,ZW")
  expect_equal(nrow(graph_from_lines(leaf, "csv", id = c("AO", "NA", "ZM", "ZW"))$edges), 2)
  expect_equal(nrow(graph_from_lines(sub("NA", "\"NA\"", leaf), "csv")$edges), 2)
  expect_message(graph <- graph_from_lines(leaf, "csv"), "without a neighbour: \"AO\"")
  expect_equal(graph$ids, c("AO", "ZM", "ZW"))
  expect_refusal(graph_from_lines(c("from,to", "1,2", "NA,3"), "csv"), "Line 3")
})

test_that("an id NA that read.csv() lost is restored, or refused with advice that works", {
  expected <- area_graph(africa)
  square <- capture.output(write.csv(as.matrix(expected), quote = FALSE))
  expect_identical(area_graph(read.csv(text = square)), expected)
  expect_identical(area_graph(read.csv(text = square, row.names = 1, na.strings = "")), expected)
  for (edge in c("NA,ZM", "ZM,NA")) {
    text <- c("from,to", "BW,NA", "BW,ZM", edge, "ZM,ZW")
    expect_refusal(area_graph(read.csv(text = text)), "row.* 3.*na.strings")
    expect_identical(area_graph(read.csv(text = text, na.strings = "")), expected)
  }
  locate <- function(...) locate_rows(read.csv(text = "iso\nBW\nNA", ...), "iso", expected, TRUE)$area
  expect_refusal(locate(), "missing in row 2.*na.strings")
  expect_equal(locate(na.strings = ""), 1:2)
})

test_that("labelled areas meet a map by their codes or their labels", {
  skip_if_not_installed("haven")
  values <- haven::labelled(c(30, 10, NA, 20), c(Coast = 10, Hills = 20, Lakes = 30, Unknown = 99))
  meet <- function(ids, own = values) match_areas(own, list(ids = ids), "zone")
  expect_equal(meet(c("Lakes", "hills", "Coast")), c(1, 3, NA, 2))
  expect_equal(meet(c("10", "20", "30")), c(3, 1, NA, 2))
  expect_refusal(meet(c("Lakes", "Hills", "Shore")), "not in the graph: \"Coast\"")
  encoded <- haven::labelled(1:3, c(`1` = 1L, `3` = 2L, `2` = 3L))
  expect_refusal(meet(c("1", "2", "3"), encoded), "2 is labelled \"3\"")
  expect_equal(meet(c("1", "2", "3"), haven::as_factor(encoded)), c(1, 3, 2))
  expect_equal(meet(c("1", "2", "3"), haven::zap_labels(encoded)), 1:3)
  twins <- haven::labelled(1:2, c(Kent = 1L, Kent = 2L))
  expect_refusal(meet(c("Kent", "Essex"), twins), "one label to several codes")
  expect_equal(meet(c("Kent", "Essex"), haven::as_factor(twins)), c(1, 1))
})

test_that("a labelled map meets names, and a column that is coded in another way", {
  skip_if_not_installed("haven")
  edges <- data.frame(
    from = haven::labelled(1:2, c(a = 1L, b = 2L)), to = haven::labelled(1:2, c(b = 1L, c = 2L))
  )
  expect_identical(area_graph(edges), area_graph(data.frame(from = c("a", "b"), to = c("b", "c"))))
  expect_equal(area_graph(edges, c("c", "b", "a", "d"))$edges$to, 2:3)
  skip_if_not_installed("sf")
  map <- strip_map(zone = haven::labelled(1:4, c(a = 1L, b = 2L, c = 3L, d = 4L)))
  columns <- list(c("d", "a"), c(4, 1), map$zone[c(4, 1)], haven::labelled(1:2, c(d = 1L, a = 2L)))
  for (zone in columns) expect_equal(locate_rows(data.frame(zone), "zone", map, TRUE)$area, c(4, 1))
})

test_that("every model gives labelled areas the results of named ones", {
  skip_if_not_installed("haven")
  named <- hard_table()
  labelled <- named
  labelled$place <- haven::labelled(match(named$place, letters) + 10, setNames(11:19, letters[1:9]))
  for (model in every_model()[c("mixture", "factor", "survey")]) {
    fits <- suppressMessages(list(model(named), model(labelled)))
    expect_identical(posterior::as_draws_array(fits[[2]]), posterior::as_draws_array(fits[[1]]))
  }
  fit <- suppressMessages(every_model()$mixture(labelled))
  expect_equal(predict(fit, labelled[1:3, ]), predict(fit, named[1:3, ]))
  expect_equal(join_map(labelled[1:2, ], data.frame(area = c("b", "a"), mean = 2:1), fit)$mean, 1:2)
})

test_that("terra's polygons give their graph, and its pairs are not taken for ids", {
  skip_if_not_installed("terra")
  map <- strip_map(code = c(2, 4, 1, 3), name = c("a", "b", "c", "d"))
  vector <- terra::vect(map)
  expected <- area_graph(map, "code")[c("ids", "edges")]
  expect_identical(area_graph(vector, ~code, contiguity = "rook")[c("ids", "edges")], expected)
  expect_equal(locate_rows(data.frame(code = 1:4), "code", vector, TRUE)$area, c(3, 1, 4, 2))
  x <- terra::adjacent(vector)
  id <- map$code
  expect_refusal(area_graph(x, id), "position, 1 is the area \"2\"")
  expect_identical(area_graph(data.frame(from = id[x[, 1]], to = id[x[, 2]]), id)[names(expected)], expected)
  expect_equal(as.matrix(area_graph(as.data.frame(x), id))["1", "2"], 1)
  expect_identical(area_graph(x, map$name)$edges, expected$edges)
  expect_message(graph <- area_graph(x, id + 1), "positions")
  expect_identical(graph$edges, expected$edges)
  locate <- function(graph) locate_rows(data.frame(code = id), "code", graph, TRUE)$area
  expect_warning(locate(x), "positions in a map", class = "spatlatent_row_names")
  expect_equal(expect_no_warning(locate(area_graph(area_graph(x), id = id))), 1:4)
})
