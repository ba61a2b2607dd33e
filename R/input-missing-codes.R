# Numbers that stand for a missing value, such as -999, or a 0 among years.

# Checks for codes in some `columns` that reach the matrix `used`, which some `formulas` made of them.
check_coded_columns <- function(columns, used, formulas = NULL) {
  uses <- lapply(c(formulas), column_uses)
  used_as <- function(how) unlist(lapply(uses, `[[`, how))
  for (name in setdiff(names(columns), used_as("as_is"))) {
    column <- columns[[name]]
    if (!is_quantity(column) || inherits(column, "AsIs")) next
    # I() around arithmetic does not show that its author knew of the code.
    doubt_only <- name %in% used_as("computed") && !name %in% used_as("bare")
    for (values in if (is.matrix(column)) asplit(column, 2) else list(column)) {
      codes <- union(missing_codes(values), labelled_codes(values))
      reaching <- vapply(codes, function(code) stands_out(as.double(values) %in% code, used, name), NA)
      check_missing_codes(values, name, codes[reaching], doubt_only = doubt_only)
    }
  }
}

# The columns of a formula that stand alone in I(), those inside other uses of it, and those outside it.
column_uses <- function(formula) {
  uses <- list()
  parts <- list(formula)
  while (length(parts) > 0) {
    part <- parts[[1]]
    parts <- parts[-1]
    if (is.call(part) && !identical(part[[1]], quote(I))) {
      parts <- c(parts, Filter(function(one) length(all.vars(one)) > 0, as.list(unclass(part))[-1]))
    } else {
      how <- if (!is.call(part)) "bare" else if (is.name(part[[length(part)]])) "as_is" else "computed"
      uses[[how]] <- c(uses[[how]], all.vars(part))
    }
  }
  uses
}

# `measured` names the columns behind the fit's outcomes. A column in several formulas is checked once.
check_codes_in_formulas <- function(fit, measured) {
  columns <- fit$data[union(measured, covariate_columns(fit))]
  used <- do.call(cbind, c(list(fit$outcomes), lapply(fit$regressors, `[[`, "matrix")))
  check_coded_columns(labelled_rows(columns, fit$rows), used, fit_formulas(fit))
}

fit_formulas <- function(fit) {
  c(fit$formula, lapply(fit$regressors, `[[`, "terms"))
}

# Some rows of a table, whose columns keep their labels.
labelled_rows <- function(table, rows) {
  part <- table[rows, , drop = FALSE]
  for (name in names(table)) attr(part[[name]], "labels") <- attr(table[[name]], "labels", exact = TRUE)
  part
}

# The values of a labelled column whose labels say that there was no answer.
labelled_codes <- function(values) {
  labels <- attr(values, "labels", exact = TRUE)
  if (is.null(names(labels))) return(numeric())
  intersect(labels[label_kinds(names(labels)) != "answer"], values[!is.na(values)])
}

# A formula may deal with a code itself, as factor() or ifelse() can. Its rows then have no extreme values.
stands_out <- function(coded, used, name) {
  any(vapply(seq_len(ncol(used)), FUN.VALUE = NA, function(j) {
    others <- used[!coded & !is.na(used[, j]), j]
    if (length(others) == 0 || all(used[, j] %in% 0:1) || min(others) == max(others)) return(FALSE)
    beyond <- used[coded, j] < min(others) | used[coded, j] > max(others)
    isTRUE(if (grepl(name, colnames(used)[j], fixed = TRUE)) any(beyond) else all(beyond))
  }))
}

# A code that cannot be meant is an error. One that might be a real value is a warning.
check_missing_codes <- function(values, column, codes = missing_codes(values),
                                remedy = "replace it with NA", doubt_only = FALSE) {
  if (length(codes) == 0 || inherits(values, "AsIs")) return(invisible())
  finding <- function(codes) {
    shown <- values[match(codes, as.double(values))]
    shown <- if (is.numeric(shown)) id_text(shown) else format(shown)
    paste0(
      "The column `", column, "` is ", list_values(shown, quote = ""), " in ",
      count_of(sum(as.double(values) %in% codes), "row"), ", ",
      if (all(codes %in% labelled_codes(values))) "labelled as no answer." else "far from its other values."
    )
  }
  advice <- paste0("If that is a code for a missing value, ", remedy, ".")
  certain <- !doubt_only & (cannot_be_meant(codes, values) | codes %in% labelled_codes(values))
  if (any(certain)) {
    stop_unless_waived(
      finding(codes[certain]), advice = paste0(advice, " If it is meant, put the column in I()."),
      class = "spatlatent_missing_code"
    )
  }
  if (!all(certain)) {
    warn_spatlatent(finding(codes[!certain]), advice = advice, class = "spatlatent_missing_code")
  }
}

