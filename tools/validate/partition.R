source("tools/published-data.R")
source("tools/validate/study.R")
source("tools/validate/partition-data.R")

study_grid <- function() {
  grid <- data.frame(expand.grid(x = 1:10, y = 1:10), z = 0)
  priors <- list(
    centroid = cohesion_centroid(), `centroid alpha 2` = cohesion_centroid(alpha = 2),
    boundary = cohesion_boundary(radius = 1.77), auxiliary = cohesion_auxiliary(),
    `double dipper` = cohesion_double_dipper()
  )
  over_cases("grid", cases_of(prior = names(priors)), function(case) {
    table <- partition_summary(spatial_partition(
      z ~ 1, grid, partition = priors[[case$prior]], prior_only = TRUE, iter = 5000, sweeps = 10
    ))
    data.frame(t(stats::setNames(table$mean, table$quantity)))
  })
}

# The article's Table 7.
study_scallops <- function() {
  scallops <- published_data("scallops")
  if (is.null(scallops)) return(data.frame(scallops = "not run"))
  priors <- list(
    centroid = cohesion_centroid(1e-4), `double dipper` = cohesion_double_dipper(),
    `stick-breaking` = stick_breaking()
  )
  over_cases("scallops", cases_of(prior = names(priors), standardised = c(TRUE, FALSE)), function(case) {
    catch <- log(scallops$tcatch + 1)
    scallops$catch <- if (case$standardised) drop(scale(catch)) else catch
    fit <- spatial_partition(
      catch ~ 1, scallops, I(c("long", "lat")), priors[[case$prior]], scale_coords = "each",
      prior = "published", iter = 6000, warmup = 1000, sweeps = 10
    )
    scores <- criteria(fit)
    data.frame(
      lpml = scores$lpml, fitting_error = scores$mse,
      conditional = criteria(fit, conditional = TRUE)[c("lpml", "waic")],
      clusters = partition_summary(fit)$mean[1], rhat = max(summary(fit)$rhat)
    )
  })
}

article_prior <- function(method, mass, sites) {
  switch(method,
    centroid = cohesion_centroid(mass), `centroid alpha 2` = cohesion_centroid(mass, 2),
    boundary = cohesion_boundary(mass), auxiliary = cohesion_auxiliary(mass),
    `double dipper` = cohesion_double_dipper(mass), `stick-breaking` = stick_breaking(mass)
  )
}

# Readings that the article's text does not give, but that come closer to its figures.
variant_prior <- function(method, mass, sites) {
  switch(method,
    boundary = cohesion_boundary(mass, radius = sqrt(stats::median(stats::dist(scale(sites[c("x", "y")]))))),
    auxiliary = cohesion_auxiliary(mass, mu0 = c(0, 0)),
    `double dipper` = cohesion_double_dipper(mass, mu0 = c(0, 0))
  )
}

# As in the article: one chain, with 1,000 draws after 1,000.
table_3_scores <- function(method, mass, prior_of, training, testing) {
  clustered <- method != "spatial regression"
  fit <- suppressWarnings(classes = "spatlatent_unconverged", spatial_partition(
    z ~ w, training, partition = prior_of(method, mass, training), field = if (!clustered) field_gp(),
    scale_coords = "each", prior = "published", chains = 1, iter = 2000, thin = 5
  ))
  scores <- criteria(fit, conditional = TRUE, newdata = testing)
  data.frame(
    method, mass, rand = if (clustered) rand_index(cluster_labels(fit), training$cluster) else NA,
    lpml = scores$lpml, prediction_error = scores$mspe
  )
}

table_3 <- function(name, prior_of, methods = NULL, sets = 15) {
  published <- utils::read.csv("tools/validate/partition-table-3.csv", comment.char = "#")
  if (!is.null(methods)) published <- published[published$method %in% methods, ]
  cases <- cases_of(shape = c("square", "irregular"), errors = c("normal", "mixture"), set = seq_len(sets))
  scores <- over_cases(name, cases, function(case) {
    sites <- four_clusters(case$shape, case$errors)
    for_each(seq_len(nrow(published)), function(i) {
      table_3_scores(published$method[i], published$mass[i], prior_of, sites[1:100, ], sites[101:200, ])
    })
  })
  ours <- summarise_by(scores, c("method", "mass"), function(own) {
    errors <- lapply(own[c("rand", "prediction_error")], standard_error)
    data.frame(t(colMeans(own[c("rand", "lpml", "prediction_error")])), se = errors)
  })
  data.frame(ours, published[-(1:2)])
}

list(
  grid = study_grid, scallops = study_scallops,
  four_clusters = function() table_3("four-clusters", article_prior),
  four_clusters_variants = function() {
    table_3("four-clusters-variants", variant_prior, c("boundary", "auxiliary", "double dipper"))
  }
)
