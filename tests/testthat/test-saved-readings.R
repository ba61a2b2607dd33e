# Written by the last release of format 3, from simulated data with school numbers that start again in each
# district, and with months as codes.
saved_readings <- readRDS(test_path("saved", "readings-3.rds"))

test_that("saved runs keep their pooled groups and their plain times", {
  for (saved in saved_readings) {
    expect_equal(predict(saved$fit, saved$data[c(1, 20), ]), saved$predictions)
    path <- withr::local_tempfile()
    saveRDS(saved$checkpoint, path)
    call <- saved$fit$call
    call[c("data", "checkpoint")] <- list(saved$data, path)
    expect_match(capture_messages(resumed <- suppressWarnings(eval(call))), "as when it began", all = FALSE)
    expect_equal(predict(resumed, saved$data[c(1, 20), ]), saved$predictions)
    expect_equal(resumed$groups$ids, saved$fit$groups$ids)
    expect_equal(resumed$time$gaps, saved$fit$time$gaps)
  }
})
