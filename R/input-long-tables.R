# Tables with a row for each area and variable, as census services give them.

# Advice to pivot, or NULL if the table is not long. Any `wanted` name must be among its variables.
pivot_advice <- function(data, wanted = NULL) {
  if (!is.data.frame(data)) return(NULL)
  table <- plain_table(data)
  value <- names(table)[stats::na.omit(match(c("estimate", "value", "obs_value"), tolower(names(table))))][1]
  key <- variable_column(table, wanted)
  if (is.na(value) || is.na(key)) return(NULL)
  margins <- names(table)[tolower(names(table)) %in% c("moe", "se")]
  # A column with more values than one variable has rows describes the estimates, and not the areas.
  most <- max(table(table[[key]]))
  ids <- Filter(function(id) NROW(unique(table[[id]])) <= most, setdiff(names(table), c(key, value, margins)))
  paste0(
    "The table is long, with the variables ", list_values(unique(as.character(table[[key]])), most = 3),
    " in its column `", key, "`. Pivot it, to give each a column: tidyr::pivot_wider(data, id_cols = ",
    deparse1(ids), ", names_from = ", deparse1(key), ", values_from = ", deparse1(value), ").",
    if (length(margins) > 0) {
      paste0(" To keep the margins too, use values_from = ", deparse1(c(value, margins)), ".")
    }
  )
}

# The name of the column that says which variable a row holds, or NA.
variable_column <- function(table, wanted) {
  recurs <- function(values) is_text(values) && anyDuplicated(values) > 0 && length(unique(values)) > 1
  text <- Filter(recurs, table)
  if (!is.null(wanted)) return(names(Filter(function(values) wanted %in% values, text))[1])
  usual <- tolower(names(text)) %in% c("variable", "indicator", "measure")
  c(names(text)[usual], intersect("name", names(text)))[1]
}

# A regression of `estimate` would take the values of all the variables for one outcome.
check_not_pooled <- function(formula, data, in_use) {
  if (!"estimate" %in% all.vars(formula[[2]]) || "variable" %in% in_use) return(invisible())
  advice <- if ("variable" %in% names(data)) pivot_advice(data)
  if (is.null(advice)) return(invisible())
  stop_unless_waived(
    "The column `estimate` holds several variables, which `formula` would pool.",
    advice = paste(advice, "To pool them, remove the column `variable`."), class = "spatlatent_long_table"
  )
}
