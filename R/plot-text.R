# Fitting the user's names into a plot 7 inches wide. Widths are in characters.

title_width <- 56
subtitle_width <- 70
legend_width <- 16

# What the titles of one row of panels have between them.
panel_row_width <- 84

# A line ends between names if it is then a third full; or else between a name's parts, or anywhere.
wrapped <- function(texts, width) {
  ends <- sprintf(".{%d,%d}%s", width %/% 3, width - 1, c("[ ,:]", "[_.[]", "."))
  line <- sprintf("(?=.{%d})(%s)", width + 1, paste(ends, collapse = "|"))
  gsub(" \n", "\n", gsub(line, "\\1\n", texts, perl = TRUE), fixed = TRUE)
}

with_fitted_text <- function(plot) {
  widths <- c(title = title_width, subtitle = subtitle_width, fill = legend_width, colour = legend_width)
  for (label in names(widths)) {
    text <- plot$labels[[label]]
    if (is.character(text)) plot$labels[[label]] <- wrapped(text, widths[[label]])
  }
  plot + ggplot2::theme(plot.title.position = "plot", plot.caption.position = "plot")
}

# A panel for each of the names in the column `by`. `room` is the share of the plot's width that they have.
named_panels <- function(by, columns, scales = "fixed", room = 1) {
  width <- max(8, floor(room * panel_row_width / columns))
  list(
    ggplot2::facet_wrap(
      by, ncol = columns, scales = scales,
      labeller = ggplot2::as_labeller(function(names) wrapped(names, width))
    ),
    ggplot2::theme(
      strip.text = ggplot2::element_text(size = 7.5, margin = ggplot2::margin(2, 0, 2, 0)), strip.clip = "off"
    )
  )
}

square_columns <- function(count) {
  ceiling(sqrt(count))
}

# Twelve panels have room for names of two lines, and longer names leave room for six.
has_long_names <- function(names) {
  any(nchar(names) > 50)
}

# The first of some variables, as many as one plot can name, in the order of their positions.
leading_variables <- function(positions, names) {
  leading <- utils::head(positions, 12)
  sort(if (has_long_names(names[leading])) utils::head(leading, 6) else leading)
}

variable_panels <- function(names, scales) {
  columns <- if (length(names) <= 4 || has_long_names(names)) min(2, length(names)) else 3
  named_panels("variable", columns, scales)
}
