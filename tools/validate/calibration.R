# Simulation-based calibration (Talts et al. 2018): under the right posterior, the rank of the truth among
# independent draws is uniform.
source("tools/validate/study.R")
source("tools/validate/prior-data.R")

ranked_draws <- 99
rank_bins <- 10
false_alarm_rate <- 0.01

rank_truth <- function(draw_and_fit) {
  case <- suppressWarnings(
    draw_and_fit(chains = 4, iter = 400, warmup = 150, thin = 10), classes = "spatlatent_warning"
  )
  bases <- unique(sub("\\[.*", "", names(case$truth)))
  draws <- unclass(posterior::as_draws_matrix(case$fit, variables = bases))
  draws <- apply(draws[seq_len(ranked_draws), names(case$truth)], 1, case$quantities)
  truth <- case$quantities(case$truth)
  # Counts tie, and a tie is broken at random.
  ties <- floor(stats::runif(length(truth)) * (rowSums(draws == truth) + 1))
  data.frame(
    quantity = names(truth), truth, rank = rowSums(draws < truth) + ties,
    variance = apply(draws, 1, stats::var)
  )
}

rank_counts <- function(ranks) {
  tabulate(ranks %/% ((ranked_draws + 1) / rank_bins) + 1, rank_bins)
}

plot_ranks <- function(ranks, model) {
  counts <- summarise_by(ranks, "quantity", function(own) {
    data.frame(bin = seq_len(rank_bins), count = rank_counts(own$rank))
  })
  band <- stats::qbinom(c(0.005, 0.995), max(ranks$replicate), 1 / rank_bins)
  plot <- ggplot2::ggplot(counts, ggplot2::aes(factor(.data$bin), .data$count)) +
    ggplot2::annotate("rect", xmin = -Inf, xmax = Inf, ymin = band[1], ymax = band[2], fill = "grey88") +
    ggplot2::geom_col(fill = "#0072B2") +
    ggplot2::facet_wrap(~ factor(quantity, unique(quantity))) +
    ggplot2::labs(x = "Tenth of the draws that holds the truth", y = "Replicates") +
    ggplot2::theme_minimal(9)
  ggplot2::ggsave(
    file.path("docs", "figures", paste0("ranks-", model, ".png")), plot, width = 8, height = 4.5, dpi = 90,
    bg = "white"
  )
}

# `narrowing` is the share of the prior's variance that the data remove: a sampler that ignored the data
# would have uniform ranks too.
study_calibration <- function(model, draw_and_fit, replicates = 200) {
  cases <- cases_of(replicate = seq_len(replicates))
  ranks <- over_cases(paste0("ranks-", model), cases, function(case) rank_truth(draw_and_fit))
  stopifnot(!anyNA(ranks$rank))
  plot_ranks(ranks, model)
  table <- summarise_by(ranks, "quantity", function(own) {
    data.frame(
      p_value = stats::chisq.test(rank_counts(own$rank))$p.value,
      narrowing = 1 - mean(own$variance) / stats::var(own$truth)
    )
  })
  data.frame(table, alarm = table$p_value < false_alarm_rate / nrow(table))
}

list(
  mixture_ranks = function() study_calibration("mixture", prior_mixture),
  factor_ranks = function() study_calibration("factor", prior_factor),
  partition_ranks = function() study_calibration("partition", function(...) prior_partition(..., sweeps = 5)),
  survey_ranks = function() study_calibration("survey", prior_survey)
)
