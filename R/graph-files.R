# Which reader a graph's file needs. Each reader takes the file's lines, any `id` and area_graph()'s options,
# and returns a map as read_map() does.

# A file is in the first format that `recognises` its lines, among any that its extension names.
graph_formats <- function() {
  format <- function(name, extensions, layout, ids, recognises, read) as.list(environment())
  list(
    format("Matrix Market", "mtx", "a sparse matrix", "none", is_matrix_market, read_matrix_market),
    format("WinBUGS text", NULL, "`list(adj = c(...), num = c(...))`", "none", is_bugs_text, read_bugs_text),
    format(
      "US Census county adjacency", c("csv", "tsv"), "the 2010 layout; later ones are tables", "GEOIDs",
      is_census_2010, read_census_2010
    ),
    format("ArcGIS text", NULL, "a field's name, then weighted pairs", "its own", is_arcgis, read_arcgis),
    format("GWT", "gwt", "pairs and their distances", "its own", is_gwt, read_gwt),
    format("GeoDa kernel weights", "kwt", "weighted pairs", "its own", function(lines) FALSE, read_kwt),
    format("Stata spmat text", NULL, "a matrix, or lists of neighbours", "its own", is_stata, read_stata),
    format("BayesX", "gra", "lists of positions, from 0", "its own", is_bayesx, read_bayesx),
    format("INLA", c("graph", "adj", "inla"), "lists of neighbours", "from 1", is_counted, read_inla),
    format("GAL", "gal", "lists of neighbours", "its own", has_geoda_header, read_gal),
    format(
      "CSV or other table", c("csv", "tsv"), "a matrix or an edge list", "its own", function(lines) TRUE,
      read_table_cells
    )
  )
}

# These hold polygons or data, from which R can make a graph.
other_extensions <- c("shp", "gpkg", "geojson", "json", "bnd", "xls", "xlsx", "dbf", "rds", "rda", "rdata")

read_graph_file <- function(path, id, options) {
  if (!utils::file_test("-f", path)) stop_spatlatent("The graph's file \"", path, "\" does not exist.")
  extension <- tolower(sub("^.*\\.|^[^.]*$", "", basename(path)))
  named <- Filter(function(format) extension %in% format$extensions, graph_formats())
  refuse <- function(error) {
    stop_spatlatent(
      "The graph's file \"", path, "\" cannot be read. ", conditionMessage(error),
      advice = if (length(named) == 0 && !extension %in% other_extensions) {
        paste0("The formats are ", toString(vapply(graph_formats(), `[[`, "", "name")), ". See ?area_graph.")
      }
    )
  }
  tryCatch(spatlatent_error = refuse, {
    if (extension %in% other_extensions) {
      stop_spatlatent(
        "It holds polygons or data, not a graph.",
        advice = "Read it into R first, as sf::st_read() does for polygons, and pass the result."
      )
    }
    lines <- read_text_lines(path)
    if (length(lines) == 0) stop_spatlatent("It is empty.")
    candidates <- if (length(named) > 0) named else graph_formats()
    format <- Find(function(format) length(named) == 1 || format$recognises(lines), candidates)
    if (format$name != "GWT") refuse_gwt_weights(options)
    c(format$read(lines, id, options), from_file = TRUE)
  })
}

# The table in ?area_graph.
graph_format_help <- function() {
  rows <- vapply(graph_formats(), function(format) {
    extensions <- toString(sprintf("`.%s`", format$extensions))
    paste("|", format$name, "|", extensions, "|", format$layout, "|", format$ids, "|")
  }, "")
  paste(c("| format | extensions | holds | ids |", "| --- | --- | --- | --- |", rows), collapse = "\n")
}
