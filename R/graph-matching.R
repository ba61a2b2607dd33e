# Ids as text, with no number in scientific notation.
id_text <- function(ids) {
  ids <- plain_column(ids)
  if (!is.numeric(ids)) return(as.character(ids))
  distinct <- unique(as.double(unclass(ids)))
  text <- trimws(formatC(distinct, format = "fg", digits = 15, decimal.mark = "."))
  ifelse(is.na(distinct), NA_character_, text)[match(as.double(unclass(ids)), distinct)]
}

check_graph_ids <- function(ids, areas) {
  if (!is.atomic(ids) || length(ids) != areas) {
    stop_spatlatent(
      "`id` must be a vector with one value for each of the ", areas, " areas, but is ", describe_value(ids),
      ".", advice = if (rlang::is_string(ids)) "Only polygons have columns to name. Pass the ids themselves."
    )
  }
  ids <- id_text(ids)
  if (anyNA(ids)) {
    stop_spatlatent(
      "The graph's ids are missing at positions ", list_values(which(is.na(ids))), ".",
      advice = paste("Give every area an id.", lost_na_advice)
    )
  }
  if (anyDuplicated(composed(ids))) {
    stop_spatlatent(
      "The graph has repeated ids: ", list_values(unique(ids[duplicated(composed(ids))])), ".",
      advice = "Give each area an id of its own, and merge any polygons or lines that belong to one area."
    )
  }
  ids
}

# Unicode can spell an accented letter as one character or as two. This gives the first form.
composed <- function(text) {
  text <- enc2utf8(text)
  valid <- validUTF8(text)
  replace(text, valid, utf8::utf8_normalize(text[valid]))
}

# Text with each accent spelled one way. The spellings are sorted, so the order of rows does not matter.
in_first_spelling <- function(text) {
  spellings <- sort(unique(enc2utf8(text)), decreasing = TRUE, method = "radix")
  forms <- composed(spellings)
  spellings[match(forms, forms)][match(text, spellings)]
}

# What is left of an id without its case, outer spaces and ways of writing an accent or a number.
id_key <- function(text) {
  key <- tolower(trim_spaces(composed(text)))
  numeric <- grepl("^[0-9]{1,15}(\\.0*)?$|^[0-9.]+e\\+[0-9]+$", key)
  key[numeric] <- id_text(suppressWarnings(as.double(key[numeric])))
  key
}

# Each text's position among some ids: exactly, or else by a key that only one of them has.
find_ids <- function(text, ids) {
  position <- match(composed(text), composed(ids))
  if (anyNA(position)) {
    keys <- id_key(ids)
    keys[keys %in% keys[duplicated(keys)]] <- NA
    position[is.na(position)] <- match(id_key(text[is.na(position)]), keys, incomparables = NA)
  }
  position
}

# Each value's position in the graph, or NA where it is missing.
match_areas <- function(values, graph, column, data_name = "data", owner = "graph") {
  text <- text_to_meet(values, graph$ids, paste0("The column `", column, "` of `", data_name, "`"))
  distinct <- unique(text[!is.na(text)])
  position <- find_ids(distinct, graph$ids)
  unknown <- distinct[is.na(position)]
  if (length(unknown) > 0) {
    stop_spatlatent(
      "The column `", column, "` of `", data_name, "` has ids that are not in the ", owner, ": ",
      list_values(unknown), ".",
      advice = suggest_ids(unknown, graph$ids) %||% paste0(
        "The ", owner, "'s ids are ", list_values(graph$ids, most = 3), ". Recode or remove those rows",
        if (owner == "graph" && data_name == "data") {
          ", add an edge list's islands with area_graph(x, id), or rename with area_graph(area_graph(x), id)"
        },
        "."
      )
    )
  }
  position[match(text, distinct)]
}

# The graph that the arguments of a fitting function describe, and each row's area in it.
locate_rows <- function(data, area, graph, graph_needed) {
  if (!is.null(area)) check_column(area, "area", data)
  if (is.null(graph) && graph_needed) {
    if (!inherits(data, "sf")) {
      stop_spatlatent(
        "A spatial field needs a `graph`, and `area` to name each row's place in it.",
        advice = "To fit without one, set `field = NULL`, and likewise any `mixing_field` or `trait_field`."
      )
    }
    graph <- data
  }
  if (is.null(graph)) return(list(graph = NULL, area = rep(1L, nrow(data))))
  graph <- graph_for_column(graph, area, if (!is.null(area)) data[[area]])
  if (!is.null(area)) {
    areas <- match_areas(data[[area]], graph, area)
    check_na_area(areas, graph, area)
    warn_of_shuffled_rows(graph, areas, area)
    return(list(graph = graph, area = areas))
  }
  if (nrow(data) != length(graph$ids)) {
    stop_spatlatent(
      "`data` has ", count_of(nrow(data), "row"), " and `graph` has ",
      count_of(length(graph$ids), "area"), ", so `area` must name the column of area ids."
    )
  }
  list(graph = graph, area = seq_len(nrow(data)))
}

# Rows of the area "NA" that were read as missing would be left out of the fit.
check_na_area <- function(areas, graph, column) {
  if (!anyNA(areas) || !"NA" %in% graph$ids || "NA" %in% graph$ids[areas]) return(invisible())
  stop_spatlatent(
    "The graph has an area \"NA\", and the column `", column, "` has none, but is missing in ",
    describe_rows(which(is.na(areas))), ".", advice = paste(lost_na_advice, "Otherwise remove those rows.")
  )
}

# A fit whose rows met the graph by position takes its areas from a column called `area`.
area_column <- function(fit) {
  fit$area %||% "area"
}

# The positions among `ids` of new rows that must have an area. If the fitted rows had no column of ids,
# as many new rows are in the same areas, `in_order`.
required_areas <- function(fit, table, ids, in_order = seq_along(ids)) {
  column <- area_column(fit)
  if (column %in% names(table)) return(match_areas(table[[column]], list(ids = ids), column, "newdata"))
  if (is.null(fit$area) && nrow(table) == length(in_order)) return(in_order)
  stop_spatlatent("`newdata` lacks the column `", column, "`.")
}

average_area <- 0L

new_areas <- function(fit, table) {
  column <- area_column(fit)
  owner <- if (is.null(fit$graph)) "fit" else "graph"
  areas <- match_areas(table[[column]] %||% rep(NA, nrow(table)), fit["ids"], column, "newdata", owner)
  note_average_areas(sum(is.na(areas)), column)
  replace(areas, is.na(areas), average_area)
}

note_average_areas <- function(rows, column) {
  if (rows == 0) return(invisible())
  inform_spatlatent(
    "An average area, with no spatial effects, is used for ", count_of(rows, "row"),
    " of `newdata` without `", column, "`."
  )
}
