# What the plots share in their look.

in_given_order <- function(labels) {
  factor(labels, unique(labels))
}

top_down <- function(labels) {
  factor(labels, rev(unique(labels)))
}

# The theme of a plot with a labelled line for each of many things.
theme_for_lines <- function(count, characters = 0) {
  ggplot2::theme_minimal() + ggplot2::theme(
    axis.text.y = ggplot2::element_text(size = min(8.8, max(5, label_size(count, characters))))
  )
}

# In points: the size at which labels fill the height of a plot, or with their `characters` half its width.
label_size <- function(count, characters) {
  min(270 / count, 460 / characters)
}

# Okabe and Ito's colours, which colour-blind readers can tell apart.
distinct_colours <- c("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#000000", "#999999")

distinct_colour_scale <- function(count, ...) {
  colours <- if (count <= length(distinct_colours)) distinct_colours else grDevices::hcl.colors(count)
  ggplot2::scale_colour_manual(values = colours, aesthetics = c("colour", "fill"), ...)
}

# A diverging scale turns at 0, or with `diverging = "probability"` at an even chance.
fill_scale <- function(values, diverging) {
  if (is.ordered(values)) {
    # No colour is pale, so that paleness can show doubt.
    colours <- grDevices::hcl.colors(nlevels(values), "Zissou 1")
    return(ggplot2::scale_fill_manual(values = colours, drop = FALSE, na.value = "grey85"))
  }
  if (is.factor(values)) return(distinct_colour_scale(nlevels(values), na.value = "grey85"))
  if (isFALSE(diverging)) return(ggplot2::scale_fill_viridis_c(na.value = "grey70"))
  chance <- identical(diverging, "probability")
  end <- if (!chance) outlier_limit(values)
  ggplot2::scale_fill_gradient2(
    low = "#b35806", mid = "#f7f7f7", high = "#542788", na.value = "grey70",
    midpoint = if (chance) 0.5 else 0, limits = if (chance) 0:1 else if (!is.null(end)) c(-end, end),
    oob = clamped,
    labels = if (is.null(end)) ggplot2::waiver() else c(paste(-end, "or less"), 0, paste(end, "or more")),
    breaks = if (is.null(end)) ggplot2::waiver() else c(-end, 0, end)
  )
}

fading <- function(values) {
  if (is.null(values$certainty)) return(NULL)
  list(
    ggplot2::aes(alpha = .data$certainty),
    ggplot2::scale_alpha(
      "Its\nprobability", limits = 0:1, range = c(0.05, 1), breaks = c(0.25, 0.5, 1), na.value = 1
    )
  )
}

# Where the colours should stop if a few outliers would leave the rest of a map blank; or NULL.
outlier_limit <- function(values) {
  end <- signif(stats::quantile(abs(values), 0.99, na.rm = TRUE, names = FALSE), 2)
  if (isTRUE(end > 0) && max(abs(values), na.rm = TRUE) > 2 * end) end
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}

clamped <- function(values, range) {
  pmin(pmax(values, range[1]), range[2])
}
