#' A fit's chains, for coda and posterior
#'
#' Gives a fit's draws, its sample of plausible values of each parameter, in the formats of other packages.
#' They are on the data's scale, and a component has the same number in every draw. The default variables
#' include none that is constant or that follows from the others; for coda, nor a count that is constant in
#' the later half of the chains, which is all that `coda::gelman.diag()` may use.
#'
#' If your labels hold commas or brackets, call `posterior::as_draws_rvars()` on the fit itself, since it
#' cannot tell them from indices in draws of another format.
#'
#' @param x A fit.
#' @param variables Names of whole families of parameters, such as `c("beta", "phi")`, or of single ones,
#'   such as `"tau2[2]"`. By default the parameters in `summary()`.
#' @param ... Must be empty.
#' @return An `mcmc.list`; a `draws` object in the format asked for; an array of iterations by chains by
#'   variables; or a matrix or data frame of draws by variables.
#' @examples
#' fit <- spatial_mixture(
#'   eruptions ~ waiting, faithful, components = 1, field = NULL, chains = 2, seed = 1
#' )
#' coda::gelman.diag(coda::as.mcmc.list(fit))
#' posterior::as_draws(fit, variables = "beta")
#' @name draws
NULL

# Iterations by chains by variables. By default, a count is left out if it is constant in the `judged` draws.
chain_array <- function(fit, variables, judged = seq_len(draw_count(fit))) {
  rows <- select_variables(fit, variables)
  if (is.null(variables)) {
    rows <- rows[!is_certain(fit, rows, judged)]
    # The last of the weights follows from the others.
    rows <- setdiff(rows, utils::tail(rows[fit$variables$base[rows] == "pi"], 1))
  }
  array(
    t(draws_at(fit, rows)),
    c(draws_per_chain(fit), fit$control$chains, length(rows)),
    list(NULL, NULL, fit$variables$name[rows])
  )
}

#' @rdname draws
#' @export
as.array.spatlatent_fit <- function(x, variables = NULL, ...) {
  check_no_dots(...)
  chain_array(check_fit(x, "x"), variables)
}

#' @rdname draws
#' @export
as.matrix.spatlatent_fit <- function(x, variables = NULL, ...) {
  check_no_dots(...)
  x <- check_fit(x, "x")
  draws <- chain_array(x, variables)
  matrix(draws, ncol = dim(draws)[3], dimnames = list(NULL, dimnames(draws)[[3]]))
}

# nolint start: object_name_linter. The linter does not know these generics.

#' @rdname draws
#' @param row.names Names for the draws.
#' @param optional For `data.frame()`. The columns always have the variables' names.
#' @export
as.data.frame.spatlatent_fit <- function(x, row.names = NULL, optional = FALSE, ..., variables = NULL) {
  # data.frame() passes this to all that it converts.
  check_known_dots(..., .known = "stringsAsFactors")
  as.data.frame(as.matrix(x, variables), row.names)
}

# coda's functions call this, and its default would take the fit's fields for draws.
#' @exportS3Method coda::as.mcmc
as.mcmc.spatlatent_fit <- function(x, ...) {
  x <- check_fit(x, "x")
  if (x$control$chains == 1) return(coda::as.mcmc.list(x, ...)[[1]])
  stop_spatlatent("The fit has several chains.", advice = "Give coda::as.mcmc.list(fit) instead.")
}

#' @rdname draws
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.spatlatent_fit <- function(x, variables = NULL, ...) {
  check_no_dots(...)
  x <- check_fit(x, "x")
  # coda's diagnostics drop the first half of each chain, and fail on a variable that is constant in the rest.
  by_chain <- matrix(seq_len(draw_count(x)), ncol = x$control$chains)
  draws <- chain_array(x, variables, c(utils::tail(by_chain, max(1, nrow(by_chain) %/% 2))))
  coda::mcmc.list(lapply(seq_len(x$control$chains), function(chain) {
    values <- matrix(draws[, chain, ], nrow(draws), dimnames = dimnames(draws)[c(1, 3)])
    coda::mcmc(values, start = x$run$warmup + x$control$thin, thin = x$control$thin)
  }))
}

#' @rdname draws
#' @exportS3Method posterior::as_draws
as_draws.spatlatent_fit <- function(x, variables = NULL, ...) {
  check_no_dots(...)
  posterior::as_draws_array(chain_array(check_fit(x, "x"), variables))
}

#' @exportS3Method posterior::as_draws_array
as_draws_array.spatlatent_fit <- as_draws.spatlatent_fit

#' @exportS3Method posterior::as_draws_matrix
as_draws_matrix.spatlatent_fit <- function(x, variables = NULL, ...) {
  check_no_dots(...)
  posterior::as_draws_matrix(as_draws.spatlatent_fit(x, variables))
}

#' @exportS3Method posterior::as_draws_df
as_draws_df.spatlatent_fit <- function(x, variables = NULL, ...) {
  check_no_dots(...)
  posterior::as_draws_df(as_draws.spatlatent_fit(x, variables))
}

# nolint end
