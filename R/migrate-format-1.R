# Format 1 to format 3. Format 2 was never released.

fit_from_format_1 <- function(fit) {
  rows <- migrated_rows(fit$model, fit$variables$name)
  fit$spec <- migrated_spec(fit$model, fit$spec)
  if (!is.null(fit$structure)) fit$structure$spec <- fit$spec$field
  fit$variables <- data.frame(fit$variables[rows, ], row.names = NULL)
  fit$variables$name <- migrated_names(fit$variables$name, fit$spec)
  fit$variables$base[fit$variables$base == "signature"] <- "membership"
  fit$draws <- fit$draws[rows, , drop = FALSE]
  if (!is.null(fit$relabelled)) fit$relabelled$original <- fit$relabelled$original[rows, , drop = FALSE]
  fit$run <- migrated_run(fit$run, rows)
  fit$run$unsound <- had_unsound_step(fit$model, fit$spec)
  fit
}

checkpoint_from_format_1 <- function(contents) {
  model <- contents$identity$model
  rows <- migrated_rows(model[[1]], model[[3]])
  spec <- migrated_spec(model[[1]], model[[2]])
  contents$identity$model <- model_identity(model[[1]], spec, migrated_names(model[[3]][rows], spec))
  contents$run <- migrated_run(contents$run, rows)
  contents
}

# The step for rare answers drew the traits without the item's own answer. TRUE or NULL.
had_unsound_step <- function(model, spec) {
  if (model == "factor_mixture" && spec$factors > 0 && spec$components > 1 && !spec$priorOnly) TRUE
}

unsound_concern <- function(fit) {
  if (is.null(fit$run$unsound)) return(NULL)
  c(
    "This fit was sampled by an early version, with a wrong step that could bias its loadings.",
    "Fit it again, or call spatlatent::extend(), which starts its chains afresh."
  )
}

# Each model had its own names for its fields.
migrated_spec <- function(model, spec) {
  if (model == "spatial_factor") {
    spec$field <- migrated_structure(spec$field)
  } else if (model == "spatial_partition") {
    spec$field <- if (spec$field != "NONE") {
      list(kind = "gp", neighbours = spec$neighbours, per_cluster = spec$field == "CLUSTER")
    }
    spec$neighbours <- NULL
  } else {
    kinds <- list(INTRINSIC = list(kind = "icar"), PROPER = list(kind = "car", rescale = FALSE))
    for (name in names(regression_fields(spec))) spec[[name]] <- kinds[[spec[[name]]]]
    names(spec)[names(spec) == "signatureRows"] <- "recordedRows"
  }
  spec
}

migrated_structure <- function(field) {
  switch(field$kind,
    INDEPENDENT = list(kind = "iid"),
    EDGE_CAR = list(kind = "car", rescale = field$rescale),
    DISTANCE_CAR = list(kind = "car", weights = "distance", rescale = field$rescale),
    GAUSSIAN_PROCESS = list(kind = "gp", neighbours = field$neighbours, per_cluster = FALSE)
  )
}

# Which of an old draw's values make a new one, in order. Draws held two values that only the engine
# used, and a partition's processes had their variances and decays in turn.
migrated_rows <- function(model, names) {
  bases <- sub("(?s)\\[.*", "", names, perl = TRUE)
  rows <- which(!bases %in% c("position", "coarsening"))
  if (model != "spatial_partition") return(rows)
  rank <- match(bases[rows], c("tau2", "site_tau2", "decay", "site_decay"))
  replace(rows, !is.na(rank), rows[order(rank, na.last = NA)])
}

migrated_names <- function(names, spec) {
  recorded <- startsWith(names, "signature[")
  if (!any(recorded)) return(names)
  rows <- spec$recordedRows
  replace(names, recorded, sprintf("membership[%d,%d]", rep(seq_len(spec$components), each = rows), 1:rows))
}

# Tuning was saved by position, and is dropped. The engine learns it again from each chain's last draw.
# Divergences were not counted.
migrated_run <- function(run, rows) {
  for (name in intersect(c("draws", "discarded"), names(run))) {
    run[[name]] <- run[[name]][rows, , drop = FALSE]
  }
  state <- run$state[grepl("^sampled$|^chain[0-9]+\\.(generator|draw)$", names(run$state))]
  last <- endsWith(names(state), ".draw")
  run$state <- replace(state, last, lapply(state[last], `[`, rows))
  run$state[sub("draw$", "divergences", names(state)[last])] <- NaN
  run
}

# Its default priors had fixed scales and no sharp items, and took the edge weights as given.
with_format_1_priors <- function(fit) {
  unit <- fit$edge_unit %||% 1
  fit$edge_unit <- NULL
  fit$prior <- lapply(fit$prior, unmixed_prior)
  if (unit == 1) return(fit)
  for (name in intersect(names(fit$prior), edge_scaled_priors)) {
    part <- intersect(c("scale", "rate"), names(fit$prior[[name]]))
    fit$prior[[name]][part] <- lapply(fit$prior[[name]][part], `*`, unit)
  }
  if (has_parameter(fit$structure$field)) {
    fit$structure <- new_structure(fit$structure$field, fit)
    fit$prior[[fit$structure$parameter]] <- fit$structure$prior
    fit$variables <- factor_variables(fit)
  }
  fit
}

# That format kept no record of the checks that print() reports, so they are made when it is printed.
with_missing_checks <- function(fit) {
  if (!identical(fit$migrated_from, 1L)) return(fit)
  fit$agreement <- map_agreement(fit)
  with_measurements(fit)
}
