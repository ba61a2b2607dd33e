# A model's outcomes are continuous, but what is recorded of them may be whole numbers, or stop at limits.

# Whether each outcome has only whole numbers.
whole_outcomes <- function(fit) {
  apply(fit$outcomes, 2, function(values) all(same_but_for_arithmetic(values, round(values)), na.rm = TRUE))
}

# Turns inclusive bounds on recorded values into bounds on the model's. Both are named by outcome.
model_bounds <- function(fit, lower, upper) {
  whole <- whole_outcomes(fit)
  bounds <- vapply(names(lower), FUN.VALUE = c(0, 0), function(name) {
    limits <- outcome_limits(fit, name)
    ends <- at_limits(c(lower[[name]], upper[[name]]), fit, name)
    if (whole[[name]]) {
      inner <- c(ceiling(ends[1]), floor(ends[2]))
      ends <- ifelse(same_but_for_arithmetic(ends, round(ends)), round(ends), inner)
    }
    if (ends[1] > min(limits[2], ends[2]) || ends[2] < limits[1]) return(c(0, 0))
    open <- c(ends[1] <= limits[1], ends[2] >= limits[2])
    ifelse(open, c(-Inf, Inf), if (whole[[name]]) cut_above(ends - 1:0, limits) else ends)
  })
  list(lower = bounds[1, ], upper = bounds[2, ])
}

# Where the model's values pass from a whole number to the next. Rows at a limit were fitted as lying beyond it,
# which leaves half a step beside it that no row stands for. Its two neighbours share that.
cut_above <- function(wholes, limits) {
  wholes + 0.5 + 0.25 * ((wholes + 1 == limits[2]) - (wholes == limits[1]))
}

# What would be recorded of some of the model's values of a whole-numbered outcome.
as_recorded <- function(values, name, fit) {
  below <- floor(values)
  below + (values >= cut_above(below, outcome_limits(fit, name)))
}
