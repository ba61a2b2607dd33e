# The walls that keep a run's chains in one mode; see the engine's ModeWall. A run's `walls` hold, for each,
# its plane's `normals`, end to end, and the heights of its `nears`, `middles` and `fars`.

# A wall reaches into each group until it has covered this share of its draws.
wall_cover <- 0.4

# Chains that try to pass a wall more often than this cross quickly enough by themselves.
most_escapes_per_iteration <- 0.03

# Slow chains that a wall cuts off within one mode try to leave about once in each effective draw.
most_escapes_per_draw <- 0.3

# With more of its draws past the middle of the wall, a run has not found a valley there.
most_share_past_wall <- 0.25

# The `starts` and `walls` of a run on each side of a plane, the larger side first.
wall_sides <- function(plane, sample, walls, chains) {
  lapply(c(below = 1, above = -1), function(sign) {
    heights <- sign * plane$heights
    middle <- sign * plane$middle
    near <- stats::quantile(heights[heights < middle], 1 - wall_cover, names = FALSE)
    far <- stats::quantile(heights[heights >= middle], wall_cover, names = FALSE)
    home <- which(heights <= near)
    wall <- list(normals = sign * plane$normal, nears = near, middles = middle, fars = far)
    list(
      starts = as.vector(sample$draws[, home[ceiling(length(home) * (seq_len(chains) - 0.5) / chains)]]),
      walls = sapply(names(wall), function(name) c(walls[[name]], wall[[name]]), simplify = FALSE)
    )
  })
}

# Whether a run's first draws show that its last wall bounds no mode.
leaks <- function(judged, run) {
  escape_rate(run) > most_escapes_per_iteration * length(run$walls$nears) ||
    share_past_wall(judged, run) > most_share_past_wall
}

# Whether a converged fit's chains so seldom tried to leave that its walls hardly shaped it.
holds_itself <- function(fit) {
  escape_rate(fit$run) * mixing_time(fit) <= most_escapes_per_draw
}

escape_rate <- function(run) {
  wall <- run$kernels[run$kernels$kernel == "mode wall", ]
  1 - wall$accepted / wall$proposed
}

# The iterations in an effective draw of the slowest parameter.
mixing_time <- function(fit) {
  fit$run$sampled * fit$control$chains / min(fit$diagnostics$ess_bulk)
}

share_past_wall <- function(judged, run) {
  sketches <- sketch_draws(judged, run$draws, judged$control$chains, judged$control$cores)$sketches
  mean(sketches %*% utils::tail(run$walls$normals, ncol(sketches)) > utils::tail(run$walls$middles, 1))
}
