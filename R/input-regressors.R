# Regressors are a model matrix, with what is needed to make it again from new data.

# Returns the regressors for complete rows. `rows` are their numbers in the user's data.
new_regressors <- function(terms, name, data, rows) {
  columns <- intersect(all.vars(terms), names(data))
  frame <- covariate_frame(terms, name, data, rows, drop.unused.levels = TRUE)
  offset <- frame_offset(frame, name)
  check_covariates_vary(frame, name, data, rows)
  check_regressor_count(frame, name)
  matrix <- stats::model.matrix(attr(frame, "terms"), frame)
  check_full_rank(matrix, name, c("(Intercept)", attr(terms, "term.labels"))[attr(matrix, "assign") + 1])
  regressors <- list(
    terms = attr(frame, "terms"),
    columns = columns,
    levels = stats::.getXlevels(terms, frame),
    time_units = time_units(frame),
    contrasts = attr(matrix, "contrasts"),
    assign = attr(matrix, "assign"),
    matrix = bare_matrix(matrix)
  )
  regressors$offset <- offset
  regressors
}

regressor_rows <- function(regressors, kept) {
  for (part in intersect(c("matrix", "offset"), names(regressors))) {
    regressors[[part]] <- regressors[[part]][kept, , drop = FALSE]
  }
  regressors
}

bare_matrix <- function(matrix) {
  array(matrix, dim(matrix), list(NULL, colnames(matrix)))
}

covariate_frame <- function(terms, name, data, rows, ...) {
  for (column in intersect(all.vars(terms), names(data))) check_finite(data[[column]], column, rows)
  check_no_text_in_arithmetic(attr(terms, "variables"), data, name, rows)
  frame <- with_context(
    paste0("`", name, "` could not be evaluated"),
    suppressWarnings(stats::model.frame(terms, data, na.action = stats::na.pass, ...))
  )
  for (column in names(frame)) check_finite(frame[[column]], column, rows)
  frame
}

check_finite <- function(values, column, rows) {
  bad <- if (is_quantity(values)) !is.finite(values) else is.na(values)
  if (any(bad)) {
    at <- rows[unique((which(bad) - 1) %% length(rows) + 1)]
    stop_spatlatent(
      "The column `", column, "` is ", list_values(unique(values[bad]), quote = ""),
      " in ", describe_rows(sort(at)), "."
    )
  }
}

most_covariate_levels <- 500

check_covariates_vary <- function(frame, name, data, rows) {
  for (column in names(frame)) {
    values <- frame[[column]]
    if (!is.numeric(values) && length(unique(values)) < 2) {
      stop_spatlatent(
        "The column `", column, "` in `", name, "` has only the value \"", values[1], "\".",
        advice = "Leave it out."
      )
    }
    # A factor that the formula itself makes is meant.
    if (column %in% names(data) || !is.factor(values)) {
      remedy <- paste0("write factor(", column, ") in `", name, "`")
      check_not_numbers_as_text(values, column, name, remedy, rows)
    }
    if (!is_quantity(values) && length(unique(values)) > most_covariate_levels) {
      stop_spatlatent(
        "The column `", column, "` in `", name, "` has ", count_of(length(unique(values)), "level"),
        ", and the limit is ", most_covariate_levels, ".",
        advice = "Merge its levels. In spatial_mixture(), you can move it to `groups` instead."
      )
    }
  }
}

# `terms` names the term behind each column.
check_full_rank <- function(matrix, name, terms = colnames(matrix)) {
  if (ncol(matrix) == 0) stop_spatlatent("`", name, "` needs an intercept or a covariate.")
  if (nrow(matrix) <= ncol(matrix)) {
    stop_spatlatent(
      "`", name, "` has ", count_of(ncol(matrix), "coefficient"), " but `data` has only ",
      count_of(nrow(matrix), "usable row"), "."
    )
  }
  check_terms_not_collinear(matrix, name, terms)
}

check_new_columns <- function(regressors, newdata) {
  absent <- setdiff(regressors$columns, names(newdata))
  if (length(absent) > 0) {
    stop_spatlatent("`newdata` lacks the column", if (length(absent) > 1) "s", " ", list_names(absent), ".")
  }
}

# The matrix for complete rows of new data.
regressor_matrix <- function(regressors, newdata, rows) {
  frame <- covariate_frame(regressors$terms, "newdata", newdata, rows)
  for (column in names(regressors$time_units)) {
    frame[[column]] <- in_time_unit(frame[[column]], regressors$time_units[[column]])
  }
  for (column in names(regressors$levels)) {
    levels <- regressors$levels[[column]]
    unseen <- setdiff(as.character(frame[[column]]), levels)
    if (length(unseen) > 0) {
      stop_spatlatent(
        "The column `", column, "` of `newdata` has levels that the fit has not seen: ",
        list_values(unseen), ".",
        advice = paste0("Its levels are ", list_values(levels), ".")
      )
    }
    frame[[column]] <- factor(as.character(frame[[column]]), levels)
  }
  with_context(
    "`newdata` does not match the fitted data",
    stats::.checkMFClasses(sub("ordered", "factor", attr(regressors$terms, "dataClasses")), frame)
  )
  bare_matrix(stats::model.matrix(regressors$terms, frame, contrasts.arg = regressors$contrasts))
}

covariate_columns <- function(fit) {
  unique(unlist(lapply(fit$regressors, `[[`, "columns")))
}

# The columns that enter a model matrix as they are.
plain_covariates <- function(fit) {
  variables <- unlist(lapply(fit$regressors, function(own) as.list(attr(own$terms, "variables"))[-1]))
  unique(vapply(Filter(is.name, variables), as.character, "", USE.NAMES = FALSE))
}

# Which columns of the model matrix belong to some terms.
in_terms <- function(regressors, terms) {
  shared <- term_variables(regressors$terms) %in% term_variables(terms)
  c(attr(terms, "intercept") == 1, shared)[regressors$assign + 1]
}
