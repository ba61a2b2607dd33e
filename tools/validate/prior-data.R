# For each model: priors of the default families, but with constants that do not depend on the data; a draw
# from them in plain R; and the quantities to rank. Each function gives a `fit`, the `truth` by parameter
# name, and `quantities` of such a vector.

lattice <- area_graph(spdep::cell2nb(4, 4, type = "queen"))

inverse_gamma <- function(count, shape, rate) {
  1 / stats::rgamma(count, shape, rate)
}

inverse_wishart <- function(df, scale) {
  solve(stats::rWishart(1, df, solve(scale))[, , 1])
}

# An inverse Wishart whose scale is a floor plus exponentials. The floor tilts them, hence the rejection.
huang_wand <- function(df, means, floor = 0) {
  repeat {
    scales <- stats::rexp(length(means), 1 / means)
    if (stats::runif(1) < prod(scales / (scales + floor))^(df / 2)) break
  }
  inverse_wishart(df, diag(scales + floor, length(means)))
}

named <- function(values, ...) {
  stats::setNames(as.vector(values), paste0(...))
}

# Labels are arbitrary, so the two components' values are ranked as their sum and their distance.
either_order <- function(values, first, second = sub("[1,", "[2,", first, fixed = TRUE)) {
  c(
    named(values[first] + values[second], "sum ", sub("[1,", "[k,", first, fixed = TRUE)),
    named(abs(values[first] - values[second]), "gap ", sub("[1,", "[k,", first, fixed = TRUE))
  )
}

prior_mixture <- function(...) {
  prior <- list(
    beta = list(mean = 0, variance = c(4, 1)), Sigma = list(df = 4, scale = 2, floor = 0.1),
    Lambda = list(df = 3, scale = 0.5, floor = 0), gamma = list(mean = 0, variance = 0.25),
    tau2 = list(shape = 3, rate = 1)
  )
  twice <- function(draw) list(draw(), draw())
  drawn <- list(
    beta = twice(function() cbind(u = stats::rnorm(2, 0, 2:1), v = stats::rnorm(2, 0, 2:1))),
    Sigma = twice(function() huang_wand(4, c(2, 2), 0.1)),
    Lambda = twice(function() huang_wand(3, c(0.5, 0.5))),
    gamma = list(stats::rnorm(2, 0, 0.5)), tau2 = inverse_gamma(1, 3, 1)
  )
  rows <- data.frame(area = rep(lattice$ids, each = 10), x = stats::rnorm(160))
  data <- simulate_spatial_mixture(~x, rows, "area", lattice, drawn)
  component <- function(k) {
    c(
      named(drawn$beta[[k]][, "u"], "beta[", k, c(",u,(Intercept)]", ",u,x]")),
      named(drawn$Sigma[[k]][1, 2], "Sigma[", k, ",u,v]"),
      named(drawn$Lambda[[k]][2, 2], "Lambda[", k, ",v,v]"),
      named(attr(data, "truth")$phi[[k]][1, 1], "phi[", k, ",u,", lattice$ids[1], "]")
    )
  }
  list(
    fit = spatial_mixture(cbind(u, v) ~ x, data, "area", lattice, prior = prior, ...),
    truth = c(component(1), component(2), `gamma[2,x]` = drawn$gamma[[1]][2], `tau2[2]` = drawn$tau2),
    quantities = function(values) {
      c(
        either_order(values, names(component(1))), `|gamma[2,x]|` = abs(values[["gamma[2,x]"]]),
        values["tau2[2]"]
      )
    }
  )
}

prior_factor <- function(...) {
  prior <- list(
    beta = list(mean = 0, variance = 1), lambda = list(variance = 1), sigma2 = list(shape = 3, rate = 1),
    omega = list(lower = 0, upper = 0.999)
  )
  lambda <- named(stats::rnorm(3), c("a", "b", "c"))
  drawn <- list(
    lambda = lambda, beta = stats::rnorm(3), sigma2 = inverse_gamma(3, 3, 1),
    omega = stats::runif(1, 0, 0.999)
  )
  areas <- data.frame(area = districts$ids, size = stats::runif(length(districts$ids), 0.5, 2))
  data <- simulate_spatial_factor(areas, "area", districts, size = "size", parameters = drawn)
  list(
    fit = spatial_factor(~ a + b + c, data, "area", districts, size = "size", prior = prior, ...),
    truth = c(
      named(drawn$beta[1:2], "beta[", c("a", "b"), ",(Intercept)]"),
      named(drawn$lambda, "lambda[", names(lambda), ",1]"),
      named(drawn$sigma2, "sigma2[", names(lambda), "]"),
      `omega[1]` = drawn$omega,
      named(attr(data, "truth")$index[c(1, 25, 52)], "index[", districts$ids[c(1, 25, 52)], ",1]")
    ),
    # The index's sign is arbitrary, so the truth and every draw take it from the first loading.
    quantities = function(values) {
      values * ifelse(grepl("^(lambda|index)", names(values)), sign(values[["lambda[a,1]"]]), 1)
    }
  )
}

