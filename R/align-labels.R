# Rows whose memberships steer the relabelling; more would cost time and change nothing.
relabelling_rows <- 1000
most_relabelling_sweeps <- 20

# Relabels a mixture's draws by Stephens's method, and numbers the components by `rank`: a function
# of `mean_of`, which gives a per-component variable's posterior mean by label. A sparse mixture's spare
# components come last, and any order of the user's applies after that.
relabel_draws <- function(fit, draws, rank) {
  fit <- replace_draws(fit, draws)
  fit$relabelled <- NULL
  components <- fit$spec$components
  if (components == 1 || fit$spec$priorOnly) return(fit)
  rows <- evenly_spaced(length(fit$rows), relabelling_rows)
  relabeller <- engine_new("Relabeller", model_inputs(fit, data_arrays(fit, rows)), ncol(draws))
  on.exit(engine_call(relabeller, "V", "close"))
  orders <- stephens_orders(relabeller, draws, components)
  mean_of <- function(base, transform = identity) {
    values <- transform(base_draws(fit, base))
    rowMeans(matrix(values[cbind(as.vector(col(orders)), as.vector(orders))], components))
  }
  spare <- is_sparse(fit) & mean_of("size", sign) <= 0.5
  if (is_sparse(fit)) fit$in_use <- max(1L, sum(!spare))
  orders <- orders[order(spare, rank(mean_of)), , drop = FALSE]
  orders[seq_along(fit$ordering$order), ] <- orders[fit$ordering$order, ]
  changed <- which(colSums(orders != seq_len(components)) > 0)
  if (length(changed) == 0) return(fit)
  fit$relabelled <- list(new_reference = sum(orders[1, ] != 1))
  aligned <- draws
  for (batch in batches(length(changed), nrow(draws))) {
    at <- changed[batch]
    aligned[, at] <- engine_call(
      relabeller, "[D", "reorder", java_doubles(draws[, at]), as.vector(orders[, at] - 1L)
    )
  }
  with_aligned_draws(fit, draws, aligned, changed)
}

# A column for each draw: which of its components takes each label.
stephens_orders <- function(relabeller, draws, components) {
  for (sweep in seq_len(most_relabelling_sweeps)) {
    for (batch in batches(ncol(draws), nrow(draws))) {
      await_job(engine_call(relabeller, "Job", "observe", java_doubles(draws[, batch])))
    }
    if (!engine_call(relabeller, "Z", "endSweep")) break
  }
  matrix(engine_call(relabeller, "[I", "orders") + 1L, components)
}
