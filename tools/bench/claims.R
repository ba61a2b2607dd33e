source("tools/bench/measure.R")
source("tools/published-data.R")

# Seconds and the process's peak memory, for a million simulated rows in 1,000 groups. No two rows are alike.
bench_averages <- function() {
  for_each(c("mean", "probability", "share", "index"), function(kind) {
    with_heap(heap = NULL, arguments = list(kind), function(kind) {
      library(spatlatent)
      set.seed(1)
      fit <- if (kind == "index") {
        spatial_factor(
          cbind(crowded, unemployed, no_car) ~ x, spatlatent::census, "district", spatlatent::districts
        )
      } else {
        spatial_mixture(math ~ lunch, spatlatent::pupils, "district", spatlatent::districts)
      }
      rows <- data.frame(
        district = sample(spatlatent::census$district, 1e6, TRUE), lunch = stats::runif(1e6),
        x = stats::runif(1e6),
        group = sample(1000, 1e6, TRUE), people = stats::runif(1e6)
      )
      average <- switch(kind, probability = predict_probability, share = component_shares, stats::predict)
      arguments <- c(
        list(fit, rows, by = "group", weights = "people"), if (kind == "probability") list(upper = 345)
      )
      seconds <- system.time(suppressMessages(do.call(average, arguments)))[["elapsed"]]
      peak_kb <- as.numeric(gsub("\\D", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE)))
      data.frame(kind, draws = ncol(fit$draws), seconds, peak_mb = peak_kb / 1024)
    })
  })
}

# Each takes its data, and gives a first fit's call and a function from that fit to the regression.
outcome_calls <- list(
  georgia = function(counties) {
    errors <- c(income = "income.se", insurance = "insurance.se", college = "college.se")
    list(
      first = function() {
        spatlatent::spatial_factor(~ income + insurance + college, counties, "GEOID", se = errors)
      },
      second = function(fit) {
        spatlatent::outcome_regression(
          fit, deaths.male ~ index, counties, exposures = "pop.at.risk.male", field = spatlatent::field_bym2()
        )
      }
    )
  },
  nhanes = function(people) {
    items <- ~ Smoke100 + Alcohol12PlusYr + Marijuana + HardDrugs + SameSex + SleepTrouble
    list(
      first = function() {
        spatlatent::factor_mixture(
          items, people, 2, 0, weights = "WTMEC2YR", psu = "SDMVPSU", strata = "SDMVSTRA"
        )
      },
      second = function(fit) spatlatent::outcome_regression(fit, Diabetes ~ component + Age + Gender, people)
    )
  },
  fims = function(pupils) {
    items <- data.frame(lapply(pupils[startsWith(names(pupils), "M1")], as.logical))
    list(
      first = function() spatlatent::factor_mixture(~., items, 1),
      second = function(fit) {
        spatlatent::outcome_regression(fit, girl ~ trait, cbind(items, girl = pupils$SEX == 2))
      }
    )
  }
)

# Both fits run in one new process, as a user's would, so only the first starts Java.
bench_outcomes <- function() {
  for_each(names(outcome_calls), function(name) {
    data <- published_data(name)
    if (is.null(data)) return(NULL)
    with_heap(heap = NULL, arguments = list(name, outcome_calls[[name]](data)), function(name, calls) {
      set.seed(1)
      first <- system.time(fit <- calls$first())[["elapsed"]]
      second <- system.time(fit <- calls$second(fit))[["elapsed"]]
      data.frame(name, first, second, ratio = second / first, rhat = max(summary(fit)$rhat))
    })
  })
}

list(averages = bench_averages, outcomes = bench_outcomes)
