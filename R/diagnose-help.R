#' Can I trust this fit?
#'
#' What the checks at the end of a fit mean, and what to do about each warning.
#'
#' @section Chains, R-hat and ESS:
#' A fit is a large sample of plausible values for every parameter, called *draws*. They come from four
#' *chains*: random walks that start in different places. A chain's first steps, the *warm-up*, are thrown
#' away. Two numbers say whether the rest can be believed.
#'
#' * *R-hat* compares the chains with each other. It is 1 if they have all explored the same values, and
#'   higher if each is still in a place of its own. Every parameter must reach 1.01 or less.
#' * The *effective sample size* (ESS) is how many independent draws the chains are worth, since each step
#'   resembles the last. Every parameter must reach 400. Its mean is then good to a twentieth of its standard
#'   deviation.
#'
#' By default the chains run until both hold, and `print()` then says "Converged". That means that the
#' computation is right for your model. It does not mean that the model is right for your data; for that,
#' see the warnings below and [predictive_check()].
#'
#' If a fit was slow, `summary(fit, kernels = TRUE)` shows which part of the model took the work;
#' see [kernels].
#'
#' @section Modes:
#' Sometimes two quite different answers both explain the data, such as two ways to divide people into groups.
#' Each is a *mode*. A chain seldom crosses from one to another, so the fit samples each by itself, weighs
#' them, and says how they differ. See [posterior_modes()].
#'
#' @section Warnings about the chains:
#' Each warning's class is `spatlatent_` and its name here, so you can catch or silence one kind.
#'
#' | name | what it means | what to do |
#' | --- | --- | --- |
#' | `unconverged` | R-hat or ESS fell short | [extend()] the fit, or simplify it if the warning says so |
#' | `divergences` | over 1% of steps failed, so draws may miss a part | raise `warmup`, or simplify |
#' | `unsound` | an earlier version made the fit by a wrong method | [extend()] it |
#' | `integration` | the likelihood is only approximate | follow the warning; see [factor_mixture()] |
#' | `reference` | `tau2` is only approximate | use fewer components, or do not report `tau2` |
#'
#' @section Warnings that the model does not suit the data:
#' | name | what it means | what to do |
#' | --- | --- | --- |
#' | `empty` | a component has almost no rows, or all are in use | change `components` |
#' | `few_rows` | areas have too few rows to hold groups | drop the field, or fit one component |
#' | `tied_value` | a group sits on one value, such as a top score | give `limits`, or use an ordered item |
#' | `confounded_field` | two variances cannot be told apart | drop the field or the `groups` |
#' | `dominant_indicator` | one indicator has become the index | check that all measure one thing |
#' | `unexplained_indicators` | the indicators measure several things | drop some, or add a factor |
#' | `drifting_indicator` | one indicator moved over time without the others | check its definition |
#' | `ordered_misfit` | answers do not follow their order | check the order, or make the item nominal |
#' | `local_dependence` | two items go together beyond the model | see [bivariate_residuals()] |
#' | `near_copies` | two columns repeat each other, and dominate | keep one of them |
#' | `size_misfit` | errors do not shrink as `size` assumes | give counts or margins instead |
#' | `circular` | an outcome also measures the latent variable | leave it out of the first fit |
#' | `sharp_outcome` | an outcome tells the trait far better than the items | make it an item |
#' | `cluster_count` | a fixed `mass` chose the number of clusters | give `mass = NULL`, or use regions |
#' | `sticks` | the limit on the clusters was reached | raise `sticks` |
#' | `bounded` | a published prior is too tight for your units | use the default `prior` |
#' | `few_units` | a survey has too few sampling units | fit a smaller model |
#' | `unit_effects` | sampling units' differences count as the areas' | see [survey_designs] |
#' | `unreliable_criteria` | a few rows sway WAIC or LOO | compare by [cross_validate()] |
#'
#' @section Warnings about the input and the run:
#' `print()` repeats those about the input. A code that cannot be meant, such as -999, is an error.
#'
#' | name | what it means | what to do |
#' | --- | --- | --- |
#' | `missing_code` | a repeated value lies far from the rest | make a code `NA`; if it is meant, use `I()` |
#' | `doubtful_answers` | a level may mean "no answer" | list it in `non_answers` |
#' | `separation` | a covariate predicts an outcome perfectly | trust only its sign; see [counts] |
#' | `suppressed` | small counts seem withheld, and are `NA` | give `limits`; see [counts] |
#' | `row_names` | rows may be matched to the wrong areas | give ids to [area_graph()] |
#' | `checkpoint` | the checkpoint could not be written | free some disk; the run goes on |
#' | `multicore` | Java cannot run in forked workers | use `future::multisession` |
#' | `failed` | some of many fits ended in an error | print the result to see why |
#'
#' @seealso `vignette("trusting-a-fit")` for worked examples, and [sampling] for the arguments that control
#'   the chains.
#' @name diagnostics
NULL
