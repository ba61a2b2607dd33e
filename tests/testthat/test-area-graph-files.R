accented <- (small_weights()[1:8, 1:8] > 0) * 1
dimnames(accented) <- rep(list(c("Ain", "Ard\u00e8che", "B", "C", "Dr\u00f4me", "E", "F", "G")), 2)

test_that("every format gives the same graph, however it was saved", {
  expected <- area_graph(accented)
  savers <- list(
    plain = encoded,
    mark = function(lines) c(as.raw(c(0xef, 0xbb, 0xbf)), encoded(lines)),
    utf16 = function(lines) c(as.raw(c(0xff, 0xfe)), encoded(lines, "UTF-16LE", "\r\n")),
    utf16_unmarked = function(lines) encoded(lines, "UTF-16BE"),
    latin1 = function(lines) encoded(lines, "latin1"),
    old_mac = function(lines) encoded(lines, ending = "\r"),
    blank_lines = function(lines) encoded(c("", lines), ending = " \r\n\r\n"),
    tabs = function(lines) encoded(gsub("[ ,]", "\t", lines)),
    semicolons = function(lines) encoded(gsub("[ ,]", ";", lines))
  )
  files <- graph_file_lines(accented)
  for (format in names(files)) {
    for (saver in names(savers)) {
      graph <- suppressMessages(graph_from_bytes(
        savers[[saver]](files[[format]]), toupper(format), id = if (format == "graph") rownames(accented)
      ))
      expect_identical(graph, expected, label = paste(format, saver))
    }
  }
})

test_that("a short file's accents are not taken for another language's", {
  for (id in c("Ard\u00e8che", "Bogot\u00e1", "Troms\u00f8", "C\u00f4te-d\u2019Or")) {
    for (encoding in c("UTF-8", "CP1252", "UTF-16LE", "UTF-16BE")) {
      bytes <- encoded(paste0("from,to\nAin,", id), encoding, ending = "")
      expect_identical(suppressMessages(graph_from_bytes(bytes, "csv"))$ids, c("Ain", id), label = encoding)
    }
  }
})

test_that("no line of a table is lost for its length, and an id may hold another separator", {
  lines <- c("```csv", "from;to", "Wight", "Bath, Avon;Wells, Somerset", "```")
  graph <- suppressMessages(graph_from_lines(lines, "csv"))
  expect_equal(graph$ids, c("Bath, Avon", "Wells, Somerset", "Wight"))
  wide <- c(rep("a,b", 20000), strrep("a,", 20000))
  expect_refusal(graph_from_lines(wide, "csv"), "line 20001, pass the limit")
})

test_that("files from spdep and write.csv() are read", {
  skip_if_not_installed("spdep")
  binary <- (small_weights() > 0) * 1
  expected <- area_graph(unname(binary))
  nb <- suppressWarnings(spdep::mat2listw(unname(binary)))$neighbours
  written <- function(extension, write, ...) {
    path <- withr::local_tempfile(fileext = extension)
    write(path)
    suppressMessages(area_graph(path, ...))
  }
  expect_identical(written(".gal", function(path) spdep::write.nb.gal(nb, path)), expected)
  expect_identical(
    written(".gal", function(path) spdep::write.nb.gal(nb, path, FALSE, "map", "id")), expected
  )
  expect_identical(written(".txt", function(path) spdep::nb2INLA(path, nb)), expected)
  listw <- spdep::nb2listw(nb, zero.policy = TRUE)
  expect_identical(
    written(".gwt", function(path) spdep::write.sn2gwt(spdep::listw2sn(listw), path)), expected
  )
  for (write in list(utils::write.csv, utils::write.csv2)) {
    for (names in c(TRUE, FALSE)) {
      weighted <- area_graph(small_weights())
      expect_identical(
        written(".csv", function(path) write(small_weights(), path, row.names = names)), weighted
      )
      expect_identical(
        written(".csv", function(path) write(unname(binary), path, row.names = names)), expected
      )
      edges <- transform(weighted$edges, from = letters[from], to = letters[to])
      expect_identical(
        written(".csv", function(path) write(edges, path, row.names = names), letters[1:9]), weighted
      )
    }
  }
})

