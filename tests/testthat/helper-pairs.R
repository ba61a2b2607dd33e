# Fits a model with every pair of its features, and uses each fit.
# * features: by name, the arguments that each adds to `base`. Two that set one argument are alternatives.
# * refused: for a pair that has no meaning, named as "one + other", a pattern for the reason in its error.
expect_all_pairs <- function(model, base, features, refused = character()) {
  pairs <- utils::combn(names(features), 2, simplify = FALSE)
  pairs <- Filter(function(pair) !anyDuplicated(unlist(lapply(features[pair], names))), pairs)
  names(pairs) <- vapply(pairs, paste, "", collapse = " + ")
  expect_equal(setdiff(as.character(names(refused)), names(pairs)), character())
  for (name in names(pairs)) {
    added <- do.call(c, unname(features[pairs[[name]]]))
    arguments <- c(base[setdiff(names(base), names(added))], added)
    outcome <- tryCatch(use_briefly(model, arguments), error = conditionMessage)
    expect_match(outcome, if (name %in% names(refused)) refused[[name]] else "^works$", label = name)
  }
}

use_briefly <- function(model, arguments) {
  suppressMessages(suppressWarnings(classes = "spatlatent_warning", {
    fit <- do.call(model, c(arguments, chains = 1, iter = 24, warmup = 12, seed = 1, cores = 1))
    utils::capture.output(print(fit))
    results <- list(
      summary = summary(fit)$mean, criteria = criteria(fit)$waic,
      predictions = predict(fit, fit$data[fit$rows[1:2], , drop = FALSE])$mean,
      replicates = data.matrix(as.data.frame(simulate(fit, seed = 1)$sim_1))[fit$rows[1], ]
    )
  }))
  broken <- names(results)[!vapply(results, function(values) all(is.finite(values)), NA)]
  if (length(broken) == 0) "works" else paste("not finite:", toString(broken))
}
