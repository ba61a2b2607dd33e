# Users' tables and columns, whatever package made them.

# A plain data frame of plain columns, without the geometry of an sf object.
plain_table <- function(data) {
  kept <- !names(data) %in% attr(data, "sf_column")
  structure(lapply(as.list(data)[kept], plain_column), class = "data.frame", row.names = c(NA, -nrow(data)))
}

# A haven column loses its class and its declared missing values, and keeps its `labels`. A column of
# the units package loses its class, and keeps its `units`.
plain_column <- function(values) {
  if (inherits(values, "POSIXlt")) return(as.POSIXct(values))
  if (inherits(values, "integer64")) {
    check_installed("bit64", "to read 64-bit integers")
    return(as.double(values))
  }
  if (!inherits(values, c("haven_labelled", "units"))) return(values)
  plain <- as.vector(unclass(values))
  range <- attr(values, "na_range") %||% c(NA, NA)
  plain[which(plain %in% attr(values, "na_values") | (plain >= range[1] & plain <= range[2]))] <- NA
  structure(plain, labels = attr(values, "labels", exact = TRUE), units = measurement_units(values))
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
