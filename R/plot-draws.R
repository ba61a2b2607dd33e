plot_trace <- function(fit, variables = NULL) {
  if (is.null(variables)) {
    names <- fit$variables$name[select_variables(fit)]
    variables <- names[leading_variables(order(fit$diagnostics$ess_bulk), names)]
  }
  draws <- chain_array(fit, variables)
  traces <- data.frame(
    iteration = fit$run$warmup + fit$control$thin * as.vector(slice.index(draws, 1)),
    chain = factor(as.vector(slice.index(draws, 2))),
    variable = in_given_order(dimnames(draws)[[3]])[as.vector(slice.index(draws, 3))],
    value = as.vector(draws)
  )
  ggplot2::ggplot(traces, ggplot2::aes(.data$iteration, .data$value, colour = .data$chain)) +
    ggplot2::geom_line(linewidth = 0.2, alpha = 0.8) +
    distinct_colour_scale(dim(draws)[2]) +
    ggplot2::guides(y = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(linewidth = 1))) +
    ggplot2::labs(x = "Iteration", y = "Value", colour = "Chain") +
    ggplot2::theme_minimal() +
    ggplot2::theme(legend.position = "bottom", legend.margin = ggplot2::margin(-8)) +
    variable_panels(dimnames(draws)[[3]], "free_y")
}

plot_component_count <- function(fit) {
  component_count(fit)
  plot_count(drop(base_draws(fit, "n_components")), "Number of components in use") +
    ggplot2::expand_limits(x = c(1, fit$spec$components))
}

plot_count <- function(counts, label) {
  shares <- data.frame(count = seq(min(counts), max(counts)), share = tabulate(counts - min(counts) + 1))
  ggplot2::ggplot(shares, ggplot2::aes(.data$count, .data$share / length(counts))) +
    ggplot2::geom_col(fill = distinct_colours[1], width = 0.9) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::labs(x = label, y = "Probability") +
    ggplot2::theme_minimal()
}