# Which of a column's suspected `codes` have a code's digits, and lie where no tail of its values could reach.
cannot_be_meant <- function(codes, values) {
  if (!is.numeric(values)) return(logical(length(codes)))
  rest <- values[is.finite(values) & !values %in% codes]
  if (length(rest) == 0) return(logical(length(codes)))
  gaps <- pmax(min(rest) - codes, codes - max(rest))
  repeated <- tabulate(match(values, codes), length(codes)) > 1
  # A long tail can reach 98 by chance, and a covariate of areas repeats its outlier in many rows.
  wide <- gaps > diff(range(rest)) * ifelse(abs(codes) > 99, 1, ifelse(repeated, 3, 10))
  has_code_digits(codes) & (wide | codes <= -777 | (codes <= -77 & min(rest) >= 0))
}

# Such as 99, -999.9, 9998 or -555555555, or the least number that a raster's type can hold.
has_code_digits <- function(values) {
  pattern <- "^-?(9+[89](\\.9+)?|99+[5-7]|777+|888+)$|^-(9|77|88|97|666+|([1-5])\\4{3,})$"
  grepl(pattern, id_text(values), perl = TRUE) | values %in% -c(2^15 - 0:1, 2^31 - 0:1) | abs(values) > 1e30
}

# New rows may lie anywhere, so only a code of three digits or a negative one is refused in them.
check_new_codes <- function(values, fitted, column) {
  if (!is.numeric(values) || !is.numeric(fitted) || inherits(values, "AsIs") || all(is.na(fitted))) return()
  ends <- range(fitted, na.rm = TRUE)
  beyond <- values < ends[1] - diff(ends) | values > ends[2] + diff(ends) | (values < 0 & ends[1] >= 0)
  codes <- unique(values[which(beyond & is.finite(values) & (values <= -77 | values >= 777))])
  refuse_values(
    values, values %in% codes[has_code_digits(codes)], paste0("The column `", column, "` of `newdata`"),
    "is far from its fitted values",
    "If that is a code for a missing value, replace it with NA. If it is meant, put the column in I()."
  )
}

missing_codes <- function(values) {
  values <- as.double(values)
  runs <- rle(sort(values[is.finite(values)]))
  far <- is_far_out(runs$values, runs$lengths)
  runs$values[(far & runs$lengths > 1) | is_customary_code(runs$values, runs$lengths, far)]
}

# The US census has six codes, all below its real values.
most_codes_each_side <- 6

# Which of some sorted distinct values are cut off from the rest by a wide gap. Both ends are tried
# together, since a code at one end would hide one at the other.
is_far_out <- function(distinct, counts) {
  count <- length(distinct)
  cuts <- expand.grid(below = 0:most_codes_each_side, above = 0:most_codes_each_side)
  cuts <- cuts[2 * (cuts$below + cuts$above) < count, ]
  first <- cuts$below + 1
  last <- count - cuts$above
  middle <- distinct[(first + last) %/% 2]
  span <- distinct[last] - distinct[first]
  common_zero <- distinct == 0 & counts > sum(counts) / 10
  is_wide <- function(end, beyond) {
    # A few values say little of how far apart the next may be.
    spans <- 1 + 20 / (last - first + 1)
    # Long tails have wide gaps, and so do amounts or counts of which many are nil.
    spans <- pmax(spans, 10 * (abs(distinct[end] - middle) > 0.75 * span), 5 * common_zero[beyond])
    # Single values that straggle out towards a repeated one make it the end of a tail.
    straggler <- counts[beyond] == 1 & !beyond %in% c(1, count)
    abs(distinct[beyond] - distinct[end]) > spans * span & !straggler
  }
  apart <- (cuts$below == 0 | is_wide(first, pmax(first - 1, 1))) &
    (cuts$above == 0 | is_wide(last, pmin(last + 1, count)))
  if (!any(apart)) return(logical(count))
  tightest <- which(apart)[which.min(span[apart])]
  seq_len(count) < first[tightest] | seq_len(count) > last[tightest]
}

# Codes such as -999, 98 or -1 need a smaller gap than other values do, and need not be repeated.
is_customary_code <- function(distinct, counts, far) {
  outer <- pmin(seq_along(distinct), rev(seq_along(distinct))) <= 20
  code <- outer
  code[outer] <- has_code_digits(distinct[outer]) | distinct[outer] %in% c(-(1:9), 95:97, -(95:96))
  code <- code & !continues_scale(distinct)
  rest <- rep(distinct[!code & !far], counts[!code & !far])
  if (!any(code) || length(unique(rest)) < 2) return(logical(length(distinct)))
  gaps <- pmax(min(rest) - distinct, distinct - max(rest))
  repeated <- counts > 2 & (gaps > 2 * stats::sd(rest) | (distinct <= -77 & min(rest) >= 0))
  # The largest of some skewed values can have such digits by chance.
  unlikely <- distinct <= -97 | (distinct >= 97 & gaps > diff(range(rest)))
  code & (repeated | (unlikely & gaps > 6 * stats::sd(rest)))
}

# The negative steps of a scale such as -3 to 3. A -1 below a longer scale may still be a code.
continues_scale <- function(distinct) {
  if (!any(distinct == 0) || (!any(distinct == -2) && max(distinct) > 2)) return(FALSE)
  distinct %in% -seq_len(sum(cumprod(-(1:9) %in% distinct)))
}
