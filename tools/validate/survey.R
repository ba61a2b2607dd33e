source("tools/household-survey.R")
library(spatlatent)

# Which sizes each criterion chooses, for 1,500 rows and the 25 ordered items. The runs are short,
# because a criterion needs far fewer draws than every parameter's convergence does.
study_choice <- function() {
  for_each(list(c(1, 1), c(3, 0), c(2, 1), c(2, 2)), function(truth) {
    set.seed(1)
    survey <- household_survey(1500, components = 3, factors = truth[2])
    kept <- list(1, c(1, 3), 1:3)[[truth[1]]]
    survey <- survey[attr(survey, "truth")$component %in% kept, 1:25]
    sizes <- expand.grid(components = seq_len(truth[1] + 1), factors = 0:min(2, truth[2] + 1))
    table <- for_each(seq_len(nrow(sizes)), function(i) {
      fit <- suppressMessages(suppressWarnings(factor_mixture(
        ~., survey, sizes$components[i], sizes$factors[i], chains = 2, iter = 300, warmup = 100, seed = 1
      )))
      criteria(fit)[c("bic", "waic", "lpml")]
    })
    chosen <- function(values) paste(sizes[which.min(values), ], collapse = ", ")
    data.frame(
      truth = paste(truth, collapse = ", "), rows = nrow(survey), bic = chosen(table$bic),
      waic = chosen(table$waic), lpml = chosen(-table$lpml)
    )
  })
}

list(choice = study_choice)
