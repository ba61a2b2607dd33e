# Text files as people and spreadsheets save them.

# The lines of a file that are neither blank nor a code fence, in UTF-8 and named by their numbers.
read_text_lines <- function(path) {
  bytes <- with_context("It could not be opened", suppressWarnings(stringi::stri_read_raw(path)))
  encoding <- text_encoding(bytes)
  utf8 <- suppressWarnings(stringi::stri_encode(list(bytes), encoding, "UTF-8", to_raw = TRUE))[[1]]
  text <- if (all(utf8 >= as.raw(9))) `Encoding<-`(rawToChar(utf8), "UTF-8")
  if (is.null(text) || stringi::stri_detect_charclass(text, "\\p{Noncharacter_Code_Point}")) {
    stop_spatlatent("It is not a text file.", advice = "Export it as CSV from the program that made it.")
  }
  if (encoding == "windows-1252") {
    inform_spatlatent("The file is not in UTF-8, and was read as Western European (Windows-1252).")
  }
  text <- stringi::stri_replace_all_charclass(text, "[\\ufeff\\u001a]", "")
  lines <- stringi::stri_split_regex(text, "\r\n|\r|\n")[[1]]
  names(lines) <- seq_along(lines)
  lines[!grepl("^(```[a-z]*)?$", trim_spaces(lines))]
}

# ICU knows Unicode by its structure, and scores 0.1 where it sees none. Its other guesses rest on the letters
# of prose, and take a list of place names for another language's.
text_encoding <- function(bytes) {
  guesses <- stringi::stri_enc_detect(c(bytes, charToRaw("\n")))[[1]]
  c(grep("^UTF", guesses$Encoding[guesses$Confidence > 0.1], value = TRUE), "windows-1252")[1]
}

trim_spaces <- function(text) {
  trimws(text, whitespace = "[\\h\\v]")
}

most_file_cells <- 2e8

# A matrix of text with a row for each line, named by its number. An empty separator means any white space.
# data.table::fread() would skip lines of another length, such as an island's, and keep doubled quotes.
split_cells <- function(lines, separator) {
  if (!nzchar(separator)) lines[] <- gsub("\u00a0", " ", lines)
  marks <- if (nzchar(separator)) paste0("\\Q", separator, "\\E") else "[ \t]+|\"(?=[^ \t])"
  widths <- stringi::stri_count_regex(lines, marks) + 1
  width <- max(widths)
  if (width * length(lines) > most_file_cells) {
    stop_spatlatent(
      "Its ", count_of(length(lines), "line"), " of up to ", count_of(width, "cell"), ", as in line ",
      names(lines)[which.max(widths)], ", pass the limit of ", count_text(most_file_cells), " cells.",
      advice = "Save the graph as an edge list."
    )
  }
  columns <- suppressWarnings(scan(
    text = lines, what = rep(list(""), width), sep = separator, quote = "\"", na.strings = character(),
    fill = TRUE, blank.lines.skip = FALSE, quiet = TRUE, nmax = length(lines)
  ))
  cells <- do.call(cbind, columns)
  filled <- which(nzchar(cells))
  unclosed <- arrayInd(filled[grepl("\n", cells[filled], fixed = TRUE)], dim(cells))[, 1]
  if (length(unclosed) > 0) {
    stop_spatlatent(
      "Line ", names(lines)[min(unclosed)], " has an unclosed quote: ", strtrim(lines[min(unclosed)], 60),
      advice = "Close or remove it. A cell cannot go on to another line."
    )
  }
  cells[filled] <- trim_spaces(cells[filled])
  `rownames<-`(cells, names(lines))
}

# The separator that Excel's first line declares, or else the one outside quotes in the most lines. A comma
# comes last, as it may be decimal.
table_separator <- function(lines) {
  if (declares_separator(lines)) return(substring(sub("^\"", "", lines[1]), 5, 5))
  bare <- gsub("\"[^\"]*\"", "", lines)
  shares <- vapply(c("\t", ";", "|", ","), function(mark) mean(grepl(mark, bare, fixed = TRUE)), 0)
  if (max(shares) > 0.5) names(which.max(shares)) else ""
}

declares_separator <- function(lines) {
  grepl("^\"?sep=[ -~\t]\"?$", lines[1], ignore.case = TRUE)
}

# A table's cells, without its empty rows and columns.
read_cells <- function(lines) {
  rows <- lines[seq_along(lines) > declares_separator(lines)]
  cells <- if (length(rows) > 0) split_cells(rows, table_separator(lines))
  filled <- cells != ""
  if (!any(filled)) stop_spatlatent("It has no rows.")
  cells[rowSums(filled) > 0, colSums(filled) > 0, drop = FALSE]
}

# A row of cells as an error shows it.
describe_line <- function(cells, row) {
  text <- paste(cells[row, nzchar(cells[row, ])], collapse = " ")
  paste0(rownames(cells)[row], " (\"", strtrim(text, 40), if (nchar(text) > 40) "...", "\")")
}

# NA for text that is not a number. The decimal mark may be a comma.
parse_numbers <- function(text) {
  text <- sub("^(-?[0-9]*),([0-9]+([eE][-+]?[0-9]+)?)$", "\\1.\\2", text)
  flags <- match(toupper(text), c("FALSE", "TRUE")) - 1
  numeric <- grepl("^[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?$", text)
  ifelse(numeric, suppressWarnings(as.double(text)), flags)
}
