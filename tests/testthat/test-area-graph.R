binary <- (small_weights() > 0) * 1

test_that("every form of a map gives the same graph", {
  skip_if_not_installed("spdep")
  weighted <- suppressWarnings(spdep::mat2listw(small_weights()))
  expected <- area_graph(binary)
  forms <- list(
    binary > 0, Matrix::Matrix(binary, sparse = TRUE), Matrix::Matrix(binary > 0, sparse = TRUE),
    Matrix::Matrix(binary, sparse = FALSE), binary[, 9:1], weighted$neighbours, expected,
    spdep::nb2listw(weighted$neighbours, style = "B", zero.policy = TRUE)
  )
  for (form in forms) expect_identical(expect_silent(area_graph(form)), expected)
  expect_identical(as.matrix(expected), binary)
  expect_identical(as.matrix(area_graph(weighted)), small_weights())
})

test_that("row-standardised weights get their original values back", {
  skip_if_not_installed("spdep")
  weighted <- suppressWarnings(spdep::mat2listw(small_weights()))
  standardised <- suppressWarnings(spdep::nb2listw(weighted$neighbours, weighted$weights, zero.policy = TRUE))
  expect_message(graph <- area_graph(standardised), "row-standardised")
  expect_equal(as.matrix(graph), small_weights())
  expect_message(graph <- area_graph(binary / pmax(1, rowSums(binary))), "row-standardised")
  expect_identical(as.matrix(graph), binary)
})

test_that("loops, one-way links and unequal weights are mended aloud", {
  expect_message(graph <- area_graph(binary + diag(9)), "neighbour of itself")
  expect_identical(as.matrix(graph), binary)
  expect_message(graph <- area_graph(binary * upper.tri(binary)), "8 one-way links")
  expect_identical(as.matrix(graph), binary)
  expect_message(graph <- area_graph(binary + 2 * binary * upper.tri(binary)), "their mean")
  expect_identical(as.matrix(graph), 2 * binary)
})

test_that("printing counts the pieces", {
  expect_output(print(area_graph(small_weights())), "9 areas, 8 weighted edges, 1 detached piece, 1 island")
})

test_that("unusable maps are refused with the cause", {
  expect_refusal(area_graph(diag(0, 3)), "no edges")
  expect_refusal(area_graph(binary[1:3, ]), "square, not 3 by 9")
  expect_refusal(area_graph(replace(binary, 2, -1)), "-1 from \"b\" to \"a\"")
  expect_refusal(area_graph(replace(binary, 2, NA)), "NA from \"b\" to \"a\"")
  expect_refusal(area_graph(binary, id = c(1:8, 8)), "repeated ids: \"8\"")
  expect_refusal(area_graph(binary, id = 1:3), "each of the 9 areas")
  expect_refusal(area_graph(structure(list(2L, 3L), class = "nb")), "not among its 2 areas: 3")
  expect_refusal(area_graph(1:3), "class integer")
})

test_that("ids match where that is unambiguous", {
  graph <- area_graph(binary, id = c("01001", "100000", "Kern", "ab", "AB", "007", "7.0", "x", "y"))
  expect_identical(match_areas(c(1e5, 1001, NA), graph, "id"), c(2L, 1L, NA))
  expect_identical(match_areas(factor(c(" kern", "AB", "1e+05")), graph, "id"), c(3L, 5L, 2L))
  expect_refusal(match_areas("Ab", graph, "id"), "not in the graph: \"Ab\"")
  expect_refusal(match_areas(7, graph, "id"), "not in the graph: \"7\"")
})

test_that("only another way of writing an id is offered as a near miss", {
  ids <- c("2", "37001", "Kern", "St. Mary's", "D07", "11", "De Kalb")
  for (far in c("3", "37003", "Kent", "D08", "1.1")) expect_null(suggest_ids(far, ids))
  expect_equal(suggest_ids(c("st marys", "D7", "DeKalb"), ids), did_you_mean(ids[c(4, 5, 7)]))
  expect_refusal(match_areas("d-7", list(ids = ids), "id"), "Did you mean \"D07\"")
  expect_null(suggest(c("x1", "a"), c("x2", "b")))
})

test_that("both Unicode spellings of an accent are one area", {
  graph <- area_graph(data.frame(from = c("Bogot\u00e1", "Bogota\u0301"), to = c("A", "B")))
  expect_equal(graph$ids, c("A", "B", "Bogot\u00e1"))
  expect_equal(match_areas("Bogota\u0301", graph, "id"), 3)
})

