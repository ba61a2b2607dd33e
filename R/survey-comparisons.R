# What a survey model needs to compare groups and places: the arguments `trait`, `trait_field` and `dif`.

# The field on the trait, or NULL. Unless it is asked for, only a single index on a `graph` has one.
trait_field_spec <- function(given, spec, by_default = TRUE) {
  if (!was_given("trait_field", given)) {
    wanted <- by_default && !is.null(given$graph) && spec$components == 1 && spec$factors == 1
    return(if (wanted) regression_field(given$trait_field, "trait_field"))
  }
  field <- regression_field(given$trait_field, "trait_field")
  if (spec$factors != 1) {
    refuse_unused("trait_field", paste("with", count_of(spec$factors, "factor")), "It needs `factors = 1`.")
    return(NULL)
  }
  field
}

has_variables <- function(formula, name) {
  length(all.vars(check_formula(formula, name, sides = 1))) > 0
}

# The formulas of the covariates, by argument. Without a gap of their own, groups would differ in every item.
survey_formulas <- function(given, spec) {
  formulas <- list(mixing = given$mixing, trait = given$trait, dif = given$dif)
  formulas <- formulas[mapply(has_variables, formulas, names(formulas)) | names(formulas) == "mixing"]
  if (!is.null(formulas$trait) && spec$factors == 0) {
    refuse_unused("trait", "with `factors = 0`, which has no trait", "Use `mixing`, or add a factor.")
  }
  if (is.null(formulas$dif)) return(formulas)
  for (name in c("mixing", "trait")[c(spec$components > 1, spec$factors > 0)]) {
    own <- formulas[[name]] %||% ~1
    if (all(all.vars(formulas$dif) %in% all.vars(own))) next
    inform_spatlatent("The terms of `dif` are added to `", name, "`, so that their groups may differ there.")
    right <- call("+", own[[2]], formulas$dif[[2]])
    formulas[[name]] <- stats::as.formula(call("~", right), environment(formulas[[name]] %||% formulas$dif))
  }
  formulas
}

# The items' means take the place of the intercept, so a formula cannot remove it.
comparison_terms <- function(terms, name, items) {
  if (name == "mixing") return(terms)
  both <- intersect(all.vars(terms), items)
  if (length(both) > 0) {
    stop_spatlatent(
      list_names(both), " is both an item and a covariate in `", name, "`, and would explain itself.",
      advice = "Leave it out of one of the two."
    )
  }
  structure(terms, intercept = 1L)
}

comparison_bases <- c("alpha", "trait_tau2", "trait_group_tau2", "trait_zeta", "trait_decay", "dif")

compares_groups <- function(fit) {
  !is.null(fit$regressors$trait) || !is.null(fit$regressors$dif) || is_field(fit$spec$traitField)
}

# Centred covariates leave `mu` the mean of an average row.
with_comparisons <- function(fit) {
  if (fit$spec$factors == 0) fit$regressors$trait <- NULL
  for (name in intersect(c("trait", "dif"), names(fit$regressors))) {
    columns <- fit$regressors[[name]]$matrix[, -1, drop = FALSE]
    fit$regressors[[name]]$centre <- colSums(row_weights(fit) * columns) / sum(row_weights(fit))
  }
  if (!is.null(fit$regressors$dif)) check_dif_groups(fit)
  fit
}

centred_regressors <- function(regressors, rows = seq_len(nrow(regressors$matrix))) {
  if (!is.null(regressors)) sweep(regressors$matrix[rows, -1, drop = FALSE], 2, regressors$centre)
}

# Each group has its own tables of every answer's probability.
most_dif_groups <- 50

check_dif_groups <- function(fit) {
  regressors <- fit$regressors$dif
  groups <- distinct_rows(regressors$matrix)
  if (length(groups$first) > most_dif_groups) {
    stop_spatlatent(
      "`dif` makes ", count_of(length(groups$first), "group"), ", and the limit is ", most_dif_groups, ".",
      advice = "Cut a number into a few classes, or merge levels."
    )
  }
  for (item in names(fit$items)) {
    answering <- unique(groups$of_row[!is.na(fit$answers[, item])])
    if (qr(regressors$matrix[groups$first[answering], , drop = FALSE])$rank == ncol(regressors$matrix)) next
    silent <- fit$data[fit$rows[groups$first[-answering]], regressors$columns, drop = FALSE]
    stop_spatlatent(
      "No row with ", list_names(regressors$columns), " ", list_values(key_text(silent)), " answers `", item,
      "`, so `dif` cannot compare that item.",
      advice = "Leave out the item, or merge that group with another."
    )
  }
}

# A coefficient's prior is for a change of this size: between two values, or else over two deviations.
typical_changes <- function(regressors) {
  apply(regressors$matrix[, -1, drop = FALSE], 2, function(column) {
    if (length(unique(column)) == 2) diff(range(column)) else 2 * stats::sd(column)
  })
}

# In the trait's residual standard deviations.
trait_coefficient_sd <- 2.5

# On the latent scale, where it moves a chance by at most 0.02.
dif_scale <- 0.05

comparison_priors <- function(fit) {
  priors <- list()
  if (!is.null(fit$regressors$trait)) {
    priors$alpha <- centred_normal_prior((trait_coefficient_sd / typical_changes(fit$regressors$trait))^2)
  }
  if (!is.null(fit$regressors$dif)) {
    priors$dif <- list(family = "sparse", scale = dif_scale / typical_changes(fit$regressors$dif))
  }
  if (!is_field(fit$spec$traitField)) return(priors)
  variance_prior <- function(unit) half_t_prior(sqrt(unit), inverse_gamma_prior(1, 0.1 * unit))
  priors$trait_tau2 <- variance_prior(field_variance_unit(fit, fit$spec$traitField))
  priors$trait_group_tau2 <- if (!is.null(fit$groups)) variance_prior(1)
  c(priors, dependence_prior(fit, "traitField"))
}

comparison_prior_arrays <- function(fit) {
  prior <- fit$prior
  field <- if (is_field(fit$spec$traitField)) {
    c(
      regression_field_arrays(fit, "traitField", prior$trait_tau2),
      list(group = field_arrays(prior$trait_group_tau2, NULL))
    )
  }
  list(trait = c(list(variance = prior$alpha$variance), field), dif = list(scale = prior$dif$scale))
}

describe_comparisons <- function(fit) {
  terms <- function(regressors) if (!is.null(regressors)) paste("~", deparse1(regressors$terms[[2]]))
  field <- fit$spec$traitField
  trait <- c(terms(fit$regressors$trait), if (is_field(field)) describe_field(field))
  c(Trait = if (length(trait) > 0) paste(trait, collapse = "; "), Shifts = terms(fit$regressors$dif))
}
