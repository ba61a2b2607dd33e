# A model's outcomes are continuous, but what is recorded of them may be whole numbers, or stop at limits.

# Whether each outcome has only whole numbers.
whole_outcomes <- function(fit) {
  whole <- apply(fit$outcomes, 2, function(own) all(same_but_for_arithmetic(own, round(own)), na.rm = TRUE))
  # A known error takes in any rounding.
  replace(whole, which(fit$observation$argument %in% c("se", "moe")), FALSE)
}

# Converts a whole-numbered outcome `to_steps` and back `from_steps`. A step is 1, unless all the values are
# further apart, as grades of 0, 2 and 4 are.
whole_scale <- function(fit, name) {
  values <- sort(unique(round(fit$outcomes[, name])))
  step <- max(1, Reduce(greatest_divisor, unique(diff(values)), 0))
  list(to_steps = function(x) (x - values[1]) / step, from_steps = function(steps) values[1] + step * steps)
}

exactly_whole <- function(values) {
  ifelse(same_but_for_arithmetic(values, round(values), 1), round(values), values)
}

greatest_divisor <- function(a, b) {
  if (b == 0) a else greatest_divisor(b, a %% b)
}

# Turns inclusive bounds on recorded values into bounds on the model's. Both are named by outcome.
model_bounds <- function(fit, lower, upper) {
  whole <- whole_outcomes(fit)
  bounds <- vapply(names(lower), FUN.VALUE = c(0, 0), function(name) {
    if (is_discrete(fit)[match(name, names(whole))]) {
      return(discrete_bounds(fit, name, c(lower[[name]], upper[[name]])))
    }
    limits <- outcome_limits(fit, name)
    ends <- cuts <- at_limits(c(lower[[name]], upper[[name]]), fit, name)
    if (whole[[name]]) {
      scale <- whole_scale(fit, name)
      limits <- exactly_whole(limits)
      steps <- scale$to_steps(exactly_whole(ends))
      steps <- c(ceiling(steps[1]), floor(steps[2]))
      ends <- scale$from_steps(steps)
      cuts <- scale$from_steps(cut_above(steps - 1:0, scale$to_steps(limits)))
    }
    if (ends[1] > min(limits[2], ends[2]) || ends[2] < limits[1]) return(c(0, 0))
    ifelse(c(ends[1] <= limits[1], ends[2] >= limits[2]), c(-Inf, Inf), cuts)
  })
  list(lower = bounds[1, ], upper = bounds[2, ])
}

# Where the model's values pass from one step to the next. Rows at a limit were fitted as lying beyond it,
# which leaves half a step beside it that no row stands for. Its two neighbours share that.
cut_above <- function(steps, limits) {
  steps + 0.5 + 0.25 * ((steps + 1 == limits[2]) - (steps == limits[1]))
}

# Gives what would be recorded of the model's values of a whole-numbered outcome.
recorder_of <- function(name, fit) {
  scale <- whole_scale(fit, name)
  limits <- scale$to_steps(exactly_whole(outcome_limits(fit, name)))
  function(values) {
    steps <- scale$to_steps(values)
    scale$from_steps(floor(steps) + (steps >= cut_above(floor(steps), limits)))
  }
}
