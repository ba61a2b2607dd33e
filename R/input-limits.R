# Limits on sizes, which ?sampling lists. Each is checked from counts, before anything of that size is built.

# By the name of an argument, in whichever function has it.
argument_limits <- c(
  iter = 1e8, warmup = 1e8, thin = 1e4, cores = 1024, mc.cores = 1024, sweeps = 1000, nsim = 1e5,
  replicates = 1e5, draws = 1e8, points = 2e6, bins = 1000, neighbours = 200, patterns = 1e4, factors = 20,
  data = 1e7
)

most_times <- 600
most_area_times <- 2e6
most_formula_terms <- 5000
most_coefficients <- 2000
most_model_coefficients <- 1e4
most_variables <- 5e6
most_folds <- 5000
most_grid_cells <- 1000
most_table_numbers <- 1e9

argument_limit <- function(name) {
  if (name %in% names(argument_limits)) as.integer(argument_limits[[name]]) else .Machine$integer.max
}

check_limit <- function(count, most, subject, things, advice) {
  if (count <= most) return(invisible())
  stop_spatlatent(
    subject, " ", size_text(count), " ", things, ", and the limit is ", size_text(most), ".",
    advice = advice, class = "spatlatent_limit"
  )
}

size_text <- function(count) {
  format(count, big.mark = ",", decimal.mark = ".", scientific = count >= 1e15)
}

# A table is held twice while it is put together.
check_table_size <- function(dimensions, subject, advice) {
  numbers <- prod(dimensions)
  check_limit(numbers, most_table_numbers, paste(subject, "would hold"), "numbers", advice)
  if (numbers > batch_numbers && 16 * numbers > free_memory()) {
    stop_spatlatent(
      subject, " would need ", describe_bytes(16 * numbers), " of memory, and ",
      describe_bytes(free_memory()), " is free.",
      advice = advice, class = "spatlatent_memory"
    )
  }
}

check_time_count <- function(time, areas) {
  if (is.null(time)) return(invisible())
  times <- as.double(length(time$values))
  advice <- "Combine the rows into longer periods, or fit a part of the series."
  check_limit(times, most_times, paste0("The `time` column `", time$column, "` has"), "times", advice)
  check_limit(times * areas, most_area_times, "The model has", "pairs of an area and a time", advice)
}

# Takes the engine's blocks of parameters. The coefficients are drawn together, from a dense matrix.
check_layout_size <- function(blocks) {
  sizes <- vapply(blocks, `[[`, 0, "size")
  advice <- "Use fewer outcomes, terms or components."
  by_term <- vapply(blocks, function(block) block$role == "main" && "term" %in% block$axes, NA)
  check_limit(sum(sizes[by_term]), most_model_coefficients, "The model has", "coefficients in all", advice)
  check_limit(sum(sizes), most_variables, "The model has", "parameters and effects", advice)
}

# `columns` is the number that a dot stands for.
check_term_count <- function(side, name, columns) {
  check_limit(
    term_count(side, columns), most_formula_terms, paste0("`", name, "` expands to as many as"), "terms",
    "Write out the interactions that you need."
  )
}

# At least as many terms as R would list. Long sums nest to the left, too deeply for recursion.
term_count <- function(side, columns) {
  count <- 0
  while (rlang::is_call(side, c("+", "-", "/", "%in%", "("))) {
    if (length(side) == 3) count <- count + term_count(side[[3]], columns)
    side <- side[[2]]
  }
  if (!rlang::is_call(side, c("*", ":", "^"), n = 2)) {
    return(count + if (identical(side, quote(.))) columns else 1)
  }
  left <- term_count(side[[2]], columns)
  right <- term_count(side[[3]], columns)
  count + switch(as.character(side[[1]]),
    `*` = left * right + left + right,
    `:` = left * right,
    `^` = sum(choose(left, seq_len(min(left, 50, if (is_number(side[[3]])) side[[3]] else 1))))
  )
}

check_regressor_count <- function(frame, name) {
  widths <- term_widths(frame)
  if (length(widths) == 0) return(invisible())
  count <- sum(widths) + attr(attr(frame, "terms"), "intercept")
  advice <- if (max(widths) == 1) {
    "Leave out terms."
  } else {
    paste0(
      "The largest term is `", names(which.max(widths)), "`, with ", size_text(max(widths)),
      ". Leave out terms, or group their levels."
    )
  }
  check_limit(count, most_coefficients, paste0("`", name, "` has"), "coefficients", advice)
  check_table_size(c(nrow(frame), count), paste0("The model matrix of `", name, "`"), advice)
}

# The columns that model.matrix() would make for each term of a model frame.
term_widths <- function(frame) {
  terms <- attr(frame, "terms")
  codes <- attr(terms, "factors")
  if (length(codes) == 0) return(numeric())
  has_levels <- !vapply(frame, is_quantity, NA)
  widths <- mapply(function(values, own) if (own) length(unique(values)) else NCOL(values), frame, has_levels)
  # A code of 1 stands for contrasts, which drop a level. Without an intercept, the first factor keeps all.
  if (attr(terms, "intercept") == 0) codes[utils::head(which(codes > 0 & has_levels), 1)] <- 2L
  apply(codes, 2, function(code) prod((widths - (has_levels & code == 1))[code > 0]))
}
