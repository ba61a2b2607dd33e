plot_prior <- function(fit, variables = NULL, seed = NULL) {
  main <- select_variables(fit)
  prior <- prior_draws(fit, seed)
  ratios <- compare_with_prior(fit, prior, c(0.5, 0.025, 0.975))$width_ratio
  least_narrowed <- leading_variables(order(-ratios), fit$variables$name[main])
  shown <- if (is.null(variables)) least_narrowed else match(select_variables(fit, variables), main)
  if (anyNA(shown)) stop_argument("variables", "among those of summary()", variables)
  curves <- do.call(rbind, lapply(shown, function(i) {
    prior_curves(fit$variables[main[i], ], prior[i, ], drop(draws_at(fit, main[i])))
  }))
  curves$variable <- in_given_order(curves$variable)
  ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$y, colour = .data$law, linetype = .data$law)) +
    ggplot2::geom_line() +
    distinct_colour_scale(2) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      x = "Value", y = "Density", colour = NULL, linetype = NULL,
      caption = if (is.null(variables) && length(main) > length(shown)) {
        paste("The", length(shown), "parameters that the data narrowed least.")
      }
    ) +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      legend.position = "bottom", legend.margin = ggplot2::margin(-8), axis.text.y = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(1, "lines")
    ) +
    variable_panels(levels(curves$variable), "free")
}

# Both densities, over three times the posterior's range.
prior_curves <- function(variable, prior, posterior) {
  ends <- stats::quantile(posterior, c(0.005, 0.995), names = FALSE)
  ends <- ends + c(-1, 1) * max(diff(ends), if (diff(ends) == 0) 1)
  ends <- c(max(ends[1], variable$lowest), min(ends[2], variable$highest))
  laws <- list(posterior = posterior, prior = prior[is.finite(prior)])
  do.call(rbind, lapply(names(laws)[lengths(laws) > 0], function(law) {
    data.frame(variable = variable$name, law = law, bounded_density(laws[[law]], ends, variable))
  }))
}

# A kernel estimate, corrected for the kernel's mass beyond the variable's bounds.
bounded_density <- function(values, ends, variable) {
  width <- max(stats::bw.nrd0(values), if (all(values == round(values))) 0.5)
  x <- seq(ends[1], ends[2], length.out = 200)
  inside <- stats::pnorm(variable$highest, x, width) - stats::pnorm(variable$lowest, x, width)
  data.frame(x = x, y = rowMeans(outer(x, values, stats::dnorm, width)) / inside)
}
