# What format 4 changed in spatial_partition(); see model_migration(). Distances were those of the scaled map.

partition_migrations <- function() {
  list(
    fit = partition_from_format_3, model = released_partition, checkpoint = partition_checkpoint_from_format_3
  )
}

partition_from_format_3 <- function(fit) {
  fit$sites <- with_projection_of_pole(fit$sites)
  factors <- distance_factors(fit)
  fit$draws <- fit$draws * factors
  if (!is.null(fit$relabelled)) fit$relabelled$original <- fit$relabelled$original * factors
  fit$variables[c("lowest", "highest")] <- fit$variables[c("lowest", "highest")] * factors
  fit$run <- run_in_users_units(fit$run, factors)
  fit$prior <- prior_in_users_units(fit$prior, fit)
  with_bandwidth_in_users_units(fit)
}

partition_checkpoint_from_format_3 <- function(contents, fit) {
  # A run of another model is refused next, by its identity.
  if (!identical(contents$identity$model[[3]], fit$variables$name)) return(contents)
  contents$run <- run_in_users_units(contents$run, distance_factors(fit))
  contents$identity$prior <- prior_in_users_units(contents$identity$prior, fit)
  with_todays_digits(contents, fit)
}

# The default mass was 1, columns were always planar, `local` added its intercept even without clusters, and
# the default prior of `T` had a short tail.
released_partition <- function(fit, given, format) {
  partition <- check_partition_prior(given$partition)
  if (evalq(missing(partition), given)) partition <- with_fixed_mass(partition, 1)
  fit <- replace(quiet_recheck(on_released_sites(given, partition)), "call", list(fit$call))
  if (identical(given$prior, "published")) return(with_bandwidth_in_users_units(fit))
  if (!is.null(fit$prior[["T"]])) {
    spread <- unit_spread(fit)
    released <- list(`T` = inverse_wishart_prior(nrow(spread) + 2, spread / 2))
    fit$prior["T"] <- resolve_prior(given$prior[names(given$prior) == "T"], released)
  }
  for (end in names(given$prior$decay)) fit$prior$decay[[end]] <- fit$prior$decay[[end]] / distance_unit(fit)
  with_bandwidth_in_users_units(fit)
}

on_released_sites <- function(given, partition) {
  coords <- called_coords(given)
  if (!is.null(coords)) return(called_partition_fit(given, I(coords), partition, given$local))
  data <- given$data
  given <- rlang::env_clone(given)
  given$data <- at_planar_centroids(data)
  fit <- called_partition_fit(given, NULL, with_own_polygons(partition, data, NULL), given$local)
  fit$sites$spherical <- FALSE
  fit$outlines <- site_outlines(fit, data)
  fit
}

# Today's check of the same call has said all that there is to say.
quiet_recheck <- function(code) {
  withCallingHandlers(
    suppressMessages(suppressWarnings(code, classes = "spatlatent_warning")),
    spatlatent_unused_argument = function(refusal) waive(),
    spatlatent_missing_code = function(refusal) waive()
  )
}

# What each value of a draw is multiplied by.
distance_factors <- function(fit) {
  bases <- fit$variables$base
  distance_unit(fit)^((bases == "bandwidth") - bases %in% c("decay", "site_decay"))
}

# The chains' saved parameters stay on the scaled map, but not their saved draws.
run_in_users_units <- function(run, factors) {
  for (name in intersect(c("draws", "discarded"), names(run))) run[[name]] <- run[[name]] * factors
  last <- grepl("^chain[0-9]+\\.draw$", names(run$state))
  run$state[last] <- lapply(run$state[last], `*`, factors)
  run
}

prior_in_users_units <- function(prior, fit) {
  prior$decay <- rescaled_range(prior$decay, 1 / distance_unit(fit))
  prior
}

with_bandwidth_in_users_units <- function(fit) {
  fixed <- fit$partition$constants$bandwidth
  if (!is.null(fixed)) fit$partition$constants$bandwidth <- fixed * distance_unit(fit)
  fit
}
