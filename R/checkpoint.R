checkpoint_version <- 1L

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

# Returns the run saved at `path`, if any, and a function that saves the run from time to time.
open_checkpoint <- function(path, fit, control, starts) {
  if (is.null(path)) return(list(save = function(...) NULL))
  identity <- run_identity(fit, control, starts)
  due <- 0
  save <- function(sampler, run, force = FALSE) {
    if (!force && elapsed() < due) return(invisible())
    began <- elapsed()
    run$state <- sampler_state(sampler)
    write_checkpoint(list(format_version = checkpoint_version, identity = identity, run = run), path)
    # Saving takes at most a tenth of the time.
    due <<- elapsed() + 9 * (elapsed() - began)
  }
  list(run = if (file.exists(path)) read_checkpoint(path, identity), save = save)
}

# What must be the same for a run to be resumed. It holds values rather than a hash of them, whose
# bytes could change with the version of R.
run_identity <- function(fit, control, starts) {
  list(
    model = list(fit$model, fit$spec, fit$variables$name),
    `data or map` = data_arrays(fit),
    prior = fit$prior,
    `sampling arguments` = list(control[c("chains", "iter", "warmup", "thin", "seed")], starts)
  )
}

write_checkpoint <- function(contents, path) {
  partial <- paste0(path, ".partial")
  on.exit(unlink(partial))
  with_context(paste0("The checkpoint \"", path, "\" could not be written"), {
    # R reports a full disk only by a warning, and gzip's checksum lets a reader notice damage.
    withCallingHandlers(saveRDS(contents, partial), warning = function(w) stop(conditionMessage(w)))
    if (!file.rename(partial, path)) stop("it could not be replaced")
  })
}

read_checkpoint <- function(path, identity) {
  refuse <- function(...) {
    stop_spatlatent(
      "The checkpoint \"", path, "\" ", ..., ".",
      advice = "It was left as it is. Name another file, or delete this one to start again."
    )
  }
  contents <- tryCatch(readRDS(path), error = function(e) NULL, warning = function(w) NULL)
  if (!is.list(contents) || !identical(names(contents), c("format_version", "identity", "run"))) {
    refuse("is damaged, or is not a checkpoint")
  }
  if (contents$format_version > checkpoint_version) refuse("is from a newer version of spatlatent")
  same <- mapply(
    function(saved, current) isTRUE(all.equal(saved, current, tolerance = 1e-12)),
    contents$identity[names(identity)], identity
  )
  if (!all(same)) refuse("is from a run that differs in its ", names(identity)[!same][1])
  contents$run
}
