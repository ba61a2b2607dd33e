# A simulated two-stage survey of households in two classes, whose selection favours the better off.

clustered_survey_population <- function() {
  districts <- sprintf("D%02d", 1:12)
  list(
    # A district's share of the households, and a typical village's log odds of being better off.
    size = stats::setNames(proportions(rep(c(1, 2, 4), 4)), districts),
    log_odds = stats::setNames(seq(-2.2, 0.4, length.out = 12), districts),
    village_sd = 0.8,
    # The share of each item's latent variance that a village's households have in common.
    village_share = 0.15,
    # The latent means of the poorer and of the better-off class.
    mu = rbind(
      electricity = c(-0.2, 1.1), tv = c(-0.7, 0.6), fridge = c(-1.2, 0.1), motorbike = c(-0.8, 0.1),
      bank_account = c(-1.1, -0.1), piped_water = c(-0.5, 0.5), flush_toilet = c(-0.9, 0.3),
      cattle = c(0.3, -0.5)
    ),
    # Each class's chance of selection among the households listed in a village, and of a stunted child.
    listed = 60, chance = c(0.15, 0.45), stunting = c(0.4, 0.2)
  )
}

# The better-off class's share of each district.
district_shares <- function(population) {
  vapply(population$log_odds, function(centre) {
    share_at <- function(z) stats::plogis(centre + population$village_sd * z) * stats::dnorm(z)
    stats::integrate(share_at, -Inf, Inf)$value
  }, 0)
}

# Every district is a sampling stratum, with the same number of villages whatever its size.
clustered_survey <- function(villages = 15, population = clustered_survey_population()) {
  districts <- rep(names(population$size), each = villages)
  survey <- do.call(rbind, Map(sample_village, districts, seq_along(districts), list(population)))
  data.frame(survey, row.names = NULL)
}

sample_village <- function(district, village, population) {
  share <- stats::plogis(stats::rnorm(1, population$log_odds[[district]], population$village_sd))
  class <- 1 + stats::rbinom(population$listed, 1, share)
  class <- class[stats::runif(length(class)) < population$chance[class]]
  if (length(class) == 0) return(NULL)
  means <- population$mu[, class, drop = FALSE]
  latent <- means + stats::rnorm(nrow(means), sd = sqrt(population$village_share)) +
    stats::rnorm(length(means), sd = sqrt(1 - population$village_share))
  data.frame(
    district, village, weight = population$size[[district]] / population$chance[class],
    ifelse(t(latent) > 0, "yes", "no"), stunted = stats::rbinom(length(class), 1, population$stunting[class])
  )
}

# Thirty-six districts on a grid, whose sizes differ up to a hundredfold and whose shares vary smoothly.
mapped_survey_population <- function() {
  districts <- sprintf("D%02d", 1:36)
  graph <- 1 * (as.matrix(stats::dist(expand.grid(1:6, 1:6))) == 1)
  dimnames(graph) <- list(districts, districts)
  field <- backsolve(chol(diag(rowSums(graph)) - 0.95 * graph), stats::rnorm(36))
  utils::modifyList(clustered_survey_population(), list(
    size = stats::setNames(proportions(100^stats::runif(36)), districts),
    log_odds = stats::setNames(field - 0.7, districts), graph = graph
  ))
}

# One standard normal trait in place of the classes. A third of its variance lies between villages.
trait_survey_population <- function() {
  items <- clustered_survey_population()$mu[, 1]
  list(mu = cbind(replace(items, 3, -2.8)), loadings = seq(0.6, 1.4, length.out = 8), village_share = 0.15)
}

# A household's chance of selection rises with its trait, and differs between twelve strata.
trait_survey <- function(population, villages = 180, listed = 60) {
  village <- rep(seq_len(villages), each = listed)
  trait <- stats::rnorm(villages, sd = sqrt(1 / 3))[village] + stats::rnorm(length(village), sd = sqrt(2 / 3))
  noise <- function(count, share) matrix(stats::rnorm(8 * count, sd = sqrt(share)), 8)
  latent <- population$mu[, 1] + outer(population$loadings, trait) +
    noise(villages, population$village_share)[, village] +
      noise(length(village), 1 - population$village_share)
  district <- village %% 12
  chance <- (0.1 + 0.4 * stats::pnorm(trait)) * c(1.5, 0.75, 0.4)[1 + district %% 3]
  answers <- `colnames<-`(ifelse(t(latent) > 0, "yes", "no"), rownames(population$mu))
  data.frame(district, village, weight = 1 / chance, answers)[stats::runif(length(chance)) < chance, ]
}
