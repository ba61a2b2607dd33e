# Writes the files in data/. Run from the repository's root.
library(spatlatent)
set.seed(2014)

hexagon <- function(column, row) {
  angle <- (seq(0, 6) %% 6 + 0.5) * pi / 3
  corners <- cbind(sqrt(3) * (column + row %% 2 / 2) + cos(angle), 1.5 * row + sin(angle))
  sf::st_polygon(list(round(10 * corners, 3)))
}

mainland <- expand.grid(column = 0:8, row = 0:5)[-c(1, 9, 18, 46, 47, 54), ]
cells <- rbind(mainland, data.frame(column = c(10, 11, 10, 11), row = c(0, 0, 1, 4)))
map <- sf::st_sfc(Map(hexagon, cells$column, cells$row))
districts <- area_graph(map, id = sprintf("D%02d", seq_along(map)))

weights <- replace(stats::rlnorm(length(map), sdlog = 0.6), 20, 0)
home <- sort(sample(length(map), 3000, replace = TRUE, prob = weights))
income <- round(stats::rnorm(length(map), 45, 7), 1)
pupils <- data.frame(
  district = districts$ids[home],
  male = stats::rbinom(3000, 1, 0.5),
  lunch = stats::rbinom(3000, 1, stats::plogis(2 - 0.05 * income[home])),
  income = income[home]
)
pupils <- simulate_spatial_mixture(
  ~ male + lunch + income, pupils, "district", districts,
  parameters = list(
    beta = list(
      cbind(math = c(340, 0, -2.5, 0.05), reading = c(336, -1.5, -3, 0.05)),
      cbind(math = c(357, 1, -2.5, 0.05), reading = c(351, -0.5, -2.5, 0.05))
    ),
    Sigma = list(matrix(c(36, 20, 20, 44), 2), matrix(c(25, 14, 14, 28), 2)),
    Lambda = list(matrix(c(8, 4.5, 4.5, 5), 2), matrix(c(4, 2, 2, 3), 2)),
    gamma = list(c(-0.4, 0, -0.9, 0.02)),
    tau2 = 0.6
  )
)
attr(pupils, "truth") <- NULL
pupils[c("math", "reading")] <- round(pupils[c("math", "reading")], 1)

census <- data.frame(
  district = districts$ids, households = round(stats::rlnorm(length(map), 6, 0.4)),
  sf::st_coordinates(sf::st_centroid(map)), row.names = NULL
)
names(census)[3:4] <- c("x", "y")
census <- simulate_spatial_factor(census, "district", districts, size = "households", parameters = list(
  lambda = c(crowded = 22, unemployed = 26, no_car = 85, renting = 130), sigma2 = c(18, 24, 45, 90)^2,
  beta = c(6, 8, 20, 38), omega = 0.95
))
attr(census, "truth") <- NULL
census[-1] <- round(census[-1], 1)
census[20, 5:8] <- NA

set.seed(2016)
neighbourhood <- sample(5, 200, replace = TRUE)
centres <- cbind(x = c(3, 9, 15, 5, 13), y = c(3, 6, 3, 11, 12))
schools <- simulate_spatial_partition(
  ~1, data.frame(round(centres[neighbourhood, ] + stats::rnorm(400, sd = 1.6), 2)), clusters = neighbourhood,
  parameters = list(
    mu0 = cbind(score = 250, education = 12), `T` = matrix(c(900, 30, 30, 4), 2),
    Sigma = matrix(c(64, 4, 4, 1), 2)
  )
)
schools <- data.frame(schools[1:2], round(schools[3:4], 1), neighbourhood)

set.seed(2014)
source("tools/household-survey.R")
households <- household_survey(2000, sample(districts$ids, 2000, replace = TRUE, prob = weights), districts)
households$stratum <- attr(households, "truth")$component
attr(households, "truth") <- NULL

dir.create("data", showWarnings = FALSE)
save(pupils, file = "data/pupils.rda", compress = "xz")
save(districts, file = "data/districts.rda", compress = "xz")
save(census, file = "data/census.rda", compress = "xz")
save(schools, file = "data/schools.rda", compress = "xz")
save(households, file = "data/households.rda", compress = "xz")

# The vignette on survey designs starts from a file, as its readers do.
source("tools/clustered-survey.R")
set.seed(1)
survey <- clustered_survey()
survey$weight <- round(1000 * survey$weight, 1)
dir.create("inst/extdata", showWarnings = FALSE)
utils::write.csv(survey, "inst/extdata/household-survey.csv", row.names = FALSE, quote = FALSE)

source("tools/wealth-survey.R")
set.seed(1)
wealth <- wealth_survey(1 * (as.matrix(districts) > 0), villages = 4)
sampled <- wealth$district != districts$ids[20]
utils::write.csv(wealth[sampled, ], "inst/extdata/wealth-survey.csv", row.names = FALSE, quote = FALSE)
