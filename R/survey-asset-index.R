#' An index that weighs assets equally
#'
#' The simplest index of wealth, for comparison with a fit's clusters. Each item is put on a scale from
#' 0 to 1, the items are averaged within groups, and the groups are added. A group thus counts the same
#' however many items it has.
#'
#' A binary item counts 1 for the level that `print()` says it models. An ordinal item's levels are evenly
#' spaced, and a numeric item runs from its lowest value to its highest. Nominal items have no order, and
#' cannot be used, except for whole numbers that are nominal only because `factors = 0`. A row's
#' missing answers are left out of its averages.
#'
#' @param fit A fit from [factor_mixture()], whose items and rows are used.
#' @param groups A named list of the items' names. `NULL` makes one group of all that have an order.
#' @return A data frame with each row's `score`, from 0 to the number of groups. It is `NA` for a row with no
#'   answer in some group. `plot(fit, "pca", groups = )` draws it against [pca_index()].
#' @examples
#' \donttest{
#' items <- ~ stove + fridge + tv + video + toilet_type
#' fit <- factor_mixture(items, households, components = 2, factors = 0, seed = 1)
#' groups <- list(goods = c("stove", "fridge", "tv", "video"), sanitation = "toilet_type")
#' tapply(asset_index(fit, groups)$score, cluster_labels(fit), mean)
#' }
#' @export
asset_index <- function(fit, groups = NULL) {
  fit <- check_fit(fit, model = "factor_mixture")
  groups <- check_item_groups(groups, fit)
  ends <- apply(fit$answers, 2, range, na.rm = TRUE)
  fit <- with_classified_rows(fit)
  scaled <- scale(fit$answers, ends[1, ], ends[2, ] - ends[1, ])
  score <- Reduce(`+`, lapply(groups, function(items) rowMeans(scaled[, items, drop = FALSE], na.rm = TRUE)))
  data.frame(score = in_data_order(fit, cbind(replace(score, is.nan(score), NA)))[, 1])
}

check_item_groups <- function(groups, fit) {
  nominal <- names(fit$items)[!has_order(fit$items)]
  if (length(nominal) == length(fit$items)) stop_spatlatent("`fit` has only nominal items, with no order.")
  groups <- groups %||% list(all = setdiff(names(fit$items), nominal))
  filled <- is.list(groups) && all(vapply(groups, is.character, NA) & lengths(groups) > 0)
  if (!filled || length(groups) == 0 || !rlang::is_dictionaryish(groups)) {
    stop_argument("groups", "a named list, with the names of some items in each element", groups)
  }
  items <- unlist(groups, use.names = FALSE)
  check_subset(items, "groups", names(fit$items))
  if (any(items %in% nominal)) {
    stop_spatlatent(
      "`groups` has the nominal ", list_names(intersect(items, nominal)), ", whose levels have no order.",
      advice = "Leave it out, or fit it as an ordered factor."
    )
  }
  repeated <- unique(items[duplicated(items)])
  if (length(repeated) > 0) stop_spatlatent("`groups` has ", list_names(repeated), " twice.")
  groups
}
