# What format 4 changed in factor_mixture(); see model_migration().

survey_migrations <- function() {
  list()
}

inform_of_format_1_items <- function(columns) {
  differs <- vapply(columns, FUN.VALUE = NA, function(column) {
    answers <- distinct_answers(column)
    any(is_non_answer(answers, column, NULL)) ||
      is_yes_then_no(answers$labels[order(answers$values, method = "radix")])
  })
  if (any(differs)) {
    inform_spatlatent(
      "The checkpoint's run keeps every level of ", list_names(names(columns)[differs]),
      " in its given order, as when it began. A new run would leave out non-answers, and model \"yes\"."
    )
  }
}
