# The `family` of a regression's outcomes, and the arguments that go with it.

error_families <- c(normal = "NORMAL", t = "T", skew_normal = "SKEW_NORMAL", skew_t = "SKEW_T")
count_families <- c(poisson = "exposures", binomial = "totals")
family_links <- c(gaussian = "identity", poisson = "log", binomial = "logit")

# One family for all the outcomes, or several that are named by outcome. It is empty if none was asked for.
check_family <- function(family, shapes = TRUE) {
  is_one <- function(own) is.function(own) || inherits(own, "family")
  families <- if (is_one(family)) list(family) else as.list(family)
  several <- rlang::is_dictionaryish(families) && rlang::is_named(families)
  if (!is.null(family) && !several && (length(families) != 1 || rlang::is_named(families))) {
    stop_argument("family", "one family, or several that are named by outcome", family)
  }
  known <- c(if (shapes && !several) names(error_families) else "normal", names(count_families))
  vapply(families, function(own) check_choice(family_name(own), "family", known), "")
}

family_name <- function(family) {
  if (is.function(family)) family <- with_context("`family` could not be evaluated", family())
  if (!inherits(family, "family")) return(if (identical(family, "gaussian")) "normal" else family)
  link <- family_links[family$family]
  if (!is.na(link) && link != family$link) {
    stop_spatlatent(
      "`family` is ", family$family, " with the ", family$link, " link, but takes the ", link, "."
    )
  }
  family_name(family$family)
}

# A regression's `outcomes` for every row of the table, with their `observation` and `limits`, if any.
# `given` has the call's `family`, `limits` and observation_arguments.
read_outcomes <- function(formula, measured, table, given, shapes = TRUE) {
  family <- check_family(given$family, shapes)
  levels <- binary_levels(formula, measured, family)
  outcomes <- outcome_matrix(formula, measured, levels)
  if (length(family) == 0) refuse_successes_and_failures(formula, outcomes)
  failures <- if (is_paired(family, given, outcomes, levels)) outcomes[, 2, drop = FALSE]
  if (!is.null(failures)) outcomes <- outcomes[, 1, drop = FALSE]
  observation <- outcome_observation(outcomes, family, given, table, levels)
  if (!is.null(failures)) observation <- with_failures(observation, outcomes, failures)
  observation$levels <- if (length(levels) > 0) levels
  refuse_shapes_with(observation, family)
  outcomes <- observed_outcomes(outcomes, observation)
  observation <- with_probits(with_usable_margins(observation, outcomes), outcomes)
  limits <- new_limits(given$limits, outcomes, observation)
  warn_of_suppression(outcomes, observation, limits)
  list(outcomes = outcomes, observation = observation, limits = limits)
}

outcome_observation <- function(outcomes, family, given, table, levels = list()) {
  columns <- observation_columns(with_named_scales(given, colnames(outcomes)), table)
  observation <- new_observation(columns, colnames(outcomes), table, is.na(outcomes), "outcome")
  with_families(observation, outcome_families(family, outcomes, levels), outcomes)
}

# The columns that those arguments name, before the outcomes are known.
scale_columns <- function(given) {
  unlist(Filter(is.character, lapply(observation_arguments, function(name) unlist(given[[name]]))))
}

# With one outcome, its name may be left out.
with_named_scales <- function(given, outcomes) {
  sapply(observation_arguments, simplify = FALSE, function(argument) {
    columns <- unlist(given[[argument]])
    if (length(outcomes) == 1 && length(columns) == 1 && is.null(names(columns))) names(columns) <- outcomes
    columns
  })
}

# By outcome, or NA where the call does not say.
outcome_families <- function(family, outcomes, levels) {
  names <- colnames(outcomes)
  if (length(family) == 1 && is.null(names(family))) return(rep(unname(family), length(names)))
  check_subset(names(family), "names(family)", names)
  families <- unname(family[names])
  replace(families, is.na(families) & names %in% names(levels), "binomial")
}

# A count without a column of its own has an exposure or a total of 1.
with_families <- function(observation, families, outcomes) {
  wanted <- unname(count_families[families])
  if (is.null(observation) && all(is.na(wanted))) return(NULL)
  observation <- observation %||%
    list(argument = rep("plain", ncol(outcomes)), column = rep(NA_character_, ncol(outcomes)))
  observation$scales <- observation$scales %||% matrix(
    0, nrow(outcomes), ncol(outcomes), FALSE, dimnames(outcomes)
  )
  clashes <- !is.na(families) & !is_plain(observation) &
    ifelse(is.na(wanted), is_count(observation), wanted != observation$argument)
  for (j in which(clashes)) {
    stop_spatlatent(
      "`family` makes `", colnames(outcomes)[j], "` ", families[j], ", which takes no `",
      observation$argument[j], "`.",
      advice = "A Poisson count takes `exposures`, and a binomial one `totals`."
    )
  }
  implied <- which(is_plain(observation) & !is.na(wanted))
  observation$argument[implied] <- wanted[implied]
  observation$scales[, implied] <- 1
  observation
}

