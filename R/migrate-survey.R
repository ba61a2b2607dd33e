# What format 4 changed in factor_mixture(); see model_migration().

survey_migrations <- function() {
  list(model = released_survey_model)
}

# The call is checked again, with its items read as that format read them and no field on the trait. The
# first check has already spoken, and has refused whatever it must.
released_survey_model <- function(fit, given, format) {
  reader <- if (format == 1 && is.null(given$non_answers)) format_1_reader() else format_3_reader()
  job <- suppressWarnings(classes = "spatlatent_warning", suppressMessages(
    with_input_warnings(survey_job(given, reader, default_trait_field = FALSE), resumed = TRUE)
  ))
  released <- replace(with_conjugate_priors(job$fit), "call", list(fit$call))
  released$spec <- without_rescaling(released$spec)
  if (format == 1 && is.null(given$non_answers)) released$non_answers <- character()
  inform_of_released_items(released$items, fit$items)
  released
}

# Whole numbers were ordinal whatever the `factors`, and a doubtful answer was a level of any item.
format_3_reader <- function() {
  list(
    answers = function(columns, non_answers, types) without_non_answers(columns, non_answers),
    items = function(columns, types, factors) lapply(read_items(columns, types, "ordinal"), with_yes_last)
  )
}

# Every level was kept, and the later of two was modelled.
format_1_reader <- function() {
  list(
    answers = function(columns, non_answers, types) columns,
    items = function(columns, types, factors) read_items(columns, types, "ordinal")
  )
}

inform_of_released_items <- function(released, current) {
  levels <- function(item) c(id_text(item$values), item$centre)
  kept <- !mapply(identical, lapply(released, levels), lapply(current, levels))
  ordinal <- !kept & item_values(released, "type") != item_values(current, "type")
  readings <- c(
    if (any(kept)) paste("keeps every level of", list_names(names(released)[kept]), "in its given order"),
    if (any(ordinal)) paste("reads", list_names(names(released)[ordinal]), "as ordinal")
  )
  if (length(readings) > 0) {
    inform_spatlatent(
      "The checkpoint's run ", paste(readings, collapse = ", and "), ", as when it began."
    )
  }
}
