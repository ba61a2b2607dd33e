# The latent variable of an outcome's regression, and the first fit's evidence about it.

# Their spread is a small part of the outcome's uncertainty, and this many give it to within 5%.
carried_draws <- 200

check_first_fit <- function(fit) {
  fit <- check_fit(fit, model = c("spatial_factor", "factor_mixture", "spatial_mixture"))
  if (fit$spec$priorOnly) stop_spatlatent("`fit` was made with `prior_only`, and so measures nothing.")
  if (!is_converged(fit)) {
    warn_spatlatent(
      "`fit` has not converged, and the regression rests on it.",
      advice = "Run it further with spatlatent::extend().", class = "spatlatent_unconverged"
    )
  }
  if (!is.null(fit$modes)) {
    inform_spatlatent(
      "`fit` has several modes, and the heaviest is used. posterior_modes() gives the others."
    )
  }
  without_spares(fit)
}

latent_name <- function(first, formula) {
  components <- first$spec$components %||% 1
  name <- if (first$model == "spatial_factor") "index" else if (components > 1) "component" else "trait"
  if (name != "component" && !identical(as.integer(first$spec$factors), 1L)) {
    stop_spatlatent(
      "`fit` has ", if (name == "trait") "one component and ", count_of(first$spec$factors %||% 0, "factor"),
      ", so it has no single latent variable.",
      advice = "Fit one factor to the indicators or items that you mean, or fit several components."
    )
  }
  if (!name %in% all.vars(formula[[3]])) {
    other <- intersect(c("index", "trait", "component"), all.vars(formula[[3]]))
    stop_spatlatent(
      "`formula` lacks the latent variable, which for this fit is called `", name, "`.",
      advice = if (identical(c(name, other), c("component", "trait"))) {
        "Each component has a trait of its own, so only a fit of one component has a `trait`."
      } else {
        paste0("Write ", deparse1(formula[[2]]), " ~ ", name, ", and then any covariates.")
      }
    )
  }
  name
}

# Its `name`, a `first` fit of few draws, each row's `position` among that fit's rows or areas, and a
# `stand_in`.
new_latent <- function(first, formula, data) {
  name <- latent_name(first, formula)
  measured <- intersect(all.vars(formula[[2]]), c(names(first$items), colnames(first$outcomes)))
  if (length(measured) > 0) {
    warn_spatlatent(
      "The outcome uses ", list_names(measured), ", which also measures the latent variable. ",
      "Their association is then overstated.", advice = "Leave it out of the first fit.",
      class = "spatlatent_circular"
    )
  }
  if (name %in% names(data)) {
    inform_spatlatent("In `formula`, `", name, "` is the latent variable, and not the column of `data`.")
  }
  meaning <- switch(name,
    index = index_direction(first),
    trait = sprintf("A high trait means %s", stats::na.omit(trait_meanings(first, 1)))
  )
  first <- replace_draws(first, draws_at(first, draws = spaced_draws(first, carried_draws)))
  first[c("relabelled", "modes", "other_mode", "call")] <- NULL
  first$run <- first$run["seed"]
  rows <- if (name == "index") index_source(first, data) else row_source(first, data, name)
  if (length(meaning) == 0) meaning <- NULL
  c(list(name = name, meaning = meaning, graph = first$graph, sampling = first$sampling), rows)
}

index_source <- function(first, data) {
  table <- plain_table(data)
  position <- if (!is.null(first$area)) {
    match_areas(table[[check_column(first$area, "fit", table)]], first["ids"], first$area, owner = "fit")
  } else {
    first$row_areas[check_matching_rows(first, data, "data")]
  }
  time <- outcome_time(first, table)
  means <- rowMeans(draws_at(first, index_rows(first, 1, time)))
  list(first = first, position = position, time = time, stand_in = standardised(means)[position])
}

