# Simulated pupils in schools in districts, with a second grouping that crosses both.
school_data <- function(gap = 0) {
  withr::with_seed(1, {
    data <- data.frame(school = rep(1:24, each = 8), marker = rep_len(1:7, 192), x = rnorm(192))
    data$district <- (data$school - 1) %/% 3 + 1
    upper <- runif(192) < plogis(rnorm(24, 0, 0.7)[data$school])
    effects <- rnorm(24, 0, 0.5)[data$school] + rnorm(8, 0, 0.5)[data$district]
    transform(data, y = data$x + gap * upper + effects + rnorm(192, 0, 0.7))
  })
}
