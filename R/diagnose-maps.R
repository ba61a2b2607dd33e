# Users read maps, ranks and memberships, which are not among the rows of summary(). There can be 85,000 of
# them, so they are judged together: on average as strictly as a parameter, and each one loosely enough
# that the worst of so many passes if the parameters' bounds hold for it.
largest_single_rhat <- 1.1

# More draws than this from a chain would cost time and hardly sharpen the comparison.
most_compared_draws <- 500

# A row for each map or set of memberships: its `name`, its `mean_rhat` and `max_rhat`, and the `worst`.
map_agreement <- function(fit) {
  each <- draws_per_chain(fit)
  kept <- evenly_spaced(each, most_compared_draws)
  half <- length(kept) %/% 2
  if (fit$spec$priorOnly || half < 2) return(NULL)
  # Half a chain is a column.
  halves <- matrix(chain_columns(utils::tail(kept, 2 * half), each, fit$control$chains), half)
  sets <- c(area_maps(fit), compared_memberships(fit, sort(halves)))
  do.call(rbind, Map(function(set, name) {
    rhats <- map_rhats(set, halves)
    worst <- set$labels[which.max(rhats)][1]
    data.frame(name, mean_rhat = mean(rhats), max_rhat = max(rhats), worst, row.names = NULL)
  }, unname(sets), names(sets)))
}

# Each set has `labels`, and `values`: a function from the numbers of some draws to a matrix by label. With
# `standardise`, only each draw's shape is compared.
area_maps <- function(fit) {
  variables <- fit$variables
  rows <- which(variables$role == "area" & !is_spare(fit))
  columns <- intersect(c("base", "component", "outcome", "term", "time"), names(variables))
  keys <- lapply(variables[columns], `[`, rows)
  maps <- split(rows, in_given_order(do.call(paste, keys)))
  names(maps) <- vapply(maps, function(own) paste0("the map of `", variables$base[own[1]], "`"), "")
  lapply(maps[lengths(maps) > 1], function(own) {
    list(labels = variables$name[own], values = function(draws) draws_at(fit, own, draws), standardise = TRUE)
  })
}

map_rhats <- function(set, halves) {
  size <- length(set$labels)
  judge <- java_object("MapJudge", size, ncol(halves), isTRUE(set$standardise))
  for (half in seq_len(ncol(halves))) {
    for (batch in batches(nrow(halves), size)) {
      engine_call(judge, "V", "observe", half, java_doubles(set$values(halves[batch, half])))
    }
  }
  engine_call(judge, "[D", "rhats")
}

# How many times over each map exceeds its bounds; about 1 / that is the share of the run that it has had.
map_shortfalls <- function(agreement) {
  pmax((agreement$mean_rhat - 1) / (largest_rhat - 1), (agreement$max_rhat - 1) / (largest_single_rhat - 1))
}

disputed_maps <- function(fit) {
  fit$agreement[!(map_shortfalls(fit$agreement) <= 1) %in% TRUE, ]
}

describe_disputed_maps <- function(maps) {
  worst <- maps[order(-map_shortfalls(maps))[1], ]
  sprintf(
    "they disagree on %s (mean R-hat %.3f, and %.2f at %s)",
    paste(unique(maps$name), collapse = " and "), worst$mean_rhat, worst$max_rhat, worst$worst
  )
}