test_that("other programs' files are known by their contents", {
  files <- list(
    c("%%MatrixMarket matrix coordinate pattern symmetric", "% a path", "4 4 2", "2 1", "3 2"),
    c("list(num = c(1, 2, 1, 0), # an island", "adj = c(", "2,", "1, 3,", "2),", "sumNumNeigh = 4)"),
    c("list(adj=c(2L,1L,3L,2L),weights=c(1,.5,5e-1,1),num=c(1,2,1,0))"),
    c("StationID", "1 2 1", "2 1 1", "2 3 1", "3 2 1", "4 4 0"),
    c("4", "1 2", "2 1 3", "3 2", "4"),
    c("4", "1 0 1 0 0", "2 .5 0 .5 0", "3 0 1 0 0", "4 0 0 0 0"),
    c("4", "1", "1", "1", "2", "2", "0 2", "3", "1", "1", "4", "0", ""),
    c("1 4 map ID", "1 2 9", "2 1 9", "2 3 7", "3 2 7"),
    c("0 4 map ID", "1 1", "2", "2 2", "1 3", "3 1", "2", "4 0")
  )
  expected <- area_graph(list(2, c(1, 3), 2, NULL))
  for (lines in files) expect_identical(suppressMessages(graph_from_lines(lines, "txt")), expected)
  expect_equal(graph_from_lines(c("0 2 map ID", "1 2 0.3", "2 1 0.3"), "kwt")$edges$weight, 0.3)
  expect_refusal(graph_from_lines(files[[1]][1:4], "mtx"), "no sparse matrix")
  expect_refusal(graph_from_lines("list(adj = c(stop(), 1), num = c(1, 1))", "txt"), "only numbers")
})

test_that("the Census Bureau's three layouts give one graph", {
  rows <- function(...) paste(..., sep = "|")
  header <- "County Name|County GEOID|Neighbor Name|Neighbor GEOID"
  names <- c("Ash County, AA", "Elm County, AA", "Isle, AA")
  ids <- c("01001", "01003", "15001")
  pairs <- function(from, to) rows(names[from], ids[from], names[to], ids[to])
  tabbed <- paste0("\"", names, "\"\t", ids)
  files <- list(
    paste0(c(tabbed[1], "\t", "\t01003", "\t", tabbed[3]), "\t", tabbed[c(1, 2, 1, 2, 3)]),
    c(header, pairs(c(1, 1, 2, 2, 3), c(1, 2, 1, 2, 3))),
    c(rows(header, "Length"), rows(pairs(1:2, 2:1), 520), rows(names[3], ids[3], "||"))
  )
  read <- function(lines, ...) suppressMessages(graph_from_lines(lines, "txt", ...))
  for (lines in files) expect_identical(read(lines), area_graph(list(2, 1, NULL), ids))
  expect_identical(suppressMessages(graph_from_lines(gsub("\t", ",", files[[1]]), "csv")), read(files[[1]]))
  for (name in c("Length", ~Length)) expect_equal(read(files[[3]], weights = name)$edges$weight, 520)
})

test_that("a file's ids are matched to an `id` that reorders them", {
  order <- c(3, 8, 1, 5, 2, 7, 4, 6)
  files <- graph_file_lines(accented)
  for (format in setdiff(names(files), "graph")) {
    graph <- graph_from_lines(files[[format]], format, id = rownames(accented)[order])
    expect_identical(as.matrix(graph), accented[order, order], label = format)
  }
  expect_message(graph <- graph_from_lines(files$graph, "graph", id = order), "were matched")
  expect_equal(as.matrix(graph), accented[order, order], ignore_attr = TRUE)
})

test_that("a file that is no graph is refused, with the formats that are read", {
  boundaries <- c("\"1001\",20", paste0(2500 + 1:20 / 7, ",", 8400 + 1:20 / 3))
  expect_refusal(graph_from_lines(boundaries, "bnd"), "holds polygons")
  expect_refusal(graph_from_lines(boundaries, "txt"), "does not look like a graph.*Matrix Market, WinBUGS")
  expect_refusal(graph_from_lines("Notes on the map and its many areas", "txt"), "The formats are")
})

