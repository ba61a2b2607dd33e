checkpoint_version <- 3L

check_checkpoint_path <- function(path) {
  if (is.null(path)) return(NULL)
  if (!rlang::is_string(path) || !nzchar(path) || dir.exists(path)) {
    stop_argument("checkpoint", "the name of a file", path)
  }
  if (file.access(dirname(path), 2) != 0) {
    stop_spatlatent("`checkpoint` is in the folder \"", dirname(path), "\", which cannot be written to.")
  }
  path
}

# Returns the `run` saved at `path`, if any, the `fit` that it belongs to, and a function that saves the run
# from time to time.
open_checkpoint <- function(path, fit, control, starts) {
  if (is.null(path)) return(list(fit = fit, save = function(...) NULL))
  saved <- if (file.exists(path)) checkpoint_contents(path)
  if (isTRUE(saved$run$format_1_priors)) fit <- with_format_1_priors(fit)
  identity <- run_identity(fit, control, starts)
  run <- if (!is.null(saved)) matching_run(saved, identity, path)
  due <- 0
  failed <- FALSE
  save <- function(run, force = FALSE) {
    if (!force && elapsed() < due) return(invisible())
    began <- elapsed()
    failed <<- !save_checkpoint(run, identity, path, quietly = failed) || failed
    # Saving takes at most a tenth of the time.
    due <<- elapsed() + 9 * (elapsed() - began)
  }
  list(fit = fit, run = run, save = save)
}

# Returns whether it was written.
save_checkpoint <- function(run, identity, path, quietly = FALSE) {
  problem <- write_checkpoint(list(format_version = checkpoint_version, identity = identity, run = run), path)
  if (!is.null(problem) && !quietly) {
    warn_spatlatent(
      "The checkpoint \"", path, "\" could not be written: ", problem, ".",
      advice = "The run goes on, and any earlier checkpoint is intact. Is the disk full?",
      class = "spatlatent_checkpoint"
    )
  }
  is.null(problem)
}

# What must be the same for a run to be resumed. It holds values rather than a hash of them, whose
# bytes could change with the version of R.
run_identity <- function(fit, control, starts) {
  list(
    model = model_identity(fit$model, fit$spec, fit$variables$name),
    # The edges' unit follows from the prior, so the weights are compared as they were given.
    `data or map` = weighted_data_arrays(replace(fit, "edge_unit", 1)),
    prior = fit$prior,
    `sampling arguments` = list(control[c("chains", "iter", "warmup", "thin", "seed")], starts)
  )
}

model_identity <- function(model, spec, variables) {
  list(model, spec[order(names(spec), method = "radix")], variables)
}

# Writes an RDS file beside the target and renames it. Returns what went wrong, if anything did.
write_checkpoint <- function(contents, path) {
  partial <- paste0(path, ".partial")
  on.exit(unlink(partial))
  bytes <- serialize(contents, NULL)
  tryCatch(error = conditionMessage, warning = conditionMessage, {
    write_gzip(bytes, partial)
    # R does not notice a disk that fills as the file is closed.
    if (!has_gzip_length(partial, length(bytes))) stop("it was cut short")
    if (!file.rename(partial, path)) stop("it could not be replaced")
  })
}

write_gzip <- function(bytes, path) {
  connection <- gzfile(path, "wb", compression = 1)
  on.exit(close(connection))
  writeBin(bytes, connection)
}

# A whole gzip file ends with the length of its contents, modulo 2^32.
has_gzip_length <- function(path, length) {
  if (!isTRUE(file.size(path) >= 4)) return(FALSE)
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, -4, "end")
  sum(as.integer(readBin(connection, "raw", 4)) * 256^(0:3)) == length %% 2^32
}

# readRDS() can stop short of the checksum, and would then act on damaged bytes.
read_verified <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  length <- 0
  while (length(chunk <- readBin(connection, "raw", 1e7)) > 0) length <- length + length(chunk)
  if (has_gzip_length(path, length)) readRDS(path)
}

read_checkpoint <- function(path, identity) {
  matching_run(checkpoint_contents(path), identity, path)
}

checkpoint_contents <- function(path) {
  contents <- tryCatch(read_verified(path), error = function(e) NULL, warning = function(w) NULL)
  if (!is.list(contents) || !identical(names(contents), c("format_version", "identity", "run"))) {
    refuse_checkpoint(path, "is damaged, or is not a checkpoint")
  }
  if (contents$format_version > checkpoint_version) {
    refuse_checkpoint(path, "is from a newer version of spatlatent")
  }
  migrated_checkpoint(contents)
}

matching_run <- function(contents, identity, path) {
  same <- mapply(
    function(saved, current) isTRUE(all.equal(saved, current, tolerance = 1e-12)),
    contents$identity[names(identity)], identity
  )
  if (!all(same)) refuse_checkpoint(path, "is from a run that differs in its ", names(identity)[!same][1])
  contents$run
}

refuse_checkpoint <- function(path, ...) {
  stop_spatlatent(
    "The checkpoint \"", path, "\" ", ..., ".",
    advice = "It was left as it is. Name another file, or delete this one to start again."
  )
}