outcome_time <- function(first, table) {
  column <- first$time$column
  if (is.null(column)) return(1L)
  if (!column %in% names(table)) {
    inform_spatlatent("`data` has no `", column, "`, so the index is that of the last time.")
    return(time_count(first))
  }
  times <- unique(match_times(table[[column]][!is.na(table[[column]])], first))
  if (length(times) != 1 || is.na(times)) {
    stop_spatlatent(
      "The column `", column, "` of `data` must hold one of the fitted times, not ",
      list_values(unique(time_labels(table[[column]])), quote = ""), ".",
      advice = "Give the rows of one time, and set that column to the time of the index that you mean."
    )
  }
  times
}

row_source <- function(first, data, name) {
  rows <- matching_rows(first, data)
  if (is.null(rows)) {
    if (!any(names(first$items) %in% names(data))) refuse_other_rows(first, data, "data")
    first <- with_new_rows(first, data)
  }
  position <- match(rows %||% seq_len(nrow(data)), first$rows)
  source <- list(first = first, position = position, data_rows = rows)
  if (name == "component") {
    # Likeliest labels might never name a component, and each needs its coefficient.
    labels <- with_seed(1, sample.int(first$spec$components, length(position), TRUE))
    labels[is.na(position)] <- NA
    levels <- seq_len(first$spec$components)
    return(c(source, list(stand_in = factor(labels, levels, named_components(first, levels)))))
  }
  scores <- trait_scores(first)[first$rows[position], ]
  c(source, list(stand_in = scores$mean, deviations = scores$sd))
}

# A row's nodes, in its trait's posterior standard deviations. A binary outcome can hardly sharpen that.
trait_nodes <- function(fit) {
  if (is_lone_binary(fit)) 0.9 * (-4:4) else 0.6 * (-7:7)
}

# Completes the regression with all that concerns its latent variable.
with_latent <- function(fit, latent) {
  latent$levels <- latent_levels(fit, latent)
  fit$spec[c("latent", "levels")] <- list(toupper(latent$name), length(latent$levels))
  fit$spec$latentField <- if (latent$name == "index") latent$first$structure$spec else fit$spec$field
  latent$regressors <- latent_regressors(fit, latent$levels)
  if (latent$name == "trait") latent$nodes <- latent$stand_in + outer(latent$deviations, trait_nodes(fit))
  fit$latent <- latent[setdiff(names(latent), c("stand_in", "graph", "sampling", "data_rows"))]
  pooled <- with_evidence(fit, function(summary) {
    combine_draws(summary, latent$first, matrix(1 / draw_count(latent$first), draw_count(latent$first)))
  })
  fit$latent$evidence <- if (latent$name == "index") {
    matrix(pooled, length(fit$ids))
  } else {
    in_data_order(fit, matrix(pooled, length(fit$rows)))
  }
  fit$prior <- c(fit$prior, latent_regression_priors(fit))
  if (latent$name == "component") with_likeliest_labels(fit) else fit
}

# So that model.frame() and augment() show something that means what it says.
with_likeliest_labels <- function(fit) {
  labels <- row_labels(fit$latent$first, NULL)[fit$latent$first$rows[fit$latent$position]]
  fit$data$component <- factor(levels(fit$data$component)[labels], levels(fit$data$component))
  rows <- fit$data[fit$rows, , drop = FALSE]
  fit$regressors$means$matrix <- regressor_matrix(fit$regressors$means, rows, fit$rows)
  fit
}

# Calls `use` with the engine's summary of the evidence for the fitted rows, or for all areas.
with_evidence <- function(fit, use) {
  latent <- fit$latent
  first <- latent$first
  arrays <- if (latent$name == "index") {
    c(data_arrays(first), scoring_arrays(first), list(time = latent$time - 1))
  } else {
    c(data_arrays(first, latent$position[fit$rows]), list(evidenceNodes = latent$nodes[fit$rows, ]))
  }
  with_row_summary(first, "evidence", use, arrays = arrays)
}

# Sums of a quantity over some of a fit's draws, one for each column of their weights.
combine_draws <- function(summary, fit, weights, draws = seq_len(draw_count(fit))) {
  Reduce(`+`, lapply(draw_batches(fit, draws = seq_along(draws)), function(batch) {
    await_job(engine_call(
      summary, "Job", "combine", engine_draws(fit, draws[batch]), java_doubles(weights[batch, ]),
      ncol(weights)
    ))
  }))
}

