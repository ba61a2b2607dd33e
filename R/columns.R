# Users' tables and columns, whatever package made them.

# A plain data frame of plain columns, without the geometry of an sf object.
plain_table <- function(data) {
  kept <- !names(data) %in% attr(data, "sf_column")
  structure(lapply(as.list(data)[kept], plain_column), class = "data.frame", row.names = c(NA, -nrow(data)))
}

# A haven column loses its class and its declared missing values, and keeps its `labels`.
plain_column <- function(values) {
  if (inherits(values, "integer64")) {
    check_installed("bit64", "to read 64-bit integers")
    return(as.double(values))
  }
  if (!inherits(values, c("haven_labelled", "units"))) return(values)
  plain <- as.vector(unclass(values))
  range <- attr(values, "na_range") %||% c(NA, NA)
  plain[which(plain %in% attr(values, "na_values") | (plain >= range[1] & plain <= range[2]))] <- NA
  structure(plain, labels = attr(values, "labels", exact = TRUE))
}

# A column whose every value has a label, as a factor; it is ordered if the codes count upwards.
labelled_factor <- function(values) {
  labels <- attr(values, "labels", exact = TRUE)
  codes <- sort(unique(values))
  if (is.null(labels) || !all(codes %in% labels)) return(values)
  known <- sort(labels[labels >= min(codes) & labels <= max(codes)])
  counted <- is.numeric(known) && all(diff(known) == 1) && length(codes) <= most_codes
  structure(
    factor(values, codes, make.unique(names(labels)[match(codes, labels)]), ordered = counted), coded = TRUE
  )
}

check_not_numbers_as_text <- function(values, column, name = "formula") {
  text <- if (nlevels(values) > most_codes) levels(values)
  if (is.character(values)) text <- unique(values[!is.na(values)])
  if (any(grepl("[.,]", text)) && all(grepl("^ *-?[0-9]+([.,][0-9]+)* *$", text))) {
    stop_spatlatent(
      "The column `", column, "` in `", name, "` holds numbers as text: ",
      list_values(text, most = 3), ".",
      advice = "Convert it to numbers, or to a factor if these are categories."
    )
  }
}

# Codes such as -999, 98 or -1, where they lie well apart from all the other values.
warn_of_missing_codes <- function(values, column) {
  whole <- unique(values[!is.na(values)])
  whole <- whole[abs(whole) >= 1 & round(whole, 2) == whole]
  codes <- whole[grepl("^-?(9+[5-9](\\.9+)?|777+|888+)$|^-([1-9]|77|88)$", id_text(whole))]
  rest <- values[!is.na(values) & !values %in% codes]
  if (length(unique(rest)) < 2) return(invisible())
  counts <- tabulate(match(values, codes), length(codes))
  gaps <- pmax(min(rest) - codes, codes - max(rest)) / stats::sd(rest)
  suspect <- (gaps > 2 & counts > 2) | (gaps > 6 & abs(codes) >= 97)
  if (any(suspect)) {
    warn_spatlatent(
      "The column `", column, "` is ", list_values(codes[suspect]), " in ",
      count_of(sum(counts[suspect]), "row"), ", far from its other values.",
      advice = "If that is a code for a missing value, replace it with NA.", class = "spatlatent_missing_code"
    )
  }
}
