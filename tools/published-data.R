# Page and Quintana's "scallops" or "SIMCE", which are not ours to distribute: from the package
# ppmSuite, or from CSV files in the folder that SPATLATENT_DATA names. NULL if there is neither.
published_data <- function(name) {
  file <- file.path(Sys.getenv("SPATLATENT_DATA"), paste0(name, ".csv"))
  if (requireNamespace("ppmSuite", quietly = TRUE)) {
    get(utils::data(list = name, package = "ppmSuite", envir = environment()))
  } else if (file.exists(file)) {
    utils::read.csv(file)
  } else {
    message("No ", name, " data: install ppmSuite, or name a folder with ", name, ".csv in SPATLATENT_DATA.")
    NULL
  }
}