# That of the log of a trait's residual standard deviation, which is at most about 1.
latent_log_sd <- 0.5

latent_regression_priors <- function(fit) {
  latent <- fit$latent
  owners <- if (latent$name == "index") TRUE else fit$rows
  spread <- if (latent$name == "component") 2.5 else 1
  priors <- list(latent_beta = scaled_coefficient_prior(latent$regressors[owners, , drop = FALSE], 0, spread))
  if (!is_field(fit$spec$latentField)) return(priors)
  first <- latent$first
  unit <- if (latent$name == "index") {
    mean(1 / first$sizes) / scoring_arrays(first)$spreads^2
  } else {
    field_variance_unit(fit, fit$spec$field)
  }
  priors$latent_Lambda <- half_t_prior(sqrt(unit), NULL)
  dependence <- (if (latent$name == "index") first else fit)$prior
  priors$latent_xi <- dependence[["omega"]] %||% dependence[["xi"]]
  priors$latent_decay <- dependence[["decay"]]
  priors
}

#' @export
prior_arrays.spatlatent_outcome <- function(fit) {
  prior <- fit$prior
  spreads <- as.integer(fit$latent$name == "trait")
  field <- if (fit$latent$name == "index") {
    c(
      covariance_arrays(prior$latent_Lambda, "field"),
      range_arrays(prior$latent_xi %||% prior$latent_decay, !is.null(prior$latent_decay))
    )
  } else {
    regression_field_arrays(fit, "field", prior$latent_Lambda)
  }
  c(prior_arrays.spatlatent_mixture(fit), list(latent = c(
    coefficient_arrays(prior$latent_beta, 1), field,
    list(logSpreadMean = numeric(spreads), logSpreadPrecision = rep(latent_log_sd^-2, spreads))
  )))
}

#' @export
own_prior_words.spatlatent_outcome <- function(fit) {
  c(decay_words(fit), list(
    latent_sd = distribution_words("log-normal", meanlog = 0, sdlog = latent_log_sd),
    latent_decay = log_uniform_words(fit$prior$latent_decay)
  ))
}

# The chains hold the evidence fixed. To first order, other evidence moves each posterior mean by its
# covariance with the change in the log posterior (Giordano, Broderick and Jordan 2018), and the draws get
# those moves.
#' @export
adjusted_draws.spatlatent_outcome <- function(fit) {
  if (draw_count(fit) < fewest_stretched_draws) return(fit)
  variables <- fit$variables
  rows <- which(variables$role == "main" & variables$highest == Inf)
  logged <- variables$lowest[rows] == 0
  unbounded <- function(draws) replace(draws, logged[row(draws)], log(draws[logged, ]))
  scored <- spaced_draws(fit, most_share_draws)
  values <- t(unbounded(draws_at(fit, rows, scored)))
  responses <- with_row_summary(fit, "evidenceScore", arrays = sampler_arrays(fit), function(summary) {
    combine_draws(summary, fit, sweep(values, 2, colMeans(values)) / (length(scored) - 1), scored)
  })
  first <- fit$latent$first
  moves <- matrix(nrow = length(rows), unlist(with_evidence(fit, function(summary) {
    lapply(draw_batches(first), function(batch) {
      await_job(engine_call(summary, "Job", "project", engine_draws(first, batch), java_doubles(responses)))
    })
  })))
  moves <- (moves - rowMeans(moves))[, rep_len(seq_len(ncol(moves)), draw_count(fit)), drop = FALSE]
  sampled <- draws_at(fit)
  fit <- with_stretched_draws(fit)
  draws <- draws_at(fit)
  draws[rows[!logged], ] <- draws[rows[!logged], ] + moves[!logged, ]
  draws[rows[logged], ] <- draws[rows[logged], ] * exp(moves[logged, ])
  with_aligned_draws(fit, sampled, draws, seq_len(draw_count(fit)))
}
