# The lines of a file in each format, for a binary adjacency matrix with ids as its dimnames.
graph_file_lines <- function(weights) {
  ids <- rownames(weights)
  neighbours <- apply(weights > 0, 1, which, simplify = FALSE)
  links <- which(weights > 0, arr.ind = TRUE)
  once <- links[links[, 1] < links[, 2], , drop = FALSE]
  listed <- function(words) vapply(neighbours, function(own) paste(words[own], collapse = " "), "")
  lists <- c(rbind(paste(ids, lengths(neighbours)), listed(ids)))
  pairs <- paste(ids[links[, 1]], ids[links[, 2]], 1)
  list(
    kwt = c(paste("1", length(ids), "map id"), pairs),
    gra = c(length(ids), rbind(ids, lengths(neighbours), listed(seq_along(ids) - 1))),
    stata.txt = c(length(ids), paste(ids, apply(weights, 1, paste, collapse = " "))),
    gal = c(length(ids), lists), geoda.gal = c(paste("0", length(ids), "map id"), lists),
    gwt = c(paste("0", length(ids), "map id"), pairs),
    graph = c(
      length(ids),
      vapply(
        seq_along(ids), function(i) paste(c(i, length(neighbours[[i]]), neighbours[[i]]), collapse = " "), ""
      )
    ),
    edges.csv = c("from,to", paste(ids[once[, 1]], ids[once[, 2]], sep = ",")),
    matrix.csv = c(
      paste(c("", ids), collapse = ","), paste(ids, apply(weights, 1, paste, collapse = ","), sep = ",")
    )
  )
}

graph_from_bytes <- function(bytes, extension, ...) {
  path <- withr::local_tempfile(fileext = paste0(".", extension))
  writeBin(bytes, path)
  area_graph(path, ...)
}

encoded <- function(lines, encoding = "UTF-8", ending = "\n") {
  iconv(enc2utf8(paste0(lines, ending, collapse = "")), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

graph_from_lines <- function(lines, extension, ...) {
  graph_from_bytes(encoded(lines), extension, ...)
}

# A binary adjacency matrix with at least one edge, and often with islands and detached pieces.
random_adjacency <- function(areas = sample(4:12, 1)) {
  upper <- upper.tri(diag(areas)) * (stats::runif(areas^2) < stats::runif(1, 0.05, 0.5))
  upper[1, 2] <- 1
  structure(upper + t(upper), dimnames = rep(list(as.character(seq_len(areas))), 2))
}

# Each model, as a function of a table like hard_table() and of further arguments.
every_model <- function(graph = small_weights()) {
  quietly <- function(fit) {
    suppressWarnings(
      fit, classes = paste0("spatlatent_", c("unconverged", "empty", "dominant_indicator"))
    )
  }
  short <- function(fitter, ...) {
    function(data, iter = 6, chains = 1, checkpoint = NULL) {
      quietly(
        fitter(data = data, ..., iter = iter, warmup = 3, chains = chains, seed = 1, checkpoint = checkpoint)
      )
    }
  }
  list(
    mixture = short(spatial_mixture, formula = cbind(a, b) ~ w, area = "place", graph = graph),
    factor = function(data, ...) {
      data <- data[!duplicated(data$place), ]
      short(spatial_factor, formula = cbind(a, b, c) ~ 1, area = "place", graph = graph)(data, ...)
    },
    partition = short(spatial_partition, formula = cbind(a, b) ~ w),
    survey = short(
      factor_mixture, formula = ~ a + b + item + flag, components = 2, mixing = ~w, area = "place",
      graph = graph
    )
  )
}

hard_table <- function(ids = letters[c(1:5, 7:9)], rows = 48) {
  withr::with_seed(1, {
    shared <- stats::rnorm(rows)
    data.frame(
      place = rep_len(ids, rows), x = stats::runif(rows), y = stats::runif(rows), w = stats::rnorm(rows),
      a = shared + stats::rnorm(rows), b = shared + stats::rnorm(rows), c = shared + stats::rnorm(rows),
      item = sample(c("p", "q", "r"), rows, replace = TRUE), flag = shared > 0
    )
  })
}

# Ids of one of the kinds that maps have. Formats that part words by spaces cannot hold the last kind.
random_ids <- function(areas, kind) {
  codes <- setdiff(outer(LETTERS, LETTERS, paste0), "NA")
  switch(kind,
    numbers = as.character(sample(areas)),
    padded = sprintf("%05d", sample(1001:56045, areas)),
    codes = sample(c("NA", sample(codes, areas - 1))),
    accents = paste0(sample(codes, areas), sample(c("\u00e9", "\u00f1o", "\u00fc"), areas, TRUE)),
    names = paste0(sample(codes, areas), sample(c(" County, AL", "'s Bay", " \"Old\"", "; #2"), areas, TRUE))
  )
}

id_kinds <- c("numbers", "padded", "codes", "accents", "names")

random_named_weights <- function(kind, weighted = FALSE) {
  weights <- random_adjacency()
  sizes <- matrix(sample(2:40, length(weights), TRUE) / 4, nrow(weights))
  if (weighted) weights <- weights * (sizes + t(sizes))
  `dimnames<-`(weights, rep(list(random_ids(nrow(weights), kind)), 2))
}
