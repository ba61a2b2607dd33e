checkpoint_version <- 4L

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

# A run goes on under the model that it began with, though the same call may now give another. Returns the job
# with that model. Its `peers` are the checkpoints of the fits that it will be compared with, and it follows
# the earliest of them.
with_saved_model <- function(job, given, path, peers) {
  contents <- function(path) {
    # A file that cannot be read is refused later, when its run is opened.
    if (!isTRUE(file.exists(path))) return(NULL)
    tryCatch(checkpoint_contents(path), spatlatent_error = function(error) NULL)
  }
  if (is.null(path)) return(job)
  own <- contents(path)
  formats <- if (is.null(own)) unlist(lapply(peers, function(peer) first_format(contents(peer))))
  formats <- c(formats, first_format(own))
  asked <- own$identity$asked
  model <- if (length(formats) > 0) {
    released_model(job$fit, given, min(formats))
  } else if (!is.null(asked) && all(same_parts(asked, fit_identity(job$fit)))) {
    inform_spatlatent(
      "The checkpoint's run keeps the defaults, and the reading of the data, that it began with."
    )
    replace(own$identity$fit, "call", list(job$fit$call))
  }
  if (is.null(model)) return(job)
  job$control$asked <- fit_identity(job$fit)
  replace(job, "fit", list(model))
}

# Returns the `run` saved at `path`, if any, and a function that saves the run from time to time.
open_checkpoint <- function(path, fit, control, starts) {
  if (is.null(path)) return(list(save = function(...) NULL))
  settings <- control[c("chains", "iter", "warmup", "thin", "seed")]
  arguments <- list(`sampling arguments` = list(settings, starts))
  saved <- if (file.exists(path)) migrated_checkpoint(checkpoint_contents(path), fit, path)
  if (!is.null(saved)) {
    if (is.null(saved$identity$fit)) refuse_checkpoint(path, "is not that of a fit")
    check_identity(c(fit_identity(saved$identity$fit), saved$identity), c(fit_identity(fit), arguments), path)
  }
  identity <- c(list(fit = fit, asked = control$asked), arguments)
  due <- 0
  failed <- FALSE
  own <- gzip_trailer(path)
  save <- function(run, force = FALSE) {
    if (!force && elapsed() < due) return(invisible())
    began <- elapsed()
    written <- save_checkpoint(run, identity, path, own, quietly = failed)
    if (written) own <<- gzip_trailer(path) else failed <<- TRUE
    # Saving takes at most a tenth of the time.
    due <<- elapsed() + 9 * (elapsed() - began)
  }
  list(run = saved$run, save = save)
}

# Returns whether it was written.
save_checkpoint <- function(run, identity, path, own = NULL, quietly = FALSE) {
  contents <- list(format_version = checkpoint_version, identity = identity, run = run)
  problem <- write_checkpoint(contents, path, own)
  if (!is.null(problem) && !quietly) {
    warn_spatlatent(
      "The checkpoint \"", path, "\" could not be written: ", problem, ".",
      advice = "The run goes on, and any earlier checkpoint is intact. Is the disk full, or the name in use?",
      class = "spatlatent_checkpoint"
    )
  }
  is.null(problem)
}

# What must be the same for a run to be resumed. It holds values rather than a hash of them, whose
# bytes could change with the version of R.
fit_identity <- function(fit) {
  list(
    model = model_identity(fit$model, fit$spec, fit$variables$name),
    # The edges' unit follows from the prior, so the weights are compared as they were given.
    `data or map` = sampler_arrays(replace(fit, "edge_unit", 1)),
    prior = fit$prior
  )
}

model_identity <- function(model, spec, variables) {
  list(model, spec[order(names(spec), method = "radix")], variables)
}

read_checkpoint <- function(path, identity) {
  contents <- checkpoint_contents(path)
  check_identity(contents$identity, identity, path)
  contents$run
}

checkpoint_contents <- function(path) {
  contents <- tryCatch(read_verified(path), error = function(e) NULL, warning = function(w) NULL)
  if (!is.list(contents) || !identical(names(contents), c("format_version", "identity", "run"))) {
    refuse_checkpoint(path, "is damaged, or is not a checkpoint")
  }
  if (contents$format_version > checkpoint_version) {
    refuse_checkpoint(path, "is from a newer version of spatlatent")
  }
  contents
}

same_parts <- function(saved, current) {
  mapply(
    function(saved, current) isTRUE(all.equal(saved, current, tolerance = 1e-12)),
    with_sorted_arrays(saved)[names(current)], with_sorted_arrays(current)
  )
}

# The engine reads arrays by name, so their order and nesting identify nothing.
with_sorted_arrays <- function(identity) {
  arrays <- flat_arrays(identity$`data or map`)
  if (!is.null(arrays)) identity$`data or map` <- arrays[order(names(arrays), method = "radix")]
  identity
}

check_identity <- function(saved, current, path) {
  same <- same_parts(saved, current)
  if (!all(same)) refuse_checkpoint(path, "is from a run that differs in its ", names(current)[!same][1])
}

refuse_checkpoint <- function(path, ...) {
  stop_spatlatent(
    "The checkpoint \"", path, "\" ", ..., ".",
    advice = "It was left as it is. Name another file, or delete this one to start again."
  )
}
