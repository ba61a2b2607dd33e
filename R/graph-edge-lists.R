# Edge lists, from a table in R or in a file.

read_edge_table <- function(table, id, weights) {
  by_header <- !is.null(edge_columns(names(table)))
  if (by_header) {
    table <- table[named_edge_columns(names(table), weights)]
  } else if (has_row_numbers(table, names(table)[1])) {
    table <- table[-1]
  }
  if (!ncol(table) %in% 2:3) {
    stop_spatlatent(
      "A graph's table must be square, or have two columns of ids and perhaps one of weights. It has ",
      count_of(nrow(table), "row"), " of ", list_names(names(table)), ".", advice = edge_header_advice
    )
  }
  if (ncol(table) == 3 && !is.numeric(table[[3]])) {
    words <- unique(as.character(table[[3]]))
    stop_spatlatent(
      "The edge list's weights, `", names(table)[3], "`, must be numeric, but are of class ",
      class(table[[3]])[1], ": ", list_values(words[order(!is.na(parse_numbers(words)))], most = 3), ".",
      advice = "Convert that column to numbers, or leave it out."
    )
  }
  ends <- edge_end_text(table[[1]], table[[2]], id)
  if (!by_header && is.null(id)) check_shared_ids(ends$from, ends$to)
  check_lost_na(ends$from, ends$to, id)
  c(read_edges(ends$from, ends$to, if (ncol(table) == 3) table[[3]], id), by_header = by_header)
}

edge_header_advice <- paste(
  "In an edge list, name the columns of ids \"from\" and \"to\", and any of weights \"weight\"."
)

lost_na_advice <- "If the id \"NA\" was read as missing, read the file again with `na.strings = \"\"`."

# Among codes of two capitals, the areas that have a missing neighbour beside others, and so are no islands.
na_neighbours <- function(from, to) {
  if (!all(grepl("^([A-Z]{2})?$", stats::na.omit(c(from, to))))) return(character())
  linked <- !to %in% c(NA, "")
  intersect(from[is.na(to)], c(from[linked], to[linked]))
}

check_lost_na <- function(from, to, id) {
  beside <- if ("NA" %in% id_text(id) && !"NA" %in% c(from, to)) from[is.na(to)] else na_neighbours(from, to)
  if (length(beside) == 0 || anyNA(from)) return(invisible())
  stop_spatlatent(
    "The edge list gives ", list_values(unique(beside)), " a missing neighbour, in ",
    describe_rows(which(is.na(to) & from %in% beside)), ".",
    advice = paste(lost_na_advice, "Otherwise write \"\" there.")
  )
}

# The headers of an edge list's two ends: our own, igraph's, ArcGIS's two and the Census Bureau's.
end_headers <- list(
  c("^(from|source)$", "^(to|target)$"), c("^src_", "^nbr_"), c("^in_fid$", "^near_fid$"),
  c("^county.geoid$", "^neighbor.geoid$")
)

# The places of the columns that are named as an edge list's ends, or NULL.
edge_columns <- function(names) {
  place <- function(pattern) grep(pattern, names, ignore.case = TRUE)[1]
  # ArcGIS's table of spatial weights has the user's own field of ids beside NID.
  own <- which(!grepl(paste0(row_number_header, "|^(nid|weight)$"), names, ignore.case = TRUE))
  arcgis <- c(own[which.min(abs(own - place("^nid$")))][1], place("^nid$"))
  Find(Negate(anyNA), c(lapply(end_headers, vapply, place, 0L, USE.NAMES = FALSE), list(arcgis)))
}

# The ends' places, and that of any weights.
named_edge_columns <- function(names, weights) {
  weight <- if (is.null(weights)) {
    utils::head(grep("^(w|weights?)$", names, ignore.case = TRUE), 1)
  } else {
    match(check_column(weights, "weights", stats::setNames(nm = names), "x"), names)
  }
  places <- c(edge_columns(names), weight)
  ignored <- grep(row_number_header, names[-places], ignore.case = TRUE, value = TRUE, invert = TRUE)
  if (length(ignored) > 0) {
    inform_spatlatent(
      "The edge list's ", list_names(ignored), if (length(ignored) == 1) " is" else " are", " ignored",
      if (length(weight) == 0) "; `weights` can name a column of weights", "."
    )
  }
  places
}

