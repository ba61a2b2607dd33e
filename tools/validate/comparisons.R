source("tools/validate/study.R")
source("tools/wealth-survey.R")

# Twenty districts of five villages. The last district has no sample.
compared_districts <- function(case) {
  adjacency <- 1 * (as.matrix(stats::dist(expand.grid(1:4, 1:5))) == 1)
  survey <- wealth_survey(adjacency, bicycle_shift = case$shift)
  truth <- attr(survey, "truth")
  fit <- factor_mixture(
    ~., survey[survey$district != "20", ], 1, area = "district", graph = adjacency, trait = ~place,
    dif = ~place, weights = "weight", psu = "village", strata = "district", cores = 1
  )
  gap <- fit$measurements$gaps
  areas <- area_index(fit)
  own <- truth$means[as.integer(areas$area)]
  # The fit is centred on the sampled districts.
  own <- own - mean(own[areas$area != "20"])
  covered <- areas$lower <= own & own <= areas$upper
  found <- spatlatent:::dif_table(fit, 0.95)$clear
  data.frame(
    gap_covered = gap$lower <= truth$gap & truth$gap <= gap$upper, gap_error = gap$mean / truth$gap - 1,
    districts_covered = mean(covered[areas$area != "20"]), unsampled_covered = covered[areas$area == "20"],
    bicycle_named = found[8], others_named = any(found[-8]),
    pair_named = !is.null(fit$measurements$local_dependence)
  )
}

comparisons <- function(data_sets = 30) {
  cases <- cases_of(data_set = seq_len(data_sets), shift = c(0, -0.8))
  summarise_by(over_cases("comparisons", cases, compared_districts), "shift", function(part) {
    data.frame(
      lapply(part[grep("_(covered|error|named)$", names(part))], mean),
      error_se = standard_error(part$gap_error), warned = warned(part)
    )
  })
}

list(comparisons = comparisons)
