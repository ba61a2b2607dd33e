#' Run a fit's chains further
#'
#' Continues the same chains from where they stopped, also in a new R session. The result has the
#' draws that one longer run would have given, on a matching machine; see [sampling].
#'
#' terra and raster have an `extend()` too, and the package attached last wins. With either attached, write
#' `spatlatent::extend()` for a fit, and `terra::extend()` or `raster::extend()` for a raster.
#'
#' @param fit A fit.
#' @param iter The number of further iterations in each chain.
#' @param ... Must be empty.
#' @inheritParams sampling
#' @return The fit, with more draws.
#' @examples
#' fit <- spatial_mixture(math ~ lunch, pupils, "district", districts, components = 1, seed = 1)
#' extend(fit, iter = 100)
#' @export
extend <- function(fit, iter, ..., cores = getOption("mc.cores", 2), progress = interactive()) {
  refuse_rasters(if (missing(fit)) list(...) else list(fit))
  fit <- check_fit(fit)
  check_no_dots(...)
  if (missing(iter)) stop_spatlatent("`iter` must say how many more iterations to run.")
  iter <- check_whole(iter, "iter")
  settings <- list(cores = check_whole(cores, "cores"), progress = check_flag(progress, "progress"))
  if (!is.null(fit$run$unsound)) return(run_afresh(fit, extended_control(fit, iter, settings)))
  modes <- lapply(mode_fits(without_ordering(fit)), function(mode) {
    control <- extended_control(mode, iter, settings)
    check_memory(mode, control, kept_draws(control))
    run <- c(mode$run, list(target = mode$run$sampled + iter, draws = original_draws(mode)))
    run_to_verdict(mode, control, run)$fit
  })
  finish_modes(modes, unsettled = fit$run$discarded)
}

extended_control <- function(fit, iter, settings) {
  lengths <- list(iter = fit$run$warmup + fit$run$sampled + iter, warmup = fit$run$warmup)
  utils::modifyList(fit$control, c(settings, lengths))
}

run_afresh <- function(fit, control) {
  inform_spatlatent("The fit's draws came from a wrong step, so new chains replace them.")
  run_chains(without_draws(fit), c(control, list(seed = fit$run$seed)), NULL)
}

# Whoever attached this package after terra or raster may have meant their extend().
refuse_rasters <- function(values) {
  owners <- c(
    SpatRaster = "terra", SpatExtent = "terra", RasterLayer = "raster", RasterBrick = "raster",
    RasterStack = "raster", Extent = "raster"
  )
  found <- intersect(unlist(lapply(values, class)), names(owners))[1]
  if (!is.na(found)) {
    stop_spatlatent(
      "This is spatlatent's extend(), which runs a fit's chains further, and it hides ",
      owners[[found]], "'s.",
      advice = paste0("For your ", found, ", call ", owners[[found]], "::extend().")
    )
  }
}
