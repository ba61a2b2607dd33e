source("tools/validate/study.R")

claim_data_sets <- 200

claim_row <- function(claim, method, truth, draws) {
  ends <- stats::quantile(draws, c(0.025, 0.975), names = FALSE)
  data.frame(claim, method, truth, estimate = mean(draws), covered = ends[1] <= truth & truth <= ends[2])
}

# The bias is relative to the mean truth.
summarise_claims <- function(results) {
  summarise_by(results, c("claim", "method"), function(part) {
    errors <- (part$estimate - part$truth) / mean(part$truth)
    data.frame(
      data_sets = nrow(part), coverage = mean(part$covered), bias = mean(errors),
      its_se = standard_error(errors),
      warned = warned(part)
    )
  })
}

# Two components of pupils in 25 areas. Girls are commoner among the young, so the raw gap is not the
# standardised.
pupil_claims <- function(case) {
  rows <- data.frame(area = rep(1:25, 24), age = stats::rnorm(600))
  rows$girl <- stats::rbinom(600, 1, stats::plogis(-rows$age))
  effects <- stats::rnorm(25, 0, 0.5)[rows$area]
  high <- function(girl) stats::plogis(-0.3 + 0.8 * girl)
  low_mean <- function(girl) 0.5 * girl + 0.5 * rows$age
  rows$y <- stats::rnorm(600, low_mean(rows$girl) + 4 * stats::rbinom(600, 1, high(rows$girl)) + effects)
  fit <- spatial_mixture(
    y ~ girl + age, rows, "area", mixing = ~girl, field = field_iid(), mixing_field = NULL, cores = 1
  )
  below <- function(shift) stats::pnorm(1, low_mean(rows$girl) + effects + shift)
  prevalence <- (1 - high(rows$girl)) * below(0) + high(rows$girl) * below(4)
  found <- predict_probability(fit, upper = 1, by = "area", summary = FALSE)$draws
  mean_if <- function(value) {
    predict(fit, replace(rows, "girl", value), by = character(), summary = FALSE)$draws
  }
  gap <- 0.5 + 4 * (high(1) - high(0))
  rbind(
    claim_row("prevalence", "by", mean(prevalence[rows$area == 1]), posterior::draws_of(found[1])),
    claim_row("standardised gap", "by", gap, posterior::draws_of(mean_if(1) - mean_if(0)))
  )
}

true_slope <- 0.5

# The slope of an outcome on a latent variable that goes with `x`, which also affects the outcome or does not.
# The `plug_in` is one estimate of that variable, and `imputations` has a column for each draw of it.
slope_claims <- function(name, fit, rows, latent, plug_in, imputations) {
  for_each(c(FALSE, TRUE), function(confounded) {
    rows$y <- true_slope * latent + 0.5 * confounded * rows$x + stats::rnorm(nrow(rows), 0, 0.7)
    others <- if (confounded) "x"
    ours <- outcome_regression(fit, stats::reformulate(c(name, others), "y"), rows, cores = 1)
    least_squares <- function(values) {
      line <- stats::coef(summary(stats::lm(stats::reformulate(c("values", others), "y"), rows)))["values", ]
      stats::rnorm(400, line[[1]], line[[2]])
    }
    claim <- paste0(name, if (confounded) ", with a confounder")
    rbind(
      claim_row(claim, "outcome_regression", true_slope, as.matrix(ours, "beta")[, 2]),
      claim_row(claim, "plug-in", true_slope, least_squares(plug_in)),
      claim_row(claim, "plain imputations", true_slope, apply(imputations, 2, least_squares))
    )
  })
}

# Four indicators with loadings of 0.6, in 144 areas of a smooth map.
index_claims <- function(case) {
  rows <- data.frame(id = 1:144, expand.grid(east = 1:12, north = 1:12), x = stats::rnorm(144))
  graph <- 1 * (as.matrix(stats::dist(rows[c("east", "north")])) == 1)
  field <- backsolve(chol(diag(rowSums(graph)) - 0.9 * graph), stats::rnorm(144))
  index <- drop(scale(0.5 * rows$x + sqrt(0.75) * scale(field)))
  rows[letters[1:4]] <- 0.6 * index + matrix(stats::rnorm(4 * 144, 0, 0.8), 144)
  fit <- spatial_factor(~ a + b + c + d, rows, "id", graph, cores = 1)
  imputations <- scale(matrix(index_imputations(fit, 20)$index, 144))
  slope_claims("index", fit, rows, index, area_index(fit)$mean, imputations)
}

answers_to <- function(scores) {
  stats::setNames(
    data.frame(scores + stats::rnorm(length(scores)) > 0), paste0("item", seq_len(ncol(scores)))
  )
}

# Six binary items whose latent scores correlate at 0.6 with the trait.
trait_claims <- function(case) {
  x <- stats::rnorm(300)
  trait <- 0.5 * x + sqrt(0.75) * stats::rnorm(300)
  items <- answers_to(outer(0.75 * trait, seq(-0.8, 0.8, length.out = 6), "+"))
  fit <- factor_mixture(~., items, components = 1, cores = 1)
  scores <- trait_scores(fit)
  imputations <- scores$mean + scores$sd * matrix(stats::rnorm(300 * 20), 300)
  slope_claims("trait", fit, cbind(items, x), trait, scores$mean, imputations)
}

# Two classes, which five items of chances 0.27 and 0.73 mislabel about one time in eight. Class 2 is the
# smaller.
class_claims <- function(case) {
  x <- stats::rnorm(600)
  second <- stats::rbinom(600, 1, stats::plogis(x - 0.8))
  items <- answers_to(matrix(1.2 * (second - 0.5), 600, 5))
  fit <- factor_mixture(~., items, components = 2, factors = 0, cores = 1)
  chances <- cluster_probabilities(fit)[, 2]
  # A sample in which the other class seems smaller has its labels the other way round.
  if (stats::cor(chances, rowSums(items)) < 0) second <- 1 - second
  imputations <- matrix(stats::rbinom(600 * 20, 1, chances), 600)
  slope_claims("component", fit, cbind(items, x), second, 1 * (chances > 0.5), imputations)
}

claim_study <- function(name, claims) {
  function() summarise_claims(over_cases(name, cases_of(data_set = seq_len(claim_data_sets)), claims))
}

list(
  averages = claim_study("averages", pupil_claims), index_slope = claim_study("index-slope", index_claims),
  trait_slope = claim_study("trait-slope", trait_claims),
  class_slope = claim_study("class-slope", class_claims)
)
