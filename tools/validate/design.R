source("tools/clustered-survey.R")
source("tools/validate/study.R")

# For each kind of quantity: the share of a fit's 95% intervals that cover, and their errors and widths.
design_coverage <- function(fit, population) {
  means <- summary(fit, variables = "mu")
  items <- nrow(population$mu)
  better_off <- which.max(colSums(matrix(means$mean, items)))
  shares <- district_shares(population)
  judge <- function(quantity, table, truth) {
    data.frame(
      quantity, covered = mean(table$lower <= truth & truth <= table$upper), error = mean(table$mean - truth),
      width = mean(table$upper - table$lower)
    )
  }
  rbind(
    judge("items", means, as.vector(population$mu[, if (better_off == 2) 1:2 else 2:1])),
    if (is.null(fit$area)) {
      judge("overall share", summary(fit, variables = "pi")[better_off, ], sum(population$size * shares))
    } else {
      by_area <- area_shares(fit)
      judge("district shares", by_area[by_area$component == better_off, ], shares)
    }
  )
}

# The runs are short, because an interval's ends need fewer draws than every parameter's convergence does.
study_designs <- function() {
  population <- clustered_survey_population()
  results <- over_cases("designs", cases_of(sample = 1:200), function(case) {
    survey <- clustered_survey(population = population)
    fit_with <- function(...) {
      suppressWarnings(classes = "spatlatent_unconverged", factor_mixture(
        stats::reformulate(rownames(population$mu)), survey, 2, 0, ..., chains = 2, iter = 350, warmup = 100
      ))
    }
    design <- list(weights = "weight", psu = "village", strata = "district")
    areas <- list(area = "district", mixing_field = field_iid())
    calls <- list(design, c(design, areas), list(), areas)
    for_each(calls, function(arguments) {
      data.frame(
        design = !is.null(arguments$weights), areas = !is.null(arguments$area),
        design_coverage(do.call(fit_with, arguments), population)
      )
    })
  })
  summarise_by(results, c("design", "areas", "quantity"), function(own) {
    data.frame(t(colMeans(own[c("covered", "error", "width")])), se_covered = standard_error(own$covered))
  })
}

list(designs = study_designs)
