# Which planar polygons are neighbours. A pair is a complex number of two positions, the lower one first, so
# that sets of pairs can be compared.

# As shares of a typical polygon's width: gaps that are rounding, and those that are closed only where
# they would detach part of the map.
rounding_gap <- 1e-5
detaching_gap <- 2.5e-3

# As a share of the largest coordinate: a gap that arithmetic alone can leave.
arithmetic_gap <- 1e-12

# `area` numbers the polygons, of which some may be copies.
polygon_links <- function(polygons, contiguity, snap, area = seq_along(polygons)) {
  width <- typical_width(polygons)
  least <- arithmetic_gap * max(abs(sf::st_bbox(polygons)))
  fine <- max(least, min(snap, rounding_gap * width))
  coarse <- max(least, snap %||% (detaching_gap * width))
  neighbours <- if (contiguity == "rook") rook_filter(polygons) else function(pairs, gap) pairs
  meeting <- related_pairs(sf::st_intersects(polygons))
  apart <- setdiff(pairs_within(polygons, coarse), meeting)
  near <- function(gap) c(meeting, intersect(apart, pairs_within(polygons, gap, pair_members(apart))))
  # Outlines that overlap were drawn roughly. Their gaps are as wide, and they meet by chance.
  rough <- pair_members(pairs_within(polygons, -fine))
  pairs <- near(fine)
  pairs <- neighbours(pairs[!(Re(pairs) %in% rough | Im(pairs) %in% rough)], fine)
  loose <- setdiff(c(meeting, apart), pairs)
  if (is.null(snap)) {
    pieces <- graph_pieces(list(ids = seq_along(polygons), edges = new_links(Re(pairs), Im(pairs))))
    loose <- loose[pieces[Re(loose)] != pieces[Im(loose)]]
  }
  pairs <- renumbered_pairs(c(pairs, neighbours(loose, coarse)), area)
  snapped <- sum(!pairs %in% renumbered_pairs(near(least), area))
  if (snapped > 0) {
    inform_spatlatent("Snapped tiny gaps between ", count_of(snapped, "pair"), " of polygons; see `snap`.")
  }
  new_links(c(Re(pairs), Im(pairs)), c(Im(pairs), Re(pairs)))
}

typical_width <- function(polygons) {
  sqrt(stats::median(sf::st_area(polygons)))
}

# A negative `gap` finds the pairs that overlap by more than that.
pairs_within <- function(polygons, gap, among = seq_along(polygons)) {
  if (length(among) == 0) return(complex())
  related_pairs(sf::st_intersects(widened(polygons[among], gap), polygons[among]), among)
}

pair_members <- function(pairs) {
  unique(c(Re(pairs), Im(pairs)))
}

widened <- function(polygons, gap) {
  sf::st_buffer(polygons, gap, nQuadSegs = 4)
}

related_pairs <- function(relation, positions = seq_along(relation)) {
  distinct_pairs(rep(positions, lengths(relation)), positions[unlist(relation)])
}

distinct_pairs <- function(from, to) {
  unique(complex(real = pmin(from, to), imaginary = pmax(from, to))[from != to])
}

renumbered_pairs <- function(pairs, numbers) {
  distinct_pairs(numbers[Re(pairs)], numbers[Im(pairs)])
}

# A function that keeps those pairs that share a length of border, across at most some gap. Within twice the
# gap of a corner lies about twice as much outline, whatever its angle; beside a border, hardly any more.
rook_filter <- function(polygons) {
  exact <- related_pairs(sf::st_relate(polygons, pattern = "****1****"))
  boxes <- vapply(polygons, sf::st_bbox, numeric(4))
  function(pairs, gap) {
    # The bounding boxes settle most corners of a grid, and far sooner.
    unsure <- setdiff(pairs[shared_span(boxes, pairs) > gap], exact)
    if (length(unsure) == 0) return(intersect(pairs, exact))
    used <- pair_members(unsure)
    outlines <- sf::st_boundary(polygons[used])
    ends <- cbind(match(Re(unsure), used), match(Im(unsure), used))
    both_ways <- complex(real = ends, imaginary = ends[, 2:1])
    near <- outlines_beside(outlines, widened(polygons[used], gap), both_ways)
    farther <- outlines_beside(outlines, widened(polygons[used], 2 * gap), both_ways)
    growth <- sf::st_length(farther$lines)[match(near$pairs, farther$pairs)] / sf::st_length(near$lines)
    borders <- near$pairs[which(growth < least_corner_growth)]
    intersect(pairs, c(exact, renumbered_pairs(borders, used)))
  }
}

# The longer side of what each pair's bounding boxes have in common.
shared_span <- function(boxes, pairs) {
  along <- function(low, high) {
    pmin(boxes[high, Re(pairs)], boxes[high, Im(pairs)]) - pmax(boxes[low, Re(pairs)], boxes[low, Im(pairs)])
  }
  pmax(along(1, 3), along(2, 4))
}

# That of two corners that overlap by the whole gap.
least_corner_growth <- 1.5

# The `lines` of an outline that lie in a zone, for those of some `pairs` of outline and zone that have any.
outlines_beside <- function(outlines, zones, pairs) {
  lines <- sf::st_intersection(outlines, zones)
  found <- complex(real = attr(lines, "idx")[, 1], imaginary = attr(lines, "idx")[, 2])
  kept <- found %in% pairs & sf::st_dimension(lines) == 1
  lines <- lines[kept]
  # A zone may also graze an outline at a point.
  for (mixed in which(sf::st_is(lines, "GEOMETRYCOLLECTION"))) {
    lines[mixed] <- sf::st_combine(sf::st_collection_extract(lines[mixed], "LINESTRING"))
  }
  list(pairs = found[kept], lines = lines)
}
