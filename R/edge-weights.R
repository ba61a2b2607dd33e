# Under the default priors only the edges' relative weights count, so the engine gets them in units of
# their mean. A prior that is published, or given for a field, is on the scale of the weights as they are.
edge_scaled_priors <- c("Lambda", "slope_Lambda", "skew_Lambda", "tau2", "omega")

edge_unit <- function(graph, prior) {
  as_given <- is.null(graph) || identical(prior, "published") || any(names(prior) %in% edge_scaled_priors)
  if (as_given) 1 else mean(graph$edges$weight)
}

# A fit's graph, with the weights that its fields use.
field_graph <- function(fit) {
  graph <- fit$graph
  if (!is.null(graph)) graph$edges$weight <- graph$edges$weight / (fit$edge_unit %||% 1)
  graph
}

mean_edge_weight <- function(fit) {
  mean(field_graph(fit)$edges$weight %||% 1)
}