# What R, readr, pandas and ArcGIS call a column of row numbers.
row_number_header <- "^(|x|[.]{3}1|unnamed.*|index|row(.?(id|number))?_?|(o|object|f)id_?|field1)$"

# A first column of 1, 2, 3 and so on could also be the ids of a chain of areas. It is not if its header
# says so, if the third cannot be weights, or if the next two hold the same ids.
has_row_numbers <- function(columns, header) {
  if (!length(columns) %in% 3:4) return(FALSE)
  text <- lapply(columns, id_text)
  numbers <- parse_numbers(text[[1]])
  counted <- isTRUE(numbers[1] %in% 0:1 && all(diff(numbers) == 1))
  named <- grepl(row_number_header, header, ignore.case = TRUE)
  if (setequal(text[[2]], text[[3]]) && length(unique(text[[3]])) > 1) return(!anyDuplicated(text[[1]]))
  counted && (named || length(columns) == 4 || all(is.na(parse_numbers(text[[3]]))))
}

# In a map of any size, most areas are at both ends of some edges. Coordinates or other data are not.
check_shared_ids <- function(from, to) {
  if (length(unique(from)) < 10 || mean(id_key(unique(to)) %in% id_key(unique(from))) >= 0.1) return()
  stop_spatlatent(
    "The table does not look like a graph: its first two columns share almost no ids. They begin ",
    list_values(c(from[1], to[1])), ".", advice = edge_header_advice
  )
}

# A row whose `to` is missing or blank names an island. Without `id`, the areas are sorted.
read_edges <- function(from, to, weight, id) {
  ends <- in_first_spelling(trim_spaces(c(id_text(from), id_text(to))))
  ends[ends %in% ""] <- NA
  from <- ends[seq_along(from)]
  to <- ends[-seq_along(from)]
  if (anyNA(from)) {
    stop_spatlatent(
      "The edge list has no first id in ", describe_rows(which(is.na(from))), ".",
      advice = paste(lost_na_advice, "Otherwise fill in or remove those rows.")
    )
  }
  named <- unique(ends[!is.na(ends)])
  islands <- setdiff(from[is.na(to)], c(from[!is.na(to)], to))
  ids <- if (is.null(id)) edge_ids(named, islands) else check_graph_ids(id, length(id))
  position <- find_ids(ends, ids)
  # Ends that are no ids may be positions among them.
  if (all(is.na(position)) && all(named %in% id_text(seq_along(ids)))) position <- as.integer(ends)
  unknown <- unique(ends[is.na(position) & !is.na(ends)])
  if (length(unknown) > 0) {
    stop_spatlatent(
      "The edge list has ids that are not in `id`: ", list_values(unknown), ".",
      advice = suggest_ids(unknown, ids) %||% paste0(
        "`id` has ", list_values(ids, most = 3), ", and must list every area of an edge list. To rename the ",
        "areas in their sorted order, use area_graph(area_graph(x), id)."
      )
    )
  }
  links <- new_links(position[seq_along(from)], position[-seq_along(from)], weight)
  list(areas = length(ids), ids = ids, links = links[!is.na(links$to), ], undirected = TRUE)
}

# The ids of an edge list in order, with a message about any that may be slips.
edge_ids <- function(ids, islands) {
  keys <- id_key(ids)
  alike <- ids[keys %in% keys[duplicated(keys)]]
  if (length(alike) > 0) {
    inform_spatlatent("These ids are alike, but count as different areas: ", list_values(alike), ".")
  }
  if (length(islands) > 0) {
    inform_spatlatent("The edge list names areas without a neighbour: ", list_values(islands), ".")
  }
  numbers <- parse_numbers(ids)
  ids[order(if (anyNA(numbers)) 0 * seq_along(ids) else numbers, enc2utf8(ids), method = "radix")]
}
