#' A later outcome, regressed on an index, a trait or the components
#'
#' Answers questions such as "how much does mortality rise with deprivation?" or "which class has the most
#' diabetes?". The latent variable of an earlier fit is known only roughly. A regression on its estimates, on
#' its draws or on the likeliest labels can therefore give a slope that is too small, or a covariate that
#' takes its credit. This one allows for that, and the outcome cannot change what the index or a class means.
#'
#' @section The latent variable:
#' | `fit` is from | in `formula`, write | a coefficient is |
#' | --- | --- | --- |
#' | [spatial_factor()], with one factor | `index` | per standard deviation over the fitted areas |
#' | [factor_mixture()], with one component and one factor | `trait` | per standard deviation |
#' | [factor_mixture()] or [spatial_mixture()], with several components | `component` | against component 1 |
#'
#' It may interact with covariates, as in `index * sex`. An index or a trait must enter in a straight line.
#' `print(fit)` says which way it runs.
#'
#' For an index, `data` has the fit's `area` column, and may have many rows for an area, such as age groups or
#' people. Give those a `field`, even [field_iid()], for whatever else an area's rows share. If the fit has
#' times, the rows must be of one of them. Otherwise `data` holds the rows that were fitted, in any order, or
#' for a survey any rows with its items. They keep the fit's sampling design, unless you give another.
#'
#' @section Model:
#' The first fit supplies each row's or area's evidence about its latent value. The value is then estimated
#' again from that evidence, the outcome and the covariates. So the latent variable has a regression of its
#' own on the same covariates, which is what lets a confounder be told from it. This is the two-step estimator
#' of Bakk and Kuha (2018). As they do, it carries the first fit's uncertainty over to first order: each draw
#' is moved as far as one of 200 draws of the first fit would move the estimates.
#'
#' The parameters are `beta[outcome,term]`, `Sigma`, and any field's `Lambda`, `xi` or `decay` and `phi`, with
#' the priors and meanings that they have in [spatial_mixture()] and for [counts]. Those of the latent
#' variable's own regression begin with `latent_`; [prior_table()] lists their priors. An index keeps its kind
#' of field there, and a trait or the components get the outcome's.
#'
#' The outcome is taken to depend on the indicators or items only through the latent variable. That fails if
#' it is one of them, or nearly a copy of one. A counted indicator's evidence is a close normal approximation.
#'
#' @section Results:
#' `print()` gives the coefficients and any odds or rate ratios, and so does `tidy(exponentiate = TRUE)`. With
#' components, it and [component_summary()] give each one's mean outcome and their differences, as if every
#' row were in that component with its own covariates.
#'
#' `predict()` takes `newdata` with a column for the latent variable, and all of [averages]. Without
#' `newdata`, it and `fitted()` use what the first fit says of each row. Criteria compare the outcome's
#' predictions. `plot()` has the types `"response"`, for the mean outcome by latent value, and with areas
#' `"effects"` and `"residuals"`.
#'
#' @param fit The first fit.
#' @param formula One outcome, and its covariates with the latent variable. It may have an `offset()`.
#' @param data A data frame, or a [survey design][survey_designs].
#' @param family `"normal"`, `"poisson"` or `"binomial"`, as for [counts]. A logical or two-level outcome is
#'   binomial without being told.
#' @param field The kind of [area effects][fields] on the outcome, or `NULL` for none.
#' @param area,graph,coords The areas of that field, as in [spatial_mixture()]; by default those of `fit`. An
#'   index always has its own.
#' @param totals,exposures The column of a count's totals or exposures.
#' @param prior `NULL`, or a named list that overrides the priors of the outcome's own parameters.
#' @inheritParams spatial_mixture
#' @inheritParams sampling
#' @inheritParams survey_designs
#' @return A fit of class `c("spatlatent_outcome", "spatlatent_fit")`.
#' @references Bakk, Z. and Kuha, J. (2018). Two-step estimation of models between latent classes and external
#'   variables. *Psychometrika*, 83, 871-892.
#' @examples
#' index <- spatial_factor(~ crowded + unemployed + no_car, census, "district", districts, seed = 1)
#' outcome_regression(index, renting ~ index, census, seed = 1)
#' @export
outcome_regression <- function(fit, formula, data, family = NULL, field = NULL, ..., area = NULL,
                               graph = NULL, coords = NULL, totals = NULL, exposures = NULL, weights = NULL,
                               psu = NULL, strata = NULL, prior = NULL, chains = 4, iter = NULL,
                               warmup = NULL, thin = 1,
                               seed = NULL, cores = getOption("mc.cores", 2), init = NULL,
                               progress = interactive(), checkpoint = NULL) {
  check_no_dots(...)
  call <- match.call()
  # do.call() would put the whole first fit in the call.
  if (inherits(call$fit, "spatlatent_fit")) call$fit <- quote(fit)
  job <- check_call(environment(), call, check_outcome_call)
  run_chains(job$fit, job$control, job$init)
}