test_that("plain lists and sf's predicates give their graph", {
  path <- data.frame(from = 1:2, to = 2:3, weight = 1)
  lists <- list(
    list(2L, c(1L, 3L), 2L, NULL), list(a = "b", b = c("a", "c"), c = "b", d = character()),
    list(a = 2, b = c(1, 3), c = 2, d = 0), list(`3` = 1, `1` = c(3, 4), `4` = 1, `2` = NULL)
  )
  for (neighbours in lists) expect_equal(area_graph(neighbours)$edges, path)
  expect_refusal(area_graph(list(1, c(0, 2), 1)), "count from 1")
  expect_refusal(area_graph(list(a = "b", b = "z")), "not among its names: \"z\"")
  skip_if_not_installed("spdep")
  expect_equal(area_graph(sf::st_touches(square_map()))[1:2], area_graph(square_map())[1:2])
  expect_refusal(area_graph(sf::st_touches(square_map(), square_map()[1:2, ])), "to itself")
})

test_that("tables from ArcGIS and with row numbers give their graph, and a blank neighbour is none", {
  ends <- list(c(11, 12, 12, 13), c(12, 11, 13, 12))
  table <- function(names, ...) setNames(data.frame(1:4, ends, ...), names)
  tables <- list(
    table(c("OID", "SOURCE_ID", "NID")), table(c("OID", "SOURCE_ID", "NID"))[3:1],
    replace(table(c("n", "a", "b")), 1, c(3, 5, 8, 9)), table(c("X", "a", "b")), table(c("n", "a", "b")),
    table(c("OBJECTID", "TRACT", "NID", "WEIGHT"), c(1, 0.5, 0.5, 1)), table(c("n", "a", "b", "c"), 1),
    table(c("OBJECTID", "src_GEOID", "nbr_GEOID", "LENGTH", "NODE_COUNT"), c(5, 5, 7, 7), 0)
  )
  expected <- area_graph(data.frame(from = 11:12, to = 12:13))
  for (own in tables) {
    expect_identical(suppressMessages(area_graph(own)), expected)
    path <- withr::local_tempfile(fileext = ".csv")
    write.csv(own, path, row.names = FALSE)
    expect_identical(suppressMessages(area_graph(path)), expected)
  }
  expect_equal(suppressMessages(area_graph(tables[[8]], weights = "LENGTH"))$edges$weight, c(5, 7))
  expect_refusal(area_graph(binary, weights = "LENGTH"), "`weights` is for a table")
  expect_equal(area_graph(data.frame(a = 1:4, b = 2:5, c = c(1, 2, 3, 3)))$edges$weight, c(1, 2, 3, 3))
  square <- data.frame(X = letters[1:9], binary[, 9:1], row.names = NULL)
  expect_identical(area_graph(square), area_graph(binary))
  expect_message(graph <- area_graph(read.csv(text = "from,to\nA,B\nC,\nD, ")), "\"C\", \"D\"")
  expect_equal(format(graph), "4 areas, 1 edge, 2 islands")
  expect_refusal(area_graph(schools[c("x", "y")]), "does not look like a graph")
})

test_that("an object's own ids are matched to `id`, but its row numbers are renamed", {
  order <- c(4:9, 1:3)
  for (map in list(binary, area_graph(binary))) {
    expect_identical(as.matrix(area_graph(map, letters[order])), binary[order, order])
  }
  expect_refusal(area_graph(binary, c(letters[order[-1]], "z")), "but not \"d\"")
  expect_identical(area_graph(unname(binary), order)$edges, area_graph(binary)$edges)
})

test_that("ids that look like a sorted map's row names give a warning, unless the data confirm them", {
  shuffle <- c(4:9, 1:3)
  stale <- `dimnames<-`(binary, list(shuffle, shuffle))
  locate <- function(ids, graph) locate_rows(data.frame(place = ids), "place", graph, TRUE)$area
  expect_warning(locate(1:9, stale), "row names.*`place`", class = "spatlatent_row_names")
  expect_warning(locate(1:9, area_graph(stale)), class = "spatlatent_row_names")
  expect_equal(expect_no_warning(locate(shuffle, stale)), 1:9)
  expect_equal(expect_no_warning(locate(1:9, area_graph(stale, id = 1:9))), 1:9)
})

test_that("nearest-neighbour lists are made two-way", {
  skip_if_not_installed("spdep")
  nearest <- spdep::knn2nb(spdep::knearneigh(cbind(c(0, 1, 3, 7), c(0, 0.1, 0, 0.1)), 1))
  expect_message(graph <- area_graph(nearest), "2 one-way links")
  expect_equal(graph$edges, data.frame(from = 1:3, to = 2:4, weight = 1))
})

test_that("bad edge lists are refused", {
  expect_refusal(area_graph(data.frame(from = "a", to = "c"), id = c("a", "b")), "not in `id`: \"c\"")
  expect_refusal(area_graph(iris), "must be square, or have two columns")
  expect_refusal(area_graph(list(adj = 1:3, num = c(1, 1))), "`num` must sum")
})
