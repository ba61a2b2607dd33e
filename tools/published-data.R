# Public data that are not ours to distribute. They come from the R package named here if it is installed,
# or else from a CSV or RDS file of the same name in the folder that SPATLATENT_DATA names.
data_packages <- c(
  scallops = "ppmSuite", SIMCE = "ppmSuite", gss82 = "poLCA", election = "poLCA", elect80 = "spData",
  Chem97 = "mlmRev", star = "mlmRev", bfi = "psych"
)

data_file <- function(name) {
  file.path(Sys.getenv("SPATLATENT_DATA"), name)
}

# NULL, with a message, if the data are in neither place.
published_data <- function(name) {
  package <- unname(data_packages[name])
  csv <- data_file(paste0(name, ".csv"))
  rds <- data_file(paste0(name, ".rds"))
  if (!is.na(package) && requireNamespace(package, quietly = TRUE)) {
    get(utils::data(list = name, package = package, envir = environment()))
  } else if (file.exists(csv)) {
    utils::read.csv(csv)
  } else if (file.exists(rds)) {
    readRDS(rds)
  } else {
    message("No ", name, " data: see docs/performance.md for where they come from.")
    NULL
  }
}
