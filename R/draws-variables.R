# A fit's table of variables: a row for each value of a draw, in the order of the engine's Layout.
# * name, base: such as "beta[1,math,lunch]" and "beta".
# * role: "main" (in summary()), "area" (in area_effects()), "site" (only by name) or "internal".
# * component, outcome: where it has one. A spatial factor model's factors count as components.
# * area, term, time: for the role "area". Only a model whose maps differ by term or time has those columns.
# * lowest, highest: its open bounds.

# `labels` is named by the engine's axes; an axis without labels is numbered. The layout depends on few of
# the data, so only the given `rows` are sent.
engine_variables <- function(fit, labels, rows = seq_along(fit$rows)) {
  layout <- engine_new("Variables", model_inputs(fit, data_arrays(fit, rows)))
  on.exit(engine_call(layout, "V", "close"))
  blocks <- jsonlite::parse_json(engine_call(layout, "S", "headings"))
  check_layout_size(blocks)
  positions <- engine_call(layout, "[I", "positions")
  counts <- vapply(blocks, function(block) block$size * length(block$axes), 0)
  parts <- Map(function(block, count, end) {
    axes <- as.character(block$axes)
    own <- positions[end - count + seq_len(count)]
    block_variables(block, matrix(own, block$size, length(axes), TRUE, list(NULL, axes)), labels)
  }, blocks, counts, cumsum(counts))
  table <- data.frame(lapply(stats::setNames(nm = names(parts[[1]])), function(name) {
    unlist(lapply(parts, `[[`, name), use.names = FALSE)
  }))
  table[c("lowest", "highest")] <- t(matrix(engine_call(layout, "[D", "bounds"), 2))
  optional <- c("term", "time")
  by_area <- unlist(lapply(blocks, function(block) if (block$role == "area") block$axes))
  table[c(setdiff(names(table), optional), intersect(optional, by_area))]
}

# `positions` has a row for each of the block's variables, and a column named for each axis.
block_variables <- function(block, positions, labels) {
  axes <- colnames(positions)
  text <- lapply(seq_along(axes), function(j) labels[[axes[j]]][positions[, j]] %||% positions[, j])
  along <- function(axis) if (sum(axes == axis) == 1) text[[match(axis, axes)]] else NA
  by_area <- block$role == "area"
  columns <- list(
    name = paste0(block$name, if (length(axes) > 0) paste0("[", do.call(paste, c(text, sep = ",")), "]")),
    base = block$name, role = block$role,
    component = as.integer(along(if ("component" %in% axes) "component" else "factor")),
    outcome = as.character(along("outcome")),
    area = if (by_area) positions[, "area"] else NA_integer_,
    term = as.character(if (by_area) along("term") else NA),
    time = if (by_area && "time" %in% axes) positions[, "time"] else NA_integer_
  )
  lapply(columns, rep_len, block$size)
}