prior_partition <- function(...) {
  normal <- list(mean = 0, variance = 1)
  prior <- list(
    beta = normal, mu0 = normal, `T` = list(df = 6, scale = 12),
    Sigma = list(df = 2, scale = 0.2, floor = 0.02)
  )
  drawn <- list(
    mu0 = cbind(z = stats::rnorm(1)), beta = stats::rnorm(1), `T` = inverse_gamma(1, 3, 6),
    Sigma = drop(huang_wand(2, 0.2, 0.02))
  )
  sites <- data.frame(x = stats::runif(40), y = stats::runif(40), w = stats::rnorm(40))
  data <- simulate_spatial_partition(~w, sites, parameters = drawn)
  truth <- attr(data, "truth")
  labels <- paste0("cluster[", 1:40, "]")
  list(
    fit = spatial_partition(z ~ w, data, partition = cohesion_double_dipper(), prior = prior, ...),
    truth = c(
      named(drawn, c("mu0[z,(Intercept)]", "beta[z,w]", "T[z,(Intercept),z,(Intercept)]", "Sigma[z,z]")),
      n_clusters = max(truth$cluster),
      named(truth$effects[truth$cluster[1:2]], "effect[z,(Intercept),", 1:2, "]"),
      named(truth$cluster, labels), recursive = TRUE
    ),
    quantities = function(values) {
      sizes <- table(values[labels])
      c(
        values[!names(values) %in% labels], `largest cluster` = max(sizes), singletons = sum(sizes == 1),
        `size of site 1's` = sum(values[labels] == values[labels[1]])
      )
    }
  )
}

prior_survey <- function(...) {
  sharpness <- c(rep(2.5^2, 6), 1)
  prior <- list(
    mu = list(mean = 0, variance = 1, sharp_variance = sharpness),
    lambda = list(variance = 0.5, sharp_variance = 0.5 * sharpness), threshold = list(rate = 1),
    pi = list(concentration = 3), sigma2 = list(shape = 2, rate = 1, floor = 0.05)
  )
  flag <- factor(c("no", "yes"))
  items <- list(a = flag, b = flag, c = flag, grade = ordered(1:3), kind = factor(1:3), size = 0)
  dims <- c("a", "b", "c", "grade", "kind:2", "kind:3", "size")
  # Keeping only data sets that show every level conditions on the data, which leaves the ranks uniform.
  repeat {
    widths <- sqrt(sharpness)^stats::rbinom(6, 1, 0.5)[c(1:5, 5, 6)]
    drawn <- list(
      mu = matrix(stats::rnorm(14, 0, widths), 7),
      lambda = replicate(2, stats::rnorm(7, 0, sqrt(0.5) * widths), simplify = FALSE),
      threshold = list(grade = stats::rexp(1)), sigma2 = drop(huang_wand(4, 2, 0.1)), pi = stats::rgamma(2, 3)
    )
    data <- simulate_factor_mixture(items, 120, drawn)
    if (all(unlist(lapply(data[1:5], table)) > 0)) break
  }
  list(
    fit = factor_mixture(~., data, components = 2, prior = prior, ...),
    truth = c(
      named(drawn$mu, "mu[", rep(1:2, each = 7), ",", dims, "]"), `pi[1]` = drawn$pi[1] / sum(drawn$pi),
      named(unlist(drawn$lambda), "lambda[", rep(1:2, each = 7), ",", dims, ",1]"),
      `threshold[grade,2]` = drawn$threshold$grade, `sigma2[size]` = drawn$sigma2
    ),
    quantities = function(values) {
      loadings <- function(dim) values[paste0("lambda[", 1:2, ",", dim, ",1]")]
      c(
        either_order(values, c("mu[1,a]", "mu[1,kind:2]", "mu[1,size]")),
        `larger share` = max(values[["pi[1]"]], 1 - values[["pi[1]"]]),
        `sum lambda[a] lambda[grade]` = sum(loadings("a") * loadings("grade")),
        `sum lambda[kind:3]^2` = sum(loadings("kind:3")^2), `sum lambda[size]^2` = sum(loadings("size")^2),
        values[c("threshold[grade,2]", "sigma2[size]")]
      )
    }
  )
}