# Whether the outcomes are successes and failures, as in glm().
is_paired <- function(family, given, outcomes, levels) {
  if (!identical(family, "binomial") || ncol(outcomes) != 2 || !is.null(given$totals)) return(FALSE)
  if (all(rowSums(outcomes) == 1, na.rm = TRUE)) return(TRUE)
  if (length(levels) > 0) return(FALSE)
  if (all(outcomes <= 1, na.rm = TRUE)) {
    stop_spatlatent(
      list_names(colnames(outcomes)), " could be two binary outcomes, or successes and failures.",
      advice = "For two outcomes, name each in `family`. For one, give the successes with `totals`."
    )
  }
  TRUE
}

with_failures <- function(observation, successes, failures) {
  name <- colnames(failures)
  advice <- paste0("It counts the failures, so check that `", colnames(successes), "` is within its total.")
  refuse_values(failures, failures < 0, paste0("The count `", name, "`"), "is negative", advice)
  refuse_values(failures, !is_whole(failures), paste0("The count `", name, "`"), "is not a whole number")
  observation$scales[, 1] <- round(successes + failures)
  observation$failures <- name
  observation
}

failure_names <- "^(n_?)?(fail|non|not|no_|control|neg|surviv|alive|absent)"

looks_like_failures <- function(parts, outcomes) {
  second <- parts[[2]]
  while (rlang::is_call(second, c("I", "("))) second <- second[[2]]
  is_rest <- rlang::is_call(second, "-", n = 2) && identical(second[[3]], parts[[1]])
  has_one_total <- length(unique(stats::na.omit(rowSums(outcomes)))) == 1
  is_rest || has_one_total || grepl(failure_names, colnames(outcomes)[2], ignore.case = TRUE)
}

refuse_successes_and_failures <- function(formula, outcomes) {
  parts <- outcome_parts(formula)
  two_counts <- all(length(parts) == 2, ncol(outcomes) == 2, is_whole(outcomes), outcomes >= 0, na.rm = TRUE)
  if (two_counts && looks_like_failures(parts, outcomes)) {
    stop_spatlatent(
      list_names(colnames(outcomes)), " look like successes and failures, but no `family` is given.",
      advice = "Give family = \"binomial\". If they are two normal outcomes, give family = \"normal\"."
    )
  }
}

refuse_shapes_with <- function(observation, family) {
  if (!is.null(observation) && any(family %in% names(error_families)[-1])) {
    stop_spatlatent(
      "`family` is \"", family, "\", but known errors need normal ones.",
      advice = "Leave out `family`, or `se` and `moe`."
    )
  }
}

# By outcome, whether it is a binomial count out of 1.
is_binary <- function(observation, outcomes) {
  if (is.null(observation)) return(rep(FALSE, ncol(outcomes)))
  of_one <- colSums(observation$scales != 1 & !is.na(outcomes)) == 0
  unname(observation$argument == "probit" | (observation$argument == "totals" & of_one))
}

is_probit <- function(observation) {
  observation$argument == "probit"
}

# A logit has no error through which other outcomes could be linked to it.
with_probits <- function(observation, outcomes) {
  binary <- is_binary(observation, outcomes)
  if (ncol(outcomes) == 1 || !any(binary)) return(observation)
  observation$argument[binary] <- "probit"
  observation$scales[, binary] <- 0
  observation
}

# By outcome, the two levels of each that is logical, a factor or text, and that may be binary.
binary_levels <- function(formula, data, family) {
  parts <- outcome_parts(formula)
  labels <- part_labels(parts)
  asked <- if (is.null(names(family))) rep(c(family, NA)[1], length(labels)) else family[labels]
  levels <- Map(function(part, label) {
    values <- evaluate_outcome(part, label, data, environment(formula))
    if (is.logical(values)) return(c("FALSE", "TRUE"))
    if (!is.factor(values) && !is.character(values)) return(NULL)
    own <- if (is.factor(values)) levels(droplevels(values)) else sort(unique(values), method = "radix")
    if (length(own) == 1 && is.factor(values)) own <- levels(values)
    if (length(own) == 2) if (is_yes_then_no(own)) rev(own) else own
  }, parts, labels)
  Filter(Negate(is.null), stats::setNames(levels, labels)[is.na(asked) | asked %in% names(count_families)])
}
