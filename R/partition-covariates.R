# Columns that a partition's prior takes from the data: a cohesion's covariates, and the regions' minimum.

# Each level of a factor adds to the cost of every move.
most_cohesion_columns <- 100

# The columns that new rows need.
predictor_columns <- function(fit) {
  union(covariate_columns(fit), intersect(all.vars(fit$partition$covariates), names(fit$data)))
}

# The prior's columns, for every row of a table.
read_prior_columns <- function(partition, table) {
  if (!is.null(partition$minimum)) return(table[check_column(names(partition$minimum), "minimum", table)])
  if (!is.null(partition$covariates)) formula_columns(partition$covariates, "covariates", table) else table[0]
}

# Adds what the engine needs of them at the fitted sites.
with_site_columns_of_prior <- function(partition, fit) {
  if (!is.null(partition$minimum)) partition$amounts <- site_amounts(partition$minimum, fit)
  if (is.null(partition$covariates)) return(partition)
  frame <- covariate_values(partition$covariates, fit$data[fit$rows, , drop = FALSE], fit$rows)
  partition$covariates <- attr(frame, "terms")
  for (name in names(frame)) refuse_variation_within_sites(frame[[name]], name, fit)
  frame <- frame[match(seq_len(site_count(fit)), fit$sites$of_row), , drop = FALSE]
  partition$coding <- Map(covariate_coding, frame, names(frame))
  partition$features <- coded_covariates(partition$coding, frame)
  if (ncol(partition$features) > most_cohesion_columns) {
    stop_spatlatent(
      "`covariates` has ", ncol(partition$features), " numbers and levels, and the limit is ",
      most_cohesion_columns, "."
    )
  }
  partition
}

covariate_values <- function(formula, table, rows) {
  frame <- covariate_frame(stats::terms(formula), "covariates", table, rows)
  if (ncol(frame) == 0 || any(vapply(frame, NCOL, 0) > 1) || any(attr(attr(frame, "terms"), "order") > 1)) {
    stop_argument("covariates", "a formula of single columns, such as ~ income + kind", formula)
  }
  frame
}

refuse_variation_within_sites <- function(values, name, fit) {
  differs <- values != values[match(fit$sites$of_row, fit$sites$of_row)]
  if (any(differs)) {
    stop_spatlatent(
      "`", name, "` in `covariates` differs within a site, in ", describe_rows(sort(fit$rows[differs])), ".",
      advice = "All of a site's rows share a cluster, so give each site one value, such as its mean."
    )
  }
}

# A number's centre and scale, or a factor's levels.
covariate_coding <- function(values, name) {
  if (length(unique(values)) == 1) stop_spatlatent("`", name, "` in `covariates` is the same at every site.")
  if (is.numeric(values)) c(mean(values), stats::sd(values)) else levels(factor(values))
}

# The numbers come first, and then an indicator for each level.
coded_covariates <- function(coding, frame) {
  columns <- Map(function(own, values, name) {
    if (is.numeric(own)) return(cbind((as.vector(values) - own[1]) / own[2]))
    refuse_values(values, !values %in% own, paste0("`", name, "` in `covariates`"), "has a new level")
    outer(as.character(values), own, "==") + 0
  }, coding, frame, names(frame))
  unname(do.call(cbind, columns[order(!vapply(coding, is.numeric, NA))]))
}

# Those of some rows of new data, or NULL.
new_features <- function(fit, table, rows) {
  partition <- fit$partition
  if (is.null(partition$covariates)) return(NULL)
  coded_covariates(partition$coding, covariate_values(partition$covariates, table, rows))
}

check_minimum <- function(minimum) {
  if (is.null(minimum)) return(NULL)
  minimum <- unlist(minimum)
  if (!is_number(minimum) || minimum <= 0 || !rlang::is_named(minimum)) {
    stop_argument("minimum", "one positive number named by a column, as in c(population = 10000)", minimum)
  }
  minimum
}

# The column's total over each site's rows.
site_amounts <- function(minimum, fit) {
  column <- names(minimum)
  values <- numeric_column(column, "minimum", fit$data)
  subject <- paste0("The `minimum` column `", column, "`")
  refuse_values(values, values < 0 & seq_along(values) %in% fit$rows, subject, "is negative")
  amounts <- as.vector(rowsum(as.double(values[fit$rows]), fit$sites$of_row))
  pieces <- graph_pieces(list(ids = fit$ids, edges = site_edges(fit)))
  short <- stats::ave(amounts, pieces, FUN = sum) < minimum
  if (any(short)) {
    stop_spatlatent(
      "No region can hold the `minimum` of ", id_text(unname(minimum)), " in `", column, "` around ",
      list_values(fit$ids[short]), ", since ",
      if (all(short)) "no piece of the map does." else "their piece does not.",
      advice = "Lower it, link those areas to others in `graph`, or leave them out."
    )
  }
  amounts
}

# `features` are those of any new sites.
prior_column_arrays <- function(partition, features = NULL) {
  list(
    minimum = unname(partition$minimum), amounts = partition$amounts,
    covariates = rbind(partition$features, features),
    levels = if (!is.null(partition$coding)) unname(lengths(Filter(is.character, partition$coding)))
  )
}

describe_prior_columns <- function(partition) {
  c(
    if (!is.null(partition$covariates)) paste("covariates", deparse1(partition$covariates[[2]])),
    sprintf("at least %s of %s", id_text(unname(partition$minimum)), names(partition$minimum))
  )
}
