# False alarms: how often each warning is given on data that were drawn from the fitted model itself.
source("tools/validate/study.R")

# `scenarios` is a named list of functions, each of which simulates a data set and fits it.
alarm_rates <- function(model, scenarios, replicates = 30) {
  cases <- cases_of(data_set = seq_len(replicates), scenario = names(scenarios))
  results <- over_cases(paste0("alarms-", model), cases, function(case) {
    data.frame(warnings = paste(warnings_of(criteria(scenarios[[case$scenario]]())), collapse = " "))
  })
  stopifnot(!anyNA(results$warnings))
  summarise_by(rbind(results, replace(results, "scenario", "all")), "scenario", function(own) {
    counts <- table(unlist(strsplit(own$warnings, " ")))
    data.frame(
      data_sets = nrow(own), warnings = toString(paste(names(counts), counts)),
      highest_rate = max(0, counts) / nrow(own)
    )
  })
}

warnings_of <- function(code) {
  kinds <- character()
  withCallingHandlers(suppressMessages(code), spatlatent_warning = function(condition) {
    kinds <<- union(kinds, sub("^spatlatent_", "", class(condition)[1]))
    invokeRestart("muffleWarning")
  })
  kinds
}