check_outcome_call <- function(given) {
  first <- check_first_fit(given$fit)
  check_formula(given$formula, "formula", sides = 2)
  check_family(given$family, shapes = FALSE)
  if (identical(given$prior, "published")) stop_argument("prior", "NULL or a named list", given$prior)
  sample <- read_sampling(given)
  latent <- new_latent(first, given$formula, sample$table)
  fit <- outcome_data(given, sample, latent)
  if (is_measured(fit)) fit <- with_error_family(fit)
  if (has_row_errors(fit)) warn_if_effects_are_errors(fit$spec$field, fit$areas, "Lambda")
  warn_of_separation(fit)
  fit$least_squares <- regression_least_squares(fit)
  fit$edge_unit <- edge_unit(fit$graph, given$prior)
  fit$prior <- mixture_prior(given$prior, fit)
  fit <- with_latent(with_model(fit, "outcome_regression", "spatlatent_outcome"), latent)
  list(fit = with_outcome_variables(fit), init = given$init)
}

with_model <- function(fit, model, class) {
  structure(replace(fit, "model", model), class = c(class, "spatlatent_fit"))
}

with_outcome_variables <- function(fit) {
  fit$variables <- without_unit_variances(fit = fit, engine_variables(fit, rows = 1, list(
    outcome = colnames(fit$outcomes), term = colnames(fit$regressors$means$matrix),
    latent_term = colnames(fit$latent$regressors), area = fit$ids
  )))
  fit$base_order <- c(
    "beta", "Sigma", "Lambda", "xi", "decay", "latent_beta", "latent_sd", "latent_Lambda", "latent_xi",
    "latent_decay"
  )
  fit
}

#' @export
describe_model.spatlatent_outcome <- function(fit) {
  first <- fit$latent$first
  c(
    paste(
      "Regression of an outcome on",
      c(index = "an index", trait = "a trait", component = "components")[[fit$latent$name]]
    ),
    Means = paste0(deparse1(fit$formula), "; ", describe_field(fit$spec$field)),
    Family = describe_outcomes(fit),
    Latent = paste0(
      "from ", first$model, "() of ",
      list_values(names(first$items) %||% colnames(first$outcomes), quote = "", most = 5)
    ),
    Scale = fit$latent$meaning
  )
}

#' @export
print_estimates.spatlatent_outcome <- function(fit) {
  rows <- variable_rows(fit, "beta")
  table <- as.matrix(summarise_rows(draws_at(fit), 0.95, rows)[c("mean", "lower", "upper")])
  rownames(table) <- colnames(fit$regressors$means$matrix)
  print_table(
    paste0("Coefficients of the ", linear_noun(fit, colnames(fit$outcomes)), ", with 95% intervals:"),
    table, most = 20
  )
  print_ratios(fit)
  if (fit$latent$name != "component") return(invisible())
  means <- component_outcomes(fit, 0.95)
  less <- ifelse(is.na(means$other_component), "", paste(" -", means$other_component))
  labels <- paste0(means$component, less)
  title <- paste0("\nEach component's ", mean_noun(fit, colnames(fit$outcomes)), ", and their differences:")
  print_table(title, `rownames<-`(as.matrix(means[c("mean", "lower", "upper")]), labels), most = 15)
}
