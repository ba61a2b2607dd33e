# Simulated indicators of twelve areas at some times.
timed_data <- function(times) {
  withr::local_seed(1)
  count <- 12 * length(times)
  data <- data.frame(id = 1:12, rnorm(12) + matrix(rnorm(3 * count, 0, 0.5), count))
  data$when <- times[rep(seq_along(times), each = 12)]
  data
}

timed_fit <- function(times, time = "when") {
  suppressWarnings(spatial_factor(
    ~ X1 + X2 + X3, timed_data(times), "id", field = NULL, time = time, chains = 1, iter = 30, warmup = 20,
    seed = 1
  ))
}

gaps_of <- function(times, time = "when") {
  suppressMessages(timed_fit(times, time))$time$gaps
}

in_new_york <- function(text) as.POSIXct(text, tz = "America/New_York")

test_that("months, quarters and days keep their gaps, however they are written", {
  skip_if_not_installed("zoo")
  writings <- list(
    c("2010/11", "2011/12", "2013/14"),
    c(201812, 201901, 201903), c("2018-12", "2019-01", "2019-03"), c("2018M12", "2019M1", "2019M03"),
    c("Dec 2018", "January 2019", "2019 Mar"), factor(c("12/2018", "1/2019", "3/2019")),
    zoo::as.yearmon(2018 + c(11, 12, 14) / 12), as.Date(c("2018-12-01", "2019-01-01", "2019-03-01")),
    as.Date(c("2018-12-31", "2019-01-31", "2019-03-31")),
    as.Date(c("2019-01-31", "2019-02-28", "2019-04-30")),
    in_new_york(c("2019-02-01", "2019-03-01", "2019-05-01")), c("2018 Q4", "2019Q1", "2019-q3"),
    c("Q4 2018", "Q1 2019", "Q3 2019"), zoo::as.yearqtr(c(2018.75, 2019, 2019.5)), c(20184, 20191, 20193),
    c(2018.4, 2019.1, 2019.3), c(20181231, 20190101, 20190103), c("2018-12-31", "2019-01-01", "2019-01-03"),
    in_new_york(c("2019-03-09", "2019-03-10", "2019-03-12")), in_new_york("2019-11-03") + 3600 * c(1, 2, 4),
    as.difftime(c(0, 1, 3), units = "weeks"), c("9", "10", "12"), c(2001, 2006, 2016),
    c(201011, 201112, 201314)
  )
  for (times in writings) expect_equal(gaps_of(times[c(2, 3, 1)]), c(1, 2), label = toString(times))
  expect_message(checked(timed_fit(writings[[2]])), "read as months.*time = I\\(\"when\"\\)")
  expect_equal(gaps_of(writings[[2]], I("when")), c(44.5, 1))
  expect_equal(gaps_of(as.Date(c("2019-01-01", "2019-01-11", "2019-02-01"))), c(1, 2.1))
  expect_equal(gaps_of(c(0.1 * 3, 0.4, 0.6)), c(1, 2))
})

test_that("times that cannot be read are shown, and the advice works", {
  expect_refusal(gaps_of(c("2019 Q1", "2019 Q2", "total")), "other text: total in rows 25, ")
  expect_refusal(gaps_of(c("2018", "2019", "all")), "numbers as text: \"all\" in")
  expect_refusal(gaps_of(c("01/02/2019", "01/03/2019")), "as.Date")
  expect_refusal(gaps_of(c(201851, 201852, 201901)), "weeks, whose numbers jump from 201852 to 201901")
  expect_equal(gaps_of(c(201851, 201852, 201901), ~ I(when)), c(1, 49))
})

test_that("date-times are matched by value, at midnight and in the hour that repeats", {
  times <- in_new_york("2019-11-03") + 3600 * 0:2
  fit <- timed_fit(times)
  plain <- timed_fit(1:3)
  expect_equal(predict(fit), predict(plain))
  expect_equal(fit$time$labels[2:3], paste("2019-11-03 01:00:00", c("EDT", "EST")))
  for (step in 1:3) {
    elsewhere <- structure(times[step], tzone = "Asia/Tokyo")
    expect_equal(
      predict(fit, data.frame(id = 4, when = elsewhere)), predict(plain, data.frame(id = 4, when = step))
    )
  }
  expect_equal(index_change(fit, "2019-11-03", times[3]), index_change(plain))
  expect_equal(index_change(fit, times[2], fit$time$labels[3]), index_change(plain, 2, 3))
  expect_refusal(index_change(fit, "2019-11-03 01:00:00"), "must be one of the times")
  expect_refusal(
    predict(fit, data.frame(id = 4, when = times[1] + 60)), "not fitted: 2019-11-03 00:01:00 in row 1"
  )
})

test_that("a month can be named in any way, and plots space the months truly", {
  skip_if_not_installed("zoo")
  fit <- suppressMessages(timed_fit(c(201812, 201901, 201903)))
  change <- index_change(timed_fit(c(1, 2, 4)), 2, 4)
  for (from in list(201901, "2019-01", "Jan 2019", as.Date("2019-01-01"))) {
    expect_equal(index_change(fit, from), change)
    expect_equal(
      predict(fit, data.frame(id = 1, when = from))$mean, predict(fit, timed_data(201901)[1, c(1, 5)])$mean
    )
  }
  months <- zoo::as.yearmon(2018 + c(11, 12, 14) / 12)
  expect_equal(index_change(fit, months[2]), change)
  expect_identical(area_index(timed_fit(months))$time[c(1, 13, 25)], months)
  expect_refusal(index_change(fit, "2019 Q1"), "one of the times 201812, 201901, 201903")
  paths <- ggplot2::ggplot_build(plot(fit, "paths"))
  expect_equal(unique(paths$data[[1]]$x), c(0, 1, 3))
  expect_equal(paths$layout$panel_params[[1]]$x$get_labels(), fit$time$labels)
})
