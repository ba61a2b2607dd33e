source("tools/household-survey.R")
source("tools/validate/study.R")

# Which sizes each criterion chooses, for the 25 ordered items. The runs are short, because a criterion
# needs far fewer draws than every parameter's convergence does.
study_choice <- function(households) {
  cases <- for_each(list(c(1, 1), c(3, 0), c(2, 1), c(2, 2)), function(truth) {
    cases_of(
      true_components = truth[1], true_factors = truth[2], components = seq_len(truth[1] + 1),
      factors = 0:min(2, truth[2] + 1)
    )
  })
  scores <- over_cases(paste0("choice-", households), cases, function(case) {
    set.seed(1)
    survey <- household_survey(households, components = 3, factors = case$true_factors)
    kept <- list(1, c(1, 3), 1:3)[[case$true_components]]
    survey <- survey[attr(survey, "truth")$component %in% kept, 1:25]
    fit <- suppressMessages(
      factor_mixture(~., survey, case$components, case$factors, chains = 2, iter = 300, warmup = 100)
    )
    data.frame(rows = nrow(survey), criteria(fit)[c("bic", "waic", "lpml")])
  })
  summarise_by(scores, c("true_components", "true_factors", "rows"), function(own) {
    chosen <- function(values) paste(own[which.min(values), c("components", "factors")], collapse = ", ")
    true <- own$components == own$true_components & own$factors == own$true_factors
    data.frame(
      bic = chosen(own$bic), waic = chosen(own$waic), lpml = chosen(-own$lpml),
      waic_behind = own$waic[true] - min(own$waic)
    )
  })
}

# The chance of each level of an item, given the means of its coordinates.
level_chances <- function(means, thresholds) {
  if (length(means) == 1) return(diff(stats::pnorm(c(-Inf, 0, thresholds, Inf) - means)))
  largest <- function(level) {
    others_below <- function(t) apply(stats::pnorm(outer(t, means[-level], "-")), 1, prod)
    density <- function(t) stats::dnorm(t - means[level]) * others_below(t)
    stats::integrate(density, 0, Inf)$value
  }
  c(prod(stats::pnorm(-means)), vapply(seq_along(means), largest, 0))
}

# The likeliest stratum under the true parameters, by quadrature in plain R: no classifier can do better.
best_labels <- function(survey, truth) {
  counts <- vapply(household_items, function(item) if (is.ordered(item)) 1 else nlevels(item) - 1, 0)
  dims <- split(seq_len(sum(counts)), factor(rep(names(counts), counts), names(counts)))
  at_trait <- function(trait, k) {
    means <- truth$mu[, k] + trait * truth$lambda[[k]]
    Reduce(`*`, init = truth$pi[k] * stats::dnorm(trait), lapply(names(dims), function(name) {
      level_chances(means[dims[[name]]], truth$threshold[[name]])[as.integer(survey[[name]])]
    }))
  }
  chances <- sapply(seq_along(truth$pi), function(k) rowSums(sapply(seq(-6, 6, by = 0.2), at_trait, k)))
  max.col(chances, "first")
}

study_households <- function() {
  truth <- household_parameters()
  over_cases("households", cases_of(set = 1:2), function(case) {
    survey <- household_survey(17617)
    strata <- attr(survey, "truth")$component
    fit <- factor_mixture(~., survey)
    covered <- function(base, values) {
      table <- summary(fit, variables = base)
      mean(table$lower <= values & values <= table$upper)
    }
    # The first item's loading is negative, and the fit turns it positive.
    data.frame(
      ours = rand_index(cluster_labels(fit), strata), best = rand_index(best_labels(survey, truth), strata),
      pca = rand_index(pca_index(fit)$group, strata), mu_covered = covered("mu", truth$mu),
      lambda_covered = covered("lambda", -unlist(truth$lambda))
    )
  })
}

list(
  choice = function() study_choice(4000), small_choice = function() study_choice(1500),
  households = study_households
)
