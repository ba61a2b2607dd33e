describe_modelled_levels <- function(items) {
  levels <- lapply(items[item_values(items, "type") == "binary"], function(item) id_text(item$values)[2])
  if (length(levels) == 0) return(NULL)
  if (length(unique(levels)) > 1) return(labels_in_items(levels, most = 40))
  paste0("\"", levels[[1]], "\" in every binary item")
}

#' @export
print_estimates.spatlatent_factor_mixture <- function(fit) {
  labels <- seq_len(fit$spec$components)
  means <- function(base) matrix(base_means(fit, base), ncol(fit$outcomes))
  shares <- colMeans(base_draws(fit, "pi"))
  table <- cbind(means("mu"), if (length(labels) == 1) means("lambda"))
  dimnames(table) <- list(
    item_dims(fit$items),
    c(paste0("mu[", labels, "]"), sprintf("lambda[%d]", seq_len(ncol(table) - length(labels))))
  )
  if (length(labels) == 1) {
    print_table("Posterior means (intervals are in summary()):", table, digits = 3)
    print_comparisons(fit)
    return(print_trait_meanings(fit))
  }
  gaps <- apply(table, 1, function(row) diff(range(row))) / item_values(fit$items, "scale", by_dim = TRUE)
  table <- table[order(-gaps), , drop = FALSE]
  if (fit$spec$dirichlet) table <- rbind(`(share)` = shares, table)
  print_table("Posterior means where the components differ most (intervals are in summary()):", table, 8, 3)
  if (!fit$spec$dirichlet) print_mixing_estimates(fit, shares)
  print_comparisons(fit)
  print_trait_meanings(fit)
}

print_trait_meanings <- function(fit) {
  factors <- fit$spec$factors
  if (factors == 0 || fit$spec$priorOnly) return(invisible())
  labels <- seq_len(fit$spec$components)
  meanings <- lapply(labels, trait_meanings, fit = fit)
  traits <- if (factors == 1) "trait" else paste("trait", seq_len(factors))
  if (length(labels) > 1) traits <- paste(traits, "in component", rep(labels, each = factors))
  print_meanings(traits, unlist(meanings))
}

trait_meanings <- function(fit, component) {
  ends <- do.call(rbind, lapply(fit$items, coordinate_ends))
  factor_meanings(trait_correlations(fit, component), ends[, 1], ends[, 2])
}

# The answers that go with high and with low values of each of an item's latent coordinates.
coordinate_ends <- function(item) {
  name <- paste0("`", item$name, "`")
  levels <- if (item$type != "numeric") id_text(item$values)
  switch(item$type,
    binary = cbind(paste(name, "=", levels[2]), paste(name, "=", levels[1])),
    nominal = cbind(paste(name, "=", levels[-1]), paste(name, "not", levels[-1])),
    cbind(paste("high", name), paste("low", name))
  )
}
