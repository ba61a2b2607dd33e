# What the plots share in their look.

in_given_order <- function(labels) {
  factor(labels, unique(labels))
}

top_down <- function(labels) {
  factor(labels, rev(unique(labels)))
}

# A panel for each variable, whose long names break after a comma.
facet_by_variable <- function(count, scales) {
  broken <- function(names) gsub("(.{12,24},)(?=.{8})", "\\1\n", names, perl = TRUE)
  ggplot2::facet_wrap(
    "variable", scales = scales, ncol = if (count > 4) 3, labeller = ggplot2::as_labeller(broken)
  )
}

# The theme of a plot with a labelled line for each of many things.
theme_for_lines <- function(count) {
  ggplot2::theme_minimal() + ggplot2::theme(
    axis.text.y = ggplot2::element_text(size = min(8.8, max(5, 270 / count)))
  )
}

# Okabe and Ito's colours, which colour-blind readers can tell apart.
distinct_colours <- c("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#000000", "#999999")

distinct_colour_scale <- function(count) {
  colours <- if (count <= length(distinct_colours)) distinct_colours else grDevices::hcl.colors(count)
  ggplot2::scale_colour_manual(values = colours, aesthetics = c("colour", "fill"))
}

# A diverging scale turns at 0, or with `diverging = "probability"` at an even chance.
fill_scale <- function(diverging) {
  if (isFALSE(diverging)) return(ggplot2::scale_fill_viridis_c(na.value = "grey70"))
  chance <- identical(diverging, "probability")
  ggplot2::scale_fill_gradient2(
    low = "#b35806", mid = "#f7f7f7", high = "#542788", na.value = "grey70",
    midpoint = if (chance) 0.5 else 0, limits = if (chance) 0:1
  )
}

# Text in lines that fit a plot 7 inches wide.
wrapped <- function(text) {
  paste(strwrap(text, 70), collapse = "\n")
}
