# posterior finds a variable's indices by cutting its name at commas and brackets, which labels may hold.

#' @rdname draws
#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.spatlatent_fit <- function(x, variables = NULL, ...) { # nolint: object_name_linter.
  x <- check_fit(x, "x")
  check_no_dots(...)
  draws <- as.matrix(x, variables)
  bases <- x$variables$base[match(colnames(draws), x$variables$name)]
  rvars <- lapply(split(seq_along(bases), in_given_order(bases)), function(own) {
    inside <- substring(colnames(draws)[own], nchar(bases[own]) + 2, nchar(colnames(draws)[own]) - 1)
    values <- by_indices(draws[, own, drop = FALSE], split_indices(inside, user_labels(x)))
    posterior::rvar(values, nchains = x$control$chains)
  })
  do.call(posterior::draws_rvars, c(rvars, .nchains = x$control$chains))
}

user_labels <- function(fit) {
  c(
    colnames(fit$outcomes), fit$ids, fit$time$labels, fit$groups$ids, names(fit$items),
    unlist(lapply(fit$regressors, function(regressors) colnames(regressors$matrix)))
  )
}

# A list with a vector for each index. Each takes as many commas as still make one of the `labels`.
split_indices <- function(text, labels) {
  most_commas <- max(0, nchar(gsub("[^,]", "", labels)))
  indices <- list()
  while (any(nzchar(text))) {
    index <- sub("(?s),.*", "", text, perl = TRUE)
    for (commas in seq_len(most_commas)) {
      longer <- sub(paste0("(?s)^((?:[^,]*,){", commas, "}[^,]*).*"), "\\1", text, perl = TRUE)
      index <- ifelse(longer %in% labels, longer, index)
    }
    indices <- c(indices, list(index))
    text <- substring(text, nchar(index) + 2)
  }
  indices
}

# An array of draws by each index, with NA where there is no variable, as below a covariance's diagonal.
by_indices <- function(draws, indices) {
  if (length(indices) == 0) return(unname(draws))
  axes <- lapply(indices, function(index) {
    # Components and the like are positions, also when the first is absent.
    counted <- id_text(seq_len(max(most_components, length(unique(index)))))
    if (all(index %in% counted)) counted[seq_len(max(as.integer(index)))] else unique(index)
  })
  cells <- array(seq_len(prod(lengths(axes))), lengths(axes))[do.call(cbind, Map(match, indices, axes))]
  values <- matrix(NA_real_, nrow(draws), prod(lengths(axes)))
  values[, cells] <- draws
  names <- lapply(axes, function(axis) if (!identical(axis, id_text(seq_along(axis)))) axis)
  array(values, c(nrow(draws), lengths(axes)), c(list(NULL), names))
}
