# Whether numbers that differ were meant to be the same.

# Such as 0.7 and 10 * 0.07. A difference leaves errors in proportion to the `size` of its terms.
same_but_for_arithmetic <- function(a, b, size = 0) {
  a == b | abs(a - b) < 1e-12 * pmax(size, pmin(abs(a), abs(b)))
}

# Also if one is the other written to a few digits, such as 2.3026 and log(10). Two short numbers are each
# meant as they are, and so is a whole number of under four digits.
same_but_for_rounding <- function(a, b, fewest_digits) {
  if (!is.finite(a) || !is.finite(b)) return(FALSE)
  if (abs(a - b) <= single_precision * abs(a)) return(TRUE)
  pair <- c(a, b)
  digits <- vapply(pair, function(value) match(TRUE, same_but_for_arithmetic(signif(value, 1:15), value)), 0)
  short <- pair[which.min(digits)]
  enough <- min(digits) >= if (short == round(short)) 4 else fewest_digits
  rounds <- same_but_for_arithmetic(signif(pair[which.max(digits)], min(digits)), short)
  enough && max(digits) > most_written_digits && rounds
}

most_written_digits <- 6

# Files from other programs often hold numbers to this relative precision.
single_precision <- 2^-23
