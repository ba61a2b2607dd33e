source("tools/clustered-survey.R")
source("tools/validate/study.R")

# For one kind of quantity: the share of a fit's 95% intervals that cover, and their errors and widths.
judge <- function(quantity, table, truth) {
  data.frame(
    quantity, covered = mean(table$lower <= truth & truth <= table$upper), error = mean(table$mean - truth),
    width = mean(table$upper - table$lower)
  )
}

village_design <- list(weights = "weight", psu = "village", strata = "district")

# The runs are short, because an interval's ends need fewer draws than every parameter's convergence does.
short_survey_fit <- function(survey, population, ...) {
  suppressWarnings(factor_mixture(
    stats::reformulate(rownames(population$mu)), survey, ..., chains = 2, iter = 400, warmup = 150, cores = 1
  ))
}

# Each sample is fitted with the design and without it.
design_study <- function(name, samples, draw_sample, coverage) {
  results <- over_cases(name, cases_of(sample = seq_len(samples)), function(case) {
    survey <- draw_sample()
    for_each(c(TRUE, FALSE), function(design) {
      data.frame(design, coverage(survey, if (design) village_design))
    })
  })
  summarise_by(results, c("design", "quantity"), function(own) {
    data.frame(t(colMeans(own[c("covered", "error", "width")])), se_covered = standard_error(own$covered))
  })
}

better_off_class <- function(fit, population) {
  which.max(colSums(matrix(summary(fit, variables = "mu")$mean, nrow(population$mu))))
}

item_coverage <- function(fit, population) {
  means <- summary(fit, variables = "mu")
  truth <- as.vector(population$mu[, if (better_off_class(fit, population) == 2) 1:2 else 2:1])
  rare <- truth < stats::qnorm(0.03)
  rbind(
    judge("common answers", means[!rare, ], truth[!rare]),
    if (any(rare)) judge("rare answers", means[rare, ], truth[rare])
  )
}

# Six more items are each owned by 0.2% to 2.5% of a class, which is 2 to 30 households of the sample.
study_rare_answers <- function(samples = 100) {
  population <- clustered_survey_population()
  rare <- cbind(c(-2.9, -2.7, -2.5, -2.3, -2.1, -2), c(-2.2, -2, -2.8, -2.4, -2, -2.6))
  population$mu <- rbind(population$mu, `rownames<-`(rare, paste0("rare", 1:6)))
  truth <- sum(population$size * district_shares(population))
  draw_survey <- function() clustered_survey(15, population)
  design_study("rare-answers", samples, draw_survey, function(survey, design) {
    fit <- do.call(short_survey_fit, c(list(survey, population, 2, 0), design))
    share <- summary(fit, variables = "pi")[better_off_class(fit, population), ]
    rbind(item_coverage(fit, population), judge("overall share", share, truth))
  })
}

study_design_traits <- function(samples = 100) {
  population <- trait_survey_population()
  design_study("design-traits", samples, function() trait_survey(population), function(survey, design) {
    fit <- do.call(short_survey_fit, c(list(survey, population, 1, 1), design))
    rbind(
      judge("means", summary(fit, variables = "mu"), population$mu[, 1]),
      judge("loadings", summary(fit, variables = "lambda"), population$loadings)
    )
  })
}

# Every sample has a population of its own, since a field's intervals cover on average over maps.
study_design_map <- function(samples = 100) {
  draw_sample <- function() {
    population <- mapped_survey_population()
    structure(clustered_survey(5, population), population = population)
  }
  design_study("design-map", samples, draw_sample, function(survey, design) {
    population <- attr(survey, "population")
    fit <- do.call(
      short_survey_fit, c(list(survey, population, 2, 0, area = "district", graph = population$graph), design)
    )
    shares <- area_shares(fit)
    shares <- shares[shares$component == better_off_class(fit, population), ]
    truth <- district_shares(population)[shares$area]
    smallest <- rank(population$size[shares$area]) <= nrow(shares) / 4
    rbind(
      item_coverage(fit, population), judge("all districts", shares, truth),
      judge("smallest districts", shares[smallest, ], truth[smallest])
    )
  })
}

# How often each criterion picks two classes from one to three. The simple random sample is as large.
study_design_criteria <- function(samples = 50) {
  clustered <- clustered_survey_population()
  simple <- utils::modifyList(clustered, list(
    size = clustered$size * 0 + 1, log_odds = clustered$log_odds * 0 - 0.6, village_sd = 0, village_share = 0,
    chance = c(0.25, 0.25)
  ))
  cases <- cases_of(sample = seq_len(samples), design = c(TRUE, FALSE))
  results <- over_cases("design-criteria", cases, function(case) {
    survey <- clustered_survey(15, if (case$design) clustered else simple)
    fits <- lapply(1:3, function(classes) {
      do.call(short_survey_fit, c(list(survey, clustered, classes, 0), if (case$design) village_design))
    })
    table <- suppressWarnings(suppressMessages(do.call(criteria, fits)))
    table$lpml <- -table$lpml
    data.frame(lapply(table[c("waic", "lpml", "dic3", "bic")], which.min))
  })
  summarise_by(results, "design", function(own) {
    data.frame(t(colMeans(own[c("waic", "lpml", "dic3", "bic")] == 2)))
  })
}

list(
  rare_answers = study_rare_answers, design_traits = study_design_traits, design_map = study_design_map,
  design_criteria = study_design_criteria
)