test_that("what a file leaves open is said or refused", {
  expect_message(graph <- graph_from_lines(c("3", "2 0", "0 1 1", "1 1 0"), "graph"), "from 0")
  expect_equal(graph$edges, data.frame(from = 1L, to = 2L, weight = 1))
  distances <- c("0 3 map id", "1 2 2.5", "2 1 2.5")
  expect_message(graph <- graph_from_lines(distances, "gwt"), "often a distance")
  expect_equal(
    c(graph$edges$weight, graph_from_lines(distances, "gwt", gwt_weights = TRUE)$edges$weight), c(1, 2.5)
  )
  expect_refusal(graph_from_lines(c("3", "a b 1", "b a 1"), "gwt"), "declares 3 areas but names 2")
  expect_refusal(graph_from_lines(c("Kent,Essex", "Devon,Dorset"), "csv"), "could be a header or an edge")
  expect_message(graph <- graph_from_lines(c("Kent,Essex", "Essex,Herts", "Wight,"), "csv"), "Wight")
  expect_equal(graph$ids, c("Essex", "Herts", "Kent", "Wight"))
  expect_message(graph_from_lines(c("from,to", "Kent,Essex", "KENT,Herts"), "csv"), "alike")
  noted <- c("Borders in 2020", "1,2,5", "2,3,4", "Total,,9")
  expect_message(graph <- graph_from_lines(noted, "csv"), "line 1 .* 4 ")
  expect_equal(graph$ids, c("1", "2", "3"))
  reordered <- c("Borders", "weight,note,to,from", "2,old,b,a")
  expect_equal(suppressMessages(graph_from_lines(reordered, "csv"))$edges$weight, 2)
  expect_equal(
    graph_from_lines(c("from,to", "\"Bath, Avon\",\"St \"\"A\"\" [x]\""), "csv")$ids,
    c("Bath, Avon", "St \"A\" [x]")
  )
})

test_that("a bad file is refused with its line", {
  expect_refusal(area_graph("absent.gal"), "does not exist")
  expect_refusal(graph_from_bytes(raw(), "gal"), "empty")
  expect_refusal(graph_from_bytes(as.raw(c(80, 75, 3, 4, 20)), "csv"), "not a text file")
  expect_refusal(graph_from_lines(c("areas", "1 0"), "gal"), "first line")
  expect_refusal(graph_from_lines(c("3", "1 1", "2", "2 1", "1"), "gal"), "ends after 2")
  expect_refusal(graph_from_lines(c("2", "1 1", "5", "2 1", "1"), "gal"), "Line 3 has the neighbour \"5\"")
  expect_refusal(graph_from_lines(c("2", "1 1", "2", "1 1", "1"), "gal"), "repeated ids")
  expect_refusal(graph_from_lines(c("from,to,weight", "a,b,1", "b,c,heavy"), "csv"), "Line 3")
  expect_refusal(graph_from_lines(c("from,to,weight", "a,b,1", "a,b,2"), "csv"), "two weights")
  expect_refusal(graph_from_lines(c("from,to", "a,\"b"), "csv"), "Line 2 has an unclosed quote")
  expect_refusal(graph_from_lines(c("2", "a\"1 \" 1"), "gal"), "Line 2 has an unclosed quote")
})

test_that("any damage to a file gives a graph or one of our errors", {
  skip_unless_long_tests()
  withr::local_seed(1)
  files <- graph_file_lines(accented)
  alphabet <- c(charToRaw("0123456789 ,;\t\n\"-.eNA|"), as.raw(c(0, 0xe9, 0xff, 0xfe)))
  damage <- function(bytes) {
    at <- sample(length(bytes), sample(4, 1))
    switch(sample(5, 1),
      replace(bytes, at, sample(alphabet, length(at))), bytes[-at], bytes[seq_len(at[1])],
      append(bytes, sample(alphabet, sample(9, 1), TRUE), at[1]), sample(alphabet, sample(30, 1), TRUE)
    )
  }
  outcomes <- replicate(as.integer(Sys.getenv("SPATLATENT_FUZZ", 400)), {
    bytes <- damage(encoded(files[[sample(length(files), 1)]]))
    result <- tryCatch(
      suppressMessages(graph_from_bytes(bytes, sample(c(names(files), "txt"), 1))), condition = identity
    )
    expected <- inherits(result, c("spatlatent_graph", "spatlatent_error"))
    if (expected) class(result)[1] else paste(bytes, collapse = " ")
  })
  expect_setequal(outcomes, c("spatlatent_graph", "spatlatent_error"))
})

test_that("every form of a random graph gives that graph", {
  skip_if_not_installed("igraph")
  withr::local_seed(1)
  for (trial in 1:20) {
    weights <- random_adjacency()
    expected <- area_graph(weights)
    links <- which(weights > 0, arr.ind = TRUE)
    forms <- list(
      data.frame(weights, check.names = FALSE), Matrix::Matrix(weights, sparse = TRUE),
      igraph::graph_from_adjacency_matrix(weights, "undirected"),
      igraph::graph_from_adjacency_matrix(weights),
      list(adj = links[, 1], num = colSums(weights))
    )
    for (form in forms) expect_identical(area_graph(form), expected)
    expect_identical(area_graph(expected$edges[sample(nrow(expected$edges)), 2:1], expected$ids), expected)
    files <- graph_file_lines(weights)
    for (format in names(files)) {
      expect_identical(
        graph_from_lines(files[[format]], format, id = if (format == "edges.csv") expected$ids), expected
      )
    }
  }
})
