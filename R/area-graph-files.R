# Graph files. Each reader returns a map, as read_map() does.

read_graph_file <- function(path, id, gwt_weights) {
  if (!utils::file_test("-f", path)) stop_spatlatent("The graph's file \"", path, "\" does not exist.")
  extension <- tolower(sub("^.*\\.|^[^.]*$", "", basename(path)))
  if (extension %in% c("shp", "gpkg", "geojson", "json", "xls", "xlsx", "rds")) {
    stop_spatlatent("\"", path, "\" is not a GAL, GWT, INLA or CSV file.", advice = "Read it into R first.")
  }
  tryCatch(
    read_graph_lines(read_text_lines(path), extension, id, gwt_weights),
    spatlatent_error = function(error) {
      stop_spatlatent("The graph's file \"", path, "\" cannot be read. ", conditionMessage(error))
    }
  )
}

read_graph_lines <- function(lines, extension, id, gwt_weights) {
  if (length(lines) == 0) stop_spatlatent("It is empty.")
  counted <- grepl("^[0-9]+[;,]*$", trim_spaces(lines[1])) && !extension %in% c("csv", "tsv")
  if (!counted && !extension %in% c("gal", "gwt", "graph", "adj", "inla")) {
    return(read_table_cells(read_cells(lines), id))
  }
  fields <- lapply(split_fields(lines, guess_list_separator(lines)), function(own) own[nzchar(own)])
  fields <- fields[lengths(fields) > 0]
  areas <- declared_areas(unlist(fields[1]))
  if (extension == "gwt") return(read_gwt(fields[-1], areas, id, gwt_weights))
  read_neighbour_lists(fields[-1], areas, extension)
}

# Semicolons count as spaces. Commas separate only if nothing else does, since ids may hold them.
guess_list_separator <- function(lines) {
  bare <- gsub("\"[^\"]*\"", "", lines[-1])
  if (any(grepl(";", bare))) ";" else if (!any(grepl("[ \t]", bare)) && any(grepl(",", bare))) "," else ""
}

# The first line is the number of areas, or GeoDa's "0", that number, and two names.
declared_areas <- function(header) {
  header <- unlist(strsplit(as.character(header), "[ \t]+"))
  count <- if (length(header) > 1 && header[1] == "0") header[2] else header
  if (length(count) != 1 || !grepl("^0*[1-9][0-9]{0,6}$", count)) {
    stop_spatlatent(
      "Its first line must give the number of areas, not \"", paste(header, collapse = " "), "\"."
    )
  }
  as.integer(count)
}

# GAL and INLA files both list each area's id, its number of neighbours and their ids.
read_neighbour_lists <- function(fields, areas, extension) {
  words <- as.character(unlist(fields))
  lines <- rep(names(fields), lengths(fields))
  starts <- list_starts(words, lines, areas)
  ids <- check_graph_ids(words[starts], areas)
  counts <- as.integer(words[starts + 1])
  at <- rep(starts + 1, counts) + sequence(counts)
  to <- find_ids(words[at], ids)
  if (anyNA(to)) {
    stop_spatlatent(
      "Line ", lines[at][is.na(to)][1], " has the neighbour \"", words[at][is.na(to)][1],
      "\", which is not an area."
    )
  }
  if (extension != "gal" && setequal(ids, id_text(seq_len(areas) - 1))) {
    inform_spatlatent("The file numbers its areas from 0; they are numbered from 1.")
    ids <- id_text(as.integer(ids) + 1)
  }
  position <- if (setequal(ids, id_text(seq_len(areas)))) as.integer(ids) else seq_len(areas)
  list(areas = areas, ids = ids[order(position)], links = new_links(rep(position, counts), position[to]))
}

list_starts <- function(words, lines, areas) {
  counts <- ifelse(grepl("^[0-9]{1,8}$", words), suppressWarnings(as.integer(words)), NA)
  starts <- integer(min(areas, length(words)))
  at <- 1
  for (area in seq_len(areas)) {
    if (at + 1 > length(words)) {
      stop_spatlatent("It declares ", count_of(areas, "area"), ", but ends after ", area - 1, ".")
    }
    if (is.na(counts[at + 1]) || at + 1 + counts[at + 1] > length(words)) {
      stop_spatlatent(
        "Line ", lines[at + 1], " has \"", words[at + 1], "\" where the number of neighbours of \"",
        words[at], "\" should be."
      )
    }
    starts[area] <- at
    at <- at + 2 + counts[at + 1]
  }
  if (at <= length(words)) {
    stop_spatlatent("It declares ", count_of(areas, "area"), ", but goes on at line ", lines[at], ".")
  }
  starts
}

read_gwt <- function(fields, areas, id, gwt_weights) {
  values <- parse_numbers(vapply(fields, `[`, "", 3))
  bad <- which(lengths(fields) != 3 | is.na(values))
  if (length(bad) > 0) {
    stop_spatlatent(
      "Line ", names(fields)[bad[1]], " must hold two ids and a number, not \"",
      paste(fields[[bad[1]]], collapse = " "), "\"."
    )
  }
  ends <- lapply(1:2, function(j) unname(vapply(fields, `[`, "", j)))
  if (!gwt_weights && any(values != 1)) {
    inform_spatlatent("The file's third column, often a distance, is ignored; see `gwt_weights`.")
  }
  numbered <- all(unlist(ends) %in% id_text(seq_len(areas)))
  map <- read_edges(ends[[1]], ends[[2]], if (gwt_weights) values, id %||% if (numbered) seq_len(areas))
  if (map$areas != areas) {
    stop_spatlatent(
      "It declares ", count_of(areas, "area"), " but names ", map$areas,
      ". List them all, islands too, in `id`."
    )
  }
  replace(map, "undirected", FALSE)
}
