chain <- function(ids) {
  `dimnames<-`(1 * (abs(outer(seq_along(ids), seq_along(ids), "-")) == 1), list(ids, ids))
}

csv_lines <- function(table, ...) {
  utils::capture.output(utils::write.table(table, sep = ",", quote = FALSE, ...))
}

test_that("a matrix with a title, a note or totals is told which line", {
  for (ids in list(c("Ash", "Elm", "Oak"), c("Ash", "Elm", "Oak", "Yew", "Fir", "Box"), as.character(1:6))) {
    weights <- chain(ids)
    layouts <- list(csv_lines(weights, col.names = NA))
    totals <- paste(c("Total", colSums(weights)), collapse = ",")
    if (length(ids) > 4) {
      headed <- csv_lines(weights, row.names = FALSE)
      layouts[2:3] <- list(headed, headed[-1])
      totals[2:3] <- paste(colSums(weights), collapse = ",")
    }
    for (j in seq_along(layouts)) {
      lines <- layouts[[j]]
      last <- paste("line", length(lines) + 1)
      expect_refusal(graph_from_lines(c("Borders of the woods", "", lines), "csv"), "line 1 .*Borders of")
      expect_refusal(graph_from_lines(c(lines, totals[j]), "csv"), last)
      expect_refusal(graph_from_lines(c(lines, "Source: a survey"), "csv"), last)
      expect_identical(graph_from_lines(lines, "csv")$edges, area_graph(weights)$edges)
    }
  }
})

test_that("totals are no area, in a file or in R", {
  weights <- chain(letters[1:5])
  margins <- stats::addmargins(weights)
  expect_refusal(area_graph(margins), "\"Sum\", hold totals")
  expect_refusal(graph_from_lines(csv_lines(margins, col.names = NA), "csv"), "\"Sum\", hold totals")
  expect_refusal(area_graph(margins[, 1:5]), "Only the rows have \"Sum\"")
  expect_refusal(area_graph(data.frame(id = letters[1:5], margins[1:5, ])), "Only the columns have \"Sum\"")
  expect_equal(nrow(area_graph(1 - diag(3))$edges), 3)
})

test_that("a name that differs between a matrix's rows and columns is shown in both spellings", {
  for (areas in c(3, 6)) {
    weights <- chain(c("Ash", "Elm", "Oak", "Yew", "Fir", "Box")[seq_len(areas)])
    colnames(weights)[2] <- "Elms"
    both <- "rows have \"Elm\".*columns have \"Elms\""
    table <- data.frame(weights)
    forms <- list(weights, Matrix::Matrix(weights), table, cbind(id = rownames(weights), table))
    for (form in forms) expect_refusal(area_graph(form), both)
    lines <- csv_lines(weights, col.names = NA)
    for (corner in c("", "id")) {
      expect_refusal(graph_from_lines(c(paste0(corner, lines[1]), lines[-1]), "csv"), both)
    }
  }
})

test_that("a header that only counts the columns, or that read.csv() renamed, is no other name", {
  weights <- chain(as.character(0:5))
  counted <- `colnames<-`(weights, 1:6)
  expect_identical(area_graph(counted), area_graph(weights))
  expect_identical(graph_from_lines(csv_lines(counted, col.names = NA), "csv"), area_graph(weights))
  weights <- chain(c("New York", "01001", "Ash", "St. Mary's"))
  expect_identical(area_graph(data.frame(weights[, 4:1])), area_graph(weights))
})

test_that("errors show the entries at fault", {
  lines <- csv_lines(chain(letters[1:5]), col.names = NA)
  expect_refusal(graph_from_lines(replace(lines, 3, "b,1,0,yes,0,0"), "csv"), "\"yes\" in line 3")
  noted <- csv_lines(data.frame(chain(letters[1:5]), note = "seen"), row.names = FALSE)
  expect_refusal(graph_from_lines(noted, "csv"), "column 6 has no weights: \"seen\"")
  expect_refusal(area_graph(replace(chain(letters[1:5]), 2, "x")), "such as \"x\"")
  edges <- data.frame(from = "a", to = c("b", "b"), weight = c(2, 3))
  expect_refusal(area_graph(edges), "two weights: 2, 3")
  expect_refusal(area_graph(transform(edges, weight = c("2", "3 km"))), "`weight`.*\"3 km\"")
  expect_refusal(area_graph(list(adj = 1:3, num = c(1, 1))), "sums to 2, but `adj` has 3")
  expect_refusal(area_graph(list(2, list(1))), "element 2")
  expect_refusal(area_graph(chain(1:4), id = "name"), "but is \"name\".*Only polygons")
  expect_refusal(graph_from_lines(c("0 2 map id", "a b 1", "b c 1"), "gwt"), "names 3.*correct the number")
})

test_that("the advice about ids that do not meet can be followed", {
  edges <- data.frame(from = c("a", "b"), to = c("b", "c"))
  locate <- function(place, graph) locate_rows(data.frame(place), "place", graph, TRUE)$area
  expect_refusal(locate(c("a", "isle"), edges), "islands with area_graph\\(x, id\\)")
  expect_equal(locate(c("a", "isle"), area_graph(edges, c("a", "b", "c", "isle"))), c(1, 4))
  expect_refusal(area_graph(edges, c("p", "q", "r")), "area_graph\\(area_graph\\(x\\), id\\)")
  expect_equal(locate(c("r", "p"), area_graph(area_graph(edges), c("p", "q", "r"))), c(3, 1))
  expect_refusal(graph_from_lines(c("Kent;Essex", "Devon;Dorset"), "csv"), "put such a header above")
  expect_equal(nrow(graph_from_lines(c("from;to", "Kent;Essex", "Devon;Dorset"), "csv")$edges), 2)
})
