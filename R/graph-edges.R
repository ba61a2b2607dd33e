# Turns directed links into edges listed once, in an order that does not depend on the input's form.
two_way_edges <- function(links, ids, undirected) {
  check_link_weights(links, ids)
  links <- links[links$weight > 0, ]
  loops <- links$from == links$to
  if (any(loops)) {
    inform_spatlatent(
      "The graph made ", count_of(sum(loops), "area"), " a neighbour of itself; ",
      "those links are ignored."
    )
  }
  key <- function(from, to) from * (length(ids) + 1) + to
  first <- match(key(links$from, links$to), key(links$from, links$to))
  if (any(links$weight != links$weight[first])) {
    twice <- which(links$weight != links$weight[first])[1]
    stop_spatlatent(
      "The graph gives the link from \"", ids[links$from[twice]], "\" to \"", ids[links$to[twice]],
      "\" two weights: ", list_values(links$weight[c(first[twice], twice)]), ".",
      advice = "Keep one row for each pair, with their sum if they are parts of one border."
    )
  }
  links <- links[!loops & first == seq_along(first), ]
  reverse <- match(key(links$to, links$from), key(links$from, links$to))
  links$weight <- symmetric_weights(links, reverse, undirected)
  once <- links[links$from < links$to | is.na(reverse), ]
  edges <- data.frame(
    from = as.integer(pmin(once$from, once$to)),
    to = as.integer(pmax(once$from, once$to)),
    weight = once$weight
  )
  data.frame(edges[order(edges$from, edges$to), ], row.names = NULL)
}

check_link_weights <- function(links, ids) {
  bad <- !is.finite(links$weight) | links$weight < 0
  if (any(bad)) {
    pairs <- paste0(links$weight[bad], " from \"", ids[links$from[bad]], "\" to \"", ids[links$to[bad]], "\"")
    stop_spatlatent(
      "A graph's weights must be finite and not negative, but it has ",
      list_values(pairs, quote = "", most = 3), ".",
      advice = "Give a positive weight to neighbours, and 0 to other pairs."
    )
  }
}

symmetric_weights <- function(links, reverse, undirected) {
  weight <- links$weight
  if (undirected && all(is.na(reverse))) return(weight)
  if (anyNA(reverse)) {
    inform_spatlatent(
      "The graph had ", count_of(sum(is.na(reverse)), "one-way link"), ", now made two-way."
    )
  }
  if (is_standardised_binary(links)) {
    inform_spatlatent("The graph's weights were row-standardised; each edge now has weight 1.")
    return(rep(1, length(weight)))
  }
  opposite <- ifelse(is.na(reverse), weight, weight[reverse])
  if (any(abs(weight - opposite) > 1e-10 * weight)) {
    inform_spatlatent("The graph's weights differed by direction; each edge now has their mean.")
  }
  (weight + opposite) / 2
}

is_standardised_binary <- function(links) {
  neighbours <- tabulate(links$from)[links$from]
  any(neighbours > 1) && all(abs(links$weight * neighbours - 1) < 1e-6)
}
