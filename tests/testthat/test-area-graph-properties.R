# Its rows and the ends of each are in random order, and an island has a row with a blank.
shuffled_edge_list <- function(weights) {
  pairs <- which(upper.tri(weights) & weights > 0, arr.ind = TRUE)
  pairs <- t(apply(pairs, 1, sample))
  ids <- rownames(weights)
  islands <- ids[rowSums(weights) == 0]
  edges <- data.frame(
    from = c(ids[pairs[, 1]], islands), to = c(ids[pairs[, 2]], character(length(islands))),
    weight = c(weights[pairs], rep(NA, length(islands)))
  )
  edges[sample(nrow(edges)), ]
}

expect_weights <- function(graph, weights, label) {
  read <- as.matrix(suppressMessages(graph))
  testthat::expect_identical(dim(read), dim(weights), label = label)
  testthat::expect_identical(read[rownames(weights), colnames(weights)], weights, label = label)
}

test_that("any graph reads back from any format, encoding and line end", {
  withr::local_seed(11)
  for (kind in rep(setdiff(id_kinds, "names"), 5)) {
    weights <- random_named_weights(kind)
    files <- graph_file_lines(weights)
    for (format in setdiff(names(files), if (kind != "numbers") "graph")) {
      encoding <- sample(c("UTF-8", "CP1252", "UTF-16LE", "UTF-16BE"), 1)
      bytes <- encoded(files[[format]], encoding, sample(c("\n", "\r\n", "\r"), 1))
      # Formats of pairs leave islands out, and INLA's has positions for ids.
      id <- if (format %in% c("kwt", "gwt", "edges.csv")) sample(rownames(weights))
      expected <- weights
      if (format == "graph") dimnames(expected) <- rep(list(seq_len(nrow(weights))), 2)
      expect_weights(graph_from_bytes(bytes, format, id = id), expected, paste(kind, format, encoding))
    }
  }
})

test_that("any weighted graph reads back from the tables that R writes, in any order of rows and columns", {
  withr::local_seed(12)
  path <- withr::local_tempfile(fileext = ".csv")
  for (kind in rep(id_kinds, 6)) {
    weights <- random_named_weights(kind, weighted = TRUE)
    shuffled <- weights[sample(nrow(weights)), sample(nrow(weights))]
    for (table in list(shuffled, shuffled_edge_list(weights))) {
      separator <- sample(c(",", ";", "\t", "|", " "), 1)
      write.table(
        table, path, sep = separator, dec = if (separator == ";") "," else ".", qmethod = "double",
        row.names = is.matrix(table), col.names = if (is.matrix(table)) sample(c(NA, TRUE), 1) else TRUE,
        fileEncoding = "UTF-8"
      )
      expect_weights(area_graph(table), weights, kind)
      if (separator == " " && kind == "names") next
      expect_weights(area_graph(path), weights, paste(kind, class(table)[1], separator))
    }
  }
})

test_that("any graph reads back from the formats without ids", {
  withr::local_seed(13)
  path <- withr::local_tempfile(fileext = ".mtx")
  for (trial in 1:10) {
    weights <- unname(random_named_weights("numbers", weighted = TRUE))
    links <- which(weights > 0, arr.ind = TRUE)
    vectors <- list(adj = links[, 1], num = colSums(weights > 0), weights = weights[links])
    bugs <- paste0("list(", toString(paste0(names(vectors), " = c(", lapply(vectors, toString), ")")), ")")
    Matrix::writeMM(Matrix::Matrix(weights, sparse = TRUE), path)
    expected <- area_graph(weights)
    expect_identical(area_graph(path), expected)
    expect_identical(graph_from_lines(bugs, "txt"), expected)
    expect_identical(graph_from_lines(apply(weights, 1, toString), "csv"), expected)
  }
})

test_that("no order of an edge list's rows changes its graph", {
  withr::local_seed(14)
  for (kind in rep(id_kinds, 4)) {
    weights <- random_named_weights(kind, weighted = TRUE)
    graphs <- replicate(2, suppressMessages(area_graph(shuffled_edge_list(weights))), simplify = FALSE)
    expect_identical(graphs[[1]], graphs[[2]])
  }
  alike <- list(c("1", "01", "1.0"), c("Bogot\u00e1", "Bogota\u0301", "Cali"))
  for (ids in alike) {
    edges <- data.frame(from = ids, to = c("7", "8", "9"))
    expect_identical(suppressMessages(area_graph(edges[3:1, ])), suppressMessages(area_graph(edges)))
  }
})

test_that("no order of the rows or of the map changes the area that a row meets", {
  skip_if_not_installed("haven")
  withr::local_seed(15)
  for (kind in rep(id_kinds, 4)) {
    weights <- random_named_weights(kind)
    ids <- rownames(weights)
    truth <- sample(ids, 30, TRUE)
    spellings <- list(
      truth, factor(truth, sample(ids)), paste0(" ", tolower(truth)), stringi::stri_trans_nfd(truth),
      haven::labelled(match(truth, ids) + 100, setNames(seq_along(ids) + 100, ids))
    )
    if (kind %in% c("numbers", "padded")) spellings <- c(spellings, list(as.numeric(truth)))
    for (values in spellings) {
      rows <- sample(30)
      areas <- sample(length(ids))
      graph <- area_graph(weights[areas, areas], id = ids[areas])
      met <- locate_rows(data.frame(place = values)[rows, , drop = FALSE], "place", graph, TRUE)
      expect_identical(met$graph$ids[met$area], truth[rows], label = kind)
    }
  }
})
