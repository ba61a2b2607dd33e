# Shared code reaches a model through these generics. A default that is not here is beside its caller.

# What every model supplies ---------------------------------------------------------------------------------

# The engine's arrays for some fitted rows, counted in the fit's order; by default all.
data_arrays <- function(fit, rows) UseMethod("data_arrays")

# Those for the priors, and any others that do not depend on the rows.
prior_arrays <- function(fit) UseMethod("prior_arrays")

# What is too costly to redo at each print(). A finished fit keeps it as `measurements`.
measure_fit <- function(fit) UseMethod("measure_fit")

# What should worry the user; see fit_concerns().
model_concerns <- function(fit) UseMethod("model_concerns")

# A title, then lines named by their labels.
describe_model <- function(fit) UseMethod("describe_model")

print_estimates <- function(fit) UseMethod("print_estimates")

# By base name, what prior_words() cannot tell from the prior alone.
own_prior_words <- function(fit) UseMethod("own_prior_words")

# Its own types of plot, as a named list of functions of the fit.
model_plots <- function(fit) UseMethod("model_plots")

# The base names that coef() reports.
coefficient_bases <- function(fit) UseMethod("coefficient_bases")

# See answer_query().
prediction_plan <- function(fit, newdata, query) UseMethod("prediction_plan")

# Running and judging ---------------------------------------------------------------------------------------

# The fit with the engine's draws, their arbitrary labels made to agree.
align_draws <- function(fit, draws) UseMethod("align_draws")
#' @export
align_draws.spatlatent_fit <- function(fit, draws) replace_draws(fit, draws)

# The judged fit with its final draws, which allow for what the chains leave out.
adjusted_draws <- function(fit) UseMethod("adjusted_draws")
#' @export
adjusted_draws.spatlatent_fit <- function(fit) with_stretched_draws(fit)

# Whether align_draws() needs none of the variables by area or site.
aligns_without_maps <- function(fit) UseMethod("aligns_without_maps")
#' @export
aligns_without_maps.spatlatent_fit <- function(fit) FALSE

# At least how many numbers each chain holds in the heap, beyond its draw.
chain_numbers <- function(fit) UseMethod("chain_numbers")
#' @export
chain_numbers.spatlatent_fit <- function(fit) 0

# Those that its checks need and that are slow to load, which R does during warm-up.
slow_packages <- function(fit) UseMethod("slow_packages")
#' @export
slow_packages.spatlatent_fit <- function(fit) character()

# See map_agreement().
compared_memberships <- function(fit, draws) UseMethod("compared_memberships")
#' @export
compared_memberships.spatlatent_fit <- function(fit, draws) NULL

# Whether the engine can tell its modes apart, so that each can have a run of its own.
has_modes <- function(fit) UseMethod("has_modes")
#' @export
has_modes.spatlatent_fit <- function(fit) !fit$spec$priorOnly

# Sets of variables' names. The signs of each set can all change, and leave the model as it is.
mirrored_sets <- function(fit) UseMethod("mirrored_sets")
#' @export
mirrored_sets.spatlatent_fit <- function(fit) list()

# The names of those that could keep the chains apart; see stuck_advice().
items_with_rare_levels <- function(fit) UseMethod("items_with_rare_levels")
#' @export
items_with_rare_levels.spatlatent_fit <- function(fit) NULL

# Results by row --------------------------------------------------------------------------------------------

# Whether a row's results need all the other rows, so that data_arrays() takes no subset.
has_linked_rows <- function(fit) UseMethod("has_linked_rows")
#' @export
has_linked_rows.spatlatent_fit <- function(fit) FALSE

# Whether it gives the whole distribution of a new row's outcomes, and can condition on some of them.
has_predictive_density <- function(fit) UseMethod("has_predictive_density")
#' @export
has_predictive_density.spatlatent_fit <- function(fit) FALSE

# Whether it can condition on each row's own label in criteria(), and own outcomes in predict().
has_conditional_rows <- function(fit) UseMethod("has_conditional_rows")
#' @export
has_conditional_rows.spatlatent_fit <- function(fit) FALSE

most_row_draws <- function(fit) UseMethod("most_row_draws")
#' @export
most_row_draws.spatlatent_fit <- function(fit) max(2000, 4e6 %/% length(fit$rows))

# The same for its criteria. A long run has many draws because they are much alike.
most_criteria_draws <- function(fit) UseMethod("most_criteria_draws")
#' @export
most_criteria_draws.spatlatent_fit <- function(fit) max(1000, 2e6 %/% length(fit$rows))

# See with_new_rows().
with_rows_from <- function(fit, table) UseMethod("with_rows_from")
#' @export
with_rows_from.spatlatent_fit <- function(fit, table) {
  stop_spatlatent("`newdata` is for fits from factor_mixture(), not ", fit$model, "().")
}

# Residuals on a scale on which areas can be mapped and compared.
comparable_residuals <- function(fit) UseMethod("comparable_residuals")

has_clusters <- function(fit) UseMethod("has_clusters")
#' @export
has_clusters.spatlatent_fit <- function(fit) TRUE

row_labels <- function(fit, method) UseMethod("row_labels")

row_probabilities <- function(fit, method) UseMethod("row_probabilities")

row_similarity <- function(fit, rows) UseMethod("row_similarity")

# Places ----------------------------------------------------------------------------------------------------

# The places' `ids`, each fitted row's place in `of_row`, and planar `points` if the model has them.
row_places <- function(fit) UseMethod("row_places")

# The place of each row of the data, in a fit without `area`.
data_places <- function(fit) UseMethod("data_places")

# Maps a diverging value for each of row_places().
plot_places <- function(fit, values, legend, map) UseMethod("plot_places")

# Criteria and checks ---------------------------------------------------------------------------------------

# A data frame of one row, beyond the common criteria.
own_criteria <- function(fit, k) UseMethod("own_criteria")
#' @export
own_criteria.spatlatent_fit <- function(fit, k) NULL

has_bic <- function(fit) UseMethod("has_bic")
#' @export
has_bic.spatlatent_fit <- function(fit) FALSE

# See run_fold().
with_fewer_rows <- function(fit, kept) UseMethod("with_fewer_rows")
#' @export
with_fewer_rows.spatlatent_fit <- function(fit, kept) with_rows_of(fit, kept)

held_out_density <- function(trained, whole, held) UseMethod("held_out_density")

# One of the engine's replicates, with a column for each of the fit's outcomes.
decoded_outcomes <- function(fit, replicate) UseMethod("decoded_outcomes")
#' @export
decoded_outcomes.spatlatent_fit <- function(fit, replicate) replicate

# See data_replicates().
new_replicates <- function(fit, newdata, chosen) UseMethod("new_replicates")

# A replicate as simulate() gives it, from rows in the order of the data.
replicated_data <- function(fit, replicate) UseMethod("replicated_data")

# The defaults of predictive_check(), or NULL for all.
usual_statistics <- function(fit) UseMethod("usual_statistics")
#' @export
usual_statistics.spatlatent_fit <- function(fit) NULL
