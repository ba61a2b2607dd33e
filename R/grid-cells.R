# The cells of a grid: each one's `settings`, a `table` that shows them, and their `labels`.
grid_cells <- function(vary) {
  if (!is.list(vary) || length(vary) == 0 || !rlang::is_dictionaryish(vary)) {
    stop_argument("vary", "a list named by argument, each once", vary)
  }
  fixed <- intersect(names(vary), c("cores", "progress", "checkpoint"))
  if (length(fixed) > 0) stop_spatlatent("`vary` cannot hold ", list_names(fixed), ".")
  counts <- vapply(vary, function(own) if (is.object(own) && !is.atomic(own)) 1 else length(own), 0)
  check_limit(prod(counts), most_grid_cells, "`vary` has", "combinations", "Vary fewer values at a time.")
  values <- Map(setting_values, vary, names(vary))
  index <- expand.grid(lapply(values, seq_along), KEEP.OUT.ATTRS = FALSE)
  shown <- Map(
    function(given, own, at) if (is.atomic(given)) unname(given[at]) else names(own)[at], vary, values, index
  )
  phrases <- Map(function(name, own, at) paste(name, "=", names(own)[at]), names(values), values, index)
  list(
    settings = lapply(seq_len(nrow(index)), function(i) Map(function(own, at) own[[at[i]]], values, index)),
    table = data.frame(shown, check.names = FALSE), labels = do.call(paste, c(unname(phrases), sep = ", "))
  )
}

# A list named by label. One field or formula counts as one value.
setting_values <- function(values, name) {
  if (is.object(values) && !is.atomic(values)) values <- list(values)
  if (length(values) == 0) stop_spatlatent("`vary` gives `", name, "` no value. For NULL, write list(NULL).")
  values <- as.list(values)
  labels <- ifelse(nzchar(rlang::names2(values)), names(values), vapply(values, setting_label, ""))
  stats::setNames(values, make.unique(labels, " #"))
}

setting_label <- function(value) {
  if (is.null(value)) return("none")
  if (inherits(value, c("spatlatent_field", "spatlatent_partition_prior", "spatlatent_sparse"))) {
    return(format(value))
  }
  if (is.language(value)) return(deparse1(value))
  if (is.atomic(value) && length(value) <= 6) return(paste(id_text(value), collapse = " "))
  class(value)[1]
}

# Checks every cell without sampling, and returns the results of attempt_task() whose values are jobs.
prepare_cells <- function(fitter, arguments, written, cells, cores, files) {
  if (!is.null(cores)) cores <- check_whole(cores, "cores")
  said <- character()
  say_once <- function(message) {
    if (conditionMessage(message) %in% said) invokeRestart("muffleMessage")
    said <<- c(said, conditionMessage(message))
  }
  check <- model_check(fitter)
  prepare <- function(i) {
    settings <- with_mass(cells$settings[[i]], fitter, arguments)
    call <- with_settings(fitter, written, settings)
    values <- as.list(
      with_settings(fitter, as.call(c(fitter, arguments, as.list(written)["seed"])), settings)
    )
    job <- if (is.null(check)) {
      wrapped_job(fitter, values[-1], call, files[i])
    } else {
      check_call(argument_frame(fitter, values[-1]), call, check, files[i], files)
    }
    job$control[c("progress", "checkpoint")] <- list(FALSE, files[i])
    c(job, list(cores = cores))
  }
  unused <- vector("list", length(cells$labels))
  prepare_with_unused <- function(i) {
    waiving_unused(prepare(i), function(refusal) {
      unused[[i]][[refusal$argument]] <<- refusal
      TRUE
    })
  }
  jobs <- withCallingHandlers(
    attempt_tasks(seq_along(cells$labels), prepare_with_unused, remote = FALSE), message = say_once
  )
  errors <- lapply(jobs, `[[`, "error")
  if (all(lengths(errors) > 0)) stop_spatlatent(errors[[1]], class = jobs[[1]]$classes)
  refuse_unused_by_all(unused[lengths(errors) == 0])
  for (i in which(lengths(errors) > 0)) {
    inform_spatlatent("The cell ", cells$labels[i], " cannot be fitted. ", errors[[i]])
  }
  jobs
}

# An argument need only have an effect in some cell. `unused` has each cell's refusals, named by argument.
refuse_unused_by_all <- function(unused) {
  everywhere <- Reduce(intersect, lapply(unused, names))
  if (length(everywhere) > 0) stop(unused[[1]][[everywhere[1]]])
}

# A user's own function around a fitting function can only be run whole, here and now.
wrapped_job <- function(fitter, arguments, call, checkpoint) {
  if (!is.null(checkpoint) && !any(c("checkpoint", "...") %in% names(formals(fitter)))) {
    inform_spatlatent("`fitter` has no argument `checkpoint`, so its cells cannot be resumed.")
    checkpoint <- NULL
  }
  fit <- do.call(fitter, c(arguments, checkpoint = checkpoint), quote = TRUE)
  if (!inherits(fit, "spatlatent_fit")) {
    stop_spatlatent("`fitter` must be one of the fitting functions, such as spatial_mixture.")
  }
  fit <- without_caller(replace(check_fit(fit), "call", list(call)))
  control <- new_control(
    fit$control$chains, fit$run$warmup + fit$run$sampled, fit$run$warmup, fit$control$thin, fit$run$seed,
    fit$control$cores, FALSE, NULL
  )
  list(fit = without_draws(fit), control = control, finished = fit)
}

# A call with its arguments named, and some of them replaced.
with_settings <- function(fitter, call, settings) {
  unmatched <- call[!rlang::names2(call) %in% names(settings)]
  match.call(fitter, as.call(c(as.list(unmatched), settings)))
}

with_mass <- function(settings, fitter, arguments) {
  if (!"mass" %in% names(settings) || !"partition" %in% names(formals(fitter))) return(settings)
  given <- c(settings, as.list(match.call(fitter, as.call(c(fitter, arguments))))[-1])
  partition <- if ("partition" %in% names(given)) given[["partition"]] else cohesion_double_dipper()
  mass <- check_positive(settings[["mass"]], "mass")
  if (!is.null(partition)) {
    partition <- utils::modifyList(check_partition_prior(partition), list(constants = list(mass = mass)))
  }
  c(settings[!names(settings) %in% c("mass", "partition")], list(partition = partition))
}

# Each cell's own warning goes to its `problem`. The grid warns once, if its ranking is at stake.
warn_of_unreliable_cells <- function(results, labels, criterion) {
  unreliable <- vapply(results, function(cell) criterion %in% attr(cell$value$criteria, "unreliable"), NA)
  if (!any(unreliable)) return(invisible())
  warn_unreliable(
    toupper(criterion), " is unreliable in ", count_of(sum(unreliable), "cell"), " (",
    list_values(labels[unreliable], most = 3), "), which it tends to flatter, so the ranking may be wrong.",
    advice = "Give `folds`, to rank by cross_validate(). Print the grid for the rows at fault."
  )
}
