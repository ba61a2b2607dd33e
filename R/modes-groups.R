# Telling whether a run's draws fall into two modes. Each draw is summed up by the engine's sketch, which is
# the same whatever its labels, signs and rotations.

sketched_draws <- 2000

# Modes differ most clearly where the draws of one hardly vary, so all the sketches' principal components
# are of use, if there are this many draws for each.
draws_per_component <- 12

# A plane is sought among this many directions, in the space of the slowest few.
slow_dimensions <- 3
searched_directions <- 200

# Changes over this many of the sketched draws tell slow directions from merely sluggish ones.
sketch_lag <- 4

# See deepest_valley(). Two like normal distributions have this much when 4 standard deviations apart.
most_valley_density <- 0.4

# A smaller group is an excursion, and too small to show its spread.
least_group_share <- 0.04

# Calls `use` with the engine's view of a fit's modes.
with_mode_engine <- function(fit, use) {
  engine <- engine_new("Modes", model_inputs(fit, sampler_arrays(fit)))
  on.exit(engine_call(engine, "V", "close"))
  use(engine)
}

# A sample of some chains' `draws`, a column each; and their `sketches` and `chain`, a row each.
sketch_draws <- function(fit, draws, chains, cores) {
  each <- ncol(draws) / chains
  kept <- evenly_spaced(each, ceiling(sketched_draws / chains))
  draws <- draws[, chain_columns(kept, each, chains), drop = FALSE]
  sketches <- with_mode_engine(fit, function(engine) {
    lapply(batches(ncol(draws), nrow(draws)), function(batch) {
      draws <- java_doubles(draws[, batch])
      await_job(engine_call(engine, "Job", "sketches", draws, as.integer(cores)))
    })
  })
  list(
    draws = draws, sketches = matrix(unlist(sketches), ncol(draws), byrow = TRUE),
    chain = rep(seq_len(chains), each = length(kept))
  )
}

# The `normal` of the plane that best parts a sample, the draws' `heights` along it, and that of the
# `middle` of their valley; or NULL if there is no deep one. The larger group is below.
parting_plane <- function(sample) {
  slow <- slow_directions(sample)
  if (ncol(slow) == 0) return(NULL)
  normals <- slow %*% with_seed(1, matrix(stats::rnorm(ncol(slow) * searched_directions), ncol(slow)))
  heights <- sample$sketches %*% normals
  valleys <- apply(heights, 2, deepest_valley)
  best <- which.min(valleys["density", ])
  if (valleys["density", best] > most_valley_density) return(NULL)
  sign <- if (mean(heights[, best] < valleys["at", best]) >= 0.5) 1 else -1
  lapply(list(normal = normals[, best], heights = heights[, best], middle = valleys[["at", best]]), `*`, sign)
}

# Columns along which the draws vary most, beside their changes within a chain. These are the time-lagged
# independent components of Molgedey and Schuster (1994).
slow_directions <- function(sample) {
  centred <- scale(sample$sketches, scale = FALSE)
  # A sketch that is constant but for rounding gets no weight.
  spreads <- sqrt(colMeans(centred^2))
  spreads[spreads <= 1e-9 * abs(colMeans(sample$sketches))] <- Inf
  axes <- svd(scale(centred, FALSE, spreads))
  used <- utils::head(which(axes$d > 1e-8 * axes$d[1]), length(sample$chain) %/% draws_per_component)
  if (length(used) == 0) return(axes$v[, used])
  within_chain <- diff(sample$chain, sketch_lag) == 0
  changes <- diff(axes$u[, used, drop = FALSE], sketch_lag)[within_chain, , drop = FALSE]
  slowest <- utils::tail(seq_along(used), slow_dimensions)
  turns <- eigen(crossprod(changes), symmetric = TRUE)$vectors[, slowest, drop = FALSE]
  (axes$v[, used, drop = FALSE] / spreads) %*% (turns / axes$d[used])
}

# The point `at` which some values are sparsest, and their `density` there over that of the lower peak
# beside it.
deepest_valley <- function(values) {
  smooth <- stats::density(values, n = 128)
  counts <- smooth$y * smooth$bw * length(values)
  peaks <- pmin(cummax(counts), rev(cummax(rev(counts))))
  below <- cumsum(counts) / sum(counts)
  # A few values could leave a gap by chance, so the valley gets the doubt of the peak's count.
  densities <- ifelse(pmin(below, 1 - below) < least_group_share, Inf, (counts + sqrt(peaks)) / peaks)
  c(at = smooth$x[which.min(densities)], density = min(densities))
}

# Whether a valley lies between two converged fits.
are_distinct_modes <- function(one, other) {
  samples <- lapply(list(one, other), function(fit) {
    sketch_draws(fit, original_draws(fit), fit$control$chains, fit$control$cores)
  })
  sketches <- lapply(samples, `[[`, "sketches")
  both <- list(sketches = do.call(rbind, sketches), chain = rep(1:2, vapply(sketches, nrow, 0)))
  !is.null(parting_plane(both))
}
